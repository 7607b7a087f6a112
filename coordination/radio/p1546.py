"""Recommendation ITU-R P.1546-6 for 50 % of locations over land, cold sea and mixed paths.

Fields are dB(µV/m) for 1 kW e.r.p. Section and equation numbers are those of its Annex 5.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coordination.radio.arrays import Floats, Mask, Values, log10, of_rows
from coordination.radio.curves import (
    HIGHEST_H1_M,
    LONGEST_PATH_KM,
    Curves,
    between,
    free_space,
    fresnel_distance_km,
    knife_edge_loss,
    log_share,
    sea_enhancement,
)

CLUTTER_M = {"rural": 10, "suburban": 10, "urban": 15, "dense_urban": 20, "sea": 10}
"""Each kind of area round the receiver, with the usual height of its clutter."""

_FREE_SPACE_KM = 0.04  # §15
_SHORTEST_SLOPE_KM = 1e-6  # keeps the field finite where the two antennas coincide
_PATHS_AT_ONCE = 8192  # so that the working arrays stay in the processor's cache
_RANGES = {
    "frequency_mhz": (30, 4000),
    "time_percent": (1, 50),
    "h1_m": (-math.inf, HIGHEST_H1_M),
    "land_km": (0, LONGEST_PATH_KM),
    "sea_km": (0, LONGEST_PATH_KM),
    "land_km + sea_km": (0, LONGEST_PATH_KM),
    "tx_height_m": (0, math.inf),
    "rx_height_m": (1, math.inf),
    "rx_height_m at sea": (3, math.inf),
    "rx_clutter_m": (0, math.inf),
    "tx_clutter_m": (0, math.inf),
    "tca_deg": (-90, 90),
    "tx_clearance_deg": (-90, 90),
}


def field_strength(
    *,
    frequency_mhz: float,
    time_percent: float,
    h1_m: ArrayLike,
    land_km: ArrayLike | None = None,
    sea_km: ArrayLike | None = None,
    tx_height_m: ArrayLike,
    rx_height_m: ArrayLike,
    rx_area: str = "rural",
    rx_clutter_m: ArrayLike | None = None,
    tx_clutter_m: ArrayLike | None = None,
    tca_deg: ArrayLike | None = None,
    tx_clearance_deg: ArrayLike | None = None,
    tx_ground_m: ArrayLike | None = None,
    rx_ground_m: ArrayLike | None = None,
) -> Any:
    """The field of each path: a float, or an array where heights, distances or angles are arrays.

    A step whose input is None is skipped. Input outside the method's range raises ValueError.
    """
    if rx_area not in CLUTTER_M:
        raise ValueError(f"rx_area is {rx_area!r}; it must be one of {', '.join(CLUTTER_M)}")
    frequency_mhz = _one_number("frequency_mhz", frequency_mhz)
    time_percent = _one_number("time_percent", time_percent)
    given = {
        "h1_m": h1_m,
        "land_km": 0 if land_km is None else land_km,
        "sea_km": 0 if sea_km is None else sea_km,
        "tx_height_m": tx_height_m,
        "rx_height_m": rx_height_m,
        "rx_clutter_m": CLUTTER_M[rx_area] if rx_clutter_m is None else rx_clutter_m,
        "tx_clutter_m": tx_clutter_m,
        "tca_deg": tca_deg,
        "tx_clearance_deg": tx_clearance_deg,
        "tx_ground_m": tx_ground_m,
        "rx_ground_m": rx_ground_m,
    }
    inputs = {name: _checked(name, value) for name, value in given.items() if value is not None}
    inputs["distance_km"] = _checked("land_km + sea_km", inputs.pop("land_km") + inputs["sea_km"])
    if rx_area == "sea":
        _checked("rx_height_m at sea", rx_height_m)

    shape = np.broadcast_shapes(*(value.shape for value in inputs.values()))
    if rx_area in ("rural", "sea"):
        del inputs["rx_clutter_m"]
    columns = {name: np.broadcast_to(value, shape).reshape(-1) for name, value in inputs.items()}
    field = np.empty(math.prod(shape))
    for start in range(0, len(field), _PATHS_AT_ONCE):
        batch = slice(start, start + _PATHS_AT_ONCE)
        paths = {name: column[batch] for name, column in columns.items()}
        field[batch] = predict(frequency_mhz, time_percent, np.bool_(rx_area == "sea"), **paths)
    return field.reshape(shape) if shape else float(field[0])


def _checked(name: str, value: ArrayLike) -> Floats:
    array = np.asarray(value, dtype=float)
    low, high = _RANGES.get(name, (-math.inf, math.inf))
    for extreme in (array.min(), array.max()) if array.size else ():
        if not math.isfinite(extreme):
            raise ValueError(f"{name} is {extreme}; it must be a finite number")
        if not low <= extreme <= high:
            limit = f"at least {low}" if extreme < low else f"at most {high}"
            raise ValueError(f"{name} is {extreme:g}; P.1546 needs {limit}")
    return array


def _one_number(name: str, value: float) -> float:
    if np.ndim(value):
        raise ValueError(f"{name} must be one number, not an array")
    return float(_checked(name, value))


def h1_without_terrain(distance_km: Floats, height_m: Values, effective_height_m: Values) -> Floats:
    """§3: the mast's height up to 3 km, the effective height from 15 km, and a straight line between."""
    share = np.minimum(np.maximum((distance_km - 3) / 12, 0), 1)
    return np.minimum(height_m + (effective_height_m - height_m) * share, HIGHEST_H1_M)


def predict(
    frequency_mhz: Values,
    time_percent: float,
    rx_at_sea: Mask | np.bool_,
    *,
    distance_km: Floats,
    sea_km: Floats,
    h1_m: Floats,
    tx_height_m: Values,
    rx_height_m: Values,
    rx_clutter_m: Values | None = None,
    tx_clutter_m: Values | None = None,
    tca_deg: Floats | None = None,
    tx_clearance_deg: Floats | None = None,
    tx_ground_m: Values = 0.0,
    rx_ground_m: Values = 0.0,
) -> Floats:
    """`field_strength` without its checks, on flat arrays.

    A clutter height makes the receiver's area built-up. An angle that is NaN is not given.
    Frequencies that differ from path to path are all from 600 MHz up.
    """
    drop_squared = 1e-6 * (tx_height_m + tx_ground_m - rx_height_m - rx_ground_m) ** 2
    slope_km = np.maximum(np.sqrt(distance_km * distance_km + drop_squared), _SHORTEST_SLOPE_KM)
    from_1_km = np.maximum(distance_km, 1)
    field, ceiling = _over_ground(frequency_mhz, time_percent, distance_km, sea_km, slope_km, h1_m)

    if tca_deg is not None:
        field += np.where(np.isnan(tca_deg), 0, _clearance_gain(frequency_mhz, tca_deg))
        if tx_clearance_deg is not None:
            scatter = _troposcatter(frequency_mhz, time_percent, from_1_km, tca_deg + tx_clearance_deg)
            field = np.fmax(field, scatter)
    if rx_clutter_m is None:
        field += _open_receiver_gain(frequency_mhz, distance_km, h1_m, rx_height_m, rx_at_sea)
    else:
        field += _built_up_receiver_gain(frequency_mhz, distance_km, h1_m, rx_height_m, rx_clutter_m)
    if tx_clutter_m is not None:  # §10
        depth_m = tx_clutter_m - tx_height_m
        field -= knife_edge_loss(np.sign(depth_m) * _clutter_parameter(frequency_mhz, depth_m))
    field -= 10 * log10(1 + drop_squared / (from_1_km * from_1_km))  # §14

    short = distance_km < 1
    if short.any():  # §15
        near_km, far_km = np.sqrt(_FREE_SPACE_KM**2 + drop_squared), np.sqrt(1 + drop_squared)
        field = np.where(short, between(slope_km, near_km, far_km, free_space(near_km), field), field)
        field = np.where(distance_km <= _FREE_SPACE_KM, free_space(slope_km), field)
    return np.minimum(field, ceiling)


def _over_ground(
    frequency_mhz: Values,
    time_percent: float,
    distance_km: Floats,
    sea_km: Floats,
    slope_km: Floats,
    h1_m: Floats,
) -> tuple[Floats, Floats]:
    """The curves' field for the path's mix of land and sea (§8), and its greatest possible field (§2)."""
    ceiling = free_space(slope_km)
    from_1_km = np.maximum(distance_km, 1)
    wet = sea_km.nonzero()[0]
    if len(wet):
        sea_share = sea_km[wet] / distance_km[wet]
        ceiling[wet] += sea_enhancement(distance_km[wet], time_percent) * sea_share
    field = Curves(frequency_mhz, time_percent, sea=False).field(from_1_km, h1_m, ceiling)
    if len(wet):
        over_sea = Curves(of_rows(frequency_mhz, wet), time_percent, sea=True).field(
            from_1_km[wet], h1_m[wet], ceiling[wet]
        )
        excess = over_sea - field[wet]
        field[wet] += excess * (1 - (1 - sea_share) ** (2 / 3)) ** np.maximum(1, 1 + excess / 40)
    return field, ceiling


def _clearance_gain(frequency_mhz: Values, tca_deg: Floats) -> Floats:
    """§11."""
    root = np.sqrt(frequency_mhz)
    return knife_edge_loss(0.036 * root) - knife_edge_loss(0.065 * root * tca_deg.clip(0.55, 40))


def _troposcatter(
    frequency_mhz: Values, time_percent: float, distance_km: Floats, angles_deg: Floats
) -> Floats:
    """§13."""
    scatter_deg = np.maximum(np.degrees(distance_km / (4 / 3 * 6370)) + angles_deg, 0)
    log_f = log10(frequency_mhz)
    frequency_loss = 5 * log_f - 2.5 * (log_f - 3.3) ** 2
    time_gain = 10.1 * math.log10(50 / time_percent) ** 0.7
    return 24.4 + 0.15 * 325 - frequency_loss + time_gain - 20 * log10(distance_km) - 10 * scatter_deg


def _height_gain(frequency_mhz: Values, ratio: Values) -> Floats:
    """Eq. 28b."""
    return (3.2 + 6.2 * log10(frequency_mhz)) * log10(ratio)


def _clutter_parameter(frequency_mhz: Values, depth_m: Values) -> Floats:
    """Eq. 28c, for an antenna that far below the top of the clutter."""
    return 0.0108 * np.sqrt(frequency_mhz * depth_m * np.degrees(np.arctan(depth_m / 27)))


def _open_receiver_gain(
    frequency_mhz: Values, distance_km: Floats, h1_m: Floats, rx_height_m: Values, at_sea: Mask | np.bool_
) -> Floats:
    """§9, in the country and at sea."""
    gain = _height_gain(frequency_mhz, rx_height_m / 10)
    low_at_sea = at_sea & (rx_height_m < 10)
    if not low_at_sea.any():
        return gain
    gain, rows = np.full_like(distance_km, gain), np.broadcast_to(low_at_sea, distance_km.shape).nonzero()[0]
    frequency_mhz, distance_km, full = of_rows(frequency_mhz, rows), distance_km[rows], gain[rows]
    near_km, far_km = (
        fresnel_distance_km(frequency_mhz, h1_m[rows], h2) for h2 in (of_rows(rx_height_m, rows), 10)
    )
    with np.errstate(divide="ignore", invalid="ignore"):  # the two distances meet where h1 is 0 or less
        rising = np.where(distance_km <= near_km, 0, full * log_share(distance_km, near_km, far_km))
    gain[rows] = np.where(distance_km < far_km, rising, full)
    return gain


def _built_up_receiver_gain(
    frequency_mhz: Values, distance_km: Floats, h1_m: Floats, rx_height_m: Values, clutter_m: Values
) -> Floats:
    """§9, among buildings."""
    distance_m = 1000 * np.maximum(distance_km, _FREE_SPACE_KM)  # eq. 27 has a pole at 15 m, where §15 rules
    clutter_m = np.maximum((distance_m * clutter_m - 15 * h1_m) / (distance_m - 15), 1)
    below = 6.03 - knife_edge_loss(_clutter_parameter(frequency_mhz, clutter_m - rx_height_m))
    gain = np.where(rx_height_m < clutter_m, below, _height_gain(frequency_mhz, rx_height_m / clutter_m))
    return gain + _height_gain(frequency_mhz, np.minimum(clutter_m / 10, 1))
