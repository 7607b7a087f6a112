"""The limits under which a neighbour's cell would be within the levels, on PCIs that it may use."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from coordination.arrangement import check
from coordination.arrangement.advice import POWER_STEP_DB, Advice, advise
from coordination.arrangement.assessment import Assessment, Coordination, PciUse
from coordination.arrangement.cell import Cell
from coordination.arrangement.check import Context
from coordination.arrangement.conditions import Limits, downtilt_deg
from coordination.words import Statement, say

LOWEST_EIRP_DBW = -30  # that a reply can state


@dataclass(frozen=True)
class Remedy:
    limits: Limits
    sentence: Statement


def remedies(cell: Cell, assessment: Assessment, context: Context) -> list[Remedy]:
    """Each is enough by itself, and the highest e.i.r.p. comes first. The cell must have a level."""
    if assessment.coordination.outcome == Coordination.NOT_REQUIRED:
        pcis = _allowed_pcis(cell, assessment, context)
        return [Remedy(Limits(allowed_pcis=pcis), say("remedy.pcis"))] if pcis else []
    found = list(_less_power(cell, assessment, context))
    # A cell can meet a limit on tilt, azimuth or height and still exceed a level, so the levels go with it.
    levels = with_levels(Limits(allowed_pcis=_allowed_pcis(cell, assessment, context)), assessment)
    changes = advise(cell, context, goals=["coordination"], present=assessment)
    found += [Remedy(_with_change(levels, each), each.sentence) for each in changes if each.kind != "power"]
    return [*found, Remedy(levels, say("remedy.levels"))]


def with_levels(limits: Limits, assessment: Assessment) -> Limits:
    """Adds the levels of both lines as limits on the field."""
    return replace(
        limits,
        max_border_dbuv_m=_rounded_down(assessment.border.limit_dbuv_m),
        max_inner_dbuv_m=_rounded_down(assessment.inner.limit_dbuv_m),
    )


def _less_power(cell: Cell, assessment: Assessment, context: Context) -> Iterator[Remedy]:
    steps = math.floor((cell.eirp_dbw + (assessment.coordination.margin_db or 0)) / POWER_STEP_DB)
    while (eirp_dbw := steps * POWER_STEP_DB) >= LOWEST_EIRP_DBW:
        quieter = replace(cell, eirp_dbw=eirp_dbw)
        found = check.assess(quieter, context)
        if found.coordination.outcome == Coordination.NOT_REQUIRED:
            limits = Limits(max_eirp_dbw=eirp_dbw, allowed_pcis=_allowed_pcis(quieter, found, context))
            yield Remedy(limits, say("remedy.power", eirp=eirp_dbw, by=cell.eirp_dbw - eirp_dbw))
            return
        steps -= 1  # it failed by a rounding error


def _with_change(limits: Limits, advice: Advice) -> Limits:
    cell = advice.cell
    if advice.kind == "downtilt":
        return replace(limits, min_downtilt_deg=round(downtilt_deg(cell), 6))
    if advice.kind == "azimuth" and cell.azimuth_deg is not None:
        return replace(limits, azimuth_range_deg=(cell.azimuth_deg, cell.azimuth_deg))
    return replace(limits, max_height_m=cell.height_m)


def _allowed_pcis(cell: Cell, assessment: Assessment, context: Context) -> tuple[int, ...] | None:
    """None where the cell is known to use only PCIs that it may."""
    if assessment.pci.outcome not in (PciUse.VIOLATION, PciUse.UNKNOWN):
        return None
    ranges = context.treaty.preferential_pcis(cell.country, cell.technology)
    return tuple(pci for first, last in ranges for pci in range(first, last + 1))


def _rounded_down(dbuv_m: float | None) -> float | None:
    return None if dbuv_m is None else math.floor(dbuv_m * 100) / 100
