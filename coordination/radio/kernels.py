"""The loops over a profile's samples and a grid's pixels, compiled by numba.

Loading numba takes longer than checking a cell on level ground, so only terrain imports this module.
Lengths are in km, and `projection` is that of `raster.Raster`. A loop that meets a block which has
not been read marks it in `wanted` and carries on, and its caller reads the block and calls again.
"""

import math
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from coordination.radio.arrays import Floats, Indices, Mask
from coordination.radio.curves import HIGHEST_H1_M
from coordination.radio.profile import H1_FROM_KM, H1_FROM_SHARE, HEAD_SAMPLES, MAST_RANGE_KM, RX_RANGE_KM

DEGREE = 8  # of a projection's polynomials
PENDING = np.inf  # a height that is still to be looked up

_BLOCK_BITS = 8
_WITHIN_BLOCK = (1 << _BLOCK_BITS) - 1
_ROUNDING_KM = 1e-9  # a sample on the very edge of a range is inside it

Function = TypeVar("Function", bound=Callable[..., Any])


def _compiled(function: Function) -> Function:
    """The machine code is kept beside this file or in the user's cache, or else made anew by each process."""
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # neither place can be written
        return cast(Function, numba.njit(**options)(function))


@_compiled
def _trace(projection: Floats, bearing_deg: float, km: Floats, count: int, pixels: Floats) -> None:
    """Puts the columns and the rows of the first `count` distances along a bearing into `pixels`."""
    north, east = math.cos(math.radians(bearing_deg)), math.sin(math.radians(bearing_deg))
    terms = pixels[2]
    for axis in range(2):
        for power in range(DEGREE + 1):
            term, east_power = 0.0, 1.0
            for of_east in range(power + 1):
                term = term * north + projection[axis, power - of_east, of_east] * east_power
                east_power *= east
            terms[power] = term
        a, b, c, d, e, f, g, h, i = terms[: DEGREE + 1]
        along = pixels[axis]
        for sample in range(count):
            x = km[sample]
            along[sample] = a + x * (b + x * (c + x * (d + x * (e + x * (f + x * (g + x * (h + x * i)))))))


@_compiled
def _space(step_km: float, count: int, skipped: int, km: Floats) -> None:
    for sample in range(count):
        km[sample] = step_km * (sample + (skipped if sample >= HEAD_SAMPLES else 0))


@_compiled
def sample(
    projection: Floats,
    blocks: Floats,
    slots: Indices,
    wanted: Mask,
    bearing_deg: Floats,
    step_km: Floats,
    counts: Indices,
    skipped: Indices,
    heights_m: Floats,
) -> None:
    """Interpolates each pending height bilinearly. It is NaN off the grid or beside a pixel with no data."""
    km, pixels = np.empty(heights_m.shape[1]), np.empty((3, heights_m.shape[1] + DEGREE))
    rows, columns = slots.shape[0] << _BLOCK_BITS, slots.shape[1] << _BLOCK_BITS
    bits, within, one = np.uint64(_BLOCK_BITS), np.uint64(_WITHIN_BLOCK), np.uint64(1)
    for path in range(len(counts)):
        _space(step_km[path], counts[path], skipped[path], km)
        _trace(projection, bearing_deg[path], km, counts[path], pixels)
        for index in range(counts[path]):
            if heights_m[path, index] != PENDING:
                continue
            x, y = pixels[0, index], pixels[1, index]
            if not (0 <= x < columns and 0 <= y < rows):
                heights_m[path, index] = np.nan
                continue
            # Unsigned, which spares each index a test for counting from the end.
            left, top = np.uint64(np.int64(x)), np.uint64(np.int64(y))
            if slots[top >> bits, left >> bits] < 0:
                wanted[top >> bits, left >> bits] = True
                continue
            slot, i, j = np.uint64(slots[top >> bits, left >> bits]), top & within, left & within
            across, down = x - np.floor(x), y - np.floor(y)
            upper = blocks[slot, i, j] + (blocks[slot, i, j + one] - blocks[slot, i, j]) * across
            below = blocks[slot, i + one, j]
            lower = below + (blocks[slot, i + one, j + one] - below) * across
            heights_m[path, index] = upper + (lower - upper) * down


@_compiled
def relief(
    km: Floats, ground_m: Floats, tx_height_m: float, rx_height_m: float
) -> tuple[float, float, float, float, float]:
    """The fields of `Relief` for one profile (P.1546, Annex 5, §3, §11 and §13). No sample in range is 0°."""
    last = len(km) - 1
    tx_m, rx_m = ground_m[0] + tx_height_m, ground_m[last] + rx_height_m
    start_km = min(H1_FROM_SHARE * km[last], H1_FROM_KM) - _ROUNDING_KM
    first = np.searchsorted(km, start_km)
    end = np.searchsorted(km, MAST_RANGE_KM + _ROUNDING_KM, side="right")
    area, from_tx, from_rx = 0.0, -np.inf, -np.inf
    for index in range(first + 1, end):
        area += (km[index] - km[index - 1]) * (ground_m[index] + ground_m[index - 1])
    span_km = km[end - 1] - km[first]
    mean_m = area / (2 * span_km) if span_km > 0 else ground_m[first]
    for index in range(1, end):
        if km[index] > 0 and ground_m[index] - tx_m > from_tx * km[index]:
            from_tx = (ground_m[index] - tx_m) / km[index]
    for index in range(np.searchsorted(km, km[last] - RX_RANGE_KM - _ROUNDING_KM), last):
        to_go_km = km[last] - km[index]
        if to_go_km > 0 and ground_m[index] - rx_m > from_rx * to_go_km:
            from_rx = (ground_m[index] - rx_m) / to_go_km
    return (
        min(tx_m - mean_m, HIGHEST_H1_M),
        math.degrees(math.atan(from_rx / 1000)) if from_rx > -np.inf else 0.0,
        math.degrees(math.atan(from_tx / 1000)) if from_tx > -np.inf else 0.0,
        np.float64(ground_m[0]),
        np.float64(ground_m[last]),
    )


@_compiled
def reliefs(
    step_km: Floats,
    counts: Indices,
    skipped: Indices,
    heights_m: Floats,
    tx_height_m: float,
    rx_height_m: float,
) -> Floats:
    """A column of `relief` for each row of heights."""
    found, km = np.empty((5, len(counts))), np.empty(heights_m.shape[1])
    for path, count in enumerate(counts):
        _space(step_km[path], count, skipped[path], km)
        for row, value in enumerate(relief(km[:count], heights_m[path, :count], tx_height_m, rx_height_m)):
            found[row, path] = value
    return found


@_compiled
def summarise(block: Floats, squares: Floats) -> None:
    """For each square of a block, its edges included: the lowest pixel, the highest, and 1 if one is void."""
    side = (len(block) - 1) // len(squares)
    for row in range(len(squares)):
        for column in range(len(squares)):
            low, high, void = np.inf, -np.inf, 0.0
            for i in range(row * side, (row + 1) * side + 1):
                for j in range(column * side, (column + 1) * side + 1):
                    if math.isnan(block[i, j]):
                        void = 1.0
                    else:
                        low, high = min(low, block[i, j]), max(high, block[i, j])
            squares[row, column, 0], squares[row, column, 1], squares[row, column, 2] = low, high, void


@_compiled
def extremes(
    projection: Floats,
    pixels_per_km: Floats,
    squares: Floats,
    slots: Indices,
    wanted: Mask,
    bearing_deg: Floats,
    km: Floats,
    radius_km: Floats,
) -> Floats:
    """The values of `summarise` over the squares that each disc touches. A row of discs is on one path."""
    found, pixels = np.empty((3, *km.shape)), np.empty((3, km.shape[1] + DEGREE))
    bits = round(math.log2(squares.shape[1]))  # squares along a block
    within, scale = (1 << bits) - 1, 0.5 ** (_BLOCK_BITS - bits)
    last_row, last_column = (slots.shape[0] << bits) - 1.0, (slots.shape[1] << bits) - 1.0
    for path in range(len(km)):
        _trace(projection, bearing_deg[path], km[path], km.shape[1], pixels)
        for disc in range(km.shape[1]):
            x, y = pixels[0, disc], pixels[1, disc]
            wide, tall = radius_km[path, disc] * pixels_per_km[0], radius_km[path, disc] * pixels_per_km[1]
            # The grid's outermost blocks are empty, and stand for all that lies beyond.
            left = int(min(max((x - wide) * scale, 0.0), last_column))
            right = int(min(max((x + wide) * scale, 0.0), last_column))
            top = int(min(max((y - tall) * scale, 0.0), last_row))
            bottom = int(min(max((y + tall) * scale, 0.0), last_row))
            low, high, void = np.float32(np.inf), np.float32(-np.inf), np.float32(0)
            for row in range(top, bottom + 1):
                for column in range(left, right + 1):
                    slot = slots[np.uint64(row >> bits), np.uint64(column >> bits)]
                    if slot < 0:
                        wanted[row >> bits, column >> bits] = True
                        continue
                    at, i, j = np.uint64(slot), np.uint64(row & within), np.uint64(column & within)
                    low, high = min(low, squares[at, i, j, 0]), max(high, squares[at, i, j, 1])
                    void = max(void, squares[at, i, j, 2])
            found[0, path, disc], found[1, path, disc], found[2, path, disc] = low, high, void
    return found
