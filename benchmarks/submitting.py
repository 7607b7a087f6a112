"""A national list from file to letter: the time, the longest write lock, and other officers meanwhile."""

from dataclasses import replace
from itertools import cycle, islice

from benchmarks.radio_inputs import sites
from coordination.arrangement.assessment import Coordination, PciUse
from coordination.arrangement.cell import Cell
from coordination.arrangement.check import Context, assess_many

CARRIED_SHARE = 0.15
SAMPLE = 600


def national_list(count: int) -> list[Cell]:
    """Latvian three-sector sites on Latvia's own PCIs, of whose cells 15 % need coordination.

    A sample of masts is checked, and its cells are repeated, each time a metre further north.
    """
    context = Context()
    sample = [replace(cell, pci=(index % 80,)) for index, cell in enumerate(sites(SAMPLE, "LVA"))]
    loud, quiet = [], []
    for cell, result in zip(sample, assess_many(sample, context), strict=True):
        if result.pci.outcome != PciUse.VIOLATION and abs(result.coordination.margin_db or 0) > 1:
            (loud if result.coordination.outcome == Coordination.REQUIRED else quiet).append(cell)
    carried = round(count * CARRIED_SHARE)
    return [
        replace(cell, ref=f"{cell.ref}-{lap}", latitude=round(cell.latitude + lap * 1e-5, 5))
        for cells, wanted in ((loud, carried), (quiet, count - carried))
        for index, cell in enumerate(islice(cycle(cells), wanted))
        for lap in [index // len(cells)]
    ]
