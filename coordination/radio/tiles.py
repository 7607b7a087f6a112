"""Elevation tiles, joined into seamless grids that are read block by block."""

import math
import threading
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from pyproj import Transformer
from pyproj.exceptions import ProjError

from coordination.radio.arrays import Floats, Indices
from coordination.radio.geodesy import to_map
from coordination.radio.geography import shipped
from coordination.words import Refusal, say

DEGREES = "EPSG:4326"
HEIGHTS_M = (-500.0, 9000.0)  # anything else is a no-data value that the file does not declare

_BLOCK_BITS = 8
_BLOCK = 1 << _BLOCK_BITS  # pixels a side
_SIDE = _BLOCK + 1  # with the first row and column of the next blocks, for interpolation
_BLOCKS_KEPT = 1000  # 260 MB, and at 30 m the whole of both countries' border regions
_ALIGNED = 0.01  # of a pixel
_COAST_PIXELS = 8  # to within which a height under 0 is placed on land or at sea


class TerrainError(Refusal):
    """The folder, or a tile in it, cannot be used."""


@dataclass(frozen=True)
class Tile:
    name: str  # as it is shown
    path: Path  # of a file that holds only heights in metres, row by row
    dtype: str
    crs: str
    transform: tuple[float, ...]  # affine, from a column and a row to the coordinates of that pixel's corner
    width: int
    height: int
    has_zeros: bool = False  # in a format in which they might stand for no data

    @property
    def projection(self) -> Transformer:
        """From longitude and latitude."""
        try:
            return _projection(self.crs)
        except ProjError:
            raise TerrainError(say("terrain_file.unknown_projection", name=self.name)) from None

    @property
    def pixel_m(self) -> float:
        """Roughly."""
        (a, b, _, d, e, _), crs = self.transform, self.projection.target_crs
        return math.sqrt(abs(a * e - b * d)) * (80_000 if crs is not None and crs.is_geographic else 1)

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north, in degrees."""
        x, y, _ = _matrix(self) @ [[0, self.width] * 2, [0, 0, self.height, self.height], [1] * 4]
        return self.projection.transform_bounds(x.min(), y.min(), x.max(), y.max(), direction="INVERSE")

    def is_whole(self) -> bool:
        size = self.width * self.height * np.dtype(self.dtype).itemsize
        return self.path.is_file() and self.path.stat().st_size == size

    def read(self, rows: slice | Indices, columns: slice | Indices) -> Floats:
        """Heights in metres, NaN where there are none."""
        try:
            stored = np.memmap(self.path, self.dtype, "r", shape=(self.height, self.width))
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or str(error)
            raise TerrainError(say("terrain_file.unreadable", name=self.name, cause=cause)) from None
        heights = np.array(stored[rows, columns], dtype=np.float32)
        heights[(heights <= HEIGHTS_M[0]) | (heights >= HEIGHTS_M[1])] = np.nan
        return heights

    def heights_near(self, longitude: Floats, latitude: Floats) -> Floats:
        """That of the pixel in which each place lies."""
        places = np.stack([*self.projection.transform(longitude, latitude), np.ones_like(latitude)])
        column, row, _ = np.linalg.solve(_matrix(self), places)
        inside = (column >= 0) & (column < self.width) & (row >= 0) & (row < self.height)
        heights = np.full(len(inside), np.nan)
        heights[inside] = self.read(row[inside].astype(int), column[inside].astype(int))
        return heights


@cache
def _projection(crs: str) -> Transformer:
    return Transformer.from_crs(DEGREES, crs, always_xy=True)


def aligned(tiles: list[Tile]) -> list[list[Tile]]:
    """The tiles in groups whose pixels line up, the finest first."""
    groups: list[list[Tile]] = []
    for tile in tiles:
        group = next((group for group in groups if _corner(tile, group[0]) is not None), None)
        if group is None:
            groups.append([tile])
        else:
            group.append(tile)
    return sorted(groups, key=lambda group: group[0].pixel_m)


def grids(groups: list[list[Tile]]) -> list["TileGrid"]:
    """In the order in which they are asked. A 0 that might stand for no data comes after any other height."""
    *finer, coarsest = groups
    with_zeros = [group for group in finer if any(tile.has_zeros for tile in group)]
    return [
        *(TileGrid(group, without_zeros=True) for group in finer),
        TileGrid(coarsest),
        *map(TileGrid, with_zeros),
    ]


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


class TileGrid:
    """Tiles whose pixels line up. Heights are interpolated across their seams as within them."""

    def __init__(self, tiles: list[Tile], *, without_zeros: bool = False) -> None:
        self._tiles, self._without_zeros = tiles, without_zeros
        corners = np.array([_corner(tile, tiles[0]) for tile in tiles])
        shift = _BLOCK + 1 - corners.min(axis=0)  # leaves a ring of empty blocks, to stand for all outside
        self._starts = corners + shift
        self._ends = self._starts + [(tile.width, tile.height) for tile in tiles]
        self._to_pixels = np.linalg.inv(_matrix(tiles[0]))[:2]
        self._to_pixels[:, 2] += shift - 0.5  # a height belongs to the centre of its pixel
        self._project, self.pixel_m = tiles[0].projection, tiles[0].pixel_m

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
        starts, ends = np.maximum(self._starts, corner - 1), np.minimum(self._ends, corner + _SIDE + 1)
        touched = (starts < ends).all(axis=1).nonzero()[0]
        if len(touched) == 1 and (ends - starts)[touched].min() == _SIDE + 2:  # no seam is near
            return self._with_sea_level(self._of_tile(touched[0], corner, corner + _SIDE), corner)
        block, margins = np.full((2, _SIDE + 4, _SIDE + 4), np.nan, dtype=np.float32)
        covered = np.zeros(block.shape, dtype=bool)
        for index in touched:
            start, end = starts[index], ends[index]
            heights = self._of_tile(index, start, end)
            own, wider = (
                _window(start - corner + 2, end - corner + 2),
                _window(start - corner + 1, end - corner + 3),
            )
            lacking = np.isnan(block[own]) | (block[own] == 0)
            np.copyto(block[own], heights, where=lacking & ~np.isnan(heights))
            np.copyto(margins[wider], np.pad(heights, 1, mode="edge"), where=np.isnan(margins[wider]))
            covered[own] = True
        return self._with_sea_level(np.where(covered, block, margins)[2:-2, 2:-2], corner)

    def _of_tile(self, index: int, start: Indices, end: Indices) -> Floats:
        tile, origin = self._tiles[index], self._starts[index]
        heights = tile.read(*_window(start - origin, end - origin))
        if self._without_zeros and tile.has_zeros:
            heights[heights == 0] = np.nan
        return heights

    def _with_sea_level(self, block: Floats, corner: Indices) -> Floats:
        """Some models give the sea's floor, and a path runs over its surface."""
        if (below := block < 0).any():
            row, column = np.mgrid[:_SIDE:_COAST_PIXELS, :_SIDE:_COAST_PIXELS] + _COAST_PIXELS / 2
            pixels = np.stack([column.ravel(), row.ravel()]) + (corner - self._to_pixels[:, 2])[:, None]
            x, y = np.linalg.solve(self._to_pixels[:, :2], pixels)
            places = self._project.transform(x, y, direction="INVERSE")
            at_sea = ~shipped().on_land(to_map(np.column_stack(places))).reshape(row.shape)
            block[below & at_sea.repeat(_COAST_PIXELS, 0).repeat(_COAST_PIXELS, 1)[:_SIDE, :_SIDE]] = 0
        return block


def _window(start: Indices, end: Indices) -> tuple[slice, slice]:
    return slice(int(start[1]), int(end[1])), slice(int(start[0]), int(end[0]))
