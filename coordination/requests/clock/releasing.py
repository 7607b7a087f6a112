"""An officer releases the holds on our request, or confirms its day 0."""

from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from coordination.cases import timeline
from coordination.mail.models import Incoming
from coordination.parties.models import User
from coordination.requests import overlaps
from coordination.requests.clock import deadlines, doubts, holds, status
from coordination.requests.models import Request
from coordination.words import say


@transaction.atomic
def confirm_day_0(case: Request, *, by: User, now: datetime) -> None:
    """The officer has checked the date of receipt after a delay notice."""
    timeline.lock(case)
    delays = case.filings.filter(
        message__nature=Incoming.Nature.DELAY, message__party=by.party, released=False
    )
    if delays.update(released=True):
        text = say("releasing.day_0_checked")
        timeline.record(case, "delay_checked", text, now, by=by, private_to=by.party)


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
    if all(round.hold == overlaps.hold(round, now) for round in held):
        raise ValidationError([_("This hold cannot be released."), *(str(round.hold) for round in held)])
    for round in held:
        holds.holding_messages(round).update(released=True)
        doubts.release(round, by, now)
        round.mailbox_released = holds.mailbox_unread(round, now)
        round.save()
    timeline.record(case, "released", say("releasing.released"), now, by=by, reason=reason)
    deadlines.advance(case, now)
