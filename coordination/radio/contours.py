"""The ground on which a transmitter's field reaches a level."""

import numpy as np
import shapely
from contourpy import LineType, contour_generator

from coordination.radio.geography import Geography
from coordination.radio.grid import grid
from coordination.radio.survey import Survey

_FINENESS_ON_LEVEL_GROUND = 2  # over terrain the grid is finer by itself, and each point is costly
_SNAP_M = 0.01
_SIMPLIFIED_BY = 0.001  # of the area's width


def reached(survey: Survey, geography: Geography, level_dbuv_m: float) -> shapely.MultiPolygon:
    """In metres on the map. It may have holes and islands, and is empty if no point reaches the level."""
    found = grid(survey, geography, level_dbuv_m, 1 if survey.terrain else _FINENESS_ON_LEVEL_GROUND)
    east, north = found.east_north(np.ones(len(found.km2), dtype=bool)).T
    over_db = found.field_dbuv_m - level_dbuv_m
    # The first ray comes again after the last, so that outlines close round the mast.
    east, north, over_db = (
        np.pad(values.reshape(found.shape), ((0, 1), (0, 0)), "wrap") for values in (east, north, over_db)
    )
    # An outline must not run off the grid: the outermost ring is outside it, and the innermost all alike.
    over_db[:, -1] = np.minimum(over_db[:, -1], -0.01)
    over_db[:, 0] = over_db[:, 0].max()
    outlines = contour_generator(east, north, over_db, line_type=LineType.Separate).lines(0)
    joined = shapely.union_all([shapely.LineString(np.asarray(run)) for run in outlines], grid_size=_SNAP_M)
    area = shapely.build_area(joined)
    return shapely.MultiPolygon(list(shapely.get_parts(area.simplify(_SIMPLIFIED_BY * area.area**0.5))))
