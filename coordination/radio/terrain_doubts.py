"""Signs that a tile does not hold heights in metres: it contradicts another, or no ground here is so high."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from coordination.radio.arrays import Floats
from coordination.radio.tiles import Tile
from coordination.words import Statement, say

_LATTICE = (np.arange(24) + 0.5) / 24
_WIDELY_M = 30  # woods part a model of the surface from one of the ground by less
_SHARE = 0.1  # of the places that both tiles have
_FEWEST_PLACES = 20
_TOO_HIGH_M = 500  # the highest hill of either country has 318


class _Disagreement(NamedTuple):
    apart_m: float
    one: str
    other: str


def doubts(groups: list[list[Tile]]) -> Iterator[Statement]:
    """One for each tile that is too high, and one for each pair of grids, by its worst pair of tiles."""
    tiles, grid_of = [tile for group in groups for tile in group], []
    for number, group in enumerate(groups):
        grid_of += [number] * len(group)
    for tile in tiles:
        heights_m = tile.heights_near(*_places(tile.bounds))
        if (known := heights_m[~np.isnan(heights_m)]).size and np.median(known) > _TOO_HIGH_M:
            yield say("terrain_doubt.too_high", name=tile.name, metres=float(np.median(known)))

    boxes, found = shapely.box(*np.array([tile.bounds for tile in tiles]).T), defaultdict(list)
    for i, j in sorted(shapely.STRtree(boxes).query(boxes).T.tolist()):
        shared = boxes[i] & boxes[j]
        neighbours = grid_of[i] == grid_of[j] and shared.area < _SHARE * min(boxes[i].area, boxes[j].area)
        if i < j and not neighbours and (apart_m := _apart_m(tiles[i], tiles[j], shared.bounds)) > _WIDELY_M:
            found[grid_of[i], grid_of[j]].append(_Disagreement(apart_m, tiles[i].name, tiles[j].name))
    for pairs in found.values():
        metres, one, other = max(pairs)
        if len(pairs) == 1:
            yield say("terrain_doubt.disagree", one=one, other=other, metres=metres)
        else:
            count = len(pairs) - 1
            yield say("terrain_doubt.disagree_and_more", one=one, other=other, metres=metres, count=count)


def _places(bounds: tuple[float, ...]) -> tuple[Floats, Floats]:
    west, south, east, north = bounds
    longitude, latitude = np.meshgrid(west + (east - west) * _LATTICE, south + (north - south) * _LATTICE)
    return longitude.ravel(), latitude.ravel()


def _apart_m(one: Tile, other: Tile, bounds: tuple[float, ...]) -> float:
    """The difference that a tenth of the places exceed. The sea's floor is taken for its surface."""
    first, second = (np.maximum(tile.heights_near(*_places(bounds)), 0) for tile in (one, other))
    apart_m = np.abs(first - second)[~np.isnan(first + second)]
    return float(np.quantile(apart_m, 1 - _SHARE)) if len(apart_m) >= _FEWEST_PLACES else 0
