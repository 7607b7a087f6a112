"""One grid of heights as it lies round a mast: heights along paths, and their extremes near paths."""

import math
from weakref import WeakKeyDictionary

import numpy as np

from coordination.radio import kernels
from coordination.radio.arrays import Floats, Indices
from coordination.radio.curves import LONGEST_PATH_KM
from coordination.radio.geodesy import Site
from coordination.radio.profile import Spacing
from coordination.radio.tiles import TileGrid

_SQUARE_M = 200  # the side of the squares whose extremes are kept, roughly
_BLOCKS_AT_ONCE = 64

# A polynomial in km north and east, fitted at these places, is within 5 cm of the projected geodesics.
_BEARINGS_DEG = np.arange(0, 360, 20.0)
_DISTANCES_KM = LONGEST_PATH_KM * np.cos(np.pi * np.arange(5) / 10)[:, None]
_POWERS = np.array([(n, e) for n in range(kernels.DEGREE + 1) for e in range(kernels.DEGREE + 1 - n)][1:]).T
_SLOPE_POWERS = _POWERS.sum(axis=0) - 1
_PLACES = (_DISTANCES_KM / LONGEST_PATH_KM * np.exp(1j * np.radians(_BEARINGS_DEG))).reshape(-1, 1)
_FIT = np.linalg.pinv(_PLACES.real ** _POWERS[0] * _PLACES.imag ** _POWERS[1]).T
_FIT /= float(LONGEST_PATH_KM) ** _POWERS.sum(axis=0)


class _Summary:
    """The lowest and highest pixel of each square of a grid. It is kept when the grid's blocks are not."""

    def __init__(self, grid: TileGrid, squares_a_block: int) -> None:
        self.slots = np.where(grid.slots == 0, 0, -1).astype(np.int32)
        self.squares: np.ndarray = np.empty((1, squares_a_block, squares_a_block, 3), dtype=np.float32)
        self.squares[0] = np.inf, -np.inf, 1
        self._used = 1

    def add(self, grid: TileGrid, blocks: Indices) -> None:
        if (lacking := self._used + len(blocks) - len(self.squares)) > 0:
            room = np.empty((max(lacking, len(self.squares)), *self.squares.shape[1:]), dtype=np.float32)
            self.squares = np.concatenate([self.squares, room])
        for block in blocks:
            grid.load(np.array([block]))
            kernels.summarise(grid.blocks[grid.slots.flat[block]], self.squares[self._used])
            self.slots.flat[block] = self._used
            self._used += 1


_summaries: WeakKeyDictionary[TileGrid, dict[int, _Summary]] = WeakKeyDictionary()


class Raster:
    def __init__(self, grid: TileGrid, site: Site) -> None:
        self._grid = grid
        longitude, latitude = site.lon_lat(_BEARINGS_DEG, _DISTANCES_KM)
        pixels = grid.pixels(np.append(site.longitude, longitude), np.append(site.latitude, latitude))
        at_mast, around = pixels[:, :1], pixels[:, 1:]
        size = np.array(grid.slots.shape[::-1]) * (grid.blocks.shape[1] - 1)
        self.in_reach = bool(((around.max(axis=1) > 0) & (around.min(axis=1) < size)).all())
        # The coefficient of north^n · east^e in the column and in the row.
        self._projection = np.zeros((2, kernels.DEGREE + 1, kernels.DEGREE + 1))
        self._projection[:, 0, 0] = at_mast[:, 0]
        self._projection[:, _POWERS[0], _POWERS[1]] = terms = (around - at_mast) @ _FIT
        self._slopes = np.abs(terms) * _POWERS[:, None]  # by north and by east

    def sample(self, bearing_deg: Floats, spacing: Spacing, numbers: Indices, heights_m: Floats) -> None:
        """Fills in the heights that are NaN, one path a row."""
        grid, done = self._grid, np.zeros_like(spacing.counts)
        with grid.lock:
            while True:
                wanted = np.zeros(grid.slots.size, dtype=bool)
                source = self._projection, grid.blocks, grid.slots, wanted
                kernels.sample(*source, bearing_deg, *spacing, done, heights_m, numbers)
                if not wanted.any():
                    return
                grid.load(np.flatnonzero(wanted)[: min(_BLOCKS_AT_ONCE, len(grid.blocks) - 1)])

    def mean_ground_m(self, bearing_deg: Floats, step_km: Floats, steps: Indices) -> Floats:
        """Over h1's range of paths of 1 km or more. NaN where this grid lacks one of its heights."""
        grid, mean_m = self._grid, np.full(len(steps), np.inf)
        with grid.lock:
            while True:
                wanted = np.zeros(grid.slots.size, dtype=bool)
                source = self._projection, grid.blocks, grid.slots, wanted
                kernels.mean_ground(*source, bearing_deg, step_km, steps, mean_m)
                if not wanted.any():
                    return mean_m
                grid.load(np.flatnonzero(wanted)[:_BLOCKS_AT_ONCE])

    def extremes(self, bearing_deg: Floats, km: Floats, radius_km: Floats, *, roughly: bool) -> Floats:
        """For discs along each path: no height in it is lower, none is higher, and 1 if one may be missing.

        A rough answer looks at whole blocks.
        """
        grid = self._grid
        pixels_a_square = 2 ** round(math.log2(max(_SQUARE_M / grid.pixel_m, 1)))
        squares_a_block = 1 if roughly else max((grid.blocks.shape[1] - 1) // pixels_a_square, 1)
        per_km = self._pixels_per_km(float((km + radius_km).max(initial=0)))
        with grid.lock:
            known = _summaries.setdefault(grid, {})
            if squares_a_block not in known:
                known[squares_a_block] = _Summary(grid, squares_a_block)
            summary = known[squares_a_block]
            while True:
                wanted = np.zeros(grid.slots.shape, dtype=bool)
                source = summary.squares, summary.slots, wanted
                found = kernels.extremes(self._projection, per_km, *source, bearing_deg, km, radius_km)
                if not wanted.any():
                    return found
                summary.add(grid, np.flatnonzero(wanted))

    def _pixels_per_km(self, within_km: float) -> Floats:
        """The most that a km can change the column and the row, that near the mast."""
        by_north, by_east = self._slopes @ within_km**_SLOPE_POWERS
        return np.hypot(by_north, by_east)
