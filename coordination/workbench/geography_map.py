"""The terrain's gaps and a new border, as an admin sees them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from django.utils.translation import gettext_lazy as _

from coordination.maps import features as maps
from coordination.radio.border_file import joined
from coordination.radio.geodesy import WGS84, from_map, in_degrees
from coordination.radio.geography import Geography
from coordination.radio.terrain import TerrainCoverage

_GAP = maps.Symbol(_("No heights"), "band", "bad")
_NEW_BORDER = maps.Symbol(_("The new border"), "band", "warn")
_FURTHEST = maps.Symbol(_("Where the two lie furthest apart"), "diamond", "bad")


@dataclass(frozen=True)
class BorderShift:
    metres: float
    position: maps.Position


def gaps(coverage: TerrainCoverage | None) -> dict[str, Any] | None:
    if coverage is None:
        return None
    return maps.collection((maps.line(run, _GAP) for run in coverage.gaps), view=())


def lengths_km(geography: Geography) -> dict[str, float]:
    """Of the border's land part and sea part."""
    return {part: WGS84.geometry_length(in_degrees(line)) / 1000 for part, line in geography.border.items()}


def greatest_shift(old: Geography, new: Geography) -> BorderShift:
    lines = joined(old.border), joined(new.border)
    return max(_furthest(*lines), _furthest(*reversed(lines)), key=lambda shift: shift.metres)


def overlay(new: Geography, shift: BorderShift) -> dict[str, Any]:
    line = from_map(shapely.get_coordinates(shapely.segmentize(joined(new.border).simplify(0.5), 2000)))
    furthest = maps.point(shift.position, _FURTHEST, str(_FURTHEST.legend), tag=f"{shift.metres:,.0f} m")
    return maps.collection([maps.line(line[:, ::-1], _NEW_BORDER), furthest])


def _furthest(line: shapely.LineString, other: shapely.LineString) -> BorderShift:
    points, corners = shapely.get_coordinates(line), shapely.get_coordinates(other)
    edges = shapely.STRtree(np.asarray(shapely.linestrings(np.stack([corners[:-1], corners[1:]], axis=1))))
    _pairs, apart_m = edges.query_nearest(shapely.points(points), return_distance=True, all_matches=False)
    longitude, latitude = from_map(points[[apart_m.argmax()]])[0]
    return BorderShift(float(apart_m.max()), (latitude, longitude))
