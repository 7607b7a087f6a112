"""The paths from many masts to points of the lines, worked out together."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from coordination.radio.arrays import Floats, Indices, Mask
from coordination.radio.coast import Coast, CoastView
from coordination.radio.geodesy import Site, over_ground_km
from coordination.radio.lines import Lines
from coordination.radio.paths import Link

_SOUNDING_M = 3000  # how often the distance to the coast is measured along the lines


class Track:
    """The lines laid end to end. A position is the length of line before it, in metres."""

    def __init__(self, lines: Lines, coast: Coast) -> None:
        segments = np.diff(lines.vertices, axis=0, append=lines.vertices[-1:])
        length_m = np.linalg.norm(segments, axis=1)
        segments[lines.last_vertex], length_m[lines.last_vertex] = 0, 1  # a gap keeps two pieces apart
        self.vertex_m = length_m.cumsum() - length_m
        self.start_m, self.end_m = self.vertex_m[lines.first_vertex], self.vertex_m[lines.last_vertex]
        self.vertices, self.directions = lines.vertices.T.copy(), (segments / length_m[:, None]).T.copy()

        sounded = np.diff(self.vertex_m // _SOUNDING_M, prepend=-1) > 0
        sounded[lines.first_vertex] = True
        places, latest = lines.vertices[sounded], sounded.cumsum() - 1
        clear_m = np.array([coast.clearance_m(place) for place in places])
        away_m = np.linalg.norm(lines.vertices - places[latest], axis=1) + length_m
        self.clear_m = np.maximum(clear_m[latest] - away_m, 0)  # no coast is this near to the segment
        on_land = ~lines.at_sea[lines.piece_at(sounded.nonzero()[0])]
        self._inland, self._inland_clear_m = places[on_land], clear_m[on_land]
        self._coast = coast

    def land_round_m(self, place: Floats) -> float:
        """A radius within which all is land: a circle with no coast in it that meets one of the lines'."""
        clear_m, apart = self._coast.clearance_m(place), self._inland - place
        meets = (apart * apart).sum(axis=1) < (self._inland_clear_m + clear_m) ** 2
        return clear_m if (meets & (self._inland_clear_m > 0)).any() else 0.0


track_of = lru_cache(maxsize=16)(Track)


@dataclass(frozen=True)
class Ends:
    """The far ends of paths, each in the plane of its mast."""

    mast: Indices
    north_m: Floats
    east_m: Floats
    distance_km: Floats
    bearing_deg: Floats
    clear_km: Floats  # no coast is this near to the end
    inland_km: Floats  # nor any sea this near to the mast


class Masts:
    """The links' masts. Sectors on one mast share its plane and its view of the coast."""

    def __init__(self, links: Sequence[Link], lines: Lines, coast: Coast) -> None:
        self.lines, self.track, self._coast = lines, track_of(lines, coast), coast
        numbers: dict[tuple[float, float], int] = {}
        self._mast = np.array([numbers.setdefault((k.latitude, k.longitude), len(numbers)) for k in links])
        self._sites = [Site(*position) for position in numbers]
        for site in self._sites:
            lines.require_in_reach(site)
        self._planes = np.array(
            [(*site.axes.T.flat, site.origin.real, site.origin.imag, site.radius_m) for site in self._sites]
        ).T.copy()
        self._inland_km = np.array([self.track.land_round_m(site.xyz) for site in self._sites]) / 1000
        self._views: dict[int, CoastView] = {}

    def ends(self, link: Indices, position_m: Floats) -> Ends:
        track, mast = self.track, self._mast[link]
        segment = track.vertex_m.searchsorted(position_m, side="right") - 1
        past_m = position_m - track.vertex_m[segment]
        x, y, z = track.vertices.take(segment, axis=1) + track.directions.take(segment, axis=1) * past_m
        # `Site.place`, with a plane for each point.
        nx, ny, nz, ex, ey, _, north_0, east_0, radius_m = self._planes.take(mast, axis=1)
        north_m, east_m = x * nx + y * ny + z * nz - north_0, x * ex + y * ey - east_0
        return Ends(
            mast,
            north_m,
            east_m,
            over_ground_km(np.sqrt(north_m * north_m + east_m * east_m), radius_m),
            np.arctan2(east_m, north_m) * (180 / np.pi),
            track.clear_m[segment] / 1000,
            self._inland_km[mast],
        )

    def sea_km(self, ends: Ends, at_sea: Mask) -> Floats:
        """Only a path that can meet the coast is tried against it."""
        sea_km = np.zeros_like(ends.distance_km)
        rows = (at_sea | (ends.distance_km > ends.inland_km + ends.clear_km)).nonzero()[0]
        rows = rows[ends.mast[rows].argsort(kind="stable")]
        for own in np.split(rows, np.diff(ends.mast[rows]).nonzero()[0] + 1) if len(rows) else ():
            points = ends.north_m[own] + 1j * ends.east_m[own]
            sea_km[own] = self._view(ends.mast[own[0]]).sea_km(points, ends.distance_km[own], at_sea[own])
        return sea_km

    def _view(self, mast: int) -> CoastView:
        if mast not in self._views:
            self._views[mast] = CoastView(self._coast, self._sites[mast])
        return self._views[mast]
