"""Questions what is possible but unlikely in a list of cells, whatever its headers said."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import median

from coordination.arrangement.cell import Cell
from coordination.formats.cell_table.cells import LOW_EIRP_DBM, TALL_MAST_M
from coordination.formats.problems import Problem
from coordination.words import Statement, say

_LOW_EIRP_DBW = LOW_EIRP_DBM - 30
_SITE_KM = 2
_KM_IN_DEGREE = 111.2
_HIGHEST_MAST_M = 370  # none in either country is higher
_STEEPEST_TILT_DEG = 25
_NARROWEST_SECTOR_DEG = 5
_NARROW_BEAM_DEG, _WIDE_BEAM_DEG = 15, 30


def doubts_about_list(cells: Sequence[Cell]) -> list[Problem]:
    doubts = []
    macro = [cell.eirp_dbw for cell in cells if cell.height_m > TALL_MAST_M]
    if macro and max(macro) < _LOW_EIRP_DBW:
        doubts.append(say("unlikely.all_weak", height=TALL_MAST_M, eirp=max(macro)))
    azimuths = {cell.azimuth_deg for cell in cells if cell.azimuth_deg is not None}
    if len(azimuths) > 2 and max(azimuths) <= 2 * math.pi:
        doubts.append(say("unlikely.radians"))
    return [Problem(doubt) for doubt in doubts]


def doubts_about_each(cells: Sequence[Cell]) -> list[list[tuple[str, Statement]]]:
    """For each cell, the columns in doubt and why."""
    sites = defaultdict(list)
    for cell in cells:
        sites[cell.operator, cell.site].append(cell)
    middles = {
        key: (median(cell.latitude for cell in same), median(cell.longitude for cell in same), len(same))
        for key, same in sites.items()
    }
    is_strong = any(cell.eirp_dbw >= _LOW_EIRP_DBW for cell in cells if cell.height_m > TALL_MAST_M)
    return [[*_far(cell, *middles[cell.operator, cell.site]), *_odd(cell, is_strong)] for cell in cells]


def _far(cell: Cell, latitude: float, longitude: float, count: int) -> Iterator[tuple[str, Statement]]:
    east = (cell.longitude - longitude) * math.cos(math.radians(latitude))
    km = math.hypot(cell.latitude - latitude, east) * _KM_IN_DEGREE * (2 if count == 2 else 1)
    if cell.site and km > _SITE_KM:
        yield "latitude", say("unlikely.far_from_site", km=km)


def _odd(cell: Cell, others_are_strong: bool) -> Iterator[tuple[str, Statement]]:
    if others_are_strong and cell.eirp_dbw == 0 and cell.height_m > TALL_MAST_M:
        yield "eirp_dbw", say("unlikely.zero_power")
    if cell.height_m > _HIGHEST_MAST_M:
        yield "height_m", say("unlikely.high_mast")
    for name in ("electrical_tilt_deg", "mechanical_tilt_deg"):
        if (getattr(cell, name) or 0) >= _STEEPEST_TILT_DEG:
            yield name, say("unlikely.steep_tilt")
    if (cell.h_beamwidth_deg or 360) < _NARROWEST_SECTOR_DEG:
        yield "h_beamwidth_deg", say("unlikely.narrow_beam")
    elif (cell.h_beamwidth_deg or 360) <= _NARROW_BEAM_DEG and (cell.v_beamwidth_deg or 0) >= _WIDE_BEAM_DEG:
        yield "h_beamwidth_deg", say("unlikely.swapped_beams")
    if cell.effective_height_m == 0 and cell.height_m > TALL_MAST_M:
        yield (
            "effective_height_m",
            say("unlikely.zero_effective_height"),
        )
