"""The holds that come from a wrong system clock or a restore, and not from a message."""

from datetime import datetime

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from coordination.cases.models import Doubt, Round
from coordination.parties.models import User


def unconfirmed(cause: Doubt.Cause) -> QuerySet[Doubt]:
    return Doubt.objects.filter(cause=cause, confirmed_at=None)


def reason(round: Round) -> str:
    """Why a doubt holds the mark of a round of ours, or nothing."""
    return " ".join(dict.fromkeys(filter(None, map(_reason, round.doubts.order_by("pk")))))


def _reason(doubt: Doubt) -> str:
    if doubt.confirmed_at:
        return _("The letter that takes back an early mark has not left.") if _owes_letter(doubt) else ""
    return {
        Doubt.Cause.GAP: _("An old backup was restored, and nobody has confirmed what happened after it."),
        Doubt.Cause.DAY_0: _("The system clock may have been wrong when day 0 was recorded."),
        Doubt.Cause.EARLY_MARK: _(
            "It was marked before its deadline, and nobody has confirmed today's date."
        ),
    }[Doubt.Cause(doubt.cause)]


def _owes_letter(doubt: Doubt) -> bool:
    """The letter also goes to our own staff, so it is not enough that it reached somebody."""
    letter = doubt.correction
    if letter is None or letter.internal:
        return False
    reached = set(letter.recipients) - set(letter.waiting) - set(letter.failed)
    theirs = set(letter.recipients) & set(doubt.round.request.recipient.addresses)
    return not (reached & theirs if theirs else reached)


def release(round: Round, by: User, now: datetime) -> None:
    """An officer's reason settles a gap or a day 0. An early mark waits for its correction to leave."""
    releasable = round.doubts.filter(confirmed_at=None).exclude(cause=Doubt.Cause.EARLY_MARK)
    releasable.update(confirmed_at=now, confirmed_by=by)
