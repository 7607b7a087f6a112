"""The least that an antenna attenuates within a range of directions."""

import math

import numpy as np

from coordination.radio.antenna import Antenna
from coordination.radio.arrays import Floats
from coordination.radio.pattern import Cut


def least_attenuation_db(
    antenna: Antenna, bearing_deg: Floats, turn_deg: Floats, depression_deg: Floats, nod_deg: Floats
) -> Floats:
    """A lower bound, for bearings within `turn_deg` and depressions within `nod_deg` of those given."""
    across_deg, down_deg = antenna.own_angles(bearing_deg, depression_deg)
    if antenna.mechanical_tilt_deg:  # the antenna's own angles then mix the two
        either_deg = turn_deg + nod_deg
        nod_deg = nod_deg + turn_deg * abs(math.sin(math.radians(antenna.mechanical_tilt_deg)))
        steepest = np.radians(np.minimum(np.abs(down_deg) + nod_deg, 90))
        turn_deg = np.minimum(either_deg / np.cos(steepest), 180)
    if antenna.pattern:
        across_deg = _best_angle_deg(antenna.pattern.horizontal, across_deg, turn_deg)
        down_deg = _best_angle_deg(antenna.pattern.vertical, down_deg, nod_deg)
    else:
        across_deg = np.maximum(np.abs(across_deg) - turn_deg, 0)
        down_deg = np.clip(antenna.electrical_tilt_deg, down_deg - nod_deg, down_deg + nod_deg)
    return antenna.attenuation_db(across_deg, down_deg)


def _best_angle_deg(cut: Cut, centre_deg: Floats, half_deg: Floats) -> Floats:
    """A cut is straight between its points, so its least in a range is at one of them or at an end."""
    angles, losses = np.array(cut).T
    angles, losses = np.concatenate([angles - 360, angles, angles + 360]), np.tile(losses, 3)
    low_deg, high_deg = centre_deg - half_deg, centre_deg + half_deg
    first, end = angles.searchsorted(low_deg), angles.searchsorted(high_deg)
    order = losses.argsort()
    ranks = np.append(order.argsort(), 0)
    inside_deg = angles[order[np.minimum.reduceat(ranks, np.column_stack([first, end]).ravel())[::2]]]
    candidates = np.array([low_deg, high_deg, np.where(first < end, inside_deg, low_deg)])
    best = np.interp(candidates, angles, losses).argmin(axis=0)
    return candidates[best, np.arange(len(best))]
