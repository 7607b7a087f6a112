"""Warning staff before a right of use or an operators' arrangement expires."""

from datetime import date, datetime, timedelta
from typing import TypeVar

from django.db import transaction
from django.utils import timezone

from coordination.mail import staff
from coordination.operators.in_force import holds, obstacles, uncovered
from coordination.operators.models import OperatorArrangement, Right
from coordination.parties.models import Party
from coordination.words import Statement, say

WARNINGS = tuple(timedelta(days) for days in (90, 30, 7, 1))
"""How long before the last day."""

Expiring = TypeVar("Expiring", Right, OperatorArrangement)


def first_warning(last_day: date | None) -> date | None:
    return last_day - WARNINGS[0] if last_day else None


def warn(now: datetime) -> None:
    today = timezone.localdate(now)
    for right in Right.objects.filter(warn_on__lte=today).select_related("operator__party"):
        with transaction.atomic():
            if _claim(right, right.ends_on, today) and not is_renewed(right):
                _warn_of_right(right, now)
    for arrangement in OperatorArrangement.objects.filter(warn_on__lte=today):
        with transaction.atomic():
            if _claim(arrangement, arrangement.last_day, today) and would_lapse(arrangement):
                body = say("expiry.cells_assessed_again")
                for party in Party.objects.filter(hosted=True):
                    _tell(party, title_of(arrangement), body, arrangement.get_absolute_url(), now)


def warn_again(today: date) -> None:
    """Sets back the next warning wherever it has passed over one that still lies ahead."""
    for right in Right.objects.order_by("pk"):
        _set_back(right, right.ends_on, today)
    for arrangement in OperatorArrangement.objects.order_by("pk"):
        _set_back(arrangement, arrangement.last_day, today)


def _set_back(row: Expiring, last_day: date | None, today: date) -> None:
    ahead = _next_warning(last_day, today)
    if ahead and ahead < (row.warn_on or date.max):
        type(row).objects.filter(pk=row.pk).update(warn_on=ahead)


def _next_warning(last_day: date | None, today: date) -> date | None:
    return min(
        (last_day - before for before in WARNINGS if last_day and last_day - before > today), default=None
    )


def would_lapse(arrangement: OperatorArrangement) -> bool:
    """Whether it is in force up to its last day."""
    return bool(arrangement.last_day and not obstacles(arrangement, arrangement.last_day))


def is_renewed(right: Right) -> bool:
    """Whether rights that are as good take over its whole range on the next day."""
    if right.ends_on is None:
        return False
    after = right.ends_on + timedelta(1)
    rights = right.operator.rights.all()
    return not uncovered(right, (r for r in rights if holds(r, after) and r.exclusive >= right.exclusive))


def resting_on(right: Right) -> list[OperatorArrangement]:
    """The arrangements that would go on after the right's last day, and have a part of its range."""
    if not (right.exclusive and right.ends_on):
        return []
    return list(
        dict.fromkeys(
            share.arrangement
            for share in right.operator.participations.all()
            if share.low_mhz < right.high_mhz
            and right.low_mhz < share.high_mhz
            and not share.arrangement.is_over(right.ends_on + timedelta(1))
        )
    )


def concerns(right: Right, party: Party) -> bool:
    """Whether that hosted Party keeps the right, or has an arrangement to lose by it."""
    return right.operator.party == party or not right.operator.party.hosted or bool(resting_on(right))


def title_of(expiring: Right | OperatorArrangement) -> Statement:
    if isinstance(expiring, Right):
        return say("expiry.right", operator=expiring.operator, range=expiring.range, day=expiring.ends_on)
    return say("expiry.arrangement", name=expiring, day=expiring.last_day)


def consequence_of(right: Right) -> Statement:
    if names := [f"“{each}”" for each in resting_on(right)]:
        return say("expiry.arrangements_rest_on_it", names=names)
    return say("expiry.nothing_rests_on_it")


def _claim(row: Expiring, last_day: date | None, today: date) -> bool:
    """Moves on to the next warning that lies ahead, so that those missed in downtime become one.

    The conditional update lets one of several racing sweeps send it.
    """
    unclaimed = type(row).objects.filter(pk=row.pk, warn_on=row.warn_on)
    return bool(unclaimed.update(warn_on=_next_warning(last_day, today)) and last_day and today <= last_day)


def _warn_of_right(right: Right, now: datetime) -> None:
    for party in Party.objects.filter(hosted=True):
        if concerns(right, party):
            _tell(party, title_of(right), consequence_of(right), right.operator.get_absolute_url(), now)


def _tell(party: Party, title: Statement, detail: Statement, path: str, now: datetime) -> None:
    staff.warn(
        party, subject=title, body=say("expiry.warning", title=title, detail=detail), path=path, now=now
    )
