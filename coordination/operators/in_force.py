"""Whether an operators' arrangement is in force on a day, and exactly why not (4.1)."""

from collections.abc import Iterable
from datetime import date

from django.db.models import QuerySet

from coordination.arrangement.assessment import Deviation
from coordination.arrangement.treaty import signed
from coordination.operators.models import OperatorArrangement, Participant, Right, megahertz
from coordination.words import Statement, say


def arrangements() -> QuerySet[OperatorArrangement]:
    """With all that `obstacles` reads."""
    return OperatorArrangement.objects.prefetch_related("consents", "participants__operator__rights")


def deviations_on(day: date) -> tuple[Deviation, ...]:
    """One for each operator's range in each arrangement in force, the newest arrangement first."""
    return tuple(
        Deviation(
            name=arrangement.name,
            country=participant.operator.party_id,
            operator=participant.operator.name,
            low_mhz=participant.low_mhz,
            high_mhz=participant.high_mhz,
            border_dbuv_m=arrangement.border_dbuv_m,
            inner_dbuv_m=arrangement.inner_dbuv_m,
        )
        for arrangement in arrangements().filter(starts_on__lte=day).exclude(ends_on__lt=day)
        if not obstacles(arrangement, day)
        for participant in arrangement.participants.all()
    )


def obstacles(arrangement: OperatorArrangement, day: date) -> list[Statement]:
    """Every reason why it is not in force on that day. None means that it is."""
    found = []
    if day < arrangement.starts_on:
        found.append(say("not_in_force.starts_later", day=arrangement.starts_on))
    if arrangement.ends_on and day > arrangement.ends_on:
        found.append(say("not_in_force.expired", day=arrangement.ends_on))
    if arrangement.terminated_on and day >= arrangement.terminated_on:
        found.append(say("not_in_force.ended", day=arrangement.terminated_on))
    consented = {consent.party_id for consent in arrangement.consents.all() if consent.given_on <= day}
    for code in signed().parties:
        if code not in consented:
            found.append(say("not_in_force.no_consent", country=signed().country(code)))
    for participant in arrangement.participants.all():
        rights = participant.operator.rights.all()
        for gap in uncovered(participant, (r for r in rights if r.exclusive and holds(r, day))):
            found.append(_explain_gap(participant, gap, day))
    return found


def holds(right: Right, day: date) -> bool:
    return right.starts_on <= day <= (right.ends_on or day)


def uncovered(wanted: Participant | Right, rights: Iterable[Right]) -> list[tuple[float, float]]:
    """The parts of a range that lie in none of the rights. Adjoining rights count as one."""
    gaps, reached = [], wanted.low_mhz
    for right in sorted(rights, key=lambda right: right.low_mhz):
        if reached < right.low_mhz < wanted.high_mhz:
            gaps.append((reached, right.low_mhz))
        if right.low_mhz < wanted.high_mhz:
            reached = max(reached, right.high_mhz)
    return [*gaps, (reached, wanted.high_mhz)] if reached < wanted.high_mhz else gaps


def _explain_gap(participant: Participant, gap: tuple[float, float], day: date) -> Statement:
    low, high = gap
    near = [r for r in participant.operator.rights.all() if r.low_mhz < high and low < r.high_mhz]
    ended = [r.ends_on for r in near if r.exclusive and r.ends_on and r.ends_on < day]
    coming = [r.starts_on for r in near if r.exclusive and r.starts_on > day]
    details = []
    if any(holds(right, day) for right in near):
        details.append(say("not_in_force.right_is_shared"))
    if ended:
        details.append(say("not_in_force.right_ended", day=max(ended)))
    if coming:
        details.append(say("not_in_force.right_starts_later", day=min(coming)))
    lacking = say("not_in_force.no_right", operator=participant.operator, range=megahertz(low, high))
    return say("not_in_force.explained", sentences=[lacking, *details])
