"""The ground under the paths from one mast."""

import numpy as np

from coordination.radio.arrays import Floats
from coordination.radio.paths import Link, Paths, Surroundings
from coordination.radio.profile import Relief, relief
from coordination.radio.terrain import Terrain

STEP_KM = 0.1

_SHORE_KM = 0.1  # tiles and the coastline disagree by about this much on where the sea begins
_SAMPLES_AT_ONCE = 30_000  # so that the working arrays stay in the processor's cache
# A sketch keeps these of a profile's samples, counted from each end, and some across the range of h1.
_FROM_MAST = np.array([0, 1, 3, 8, 18])
_FROM_RECEIVER = np.array([150, 70, 35, 20, 13, 9, 6, 4, 3, 2, 1, 0])
_ACROSS_H1 = np.linspace(0, 1, 25)


class Ground:
    def __init__(self, link: Link, around: Surroundings, terrain: Terrain) -> None:
        self._link, self._around, self._terrain = link, around, terrain

    def relief(self, paths: Paths) -> Relief:
        """From whole profiles. Every value of a path that meets a gap is NaN."""
        steps = count_steps(paths)
        order, reliefs = (-steps).argsort(), []
        rest = order
        while len(rest):
            samples = steps[rest[0]] + 1
            rows, rest = np.split(rest, [max(_SAMPLES_AT_ONCE // samples, 1)])
            reliefs.append(self._relief(paths[rows], np.minimum(np.arange(samples) / steps[rows, None], 1)))
        return Relief(*np.concatenate(reliefs, axis=1)[:, order.argsort()])

    def sketch(self, paths: Paths) -> Relief:
        """From a few of each profile's samples: h1 is close, and no clearance angle is too high."""
        steps = count_steps(paths)[:, None]
        per_km = steps / np.maximum(paths.distance_km[:, None], 1e-9)
        first = np.ceil(np.minimum(0.2 * steps, 3 * per_km) - 1e-9)
        last = np.minimum(steps, np.floor(15 * per_km))
        from_mast = np.broadcast_to(_FROM_MAST, (len(steps), len(_FROM_MAST)))
        kept = np.hstack([from_mast, (first + (last - first) * _ACROSS_H1).round(), steps - _FROM_RECEIVER])
        fractions = (np.sort(kept) / steps).clip(0, 1)
        batches = np.array_split(np.arange(len(steps)), fractions.size // _SAMPLES_AT_ONCE + 1)
        return Relief(
            *np.concatenate([self._relief(paths[rows], fractions[rows]) for rows in batches], axis=1)
        )

    def _relief(self, paths: Paths, fractions: Floats) -> Floats:
        heights_m = self.heights_m(paths, fractions)
        link, from_mast_km = self._link, fractions * paths.distance_km[:, None]
        found = relief(from_mast_km, heights_m, link.height_m, link.rx_height_m)
        return np.where(np.isnan(heights_m.sum(axis=1)), np.nan, list(vars(found).values()))

    def heights_m(self, paths: Paths, fractions: Floats) -> Floats:
        """Where the tiles have no height, the sea is at 0 and land is NaN."""
        heights_m = self._terrain.profiles_m(
            self._around.site, paths.bearing_deg, paths.distance_km, fractions
        )
        missing = np.isnan(heights_m)
        rows = (missing.any(axis=1) & (paths.sea_km > 0)).nonzero()[0]
        if len(rows):
            from_mast_km = fractions[rows] * paths.distance_km[rows, None]
            at_sea, to_shore_km = self._around.sides(paths[rows], from_mast_km)
            at_sea |= (to_shore_km < _SHORE_KM) & ~missing[rows].all(axis=1, keepdims=True)
            heights_m[rows] = np.where(missing[rows] & at_sea, 0, heights_m[rows])
        return heights_m


def count_steps(paths: Paths) -> np.ndarray:
    return np.maximum(np.ceil(paths.distance_km / STEP_KM), 1).astype(int)
