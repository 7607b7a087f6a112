"""The ground under the paths from one mast."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coordination.radio import kernels
from coordination.radio.arrays import Floats, Indices, Mask
from coordination.radio.paths import Link, Paths, Surroundings
from coordination.radio.profile import HEAD_SAMPLES, TAIL_SAMPLES, Relief, Spacing, count_steps
from coordination.radio.raster import Raster
from coordination.radio.terrain import Terrain

_SHORE_KM = 0.1  # tiles and the coastline disagree by about this much on where the sea begins
_ROUNDING_M = 0.01
_SAMPLES_AT_ONCE = 400_000
# The samples that most often set a clearance angle, in steps from the mast and back from the receiver.
_AHEAD = (3, 7, 14, 28, 55, 100)
_BEHIND = (120, 80, 55, 38, 27, 19, 13, 9, 6, 4, 3, 2, 1, 0)
_SPARSE = np.array([*_AHEAD, *np.negative(_BEHIND)])
_DISCS = 12  # that cover a path, in looking for voids
_DISC_CENTRES = (np.arange(_DISCS) + 0.5) / _DISCS


@dataclass(frozen=True)
class Extremes:
    """No ground in each disc lies outside these, whichever grid or the sea gives its height."""

    lowest_m: Floats
    highest_m: Floats


class Ground:
    def __init__(self, link: Link, around: Surroundings, terrain: Terrain) -> None:
        self._link, self._around = link, around
        rasters = (Raster(grid, around.site) for grid in terrain.grids)
        self._rasters = [raster for raster in rasters if raster.in_reach]

    def relief(self, paths: Paths, whole: Mask | bool = False) -> Relief:
        """Every value of a path that meets a gap is NaN. One that is `whole` is known to meet no void."""
        steps = count_steps(paths.distance_km)
        # P.1546 takes nothing from the middle of a long path, so that is read only where it may hold a gap.
        skipped = np.maximum(steps + 1 - HEAD_SAMPLES - TAIL_SAMPLES, 0)
        if len(long := np.where(whole, 0, skipped).nonzero()[0]):
            skipped[long] *= ~self.may_meet_void(paths.bearing_deg[long], paths.distance_km[long])
        step_km, counts = paths.distance_km / steps, steps + 1 - skipped
        antennas_m = float(self._link.height_m), float(self._link.rx_height_m)
        found, at_once = np.empty((5, len(steps))), _SAMPLES_AT_ONCE // counts.max(initial=1)
        for first in range(0, len(steps), at_once):
            rows = np.arange(first, min(first + at_once, len(steps)))
            spacing = Spacing(step_km[rows], HEAD_SAMPLES, skipped[rows], counts[rows])
            heights_m, gap = self._profiles(paths[rows], spacing)
            heights_m[gap] = 0
            found[:, rows] = np.where(gap, np.nan, kernels.reliefs(*spacing, heights_m, *antennas_m))
        return Relief(*found)

    def least_clearances_deg(self, bearing_deg: Floats, distance_km: Floats) -> Floats:
        """Two rows, for the receiver and the mast: a path with no gap has at least these clearance angles."""
        steps = count_steps(distance_km)
        spacing = Spacing(distance_km / steps, len(_AHEAD), steps, np.full_like(steps, len(_SPARSE)))
        heights_m, _ = self._sampled(bearing_deg, spacing, _SPARSE)
        antennas_m = self.under_mast_m + self._link.height_m, float(self._link.rx_height_m)
        slopes = kernels.steepest(spacing.step_km, steps, spacing.head, _SPARSE, heights_m, *antennas_m)
        return np.degrees(np.arctan(slopes))

    def highest_h1_m(self, bearing_deg: Floats, distance_km: Floats) -> Floats:
        """Of paths of 1 km or more, to a centimetre. NaN unless the finest grid has all that it needs."""
        if not self._rasters:
            return np.full_like(distance_km, np.nan)
        steps = count_steps(distance_km)
        mean_m = self._rasters[0].mean_ground_m(bearing_deg, distance_km / steps, steps)
        return self.under_mast_m + self._link.height_m - mean_m + _ROUNDING_M

    def profile_m(self, path: Paths) -> Floats:
        """Every sample of one path. Where the tiles have no height, the sea is at 0 and land is NaN."""
        steps = count_steps(path.distance_km)
        return self._profiles(path, Spacing(path.distance_km / steps, 0, np.zeros_like(steps), steps + 1))[0][
            0, : steps.item() + 1
        ]

    @cached_property
    def under_mast_m(self) -> float:
        """0 where the tiles have no height: the mast then stands in the sea, or every path meets a gap."""
        nowhere = Paths(np.zeros(1), np.zeros(1), np.zeros(1), np.zeros(1, dtype=bool))
        return float(np.nan_to_num(self.profile_m(nowhere)[0]))

    def extremes(self, bearing_deg: Floats, km: Floats, radius_km: Floats) -> Extremes:
        """Of discs at those distances, with one row of them for each bearing."""
        lowest_m, highest_m, void = self._extremes(bearing_deg, km, radius_km, roughly=False)
        if void.any():
            lowest_m = np.where(void, np.minimum(lowest_m, 0), lowest_m)
            highest_m = np.where(void, np.maximum(highest_m, 0), highest_m)
        return Extremes(lowest_m, highest_m)

    def may_meet_void(
        self, bearing_deg: Floats, distance_km: Floats, spread_km: Floats | None = None
    ) -> Mask:
        """False only if the tiles have every height on each path, and on all that end within its spread."""
        km = distance_km[:, None] * _DISC_CENTRES
        radius_km = distance_km / (2 * _DISCS) + (0 if spread_km is None else spread_km)
        radii_km = radius_km.repeat(_DISCS).reshape(km.shape)
        return np.asarray(self._extremes(bearing_deg, km, radii_km, roughly=True)[2].any(axis=1))

    def _extremes(
        self, bearing_deg: Floats, km: Floats, radius_km: Floats, *, roughly: bool
    ) -> tuple[Floats, Floats, Mask]:
        """A coarser grid counts only in the discs in which every finer one has a void."""
        lowest_m, highest_m = np.full(km.shape, np.inf), np.full(km.shape, -np.inf)
        void = np.ones(km.shape, dtype=bool)
        for raster in self._rasters:
            low_m, high_m, missing = raster.extremes(bearing_deg, km, radius_km, roughly=roughly)
            np.minimum(lowest_m, low_m, out=lowest_m, where=void)
            np.maximum(highest_m, high_m, out=highest_m, where=void)
            void &= missing > 0
            if not void.any():
                break
        return lowest_m, highest_m, void

    def _sampled(self, bearing_deg: Floats, spacing: Spacing, numbers: Indices) -> tuple[Floats, bool]:
        """A row of heights for each path, from the finest grid that has each, and whether none is missing."""
        heights_m = np.full((len(bearing_deg), len(numbers)), np.nan, np.float32)
        for raster in self._rasters:
            raster.sample(bearing_deg, spacing, numbers, heights_m)
            if heights_m.size - np.count_nonzero(np.isnan(heights_m)) == spacing.counts.sum():
                return heights_m, True
        return heights_m, False

    def _profiles(self, paths: Paths, spacing: Spacing) -> tuple[Floats, Mask]:
        """The heights with the sea filled in, and which paths meet a gap."""
        counts, step_km = spacing.counts, spacing.step_km
        heights_m, whole = self._sampled(paths.bearing_deg, spacing, np.arange(counts.max()))
        if whole:
            return heights_m, np.zeros(len(counts), dtype=bool)
        missing = np.isnan(heights_m) & (np.arange(heights_m.shape[1]) < counts[:, None])
        if len(rows := (missing.any(axis=1) & (paths.sea_km > 0)).nonzero()[0]):  # none of these is cut short
            number = np.minimum(np.arange(heights_m.shape[1]), counts[rows, None] - 1)
            at_sea, to_shore_km = self._around.sides(paths[rows], number * step_km[rows, None])
            some_known = missing[rows].sum(axis=1) < counts[rows]
            at_sea |= (to_shore_km < _SHORE_KM) & some_known[:, None]
            heights_m[rows] = np.where(missing[rows] & at_sea, 0, heights_m[rows])
            missing[rows] &= ~at_sea
        return heights_m, np.asarray(missing.any(axis=1))
