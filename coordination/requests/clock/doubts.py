"""The holds that come from a wrong system clock or a restore, and not from a message."""

from datetime import datetime

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from coordination.parties.models import Party, User
from coordination.requests.models import Doubt, Round
from coordination.words import NOTHING, Statement, say


def unconfirmed(cause: Doubt.Cause) -> QuerySet[Doubt]:
    return Doubt.objects.filter(cause=cause, confirmed_at=None)


def doubt_day_0(round: Round, now: datetime) -> None:
    if not unconfirmed(Doubt.Cause.DAY_0).filter(round=round).exists():
        Doubt.objects.create(round=round, cause=Doubt.Cause.DAY_0, noticed_at=now)


def with_doubtful_day_0(party: Party) -> QuerySet[Round]:
    """The rounds whose day 0 is this Party's to confirm: its own, and those of a Party that is not hosted."""
    rounds = Round.objects.filter(pk__in=unconfirmed(Doubt.Cause.DAY_0).values("round"))
    rounds = rounds.filter(Q(request__sender=party) | Q(request__sender__hosted=False))
    return rounds.exclude(received_on=None).select_related("request").order_by("pk")


def reason(round: Round) -> Statement:
    """Why a doubt holds the mark of a round of ours, or nothing."""
    reasons = list(dict.fromkeys(filter(None, map(_reason, round.doubts.order_by("pk")))))
    return say("hold.doubts", reasons=reasons) if reasons else NOTHING


def _reason(doubt: Doubt) -> Statement:
    if doubt.confirmed_at:
        return say("hold.correction_unsent") if _owes_letter(doubt) else NOTHING
    if doubt.cause == Doubt.Cause.DAY_0 and not doubt.round.received_on:
        return NOTHING  # it has bounced since
    return {
        Doubt.Cause.GAP: say("hold.after_restore"),
        Doubt.Cause.DAY_0: say("hold.day_0_in_doubt"),
        Doubt.Cause.EARLY_MARK: say("hold.marked_early"),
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
    for doubt in round.doubts.filter(cause=Doubt.Cause.EARLY_MARK):
        if _reason(doubt):
            problem = _("This hold cannot be released. It lasts until an early mark's correction has left.")
            raise ValidationError(problem)
    round.doubts.filter(confirmed_at=None).update(confirmed_at=now, confirmed_by=by)
