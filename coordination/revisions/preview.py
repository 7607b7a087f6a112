"""Which of a Party's own registered cells would change verdict, or lose their cover, under other terms."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from django.core.cache import cache

from coordination.arrangement.assessment import Verdict
from coordination.arrangement.check import Context
from coordination.arrangement.cover import Cover
from coordination.arrangement.treaty import Treaty
from coordination.assessments.context import context_on, fingerprint
from coordination.batches import batches
from coordination.parties.models import Party
from coordination.register.models import RegisteredCell, Standing
from coordination.register.rejudging import cover_again, judge_again

SECONDS_A_CALL = 4.0
_KEPT_SECONDS = 3600


@dataclass(frozen=True)
class Shift:
    before: Verdict
    after: Verdict


@dataclass(frozen=True)
class Effect:
    shifts: tuple[Shift, ...]
    cover: Cover | None  # by its agreement, under the new terms
    loses_cover: bool


@dataclass(frozen=True)
class ChangedCell:
    pk: int
    ref: str
    operator: str
    standing: Standing
    shifts: tuple[Shift, ...]
    cover: Cover | None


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
    digest: str
    agreed: int | None

    @property
    def question(self) -> tuple[object, ...]:
        return self.digest, self.agreed, self.agreed and self.standing


def preview(party: Party, before: Treaty, after: Treaty, day: date) -> Preview:
    """Stores nothing. Both sides have the operators' arrangements of `day`, so only the terms differ.

    New lines need the full calculation, which for a large register outlasts a page. So each call
    works for a few seconds, and the next goes on from there.
    """
    context = context_on(day)
    contexts = replace(context, treaty=before), replace(context, treaty=after)
    own = RegisteredCell.objects.filter(party=party, country=party.code).order_by("ref")
    columns = ("pk", "ref", "operator", "standing", "assessment__digest", "agreed")
    rows = [_Row(*row) for row in own.exclude(standing=Standing.OUT_OF_SERVICE).values_list(*columns)]
    key = ":".join(["preview", party.code, str(day), *map(fingerprint, contexts)])
    known: dict[tuple[object, ...], Effect] = cache.get(key, {})
    stop = time.monotonic() + SECONDS_A_CALL
    questions = {row.pk: row.question for row in rows if row.question not in known}
    for cell in _cells(list(questions)):
        known[questions[cell.pk]] = _effect(cell, *contexts, day)
        if time.monotonic() > stop:
            break
    cache.set(key, known, _KEPT_SECONDS)
    changed = [
        ChangedCell(row.pk, row.ref, row.operator, Standing(row.standing), effect.shifts, effect.cover)
        for row in rows
        if (effect := known.get(row.question)) and (effect.shifts or effect.loses_cover)
    ]
    return Preview(changed, checked=sum(row.question in known for row in rows), total=len(rows))


def _cells(pks: list[int]) -> Iterator[RegisteredCell]:
    for batch in batches(pks):
        yield from RegisteredCell.objects.filter(pk__in=batch).select_related(
            "assessment", "agreed__assessment"
        )


def _effect(cell: RegisteredCell, before: Context, after: Context, day: date) -> Effect:
    old, new = judge_again(cell.assessment, before), judge_again(cell.assessment, after)
    both = Shift(old.coordination, new.coordination), Shift(old.pci, new.pci)
    shifts = tuple(shift for shift in both if shift.before.outcome != shift.after.outcome)
    cover = cover_again(cell, after, day)
    return Effect(shifts, cover, loses_cover=not cover and bool(cover_again(cell, before, day)))
