"""Which of a Party's own registered cells would change verdict under other terms."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from django.core.cache import cache

from coordination.arrangement.assessment import Verdict
from coordination.arrangement.check import Context
from coordination.arrangement.treaty import Treaty
from coordination.parties.models import Party
from coordination.register.assessments import StoredAssessment
from coordination.register.batches import batches
from coordination.register.cells.models import RegisteredCell, Standing
from coordination.register.context import context_on, fingerprint
from coordination.register.rejudging import judge_again

SECONDS_A_CALL = 4.0
_KEPT_SECONDS = 3600


@dataclass(frozen=True)
class Shift:
    before: Verdict
    after: Verdict


@dataclass(frozen=True)
class ChangedCell:
    pk: int
    ref: str
    operator: str
    standing: Standing
    shifts: tuple[Shift, ...]


@dataclass(frozen=True)
class Preview:
    changed: list[ChangedCell]
    checked: int
    total: int

    @property
    def complete(self) -> bool:
        return self.checked == self.total


class _Row(NamedTuple):
    pk: int
    ref: str
    operator: str
    standing: str
    assessment_id: int
    digest: str


def preview(party: Party, before: Treaty, after: Treaty, day: date) -> Preview:
    """Stores nothing. Both sides have the operators' arrangements of `day`, so only the terms differ.

    New lines need the full calculation, which for a large register outlasts a page. So each call
    works for a few seconds, and the next goes on from there.
    """
    context = context_on(day)
    contexts = replace(context, treaty=before), replace(context, treaty=after)
    own = RegisteredCell.objects.filter(party=party, country=party.code).order_by("ref")
    columns = ("pk", "ref", "operator", "standing", "assessment_id", "assessment__digest")
    rows = [_Row(*row) for row in own.exclude(standing=Standing.OUT_OF_SERVICE).values_list(*columns)]
    key = ":".join(["preview", party.code, *map(fingerprint, contexts)])
    known: dict[str, tuple[Shift, ...]] = cache.get(key, {})
    stop = time.monotonic() + SECONDS_A_CALL
    for stored in _stored([row.assessment_id for row in rows if row.digest not in known]):
        known[stored.digest] = _shifts(stored, *contexts)
        if time.monotonic() > stop:
            break
    cache.set(key, known, _KEPT_SECONDS)
    changed = [
        ChangedCell(row.pk, row.ref, row.operator, Standing(row.standing), shifts)
        for row in rows
        if (shifts := known.get(row.digest))
    ]
    return Preview(changed, checked=sum(row.digest in known for row in rows), total=len(rows))


def _stored(ids: list[int]) -> Iterator[StoredAssessment]:
    for batch in batches(ids):
        yield from StoredAssessment.objects.filter(pk__in=batch)


def _shifts(stored: StoredAssessment, before: Context, after: Context) -> tuple[Shift, ...]:
    old, new = judge_again(stored, before), judge_again(stored, after)
    both = Shift(old.coordination, new.coordination), Shift(old.pci, new.pci)
    return tuple(shift for shift in both if shift.before.outcome != shift.after.outcome)
