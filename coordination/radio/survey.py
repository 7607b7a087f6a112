"""One mast among the lines: the highest field on each, and the field all along them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from coordination.radio.antenna import Antenna
from coordination.radio.arrays import Floats, Indices, Mask
from coordination.radio.coast import Coast
from coordination.radio.lines import Kind, Lines, LinesView
from coordination.radio.paths import Fields, Link, Paths, Surroundings, fields
from coordination.radio.profile import count_steps
from coordination.radio.search import Peak, first_step
from coordination.radio.terrain import Terrain

if TYPE_CHECKING:  # the modules for terrain load numba, so they are imported where they are used
    from coordination.radio.ground import Ground

_SAME_MARK = 1e-6


@dataclass(frozen=True)
class Walk:
    """Samples in their order along the lines."""

    kinds: Indices
    along_m: Floats
    fields: Fields


class Survey:
    def __init__(self, link: Link, lines: Lines, coast: Coast, terrain: Terrain | None) -> None:
        self.link, self.lines, self.terrain = link, lines, terrain
        self._around = Surroundings(link, coast)
        lines.require_in_reach(self._around.site)

    def peaks(self) -> tuple[dict[Kind, Peak], set[Kind]]:
        """Each line's peak over the terrain, and the lines on which a gap in it could hide a higher one.

        The sea part's peak is exact only where it is higher than the land part's.
        """
        return self.peaks_over_terrain([self])[0]

    @staticmethod
    def peaks_over_terrain(surveys: Sequence["Survey"]) -> list[tuple[dict[Kind, Peak], set[Kind]]]:
        """The `peaks` of each, all on one terrain. The sectors of a site are searched together."""
        from coordination.radio.terrain_search import TerrainSearch

        sites = defaultdict(list)
        for survey in surveys:
            mast = replace(survey.link, erp_dbw=0, antenna=Antenna())
            sites[mast, survey.lines, first_step(survey.link.antenna)].append(survey)
        found: dict[Survey, tuple[dict[Kind, Peak], set[Kind]]] = {}
        for sectors in sites.values():
            site, links = sectors[0], [sector.link for sector in sectors]
            peaks = TerrainSearch(links, site._around, site._view, site._ground).run()
            found.update(zip(sectors, peaks, strict=True))
        return [found[survey] for survey in surveys]

    def may_exceed(self, marks: Floats, levels: Floats) -> Mask:
        """False at the marks where, over terrain, the field is sure to be under its kind of line's level."""
        from coordination.radio.stretches import TerrainStretches

        stretches = TerrainStretches(self.link, self._around, self._view, self._ground)
        over_terrain, over_gap = np.greater(stretches.ceilings([self.link])[:, 0], levels[stretches.kinds])
        over = over_terrain | stretches.may_meet_void(over_gap & ~over_terrain)
        starts = self._view.marks(stretches.piece, stretches.start)
        return over[starts.searchsorted(marks + _SAME_MARK, side="right") - 1]

    def at(self, paths: Paths) -> Fields:
        return fields(self.link, paths, self._ground.relief(paths) if self.terrain else None)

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
        fractions = np.linspace(0, 1, count_steps(path.distance_km).item() + 1)[None]
        from_mast_km = fractions * path.distance_km
        at_sea, _ = self._around.sides(path, from_mast_km)
        heights_m = self._ground.profile_m(path) if self.terrain else None
        return from_mast_km[0], heights_m, at_sea[0]

    @cached_property
    def _ground(self) -> "Ground":
        from coordination.radio.ground import Ground

        assert self.terrain
        return Ground(self.link, self._around, self.terrain)

    @cached_property
    def _view(self) -> LinesView:
        return LinesView(self.lines, self._around.site)
