"""Elevation tiles, joined into seamless grids that are read block by block."""

import math
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import Transformer
from pyproj.exceptions import ProjError

from coordination.radio.arrays import Floats, Indices
from coordination.words import Refusal, say

_BLOCK_BITS = 8
_BLOCK = 1 << _BLOCK_BITS  # pixels a side
_SIDE = _BLOCK + 1  # with the first row and column of the next blocks, for interpolation
_BLOCKS_KEPT = 1000  # 260 MB, and at 30 m the whole of both countries' border regions
_HEIGHTS_M = (-500, 9000)  # anything else is a no-data value that the file does not declare
_ALIGNED = 0.01  # of a pixel


class TerrainError(Refusal):
    """The folder, or a tile in it, cannot be used."""


@dataclass(frozen=True)
class Tile:
    path: Path
    crs: str
    transform: tuple[float, ...]  # affine, from a column and a row to the coordinates of that pixel's corner
    width: int
    height: int

    def read(self, rows: slice, columns: slice) -> Floats:
        """Heights in metres, NaN where there are none."""
        with _opened(self.path) as source:
            window = ((rows.start, rows.stop), (columns.start, columns.stop))
            stored = source.read(1, window=window, masked=True, out_dtype="float32").filled(np.nan)
            with np.errstate(over="ignore", invalid="ignore"):
                heights = stored * source.scales[0] + source.offsets[0]
        return np.where((heights > _HEIGHTS_M[0]) & (heights < _HEIGHTS_M[1]), heights, np.nan)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import rasterio  # here, since it takes longer to load than a cell without terrain takes to check

    hgt = path.suffix.lower() == ".hgt"
    try:
        with rasterio.open(path, driver="SRTMHGT" if hgt else "GTiff") as source:
            yield source
    except rasterio.errors.RasterioError:
        raise TerrainError(
            say("terrain_file.bad_hgt" if hgt else "terrain_file.bad_geotiff", name=path.name)
        ) from None


def describe(path: Path) -> Tile:
    with warnings.catch_warnings(action="ignore"), _opened(path) as source:
        if not source.crs or source.transform.is_identity or source.transform.is_degenerate:
            raise TerrainError(say("terrain_file.no_place", name=path.name))
        if source.count > 2:
            raise TerrainError(say("terrain_file.picture", name=path.name, bands=source.count))
        return Tile(path, source.crs.to_wkt(), tuple(source.transform)[:6], source.width, source.height)


def grids(tiles: list[Tile]) -> list["Grid"]:
    """The tiles sorted into grids, the finest first."""
    groups: list[list[Tile]] = []
    for tile in tiles:
        group = next((group for group in groups if _corner(tile, group[0]) is not None), None)
        if group is None:
            groups.append([tile])
        else:
            group.append(tile)
    return sorted(map(Grid, groups), key=lambda grid: grid.pixel_m)


def _matrix(tile: Tile) -> Floats:
    return np.reshape([*tile.transform, 0, 0, 1], (3, 3))


def _corner(tile: Tile, origin: Tile) -> tuple[int, int] | None:
    """The column and row at which a tile starts among another's pixels, if its pixels line up with them."""
    if tile.crs != origin.crs:
        return None
    corners = np.array([[0, tile.width, 0], [0, 0, tile.height], [1, 1, 1]])
    shift = (np.linalg.solve(_matrix(origin), _matrix(tile) @ corners) - corners)[:2]
    whole = shift[:, :1].round()
    return (int(whole[0, 0]), int(whole[1, 0])) if np.abs(shift - whole).max() < _ALIGNED else None


class Grid:
    """Tiles whose pixels line up. Heights are interpolated across their seams as within them."""

    def __init__(self, tiles: list[Tile]) -> None:
        self._tiles = tiles
        corners = np.array([_corner(tile, tiles[0]) for tile in tiles])
        shift = _BLOCK + 1 - corners.min(axis=0)  # leaves a ring of empty blocks, to stand for all outside
        self._starts = corners + shift
        self._ends = self._starts + [(tile.width, tile.height) for tile in tiles]
        self._to_pixels = np.linalg.inv(_matrix(tiles[0]))[:2]
        self._to_pixels[:, 2] += shift - 0.5  # a height belongs to the centre of its pixel
        try:
            self._project = Transformer.from_crs("EPSG:4326", tiles[0].crs, always_xy=True)
        except ProjError:
            raise TerrainError(say("terrain_file.unknown_projection", name=tiles[0].path.name)) from None
        a, b, _, d, e, _ = tiles[0].transform
        in_degrees = self._project.target_crs is not None and self._project.target_crs.is_geographic
        self.pixel_m = math.sqrt(abs(a * e - b * d)) * (80_000 if in_degrees else 1)  # roughly, for sorting

        self._columns, self._rows = (int(count) for count in self._ends.max(axis=0) // _BLOCK + 2)
        self._unread = np.zeros((self._rows, self._columns), dtype=np.int32)  # slot 0 is the empty block
        for (left, top), (right, bottom) in zip(
            (self._starts - 2) // _BLOCK, self._ends // _BLOCK, strict=True
        ):
            self._unread[top : bottom + 1, left : right + 1] = -1
        self.lock = threading.Lock()
        self.blocks = np.empty((min(_BLOCKS_KEPT, -self._unread.sum()) + 1, _SIDE, _SIDE), dtype=np.float32)
        self.blocks[0] = np.nan
        self._forget()

    def pixels(self, longitude: Floats, latitude: Floats) -> Floats:
        """The column and the row of each place, stacked."""
        x, y = np.nan_to_num(self._project.transform(longitude, latitude), posinf=1e12, neginf=-1e12)
        return np.stack([a * x + b * y + c for a, b, c in self._to_pixels])

    def heights_m(self, column: Floats, row: Floats) -> Floats:
        """Bilinear. NaN outside the tiles and beside a pixel with no data."""
        column, row = column.clip(0, self._columns * _BLOCK - 1), row.clip(0, self._rows * _BLOCK - 1)
        left, top = column.astype(np.int32), row.astype(np.int32)
        block = (top >> _BLOCK_BITS) * self._columns + (left >> _BLOCK_BITS)
        within = (top & _BLOCK - 1) * _SIDE + (left & _BLOCK - 1)
        with self.lock:
            nw, ne, sw, se = self._neighbours(block.ravel(), within.ravel()).reshape(4, *block.shape)
        across, down = (column - left).astype(np.float32), (row - top).astype(np.float32)
        upper = nw + (ne - nw) * across
        return upper + (sw + (se - sw) * across - upper) * down

    def _neighbours(self, block: Indices, within: Indices) -> Floats:
        slot = self.slots.take(block)
        if slot.min(initial=0) < 0:
            wanted = np.unique(block[slot != 0])
            if len(wanted) >= len(self.blocks):
                halves = zip(np.array_split(block, 2), np.array_split(within, 2), strict=True)
                return np.concatenate([self._neighbours(*half) for half in halves], axis=1)
            self.load(wanted)
            slot = self.slots.take(block)
        first, heights = slot.astype(np.intp) * _SIDE**2 + within, self.blocks.ravel()
        return np.stack([heights[offset:].take(first) for offset in (0, 1, _SIDE, _SIDE + 1)])

    def _forget(self) -> None:
        self.slots, self._used = self._unread.copy(), 1

    def load(self, wanted: Indices) -> None:
        if self._used + (self.slots.flat[wanted] < 0).sum() > len(self.blocks):
            self._forget()
        for block in wanted[self.slots.flat[wanted] < 0]:
            self.blocks[self._used] = self._read(np.array(divmod(block, self._columns)[::-1]) * _BLOCK)
            self.slots.flat[block] = self._used
            self._used += 1

    def _read(self, corner: Indices) -> Floats:
        """One block. A tile's edge is repeated one pixel outward, which closes its seam with another grid."""
        block, margins = np.full((2, _SIDE + 4, _SIDE + 4), np.nan, dtype=np.float32)
        covered = np.zeros(block.shape, dtype=bool)
        starts, ends = np.maximum(self._starts, corner - 1), np.minimum(self._ends, corner + _SIDE + 1)
        for index in (starts < ends).all(axis=1).nonzero()[0]:
            start, end, origin = starts[index], ends[index], self._starts[index]
            heights = self._tiles[index].read(*_window(start - origin, end - origin))
            own, wider = (
                _window(start - corner + 2, end - corner + 2),
                _window(start - corner + 1, end - corner + 3),
            )
            np.copyto(block[own], heights, where=np.isnan(block[own]))
            np.copyto(margins[wider], np.pad(heights, 1, mode="edge"), where=np.isnan(margins[wider]))
            covered[own] = True
        return np.where(covered, block, margins)[2:-2, 2:-2]


def _window(start: Indices, end: Indices) -> tuple[slice, slice]:
    return slice(int(start[1]), int(end[1])), slice(int(start[0]), int(end[0]))
