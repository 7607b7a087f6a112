"""The main beam of a pattern's cut: where it points, how wide it is, and whether it is one at all."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from coordination.radio.arrays import Floats
from coordination.radio.pattern import Cut

HALF_POWER_DB = 3
STEEPEST_DEG = 30  # no base station points further from the horizon

_STEPS_IN_DEGREE = 10
_AT_PEAK_DB = 0.005
_RIPPLE_DB = 0.9


@dataclass(frozen=True)
class Beam:
    direction_deg: float  # clockwise from the azimuth, or below the horizon
    width_deg: float | None  # between the half-power points; None if the cut never falls so far


def at(cut: Cut, angle_deg: float) -> float:
    return float(_losses(cut, np.array([angle_deg]))[0])


@lru_cache(maxsize=256)
def horizontal(cut: Cut) -> Beam:
    angles = _angles(180)[1:]
    losses = _losses(cut, angles)
    shift = len(angles) // 2 - _peak(angles, losses)  # so that the beam does not lie across the two ends
    beam = _beam(angles - shift / _STEPS_IN_DEGREE, np.roll(losses, shift))
    return Beam(round((beam.direction_deg + 180) % 360 - 180, 1), beam.width_deg)


@lru_cache(maxsize=256)
def vertical(cut: Cut) -> Beam:
    """Of the half that faces forward, which is all that the field calculation uses."""
    angles = _angles(90)
    return _beam(angles, _losses(cut, angles))


def holds_gains(cut: Cut) -> bool:
    """Whether a horizontal cut is negative, or is highest in front without being a pattern turned round."""
    angles = _angles(180)
    losses = _losses(cut, angles)
    front, back = losses[abs(angles) <= 60], losses[abs(angles) >= 120]
    inverted = front.mean() - back.mean() > HALF_POWER_DB and abs(losses.min()) > _RIPPLE_DB / 2
    return bool(inverted) or _is_negative(cut)


def vertical_holds_gains(cut: Cut) -> bool:
    """Whether a vertical cut is negative, or rises toward the horizon where attenuations fall."""
    angles = _angles(90)
    losses = _losses(cut, angles)
    near, far = losses[abs(angles) <= STEEPEST_DEG], losses[abs(angles) > STEEPEST_DEG]
    inverted = near.mean() > far.mean() and near.max() > far.max() + _RIPPLE_DB / 2
    return bool(inverted and np.ptp(losses) > _RIPPLE_DB) or _is_negative(cut)


def is_steep(cut: Cut) -> bool:
    """Whether a vertical cut has a main beam, and none of its peak lies near the horizon."""
    angles = _angles(90)
    losses = _losses(cut, angles)
    return bool(np.ptp(losses) > _RIPPLE_DB and abs(angles[_peak(angles, losses)]) > STEEPEST_DEG)


@lru_cache(maxsize=256)
def is_impossible(horizontal_cut: Cut, vertical_cut: Cut) -> bool:
    return holds_gains(horizontal_cut) or vertical_holds_gains(vertical_cut) or is_steep(vertical_cut)


def _is_negative(cut: Cut) -> bool:
    values = [db for _, db in cut]
    return -min(values) > max(HALF_POWER_DB, *values)


def _angles(limit_deg: int) -> Floats:
    return np.arange(-limit_deg * _STEPS_IN_DEGREE, limit_deg * _STEPS_IN_DEGREE + 1) / _STEPS_IN_DEGREE


def _losses(cut: Cut, angles: Floats) -> Floats:
    known, losses = zip(*cut, strict=True)
    return np.interp(angles, known, losses, period=360)


def _peak(angles: Floats, losses: Floats) -> int:
    """Of several equal peaks, the one nearest to straight ahead."""
    return int(np.where(losses <= losses.min() + _AT_PEAK_DB, abs(angles), np.inf).argmin())


def _beam(angles: Floats, losses: Floats) -> Beam:
    peak = _peak(angles, losses)

    def edges(db: float) -> tuple[float, float]:
        weaker = np.flatnonzero(losses > losses.min() + db)
        first = weaker[weaker < peak].max(initial=-1) + 1
        last = weaker[weaker > peak].min(initial=len(angles)) - 1
        return float(angles[first]), float(angles[last])

    if np.ptp(losses) <= HALF_POWER_DB:
        return Beam(round(float(angles[peak]), 1), None)
    low, high = edges(HALF_POWER_DB)
    return Beam(round(sum(edges(_AT_PEAK_DB)) / 2, 1), round(high - low, 1))
