"""The lines on which a field is predicted, and how they lie round a mast."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from coordination.radio.arrays import Floats, Indices, Mask, ranges
from coordination.radio.geodesy import Site, from_map, in_space

_OFF_THE_COAST_M = 0.05  # a piece ends this far from the coast, so that its side is never in doubt
NEAREST_M = 0.005  # a line that passes nearer to the mast is stepped along as if at this distance
_FURTHEST_M = 600_000  # from the border's western end, which keeps every path within P.1546's 1000 km


class Kind(IntEnum):
    LAND_BORDER = 0
    SEA_BORDER = 1
    INNER = 2


@dataclass(frozen=True)
class Piece:
    """A run of a line that the coast does not cut. The field jumps only from one piece to the next."""

    kind: Kind
    at_sea: bool
    along_m: Floats
    east_north: Floats


def _pieces(kind: Kind, line: shapely.LineString, land: BaseGeometry) -> Iterator[Piece]:
    vertices = shapely.get_coordinates(line)
    along_m = np.concatenate([[0], np.hypot(*np.diff(vertices, axis=0).T).cumsum()])
    islands = shapely.get_parts(land)
    shores = shapely.MultiLineString(list(shapely.get_rings(islands[shapely.STRtree(islands).query(line)])))
    crossings = shapely.points(shapely.get_coordinates(line.intersection(shores)))
    cuts = np.sort(shapely.line_locate_point(line, crossings))
    for start, end in pairwise([-_OFF_THE_COAST_M, *cuts, along_m[-1] + _OFF_THE_COAST_M]):
        start, end = start + _OFF_THE_COAST_M, end - _OFF_THE_COAST_M
        if end - start > _OFF_THE_COAST_M:
            inside = along_m[(along_m > start + 1e-3) & (along_m < end - 1e-3)]
            kept = np.concatenate([[start], inside, [end]])
            points = np.column_stack([np.interp(kept, along_m, axis) for axis in vertices.T])
            at_sea = not land.intersects(line.interpolate((start + end) / 2))
            # The land part may start a little off the shore, where a receiver gets the field of the sea.
            yield Piece(
                Kind.SEA_BORDER if at_sea and kind == Kind.LAND_BORDER else kind, at_sea, kept, points
            )


@dataclass(frozen=True, eq=False)
class Lines:
    """The border and one inner line, as one table of straight segments."""

    kind: Indices  # these four are of each piece
    at_sea: Mask
    first_vertex: Indices
    last_vertex: Indices
    along_m: Floats  # and these two of each vertex
    vertices: Floats

    @staticmethod
    def of(lines: Iterable[tuple[Kind, shapely.LineString]], land: BaseGeometry, sea_border: bool) -> "Lines":
        """The lines and the land are on the map. Positions run on from one line of a sort to the next."""
        pieces, along_m, covered_m = [], [], {False: 0.0, True: 0.0}
        for kind, line in lines:
            for piece in _pieces(kind, shapely.remove_repeated_points(line, 1e-3), land):
                if sea_border or piece.kind != Kind.SEA_BORDER:
                    pieces.append(piece)
                    along_m.append(piece.along_m + covered_m[kind == Kind.INNER])
            covered_m[kind == Kind.INNER] += line.length
        sizes = np.array([len(along) for along in along_m])
        return Lines(
            kind=np.array([piece.kind for piece in pieces]),
            at_sea=np.array([piece.at_sea for piece in pieces]),
            first_vertex=sizes.cumsum() - sizes,
            last_vertex=sizes.cumsum() - 1,
            along_m=np.concatenate(along_m),
            vertices=in_space(from_map(np.concatenate([piece.east_north for piece in pieces]))),
        )

    def require_in_reach(self, site: Site) -> None:
        if not math.dist(site.xyz, self.vertices[0]) < _FURTHEST_M:
            raise ValueError(
                f"A mast at {site.latitude}, {site.longitude} is too far from the border to check"
            )

    def piece_at(self, marks: Floats) -> Indices:
        """A mark names a point for every mast alike: a vertex's index, plus a fraction of its segment."""
        return self.first_vertex.searchsorted(marks, side="right") - 1

    def marks_every(self, step_m: float) -> Floats:
        marks = []
        for first, last in zip(self.first_vertex, self.last_vertex, strict=True):
            along_m = self.along_m[first : last + 1]
            marks.append(
                np.interp(np.arange(along_m[0], along_m[-1], step_m), along_m, range(first, last + 1))
            )
        return np.concatenate(marks)


def _arcsinh(x: Floats) -> Floats:
    """Three times as fast as NumPy's own."""
    return np.copysign(np.log(np.abs(x) + np.sqrt(x * x + 1)), x)


class LinesView:
    """The lines as they lie round one mast, measured by their sweep: ∫ ds / distance from the mast.

    A step of 0.01 in sweep changes the distance by at most 1 % and the bearing by at most 0.01 rad,
    so equal steps are millimetres long under the mast and kilometres long far away.
    """

    def __init__(self, lines: Lines, site: Site) -> None:
        self.lines = lines
        self._vertices = site.place(lines.vertices)
        segments = np.diff(self._vertices)
        segments[lines.last_vertex[:-1]] = 1  # no segment joins two pieces; a stand-in keeps them apart
        length_m = np.abs(segments)
        self._direction = segments * (1 / length_m)
        start = self._vertices[:-1] * self._direction.conj()
        self._past_foot_m = start.real
        self._offset_m = np.maximum(np.abs(start.imag), NEAREST_M)
        self._entry = _arcsinh(start.real / self._offset_m)
        swept = _arcsinh((start.real + length_m) / self._offset_m) - self._entry
        self._sweep = np.concatenate([[0], swept.cumsum()])

    def steps(self, step: float) -> tuple[Indices, Floats]:
        """Positions at most `step` apart, both ends of each piece among them: their pieces and sweeps."""
        start, end = self._sweep[self.lines.first_vertex], self._sweep[self.lines.last_vertex]
        count = ((end - start) / step).astype(int) + 1
        piece, number = ranges(np.zeros_like(count), count + 1)
        return piece, start[piece] + number * ((end - start) / count)[piece]

    def points(self, piece: Indices, sweep: Floats) -> np.ndarray:
        segment, past_start_m = self._locate(piece, sweep)
        return self._vertices[segment] + self._direction[segment] * past_start_m

    def along_m(self, piece: Indices, sweep: Floats) -> Floats:
        segment, past_start_m = self._locate(piece, sweep)
        return (self.lines.along_m[segment] + past_start_m).clip(max=self.lines.along_m[segment + 1])

    def marks(self, piece: Indices, sweep: Floats) -> Floats:
        segment, past_start_m = self._locate(piece, sweep)
        return segment + (past_start_m / np.abs(self._vertices[segment + 1] - self._vertices[segment])).clip(
            0, 1
        )

    def points_at(self, marks: Floats) -> np.ndarray:
        return np.interp(marks, np.arange(len(self._vertices)), self._vertices)

    def _locate(self, piece: Indices, sweep: Floats) -> tuple[Indices, Floats]:
        segment = np.maximum(self._sweep.searchsorted(sweep) - 1, self.lines.first_vertex[piece])
        segment = np.minimum(segment, self.lines.last_vertex[piece] - 1)
        past_foot_m = self._offset_m[segment] * np.sinh(sweep - self._sweep[segment] + self._entry[segment])
        return segment, past_foot_m - self._past_foot_m[segment]
