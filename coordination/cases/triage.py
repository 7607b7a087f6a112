"""What an officer says about a message: where it belongs, what it means, and whether it holds."""

from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from coordination.cases import deadlines, doubts, filing, holds, status, timeline
from coordination.cases.models import Case, Filing, Request, Unmatched
from coordination.mail.models import Incoming
from coordination.parties.models import User


@transaction.atomic
def file_under(message: Incoming, case: Case, *, by: User, now: datetime) -> None:
    Incoming.objects.filter(pk=message.pk).update(state=Incoming.State.FILED)
    filing.attach(case, message, now, by=by)


@transaction.atomic
def dismiss(message: Incoming, *, by: User, now: datetime) -> None:
    """Takes a message out of the queue. It is kept, and can still be filed."""
    state = Incoming.State.FILED if message.filings.exists() else Incoming.State.DISMISSED
    if not Incoming.objects.filter(pk=message.pk, state=Incoming.State.QUEUED).update(state=state):
        raise ValidationError(_("The message is no longer in the queue."))
    Unmatched.objects.filter(message=message).update(dismissed_by=by, dismissed_at=now)


@transaction.atomic
def classify(filed: Filing, meaning: str, *, by: User, now: datetime) -> None:
    """Says that a person's message decides nothing, which ends its hold."""
    case = filed.case
    timeline.begin_change(case, None)
    if not Filing.objects.filter(pk=filed.pk, meaning=Filing.Meaning.UNCLASSIFIED).update(meaning=meaning):
        raise ValidationError(_("The message has already been classified."))
    text = _("The message from {sender} is classified: {meaning}.")
    text = text.format(sender=filed.message.sender, meaning=Filing.Meaning(meaning).label.lower())
    timeline.record(case, "classified", text, now, by=by, incoming=filed.message, private_to=by.party)
    if request := Request.objects.filter(pk=case.pk).first():
        status.settle(request, now)


@transaction.atomic
def release_hold(case: Request, *, reason: str, by: User, now: datetime, seen: int | None = None) -> None:
    """Releases the holds that there are now. A message that turns up later holds again."""
    if by.party != case.sender:
        raise ValidationError(_("Only the requester can release a hold."))
    if not reason.strip():
        raise ValidationError({"reason": _("Give the reason.")})
    timeline.begin_change(case, seen)
    status.settle(case, now)
    held = list(case.rounds.exclude(hold=""))
    if not held:
        raise ValidationError(_("Nothing is held."))
    for round in held:
        holds.holding_messages(round).update(released=True)
        doubts.release(round, by, now)
        round.mailbox_released = holds.mailbox_unread(round, now)
        round.save()
    timeline.record(case, "released", _("The hold is released."), now, by=by, reason=reason)
    deadlines.advance(case, now)
