"""What would mend a list: a free PCI for each violation and collision, and priced changes for each excess."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from coordination.arrangement.advice import Advice, advise
from coordination.arrangement.assessment import Assessment, Coordination, PciUse
from coordination.arrangement.cell import Cell
from coordination.arrangement.check import Context
from coordination.arrangement.coverage import Coverage
from coordination.arrangement.pcis import free_pcis
from coordination.words import Statement, say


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
    changes: tuple[Statement, ...]
    faults: tuple[Statement, ...]  # what could not be mended


def options_of(checked: Sequence[tuple[Cell, Assessment]], context: Context) -> list[list[Option]]:
    return [options(*each, context) for each in checked]


def alternatives(options: Sequence[Option]) -> list[Statement]:
    """As they are put to an operator: the first, and the others in its place."""
    sentences = [each.sentence for each in options]
    return [*sentences[:1], *(say("mend.or_else", change=each) for each in sentences[1:])]


def options(cell: Cell, assessment: Assessment, context: Context) -> list[Option]:
    """The smallest change of each kind that brings the cell within its levels, the cheapest first."""
    advice = advise(cell, context, goals=["coordination"], present=assessment)
    if not advice:
        return []
    coverage = Coverage(cell, context)
    return sorted((Option(each, coverage.price(each.cell)) for each in advice), key=lambda each: each.price)


def pci_change(old: Sequence[int], new: Sequence[int]) -> Statement:
    dropped, taken = [each for each in old if each not in new], [each for each in new if each not in old]
    return say("mend.pcis", old=dropped, new=taken, count=len(dropped))


def mend_level(cell: Cell, assessment: Assessment, context: Context) -> tuple[Mended, Assessment]:
    """The cell with its cheapest change, if it is over a level, and its check as it then is."""
    outcome = assessment.coordination.outcome
    if outcome == Coordination.NOT_REQUIRED:
        return Mended(cell, (), ()), assessment
    if outcome == Coordination.REQUIRED and (found := options(cell, assessment, context)):
        return Mended(found[0].advice.cell, (found[0].sentence,), ()), found[0].advice.assessment
    return Mended(cell, (), (say("mend.no_change", verdict=assessment.coordination.sentence),)), assessment


def mend_pcis(checked: Sequence[tuple[Mended, Assessment]], context: Context) -> list[Mended]:
    """The list with a free PCI in place of each that is a violation or collides."""
    mended = [each for each, _ in checked]
    violating = {at for at, (_, found) in enumerate(checked) if found.pci.outcome == PciUse.VIOLATION}
    for at, pcis in free_pcis([each.cell for each in mended], violating, context.treaty).items():
        old = mended[at]
        if pcis is None:
            mended[at] = replace(old, faults=(*old.faults, say("mend.no_free_pci")))
        else:
            changes = (*old.changes, pci_change(old.cell.pci, pcis))
            mended[at] = replace(old, cell=replace(old.cell, pci=pcis), changes=changes)
    return mended
