"""Where a cell's field reaches each level that binds it. A drawing, and no part of a verdict."""

from collections import defaultdict
from dataclasses import dataclass

import shapely

from coordination.arrangement import check, verdicts
from coordination.arrangement.assessment import Deviation
from coordination.arrangement.cell import Cell
from coordination.arrangement.check import Context
from coordination.arrangement.coverage import service_level_dbuv_m
from coordination.radio.contours import reached
from coordination.words import Statement, say


@dataclass(frozen=True)
class Contour:
    level_dbuv_m: float  # for the whole block
    meanings: tuple[Statement, ...]  # one level may serve several items
    area: shapely.MultiPolygon  # in metres on the map

    @property
    def title(self) -> Statement:
        return say("contour.title", level=self.level_dbuv_m, meanings=list(self.meanings))


def contours(cell: Cell, context: Context, deviation: Deviation | None = None) -> list[Contour]:
    """The highest level first. A cell that no level binds gets the one by which its reach is estimated."""
    treaty, meanings = context.treaty, defaultdict(list)
    for level in verdicts.levels_for(cell, treaty, deviation):
        facts = verdicts.line_facts(level.line, cell, treaty)
        if deviation and level.negotiable:
            meaning = say(f"contour.arrangement_{level.line}", name=deviation.name, **facts)
        else:
            meaning = say(f"contour.limit_{level.line}", item=level.item, **facts)
        meanings[level.dbuv_m].append(meaning)
    has_pcis = treaty.highest_pci(cell.technology) is not None
    for level in verdicts.pci_levels_for(cell, treaty) if has_pcis else ():
        facts = verdicts.line_facts(level.line, cell, treaty)
        meanings[level.dbuv_m].append(say(f"contour.pci_{level.line}", item=level.item, **facts))

    correction_db = treaty.block_correction_db(cell.bandwidth_mhz)
    levels = {level + correction_db: tuple(meanings[level]) for level in sorted(meanings, reverse=True)}
    levels = levels or {service_level_dbuv_m(cell, treaty): (say("contour.reach"),)}
    survey = check.survey(cell, context)
    return [Contour(level, said, reached(survey, context.geography, level)) for level, said in levels.items()]
