"""What would mend a list: a free PCI for each violation and collision, and priced changes for each excess."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from coordination.arrangement.advice import Advice, advise_many
from coordination.arrangement.assessment import Assessment, Coordination, PciUse
from coordination.arrangement.cell import Cell
from coordination.arrangement.check import Context, assess_many
from coordination.arrangement.coverage import Coverage
from coordination.arrangement.pcis import free_pcis
from coordination.batches import batches
from coordination.words import Statement, say

_CELLS_AT_ONCE = 100


@dataclass(frozen=True)
class Option:
    """A change after which the cell needs no coordination."""

    advice: Advice
    price: float  # the share of the service area that is lost, from 0 to 1

    @property
    def sentence(self) -> Statement:
        return say("mend.priced", change=self.advice.sentence, percent=100 * self.price)


@dataclass(frozen=True)
class Mended:
    cell: Cell  # as changed
    changes: tuple[Statement, ...] = ()
    faults: tuple[Statement, ...] = ()  # what could not be mended


def options_of(checked: Sequence[tuple[Cell, Assessment]], context: Context) -> list[list[Option]]:
    """For each cell, the smallest change of each kind that brings it within its levels, cheapest first."""
    found = []
    for batch in batches(checked, _CELLS_AT_ONCE):
        for (cell, _), advice in zip(batch, advise_many(batch, context, goals=["coordination"]), strict=True):
            found.append(_priced(cell, advice, context) if advice else [])
    return found


def _priced(cell: Cell, advice: Sequence[Advice], context: Context) -> list[Option]:
    coverage = Coverage(cell, context)
    return sorted((Option(each, coverage.price(each.cell)) for each in advice), key=lambda each: each.price)


def alternatives(options: Sequence[Option]) -> list[Statement]:
    """As they are put to an operator: the first, and the others in its place."""
    sentences = [each.sentence for each in options]
    return [*sentences[:1], *(say("mend.or_else", change=each) for each in sentences[1:])]


def pci_change(old: Sequence[int], new: Sequence[int]) -> Statement:
    dropped, taken = [each for each in old if each not in new], [each for each in new if each not in old]
    return say("mend.pcis", old=dropped, new=taken, count=len(dropped))


def mend(cells: Sequence[Cell], context: Context, *, levels: bool = True) -> list[Mended]:
    """Levels come first, since a weaker cell may no longer need a preferential PCI."""
    mended: list[Mended] = []
    violating = set()
    for batch in batches(cells, _CELLS_AT_ONCE * 10):
        checked = list(zip(batch, assess_many(batch, context), strict=True))
        for each, found in (
            _with_cheapest(checked, context) if levels else ((Mended(c), a) for c, a in checked)
        ):
            if found.pci.outcome == PciUse.VIOLATION:
                violating.add(len(mended))
            mended.append(each)
    for at, pcis in free_pcis([each.cell for each in mended], violating, context.treaty).items():
        old = mended[at]
        if pcis is None:
            mended[at] = replace(old, faults=(*old.faults, say("mend.no_free_pci")))
        else:
            changes = (*old.changes, pci_change(old.cell.pci, pcis))
            mended[at] = replace(old, cell=replace(old.cell, pci=pcis), changes=changes)
    return mended


def _with_cheapest(
    checked: Sequence[tuple[Cell, Assessment]], context: Context
) -> Iterator[tuple[Mended, Assessment]]:
    for (cell, found), options in zip(checked, options_of(checked, context), strict=True):
        if options:
            yield Mended(options[0].advice.cell, (options[0].sentence,)), options[0].advice.assessment
        elif found.coordination.outcome == Coordination.NOT_REQUIRED:
            yield Mended(cell), found
        else:
            yield Mended(cell, faults=(say("mend.no_change", verdict=found.coordination.sentence),)), found
