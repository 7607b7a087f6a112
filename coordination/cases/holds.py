"""Silence must be real: what keeps the automatic mark back."""

from datetime import datetime

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from coordination.cases import doubts
from coordination.cases.models import Filing, Round
from coordination.mail import mailbox
from coordination.mail.models import Incoming


def holding_messages(round: Round) -> QuerySet[Filing]:
    clock = round.clock
    unclassified = round.request.filings.filter(meaning=Filing.Meaning.UNCLASSIFIED, released=False)
    # Where both are hosted, the requester's own mail lies in the other inbox, and holds only in our thread.
    unclassified = unclassified.filter(
        Q(message__party=round.request.sender_id) | Q(message__answers__isnull=False)
    )
    return unclassified.filter(message__arrived_at__lt=clock.deadline) if clock else unclassified.none()


def mailbox_unread(round: Round, now: datetime) -> bool:
    """Whether a timely reply may still lie in the mailbox, or be read and not yet filed."""
    clock = round.clock
    if not clock or not clock.has_run_out(now) or round.mailbox_released:
        return False
    # In the order in which a message travels, so that one in transit is seen somewhere.
    unfiled = Incoming.objects.filter(state=Incoming.State.NEW, arrived_at__lt=clock.deadline)
    return not mailbox.read_since(clock.deadline) or unfiled.exists()


def reason(round: Round, now: datetime) -> str:
    """Why the mark is held, or nothing. A requester that is not hosted does its own holding."""
    if not round.request.sender.hosted:
        return ""
    if doubt := doubts.reason(round):
        return doubt
    unread = mailbox_unread(round, now)
    if holding_messages(round).exists():
        return _("A person's message arrived in time and has not been classified.")
    return _("The mailbox has not been read since the deadline.") if unread else ""
