"""What would mend a draft's cells, and accepting it or putting it to the operator."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from django.utils import timezone

from coordination.arrangement.mending import Option, alternatives, options_of, pci_change
from coordination.arrangement.pcis import free_pcis
from coordination.assessments.context import context_on
from coordination.batches import batches
from coordination.drafts import background, network, proposals
from coordination.drafts.checking import Item, check, save
from coordination.drafts.fates import lines_of
from coordination.drafts.holding import family
from coordination.drafts.lines import Line, Novelty
from coordination.drafts.locking import changing
from coordination.drafts.models import Chunk, Draft, DraftCell, Fate
from coordination.parties.models import User
from coordination.register.network import Emitter, registered
from coordination.treaty.versions import treaty_on
from coordination.words import Statement


@dataclass(frozen=True)
class Need:
    """A cell with something to mend."""

    line: Line
    wrong_pci: bool  # a violation, or a collision in which it gives way
    pcis: tuple[int, ...] | None  # its new ones, if it needs any and enough are free

    @property
    def pci_change(self) -> Statement | None:
        return pci_change(self.line.pcis or (), self.pcis) if self.pcis else None


@dataclass(frozen=True)
class Mend:
    need: Need
    row: DraftCell
    options: Sequence[Option] = ()  # the cheapest first


@dataclass(frozen=True)
class Acceptance:
    """For each sort of change, whether it is accepted. What is not accepted is proposed."""

    pcis: bool
    levels: bool


def needs(draft: Draft, lines: Sequence[Line], now: datetime) -> list[Need]:
    """The cells with something to mend, in order. `lines` must be all of the draft's.

    In a collision, a cell that the register already has as it is keeps its PCI before a new one.
    """
    kept = [line for line in lines if line.keeps_pcis]
    free = sorted(
        (line for line in lines if not line.keeps_pcis), key=lambda line: line.novelty != Novelty.UNCHANGED
    )
    others = [*network.emitters(draft, kept), *registered(draft.party, network.restated(draft, lines))]
    others += _held_apart(draft, now)
    violating = {at for at, line in enumerate(free) if line.fate == Fate.BLOCKED}
    found = free_pcis(network.emitters(draft, free), violating, treaty_on(timezone.localdate(now)), others)
    new = {free[at].pk: pcis for at, pcis in found.items()}
    return [
        Need(line, line.pk in new, new.get(line.pk)) for line in lines if line.pk in new or line.over_a_level
    ]


def _held_apart(draft: Draft, now: datetime) -> list[Emitter]:
    """The cells of the same list that wait in other drafts, and so are not in the register yet."""
    first = draft
    while first.held_from:
        first = first.held_from
    others = [each for each in family(first) if each != draft and not each.submitted_at]
    return [cell for each in others for cell in network.emitters(each, lines_of(each, now))]


def priced(chosen: Sequence[Need], now: datetime) -> list[Mend]:
    """Works out each cell's options. That is slow, so pass at most `background.priced_at_once` cells."""
    mends = list(_unpriced(chosen))
    over = {each.row.pk: each.row.assessment for each in mends if each.need.line.over_a_level}
    checked = [(stored.cell, stored.assessment) for stored in over.values()]
    options = dict(zip(over, options_of(checked, context_on(timezone.localdate(now))), strict=True))
    return [replace(each, options=options.get(each.row.pk, ())) for each in mends]


def _unpriced(chosen: Sequence[Need]) -> Iterator[Mend]:
    for batch in batches(chosen):
        rows = DraftCell.objects.select_related("assessment").in_bulk([each.line.pk for each in batch])
        yield from (Mend(each, rows[each.line.pk]) for each in batch if each.line.pk in rows)


def decide(
    draft: Draft, mends: Sequence[Mend], accepted: Acceptance, *, by: User | None, now: datetime, edition: int
) -> None:
    """An accepted change of level is a cell's first option. A proposal names them all."""
    checked = check([item for each in mends if (item := _item(each, accepted)).altered], now)
    with changing(draft, by=by, now=now, edition=edition):
        save(draft, checked, now)
        proposals.store(
            draft, {each.row.ref: changes for each in mends if (changes := _proposed(each, accepted))}
        )


def decide_all(
    draft: Draft,
    chosen: Sequence[Need],
    accepted: Acceptance,
    *,
    by: User | None,
    now: datetime,
    edition: int,
) -> None:
    """As `decide`, for any number of cells: many are left to the background."""
    if len(chosen) <= background.priced_at_once():
        decide(draft, priced(chosen, now), accepted, by=by, now=now, edition=edition)
        return
    mends = list(_unpriced(chosen))
    items = [(_item(each, accepted), each.need.line.over_a_level) for each in mends]
    to_price = [replace(item, altered=item.altered or accepted.levels) for item, over in items if over]
    with changing(draft, by=by, now=now, edition=edition):
        proposals.store(draft, {each.row.ref: _proposed(each, accepted) for each in mends})
        background.enqueue(draft, [item for item, over in items if item.altered and not over])
        background.enqueue(draft, to_price, Chunk.Job.ACCEPT if accepted.levels else Chunk.Job.PROPOSE)


def _item(mend: Mend, accepted: Acceptance) -> Item:
    row, pcis = mend.row, mend.need.pcis
    cell = mend.options[0].advice.cell if accepted.levels and mend.options else row.assessment.cell
    if accepted.pcis and pcis:
        cell = replace(cell, pci=pcis)
    return Item(row.position, cell, row.warnings, altered=cell != row.assessment.cell)


def _proposed(mend: Mend, accepted: Acceptance) -> list[Statement]:
    pci = None if accepted.pcis else mend.need.pci_change
    return [*([pci] if pci else []), *([] if accepted.levels else alternatives(mend.options))]
