"""The lines round a mast in short stretches, and the most that the field can be on each over terrain.

A ridge near the receiver can take 20 dB within 25 m, so no point tells of its neighbour. A bound
comes instead from the lowest and highest ground in discs that hold the samples of every path to the
stretch. They give the highest h1 and the lowest clearance angles that any of those paths can have.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from coordination.radio import p1546
from coordination.radio.antenna import Antennas
from coordination.radio.arrays import Floats, Indices, Mask
from coordination.radio.curves import HIGHEST_H1_M
from coordination.radio.ground import Ground
from coordination.radio.lines import LinesView
from coordination.radio.paths import EFFECTIVE_EARTH_RADIUS_KM, REFERENCE_ERP_DBW, Link, Surroundings
from coordination.radio.profile import H1_FROM_KM, H1_FROM_SHARE, MAST_RANGE_KM, RX_RANGE_KM, STEP_KM
from coordination.radio.search import first_step

FIRST_STEPS = 2  # of the search on level ground, in a stretch
_ALWAYS_KM = 1  # on a shorter path a steeper slope can raise the field (§15), so none is ruled out
_SCALE = 1.01  # for a length on the map, taken in the mast's plane
_ROUNDING_DB = 0.05
_SHIELDED_DEG = 1  # a receiver behind such a rise is seldom the worst, so its own h1 is not worth finding
_BETWEEN_ISLANDS_DB = 1  # a path within a stretch may cross more sea than its ends suggest

# Where the discs lie: before h1's range and across it, and back from the receiver, as shares of each.
_BEFORE_H1 = np.array([0.3, 0.6])
_SLICES = 16
_ACROSS_H1 = (np.arange(_SLICES) + 0.5) / _SLICES
_FROM_RECEIVER = np.array([0.4, 0.98])


@dataclass(frozen=True)
class _Limits:
    """What holds for every path to each stretch."""

    lowest_depression_deg: Floats
    highest_depression_deg: Floats
    highest_h1_m: Floats
    least_tca_deg: Floats  # both are NaN on level ground, where they are not given
    least_tx_clearance_deg: Floats

    def __getitem__(self, rows: Indices) -> "_Limits":
        return _Limits(*(column[rows] for column in vars(self).values()))

    @staticmethod
    def joined(*parts: "_Limits") -> "_Limits":
        return _Limits(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))


class TerrainStretches:
    """For one link, and for all that differ from it only in power and antenna."""

    def __init__(self, link: Link, around: Surroundings, view: LinesView, ground: Ground) -> None:
        self._link, self._ground, self._site = link, ground, around.site
        piece, sweep = view.steps(FIRST_STEPS * first_step(link.antenna))
        points, along_m = view.points(piece, sweep), view.along_m(piece, sweep)
        first = (piece[1:] == piece[:-1]).nonzero()[0]
        self.piece, self.start, self.end = piece[first], sweep[first], sweep[first + 1]
        self.kinds, self.length_m = view.lines.kind[self.piece], along_m[first + 1] - along_m[first]
        ends = around.to(points, view.lines.at_sea[piece])
        self.to_start = ends[first]

        # Every point of a stretch is within half its length of the middle between its ends.
        middle = (points[first] + points[first + 1]) / 2
        self._km, self._bearing_deg = around.site.over_ground_km(np.abs(middle)), np.angle(middle, deg=True)
        self._spread_km = _SCALE * self.length_m / 2000
        self._always = self._km - self._spread_km < _ALWAYS_KM
        self._far = far = (~self._always).nonzero()[0]
        self._nearest_km, self._furthest_km = (
            self._km[far] + sign * self._spread_km[far] for sign in (-1, 1)
        )
        self._turn = self._spread_km[far] / self._nearest_km  # the most that the bearing differs, in radians

        shares = ends.sea_km / np.maximum(ends.distance_km, 1e-9)
        start, end = shares[first[far]], shares[first[far] + 1]
        self._sea_share = np.minimum(np.maximum(start, end) + np.abs(start - end), 1)
        self._over_terrain, self._over_gap = self._terrain_limits(), self._level_limits()
        both = _Limits.joined(self._over_terrain, self._over_gap)
        rows = np.tile(np.arange(len(far)), 2)
        self._highest = self._predicted(rows, both).reshape(2, -1)

    def ceilings(self, links: Sequence[Link]) -> Floats:
        """The most that each link's field can be on each stretch: by paths with no gap, and with one."""
        both = self._over_terrain, self._over_gap
        shape = len(both), len(links), len(self._far)
        link, low_deg, high_deg, bearing_deg, turn_deg = (
            np.broadcast_to(column, shape).ravel()
            for column in (
                np.arange(len(links))[:, None],
                np.array([[limits.lowest_depression_deg] for limits in both]),
                np.array([[limits.highest_depression_deg] for limits in both]),
                self._bearing_deg[self._far],
                np.degrees(self._turn),
            )
        )
        antennas = Antennas.of([each.antenna for each in links])[link]
        middle = antennas.own_angles(bearing_deg, (low_deg + high_deg) / 2)
        loss_db = antennas.least_attenuation_db(*middle, turn_deg, (high_deg - low_deg) / 2).reshape(shape)
        power_db = np.array([[each.erp_dbw - REFERENCE_ERP_DBW] for each in links])
        ceilings = np.full((len(both), len(links), len(self.piece)), np.inf)
        ceilings[..., self._far] = self._highest[:, None] + (power_db - loss_db)
        return ceilings

    def shadows_db(self, stretch: Indices, points: np.ndarray) -> Floats:
        """How far each point is sure to be under its first ceiling, by its h1 and a few samples."""
        shadow_db, rows = np.zeros(len(stretch)), (~self._always[stretch]).nonzero()[0]
        far, points = (np.cumsum(~self._always) - 1)[stretch[rows]], points[rows]
        limits = self._over_terrain[far]
        paths = np.angle(points, deg=True), self._site.over_ground_km(np.abs(points))
        tca_deg, tx_deg = self._ground.least_clearances_deg(*paths)
        h1_m, exposed = limits.highest_h1_m, (~(tca_deg > _SHIELDED_DEG)).nonzero()[0]
        h1_m[exposed] = np.fmin(self._ground.highest_h1_m(*(each[exposed] for each in paths)), h1_m[exposed])
        limits = replace(
            limits,
            least_tca_deg=np.fmax(tca_deg, limits.least_tca_deg),
            least_tx_clearance_deg=np.fmax(tx_deg, limits.least_tx_clearance_deg),
        )
        shadow_db[rows] = self._highest[0][far] - self._predicted(far, limits)
        return shadow_db

    def may_meet_void(self, among: Mask) -> Mask:
        void, rows = np.zeros_like(among), among.nonzero()[0]
        void[rows] = self._ground.may_meet_void(
            self._bearing_deg[rows], self._km[rows], self._spread_km[rows]
        )
        return void

    def _terrain_limits(self) -> _Limits:
        link, far = self._link, self._far
        km, spread_km, turn = self._km[far, None], self._spread_km[far, None], self._turn[:, None]
        start_km = np.minimum(H1_FROM_SHARE * km, H1_FROM_KM)
        range_km = np.minimum(km, MAST_RANGE_KM) - start_km
        from_mast_km = np.hstack([start_km * _BEFORE_H1, start_km + range_km * _ACROSS_H1])
        # A sample stands for half a step on either side. On a short path, h1's range moves with its length.
        slip_km = STEP_KM / 2 + from_mast_km * turn * (self._nearest_km[:, None] < MAST_RANGE_KM)
        along_km, across_km = slip_km + range_km * (1 + turn) / (2 * _SLICES), from_mast_km * turn
        from_rx_km = np.minimum(self._nearest_km[:, None], RX_RANGE_KM) * _FROM_RECEIVER
        round_rx_km = np.broadcast_to(spread_km + STEP_KM / 2, from_rx_km.shape)
        found = self._ground.extremes(
            self._bearing_deg[far],
            np.hstack([km, km - from_rx_km, from_mast_km]),
            np.hstack([spread_km, round_rx_km, np.hypot(along_km, across_km)]),
        )
        behind = slice(1, 1 + len(_FROM_RECEIVER))
        behind_m, ahead_m = found.lowest_m[:, behind], found.lowest_m[:, behind.stop :]
        tx_m = self._ground.under_mast_m + link.height_m
        lowest_rx_m, highest_rx_m = (m[:, 0] + link.rx_height_m for m in (found.lowest_m, found.highest_m))

        # The mean runs from sample to sample, which can leave out a step at each end of the range.
        floor_m = ahead_m[:, len(_BEFORE_H1) :]
        mean_m, left_out = floor_m.mean(axis=1), 2 * STEP_KM / (range_km[:, 0] * (1 - self._turn))
        mean_m -= (floor_m.max(axis=1) - mean_m) * left_out / (1 - left_out)
        seen = from_mast_km > slip_km  # the sample nearest to such a place is not the mast's own
        return _Limits(
            *self._depressions_deg(tx_m - highest_rx_m, tx_m - lowest_rx_m),
            np.minimum(tx_m - mean_m, HIGHEST_H1_M),
            _least_clearance_deg(behind_m - highest_rx_m[:, None], from_rx_km, STEP_KM / 2),
            _least_clearance_deg(np.where(seen, ahead_m - tx_m, -np.inf), from_mast_km, slip_km),
        )

    def _level_limits(self) -> _Limits:
        link = self._link
        at_ends_m = p1546.h1_without_terrain(
            np.array([self._nearest_km, self._furthest_km]), link.height_m, link.effective_height_m
        )
        lowest_m, highest_m = at_ends_m.min(axis=0), at_ends_m.max(axis=0)
        depressions_deg = self._depressions_deg(lowest_m - link.rx_height_m, highest_m - link.rx_height_m)
        not_given = np.full_like(highest_m, np.nan)
        return _Limits(*depressions_deg, highest_m, not_given, not_given)

    def _predicted(self, rows: Indices, limits: _Limits) -> Floats:
        """On the shortest path, between antennas at one height above the sea."""
        link, nearest_km, sea_share = self._link, self._nearest_km[rows], self._sea_share[rows]
        predicted = p1546.predict(
            link.frequency_mhz,
            link.time_percent,
            self.to_start.rx_at_sea[self._far[rows]],
            distance_km=nearest_km,
            sea_km=nearest_km * sea_share,
            h1_m=limits.highest_h1_m,
            tx_height_m=link.rx_height_m,
            rx_height_m=link.rx_height_m,
            tca_deg=limits.least_tca_deg,
            tx_clearance_deg=limits.least_tx_clearance_deg,
        )
        return predicted + np.where(sea_share > 0, _BETWEEN_ISLANDS_DB, _ROUNDING_DB)

    def _depressions_deg(self, least_drop_m: Floats, most_drop_m: Floats) -> tuple[Floats, Floats]:
        near_km, far_km = self._nearest_km, self._furthest_km
        least = np.arctan(np.minimum(least_drop_m / near_km, least_drop_m / far_km) / 1000)
        most = np.arctan(np.maximum(most_drop_m / near_km, most_drop_m / far_km) / 1000)
        dip = 1 / (2 * EFFECTIVE_EARTH_RADIUS_KM)
        return np.degrees(least + dip * near_km), np.degrees(most + dip * far_km)


def _least_clearance_deg(above_antenna_m: Floats, away_km: Floats, slip_km: Floats | float) -> Floats:
    """Each disc holds a sample at least that high, at that distance give or take the slip."""
    worst_km = np.where(above_antenna_m > 0, away_km + slip_km, np.maximum(away_km - slip_km, 1e-9))
    return np.degrees(np.arctan((above_antenna_m / worst_km).max(axis=1) / 1000))
