"""Correcting what a wrong system clock did: first in the sweep, then once an officer confirms the date."""

from collections.abc import Iterable
from datetime import date, datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.cases import system_clock, timeline
from coordination.cases.models import Event, LastSweep, Setback
from coordination.cases.phrases import day
from coordination.mail import inbox, outbox
from coordination.mail.models import Incoming, Outgoing
from coordination.parties import audit
from coordination.parties.locks import lock_parties
from coordination.parties.models import User
from coordination.register.lapses import reassessment
from coordination.requests.clock import doubts, early_marks, receipt, status
from coordination.requests.models import Doubt, Reply, Request, Round, Stage
from coordination.words import say


def check(now: datetime) -> None:
    """The sweep's step. After a setback, whatever was put off to a wrong date falls due again."""
    with transaction.atomic():
        # Data that has never been swept by this release may have met a wrong clock before.
        if system_clock.notice_setback(now, reverse("requests:confirm")) or not LastSweep.objects.exists():
            lock_parties()
            _fall_due_again(now)
        system_clock.note_sweep(now)


def _fall_due_again(now: datetime) -> None:
    Request.objects.exclude(stage=Stage.CLOSED).update(due_at=outbox.AT_ONCE)
    reassessment.fall_due_again(now)
    # A day 0 that is too late only delays a request of ours, but makes us miss the deadline of one to us.
    dated_ahead = Round.objects.filter(received_on__gt=timezone.localdate(system_clock.horizon(now)))
    for round in dated_ahead.filter(request__sender__hosted=False).order_by("pk"):
        doubts.doubt_day_0(round, now)
    # At once, so that the mail which this sweep reads finds these requests running.
    _settle(early_marks.marked_early(now).values_list("round__request", flat=True), now)


def awaits_confirmation() -> bool:
    return (
        Setback.objects.filter(confirmed_at=None).exists()
        or doubts.unconfirmed(Doubt.Cause.EARLY_MARK).exists()
    )


@transaction.atomic
def confirm_date(today: date, *, by: User, now: datetime) -> None:
    """An officer says that the clock is right now, so every later time on record came from a wrong one."""
    lock_parties()
    if today != timezone.localdate(now):
        problem = _("The system clock says {today}. Have it put right, then confirm the date.")
        raise ValidationError(problem.format(today=day(now)))
    check(now)
    if not awaits_confirmation():
        raise ValidationError(_("Today's date has already been confirmed."))
    changed = _bring_back(_put_right_at(now), now)
    for doubt in doubts.unconfirmed(Doubt.Cause.EARLY_MARK).order_by("pk"):
        early_marks.send_correction(doubt, by, now)
        changed.add(doubt.round.request_id)
    Setback.objects.filter(confirmed_at=None).update(confirmed_at=now, confirmed_by=by)
    audit.record(by, say("early_mark.date_logged", today=today.isoformat()), now)
    _settle(changed, now)


def _put_right_at(now: datetime) -> datetime:
    """The last moment at which anything can have been dated by the clock that was ahead."""
    setback = Setback.objects.filter(confirmed_at=None).last()
    if setback is None:
        return now
    # The clock may have stepped back too far before it was put right.
    before = Event.objects.filter(pk__lte=setback.last_event, recorded_at__lte=now)
    latest = before.aggregate(at=Max("recorded_at"))["at"] or setback.noticed_at
    return min(max(setback.noticed_at, latest), now)


def _bring_back(moment: datetime, now: datetime) -> set[int]:
    """Dates at `moment` what would otherwise lie in the future. Gives the requests that this changes."""
    horizon, on = system_clock.horizon(now), timezone.localdate(moment)
    last_day = timezone.localdate(horizon)
    rounds = Round.objects.filter(
        Q(sent_on__gt=last_day) | Q(received_on__gt=last_day) | Q(reminder__created_at__gt=horizon)
    )
    replies = Reply.objects.filter(received_at__gt=horizon)
    changed = {
        *rounds.values_list("request", flat=True),
        *replies.values_list("cell__round__request", flat=True),
    }
    for round in rounds.order_by("pk"):
        if round.reminder and round.reminder.created_at > horizon:  # another is due on day 45
            outbox.cancel(round.reminder, now)
            round.reminder = round.reminded_at = None
        if round.sent_on and round.sent_on > last_day:
            round.sent_on = None  # unknown, so an officer may give any earlier receipt
        round.save()
        if round.received_on and round.received_on > last_day:
            timeline.record(round.request, "corrected", receipt.move(round, on), now)
            doubts.doubt_day_0(round, now)
    replies.update(received_at=moment)
    Outgoing.objects.filter(created_at__gt=horizon).update(created_at=moment)
    Outgoing.objects.filter(sent_at__gt=horizon).update(sent_at=moment)
    for message in Incoming.objects.filter(arrived_at__gt=horizon).order_by("pk"):
        inbox.redate(message, moment, now)
    return changed


def _settle(requests: Iterable[int], now: datetime) -> None:
    for pk in sorted(set(requests)):
        status.settle(Request.objects.get(pk=pk), now)
