"""The holds: reasons for which a round's mark of silence must wait."""

from datetime import datetime

from django.db.models import Q, QuerySet

from coordination.cases.models import Filing
from coordination.mail import mailbox
from coordination.mail.models import Incoming
from coordination.requests import overlaps
from coordination.requests.clock import doubts, periods, screening
from coordination.requests.models import Request, Round, Status
from coordination.words import NOTHING, Statement, say

_UNREAD = Q(meaning=Filing.Meaning.UNCLASSIFIED, released=False)


def holding_messages(round: Round) -> QuerySet[Filing]:
    return periods.timely(round).filter(_UNREAD)


def mailbox_unread(round: Round, now: datetime) -> bool:
    """Whether a timely reply may still lie in the mailbox, or be read and not yet judged."""
    clock = round.clock
    if not clock or not clock.has_run_out(now) or round.mailbox_released:
        return False
    # In the order in which a message travels, so that one in transit is seen somewhere.
    unfiled = Incoming.objects.filter(state=Incoming.State.NEW, arrived_at__lt=clock.deadline)
    return not mailbox.read_since(clock.deadline) or unfiled.exists() or screening.is_pending(round.request)


def reason(round: Round, now: datetime) -> Statement:
    """Why the mark is held, or nothing. A requester that is not hosted does its own holding."""
    if not round.request.sender.hosted:
        return NOTHING
    if doubt := doubts.reason(round):
        return doubt
    unread = mailbox_unread(round, now)
    any_unread = round.request.filings.filter(_UNREAD).exists()  # rare, and much cheaper to ask
    if any_unread and holding_messages(round).exists():
        return say("hold.unread_message")
    return say("hold.mailbox_unread") if unread else overlaps.hold(round, now)


def doubting_marks(case: Request) -> QuerySet[Filing]:
    """The messages that would have held a mark of ours, had they been known or judged so at the time."""
    marked = case.rounds.filter(cells__status=Status.COORDINATED_BY_SILENCE, request__sender__hosted=True)
    keys = [pk for round in marked.distinct() for pk in holding_messages(round).values_list("pk", flat=True)]
    return case.filings.filter(pk__in=keys)
