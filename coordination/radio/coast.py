"""How much of a path lies over the sea."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from coordination.radio.arrays import Floats, Indices, Mask, ranges
from coordination.radio.geodesy import Site, from_map, in_space

_EDGES = 12  # in a reach
_APART_KM = 10_000


@dataclass(frozen=True, eq=False)
class Coast:
    """The coastline in short reaches, each within a circle, so that a path is tried against few edges."""

    reaches: Floats  # in space, with the land on the left
    centres: Floats
    radii_m: Floats

    @staticmethod
    def of(land: BaseGeometry) -> "Coast":
        """`land` is on the map, with edges short enough to be straight in any plane."""
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(land)))
        sizes = shapely.get_num_coordinates(rings)
        last = sizes.cumsum() - 1
        ring, number = ranges(np.zeros_like(sizes), -((1 - sizes) // _EDGES))
        first = (last + 1 - sizes)[ring] + number * _EDGES
        vertices = np.minimum(first[:, None] + np.arange(_EDGES + 1), last[ring, None])

        reaches = in_space(from_map(shapely.get_coordinates(rings)))[vertices]
        centres = (reaches.min(axis=1) + reaches.max(axis=1)) / 2
        return Coast(reaches, centres, np.linalg.norm(reaches - centres[:, None], axis=2).max(axis=1) + 0.01)

    @cached_property
    def _axes(self) -> Floats:
        return self.centres.T.copy()

    @cached_property
    def _squares(self) -> Floats:
        return (self.centres * self.centres).sum(axis=1)

    def clearance_m(self, xyz: Floats) -> float:
        """A distance from a point in space within which there is no coast."""
        squares = self._squares + (-2 * xyz) @ self._axes + (xyz @ xyz + 1)  # 1 m² outweighs the rounding
        return max(float((np.sqrt(squares) - self.radii_m).min()) - 2, 0)


class CoastView:
    """The coast as it lies round one mast."""

    def __init__(self, coast: Coast, site: Site) -> None:
        self._coast, self._site = coast, site
        centres = site.place(coast.centres)
        range_m = np.abs(centres)
        self._nearest_m = range_m - coast.radii_m
        self._bearing = np.angle(centres)
        subtended = np.arcsin(coast.radii_m / np.maximum(range_m, coast.radii_m))
        self._half_angle = np.where(self._nearest_m > 0, subtended, np.pi)

    def sea_km(self, points: np.ndarray, distance_km: Floats, at_sea: Mask) -> Floats:
        """The sea on the path to each point, counted back from the point's side of the coast."""
        path, from_mast_km, landfall = self.crossings(points)
        crossed = np.bincount(path, np.where(landfall, from_mast_km, -from_mast_km), len(points))
        return np.minimum(np.maximum(crossed + distance_km * at_sea, 0), distance_km)

    def sides(self, points: np.ndarray, at_sea: Mask, from_mast_km: Floats) -> tuple[Mask, Floats]:
        """For samples of each path, one path a row and in order: whether at sea, and how far from a shore."""
        path, shore_km, landfall = self.crossings(points)
        # With the paths laid end to end, far apart, one search serves them all.
        starts = np.arange(len(points))[:, None] * _APART_KM
        shores = path * _APART_KM + shore_km
        order, samples = shores.argsort(), starts + from_mast_km
        shores = np.concatenate([[-np.inf], shores[order], [np.inf]])
        landfalls = np.concatenate([[0, 0], np.where(landfall, 1, -1)[order].cumsum()])
        between = np.diff(samples.ravel().searchsorted(shores, "right"))  # the samples from shore to shore
        behind, ahead, landfalls_behind = (
            each.repeat(between).reshape(samples.shape) for each in (shores[:-1], shores[1:], landfalls[1:])
        )
        landfalls_at_end = landfalls[shores.searchsorted(starts + _APART_KM / 2)]
        wet = landfalls_at_end + at_sea[:, None] > landfalls_behind
        return wet, np.minimum(ahead - samples, samples - behind)

    def crossings(self, points: np.ndarray) -> tuple[Indices, Floats, Mask]:
        """Wherever a path meets the coast: which path, how far from the mast, and whether it comes ashore."""
        length_m = np.abs(points)
        reaches, reach, path = self._candidates(points, length_m)
        if not len(path):
            return path, np.empty(0), np.empty(0, dtype=bool)
        # Turned so that the path runs along the real axis; what lies to its right is then above the axis.
        turn = points.conj() / np.maximum(length_m, 1e-9)
        vertices = self._site.place(self._coast.reaches.take(reaches, axis=0)).take(reach, axis=0)
        vertices *= turn[path, None]
        right = vertices.imag > 0
        pair, edge = np.divmod((right[:, 1:] != right[:, :-1]).ravel().nonzero()[0], _EDGES)
        start, end, path = vertices[pair, edge], vertices[pair, edge + 1], path[pair]
        from_mast_m = start.real + (end.real - start.real) * start.imag / (start.imag - end.imag)
        met = ((from_mast_m > 0) & (from_mast_m < length_m[path])).nonzero()[0]
        return path[met], self._site.over_ground_km(from_mast_m[met]), end.imag[met] > 0

    def _candidates(self, points: np.ndarray, length_m: Floats) -> tuple[Indices, Indices, Indices]:
        """The reaches toward which a path runs, and the pairs of one of those and a path into its circle."""
        near = (self._nearest_m < length_m.max(initial=0)).nonzero()[0]
        if not len(near):
            return near, near, near
        bearing = np.angle(points)
        order = bearing.argsort()
        bearing = bearing[order]
        three_turns = np.concatenate([bearing - 2 * np.pi, bearing, bearing + 2 * np.pi])
        centre, half = self._bearing[near], self._half_angle[near]
        first = three_turns.searchsorted(centre - half)
        counts = np.minimum(three_turns.searchsorted(centre + half) - first, len(order))
        ahead = counts.nonzero()[0]
        reach, position = ranges(first[ahead], counts[ahead])
        reaches, path = near[ahead], np.tile(order, 3)[position]
        reached = (self._nearest_m[reaches][reach] < length_m[path]).nonzero()[0]
        return reaches, reach[reached], path[reached]
