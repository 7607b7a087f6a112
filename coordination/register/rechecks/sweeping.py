"""The sweep's step: checks again the cells whose results rest on another method, terrain or border.

A cell's `rechecked_on` names the basis on which it was last looked at, and every entry in its history
empties that. So the work can stop at any point, and a cell that is agreed later is looked at again.
"""

import hashlib
import time
from collections.abc import Collection, Sequence
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from coordination.arrangement.check import METHOD, Context, assess_many
from coordination.assessments.context import context_on
from coordination.assessments.models import StoredAssessment
from coordination.assessments.storing import store
from coordination.parties.locks import lock_parties
from coordination.parties.models import Party
from coordination.register.identity import Name, remember
from coordination.register.models import ChangedVerdict, RegisteredCell, Standing
from coordination.register.rechecks.judging import RecheckFinding, judge
from coordination.register.standing import record

CELLS_AT_ONCE = 200  # in one transaction
SECONDS_A_SWEEP = 20  # after which the rest waits, so that deadlines and mail do not

_GONE = (Standing.WITHDRAWN, Standing.OUT_OF_SERVICE)


def recheck(now: datetime) -> None:
    if not RegisteredCell.objects.exists():
        return
    try:
        context = context_on(timezone.localdate(now))
    except ValidationError:  # the terrain's page and every check say so; this resumes once it is mended
        return
    until = time.monotonic() + SECONDS_A_SWEEP
    failures: dict[int, Exception] = {}
    for party in Party.objects.filter(hosted=True).order_by("code"):
        while cells := _next(party, context, list(failures)):
            findings = _judged(cells, context, now, until, failures)
            _enter(party, findings, _mark(context), now)
            if time.monotonic() > until:
                break
    if failures:
        raise next(iter(failures.values()))


def still_due(party: Party, context: Context) -> int:
    return due(context, [party.code]).count()


def due(context: Context, parties: Collection[str]) -> QuerySet[RegisteredCell]:
    """These Parties' own cells that have a result on another basis, and have not been checked again yet."""
    method, geography, terrain = _basis(context)
    same = Q(
        assessment__result__basis__method=method,
        assessment__result__basis__geography=geography,
        assessment__result__basis__terrain=terrain,
    )
    cells = RegisteredCell.objects.none()
    for code in parties:
        cells |= _unmarked(code, context).filter(country=code)
    return cells.exclude(same)


def _basis(context: Context) -> tuple[str, str, str]:
    return METHOD, context.geography.digest, context.terrain.digest if context.terrain else ""


def _mark(context: Context) -> str:
    return hashlib.sha256(repr(_basis(context)).encode()).hexdigest()[:16]


def _unmarked(party: Party | str, context: Context) -> QuerySet[RegisteredCell]:
    mark = _mark(context)  # two ranges, which the index can answer
    return RegisteredCell.objects.filter(
        Q(party=party, rechecked_on__lt=mark) | Q(party=party, rechecked_on__gt=mark)
    )


def _next(party: Party, context: Context, failed: list[int]) -> list[RegisteredCell]:
    keys = list(_unmarked(party, context).exclude(pk__in=failed).values_list("pk", flat=True)[:CELLS_AT_ONCE])
    cells = RegisteredCell.objects.filter(pk__in=keys).select_related("assessment", "agreed__assessment")
    return list(cells.order_by("ref", "pk"))


def _is_due(cell: RegisteredCell, context: Context) -> bool:
    """Of the neighbour's cells, only those are ours to judge on which we have set limits."""
    if cell.standing in _GONE or not (cell.country == cell.party_id or cell.limits):
        return False
    found_on = cell.assessment.assessment.basis
    return (found_on.method, found_on.geography, found_on.terrain) != _basis(context)


def _judged(
    cells: Sequence[RegisteredCell],
    context: Context,
    now: datetime,
    until: float,
    failures: dict[int, Exception],
) -> dict[RegisteredCell, RecheckFinding | None]:
    """None for a cell that needs no new check. One that fails is left out, and holds up no other."""
    due = [cell for cell in cells if _is_due(cell, context)]
    found: dict[RegisteredCell, RecheckFinding | None] = {cell: None for cell in cells if cell not in due}
    try:
        for cell, result in zip(due, assess_many([c.assessment.cell for c in due], context), strict=True):
            found[cell] = judge(cell, result, context, timezone.localdate(now))
            if time.monotonic() > until:
                break
    except Exception as failure:
        left = [cell for cell in due if cell not in found]
        if len(due) == 1:
            failures[due[0].pk] = failure
        else:
            for cell in left:
                found |= _judged([cell], context, now, until, failures)
    return found


@transaction.atomic
def _enter(
    party: Party, judged: dict[RegisteredCell, RecheckFinding | None], mark: str, now: datetime
) -> None:
    """Leaves out a cell that has changed since it was read, as by a submission, a reply or another sweep."""
    lock_parties()
    locked = RegisteredCell.objects.select_for_update().filter(pk__in=[cell.pk for cell in judged])
    present = {cell.pk: _state(cell) for cell in locked.order_by("ref", "pk")}
    judged = {cell: finding for cell, finding in judged.items() if present[cell.pk] == _state(cell)}
    earlier = ChangedVerdict.objects.filter(cell__in=list(judged)).select_related("after")
    listed = {row.cell_id: row for row in earlier}
    findings = [finding for finding in judged.values() if finding]

    kept = [each for each in findings if each.is_kept]
    stored = store(party, [(each.cell.assessment.cell, each.result) for each in kept], now)
    pairs = list(zip(kept, stored, strict=True))
    remember((new, Name(each.cell.ref, each.cell.given_ref)) for each, new in pairs)
    record(party, filter(None, (each.change(new, now) for each, new in pairs)), now)

    news = [_row(each, new, now) for each, new in pairs if each.is_news]
    fresh = [row for row in news if not _repeats(row, listed.get(row.cell_id))]
    quiet = [cell for cell, finding in judged.items() if not (finding and finding.is_news)]
    undone = [cell for cell in quiet if _never_entered(listed, cell)]
    ChangedVerdict.objects.filter(cell__in=[*undone, *(row.cell for row in fresh)]).delete()
    ChangedVerdict.objects.bulk_create(fresh)
    RegisteredCell.objects.filter(pk__in=[cell.pk for cell in judged]).update(rechecked_on=mark)


def _state(cell: RegisteredCell) -> tuple[object, ...]:
    return cell.assessment_id, cell.standing, cell.reference, cell.agreed_id, cell.limits, cell.rechecked_on


def _row(finding: RecheckFinding, new: StoredAssessment, now: datetime) -> ChangedVerdict:
    return ChangedVerdict(
        cell=finding.cell,
        before=finding.cell.assessment,
        after=new,
        cause=finding.cause,
        consequence=finding.consequence,
        found_at=now,
    )


def _repeats(row: ChangedVerdict, earlier: ChangedVerdict | None) -> bool:
    def told(each: ChangedVerdict) -> tuple[object, ...]:
        return each.before_id, each.after.coordination, each.after.pci, each.consequence

    return earlier is not None and told(earlier) == told(row)


def _never_entered(listed: dict[int, ChangedVerdict], cell: RegisteredCell) -> bool:
    """Whether it is listed for a result that left the register as it was."""
    return cell.pk in listed and listed[cell.pk].before_id == cell.assessment_id
