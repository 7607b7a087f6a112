"""How far below its peak an antenna radiates in a direction."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from coordination.radio.arrays import Floats, Indices, Mask, Values
from coordination.radio.pattern import Cut, Pattern

_FRONT_TO_BACK_DB = 25
_SIDE_LOBE_DB = 20


@dataclass(frozen=True, kw_only=True)
class Antenna:
    """Tilts are positive downward. What is not stated earns no attenuation."""

    azimuth_deg: float | None = None
    h_beamwidth_deg: float | None = None
    v_beamwidth_deg: float | None = None
    electrical_tilt_deg: float = 0.0
    mechanical_tilt_deg: float = 0.0
    pattern: Pattern | None = None

    def own_angles(self, bearing_deg: Floats, depression_deg: Floats) -> tuple[Floats, Floats]:
        """A direction as the tilted antenna sees it: clockwise from its azimuth, and below its horizon."""
        if self.azimuth_deg is None:  # it faces every way
            across = np.zeros_like(bearing_deg)
        else:
            across = _wrapped(bearing_deg - self.azimuth_deg)
        if not self.mechanical_tilt_deg:
            return across, depression_deg
        return _tilted(across, depression_deg, self.mechanical_tilt_deg)

    def attenuation_db(self, across_deg: Floats, down_deg: Floats) -> Floats:
        """The attenuation at the antenna's own angles."""
        if self.pattern:
            return _from_pattern(self.pattern, across_deg, down_deg, self.azimuth_deg is not None)
        return _from_beamwidths(
            across_deg * (self.azimuth_deg is not None) / (self.h_beamwidth_deg or math.inf),
            (down_deg - self.electrical_tilt_deg) / (self.v_beamwidth_deg or math.inf),
        )


@dataclass(frozen=True)
class Antennas:
    """An antenna for each path. A beamwidth that is not stated is infinite."""

    directional: Mask
    azimuth_deg: Floats
    h_beamwidth_deg: Floats
    v_beamwidth_deg: Floats
    electrical_tilt_deg: Floats
    mechanical_tilt_deg: Floats
    pattern: Indices  # into `patterns`, or -1
    patterns: tuple[Pattern, ...]

    @staticmethod
    def of(each: Sequence[Antenna]) -> "Antennas":
        patterns = {antenna.pattern.digest: antenna.pattern for antenna in each if antenna.pattern}
        numbers = {digest: number for number, digest in enumerate(patterns)}
        return Antennas(
            np.array([antenna.azimuth_deg is not None for antenna in each]),
            np.array([antenna.azimuth_deg or 0 for antenna in each], dtype=float),
            np.array([antenna.h_beamwidth_deg or math.inf for antenna in each], dtype=float),
            np.array([antenna.v_beamwidth_deg or math.inf for antenna in each], dtype=float),
            np.array([antenna.electrical_tilt_deg for antenna in each], dtype=float),
            np.array([antenna.mechanical_tilt_deg for antenna in each], dtype=float),
            np.array([numbers[antenna.pattern.digest] if antenna.pattern else -1 for antenna in each]),
            tuple(patterns.values()),
        )

    def __getitem__(self, rows: Indices) -> "Antennas":
        return replace(self, **{name: each[rows] for name, each in vars(self).items() if name != "patterns"})

    def own_angles(self, bearing_deg: Floats, depression_deg: Floats) -> tuple[Floats, Floats]:
        across, down = _wrapped(bearing_deg - self.azimuth_deg) * self.directional, depression_deg.copy()
        if len(rows := (self.mechanical_tilt_deg != 0).nonzero()[0]):
            across[rows], down[rows] = _tilted(across[rows], down[rows], self.mechanical_tilt_deg[rows])
        return across, down

    def attenuation_db(self, across_deg: Floats, down_deg: Floats) -> Floats:
        loss = _from_beamwidths(
            across_deg * self.directional / self.h_beamwidth_deg,
            (down_deg - self.electrical_tilt_deg) / self.v_beamwidth_deg,
        )
        for pattern, rows in self._by_pattern():
            loss[rows] = _from_pattern(pattern, across_deg[rows], down_deg[rows], self.directional[rows])
        return loss

    def least_attenuation_db(
        self, across_deg: Floats, down_deg: Floats, bearing_spread_deg: Floats, depression_spread_deg: Floats
    ) -> Floats:
        """A lower bound, for directions within those spreads of the antenna's own angles."""
        tilt = np.abs(self.mechanical_tilt_deg) * (np.pi / 180)  # no less than its sine
        down_spread = depression_spread_deg + tilt * bearing_spread_deg
        # Toward a tilted antenna's poles, a small turn changes the angle across by much.
        from_equator = (np.abs(down_deg) + down_spread) * (np.pi / 180)
        cosine = np.maximum(1 - from_equator * from_equator / 2, 1e-9)  # no more than the true one
        across_spread = np.where(
            tilt > 0, (bearing_spread_deg + depression_spread_deg) / cosine, bearing_spread_deg
        )
        loss = _from_beamwidths(
            np.maximum(np.abs(across_deg) - across_spread, 0) * self.directional / self.h_beamwidth_deg,
            np.maximum(np.abs(down_deg - self.electrical_tilt_deg) - down_spread, 0) / self.v_beamwidth_deg,
        )
        for pattern, rows in self._by_pattern():
            horizontal, vertical = _cuts(pattern)
            least = _least_in(horizontal, across_deg[rows], across_spread[rows]) * self.directional[rows]
            least += _least_in(vertical, down_deg[rows], down_spread[rows])
            loss[rows] = np.minimum(least, _deepest_db(horizontal, vertical))
        return loss

    def _by_pattern(self) -> Iterator[tuple[Pattern, Indices]]:
        if self.patterns:
            order = self.pattern.argsort(kind="stable")
            _, *groups = np.split(order, self.pattern[order].searchsorted(np.arange(len(self.patterns))))
            yield from (
                (pattern, rows) for pattern, rows in zip(self.patterns, groups, strict=True) if len(rows)
            )


def _wrapped(angle_deg: Floats) -> Floats:
    return angle_deg - 360 * np.rint(angle_deg / 360)


def _tilted(across_deg: Floats, depression_deg: Floats, tilt_deg: Values) -> tuple[Floats, Floats]:
    phi, theta, tilt = np.radians(across_deg), np.radians(depression_deg), np.radians(tilt_deg)
    level, cos_tilt, sin_tilt = np.cos(theta), np.cos(tilt), np.sin(tilt)
    x, y, z = level * np.cos(phi), level * np.sin(phi), np.sin(theta)
    across = np.arctan2(y, x * cos_tilt + z * sin_tilt)
    down = np.arcsin(np.minimum(np.maximum(z * cos_tilt - x * sin_tilt, -1), 1))
    return np.degrees(across), np.degrees(down)


def _from_beamwidths(across: Floats, down: Floats) -> Floats:
    """The two angles are counted from the beam's axis, in beamwidths."""
    return np.minimum(12 * across * across + np.minimum(12 * down * down, _SIDE_LOBE_DB), _FRONT_TO_BACK_DB)


def _from_pattern(pattern: Pattern, across_deg: Floats, down_deg: Floats, directional: Mask | bool) -> Floats:
    horizontal, vertical = _cuts(pattern)
    loss = np.interp(down_deg, *vertical) + np.interp(across_deg, *horizontal) * directional
    return np.minimum(loss, _deepest_db(horizontal, vertical))


def _deepest_db(horizontal: Floats, vertical: Floats) -> float:
    return max(horizontal[1].max(), vertical[1].max())


def _least_in(cut: Floats, angle_deg: Floats, spread_deg: Floats) -> Floats:
    """The least loss of an unrolled cut at its points within the spread, and at the next on either side."""
    angles, losses = cut
    start = (angle_deg - spread_deg) % 360
    first = angles.searchsorted(start, side="right") - 1
    last = np.minimum(angles.searchsorted(start + np.minimum(2 * spread_deg, 360)), len(angles) - 1)
    before_last = np.minimum.reduceat(losses, np.column_stack([first, last]).ravel())[::2]
    return np.minimum(before_last, losses[last])


@lru_cache(maxsize=512)
def _cuts(pattern: Pattern) -> tuple[Floats, Floats]:
    """The stated power is the peak, so each cut is lowered until its best direction has no loss."""
    horizontal, vertical = _unrolled(pattern.horizontal), _unrolled(pattern.vertical)
    horizontal[1] -= horizontal[1].min()
    vertical[1] -= np.interp(vertical[0].clip(-90, 90), *vertical).min()
    return horizontal, vertical


def _unrolled(cut: Cut) -> Floats:
    """A row of angles and a row of attenuations, over three turns, so that no angle needs wrapping."""
    angles, losses = zip(*cut, strict=True)
    turn = np.array([angles, losses], dtype=float)
    return np.concatenate([turn + np.array([[degrees], [0]]) for degrees in (-360, 0, 360)], axis=1)
