"""Noticing that the system clock has been wrong.

A clock that jumps ahead looks like downtime. It is found out when it steps back, and nothing then says which
of the two times was right. So nothing that was dated in between is trusted until an officer confirms it.
"""

from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from coordination.cases.models import Event, LastSweep, Setback
from coordination.mail import staff
from coordination.parties.locks import lock_parties
from coordination.parties.models import Party
from coordination.words import say

TOLERANCE = timedelta(days=1)
DRIFT = timedelta(hours=1)  # more than the clocks of an installation's machines differ


def horizon(now: datetime) -> datetime:
    """A stored time beyond this was not taken from the clock as it stands."""
    return max(now, timezone.now()) + TOLERANCE


def lies_ahead(recorded_at: datetime, now: datetime) -> bool:
    """Whether a reminder or a warning was given by a clock that was ahead, and so is still to give."""
    return recorded_at > max(now, timezone.now()) + DRIFT


def stands_behind(now: datetime) -> bool:
    """Whether the clock has shown a time more than a day later, and no officer has said that it was wrong."""
    unexplained = Setback.objects.filter(confirmed_at=None, had_shown__gt=horizon(now))
    return bool(_unnoticed(now)) or unexplained.exists()


def notice_setback(now: datetime, page: str) -> bool:
    """Records, once, that the clock has stepped back, and sends staff to `page`. Gives whether it has."""
    if not _unnoticed(now):
        return False
    with transaction.atomic():
        lock_parties()
        if not (had_shown := _unnoticed(now)):
            return False
        Setback.objects.create(noticed_at=now, had_shown=had_shown, last_event=last_event())
        note_sweep(now)
        subject = say("system_clock.stepped_back_subject")
        today, later = timezone.localdate(now), timezone.localdate(had_shown)
        body = say("system_clock.stepped_back", today=today, later=later)
        for party in Party.objects.filter(hosted=True):
            staff.warn(party, subject=subject, body=body, path=page, now=now)
    return True


def note_sweep(now: datetime) -> None:
    LastSweep.objects.bulk_create(
        [LastSweep(pk=1, at=now)], update_conflicts=True, unique_fields=["pk"], update_fields=["at"]
    )


def last_event() -> int:
    return Event.objects.aggregate(last=Max("pk"))["last"] or 0


def _unnoticed(now: datetime) -> datetime | None:
    """The latest time beyond the horizon that no recorded setback accounts for."""
    ahead = Event.objects.filter(recorded_at__gt=horizon(now)).order_by("-recorded_at")
    events = list(ahead.values_list("pk", "recorded_at"))
    accounted = (Setback.objects.aggregate(last=Max("last_event"))["last"] or 0) if events else 0
    later = [
        # Not filtered by key in the query, where that would lure the planner away from the index on time.
        *(at for pk, at in events if pk > accounted),
        *LastSweep.objects.filter(at__gt=horizon(now)).values_list("at", flat=True),
    ]
    return max(later, default=None)
