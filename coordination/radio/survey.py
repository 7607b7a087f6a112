"""One mast among the lines: the highest field on each, and the field all along them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coordination.radio.arrays import Floats, Indices, Mask
from coordination.radio.coast import Coast
from coordination.radio.geodesy import in_space
from coordination.radio.ground import Ground, count_steps
from coordination.radio.lines import Kind, Lines, LinesView
from coordination.radio.paths import Fields, Link, Paths, Surroundings, fields
from coordination.radio.search import Peak, first_step, search
from coordination.radio.terrain import Terrain
from coordination.radio.terrain_search import TerrainSearch

_FURTHEST_M = 600_000  # from the border's western end, which keeps every path within P.1546's 1000 km


@dataclass(frozen=True)
class Walk:
    """Samples in their order along the lines."""

    kinds: Indices
    along_m: Floats
    fields: Fields


class Survey:
    def __init__(self, link: Link, lines: Lines, coast: Coast, terrain: Terrain | None) -> None:
        if (
            not math.dist(in_space(np.array([link.longitude, link.latitude])), lines.vertices[0])
            < _FURTHEST_M
        ):
            raise ValueError(
                f"A mast at {link.latitude}, {link.longitude} is too far from the border to check"
            )
        self.link, self.lines = link, lines
        self._around = Surroundings(link, coast)
        self.ground = Ground(link, self._around, terrain) if terrain else None

    def peaks(self) -> tuple[dict[Kind, Peak], set[Kind]]:
        """Each line's peak, and the lines on which a gap in the terrain could hide a higher one.

        The sea part's peak is exact only where it is higher than the land part's.
        """
        if self.ground:
            return TerrainSearch(self.link, self._around, self._view, self.ground).run()
        return search(self.link, self._around, self._view), set()

    def at(self, paths: Paths) -> Fields:
        return fields(self.link, paths, self.ground.relief(paths) if self.ground else None)

    def walk(self) -> Walk:
        """Finely near the mast and coarsely far from it, as a chart or a map needs."""
        piece, sweep = self._view.steps(first_step(self.link.antenna) / 2)
        found = self.at(self._around.along(self._view, piece, sweep))
        return Walk(self._view.lines.kind[piece], self._view.along_m(piece, sweep), found)

    def marks(self) -> Floats:
        """Points of the lines between which this mast's field changes little on level ground."""
        return self._view.marks(*self._view.steps(first_step(self.link.antenna) / 4))

    def paths_to(self, marks: Floats) -> Paths:
        return self._around.to(self._view.points_at(marks), self.lines.at_sea[self.lines.piece_at(marks)])

    def position(self, bearing_deg: Floats, distance_km: Floats) -> tuple[Floats, Floats]:
        """The latitude and longitude at the end of each path."""
        return self._around.site.lon_lat(bearing_deg, distance_km)[::-1]

    def profile(self, path: Paths) -> tuple[Floats, Floats | None, Mask]:
        """One path's samples: distances in km, heights if there is terrain, and which are at sea."""
        fractions = np.linspace(0, 1, count_steps(path).item() + 1)[None]
        from_mast_km = fractions * path.distance_km
        at_sea, _ = self._around.sides(path, from_mast_km)
        heights_m = self.ground.heights_m(path, fractions)[0] if self.ground else None
        return from_mast_km[0], heights_m, at_sea[0]

    @cached_property
    def _view(self) -> LinesView:
        return LinesView(self.lines, self._around.site)
