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

_BLOCK_BITS = 8
_BLOCK = 1 << _BLOCK_BITS
_SIDE = _BLOCK + 1
_ROUNDING_KM = 1e-9  # a sample on the very edge of a range is inside it

Function = TypeVar("Function", bound=Callable[..., Any])


def _compiled(function: Function, arithmetic: tuple[str, ...] = ("contract",)) -> Function:
    """The machine code is kept beside this file or in the user's cache, or else made anew by each process."""
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": set(arithmetic)}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # neither place can be written
        return cast(Function, numba.njit(**options)(function))


def _compiled_in_any_order(function: Function) -> Function:
    """Sums can then be taken several values at a time."""
    return _compiled(function, ("contract", "reassoc"))


def _compiled_without_nan(function: Function) -> Function:
    """Sums and maxima can then be taken several values at a time."""
    return _compiled(function, ("contract", "reassoc", "nnan", "nsz"))


@_compiled
def _along(projection: Floats, bearing_deg: float, terms: Floats) -> None:
    """The polynomials in distance that give the column and the row along one bearing."""
    north, east = math.cos(math.radians(bearing_deg)), math.sin(math.radians(bearing_deg))
    for power in range(DEGREE + 1):
        column, row, east_power = 0.0, 0.0, 1.0
        for of_east in range(power + 1):
            column = column * north + projection[0, power - of_east, of_east] * east_power
            row = row * north + projection[1, power - of_east, of_east] * east_power
            east_power *= east
        terms[0, power], terms[1, power] = column, row


@_compiled
def _at(terms: Floats, axis: int, km: float) -> float:
    value = terms[axis, DEGREE]
    for power in range(DEGREE - 1, -1, -1):
        value = value * km + terms[axis, power]
    return value


@_compiled
def _clipped(value: float, last: float) -> float:
    """To the range from 0 to `last`, in fewer instructions than `min` and `max` take."""
    value = value if value > 0 else 0.0
    return value if value < last else last


@_compiled
def _km(step_km: float, number: int, after_head: bool, skipped: int) -> float:
    return step_km * np.int32(number + (skipped if after_head else 0))


@_compiled
def _bilinear(pixels: Floats, slot: int, within: int, across: float, down: float) -> Any:
    at = np.int64(slot) * (_SIDE * _SIDE) + within
    upper, lower = pixels[np.uint64(at)], pixels[np.uint64(at + _SIDE)]
    upper += (pixels[np.uint64(at + 1)] - upper) * across
    lower += (pixels[np.uint64(at + _SIDE + 1)] - lower) * across
    return upper + (lower - upper) * down


@_compiled
def sample(
    projection: Floats,
    blocks: Floats,
    slots: Indices,
    wanted: Mask,
    bearing_deg: Floats,
    step_km: Floats,
    head: int,
    skipped: Indices,
    counts: Indices,
    done: Indices,
    heights_m: Floats,
    numbers: Indices,
) -> None:
    """Interpolates the heights that are NaN, bilinearly. One off the grid or beside a void stays NaN.

    The samples are those of a `Spacing`, counted by `numbers`. `done` is how many of each path's are known.
    """
    terms, longest = np.empty((2, DEGREE + 1)), heights_m.shape[1]
    xs, ys = np.empty(longest), np.empty(longest)
    block, within = np.empty(longest, dtype=np.uint32), np.empty(longest, dtype=np.uint32)
    across, down = np.empty(longest, dtype=np.float32), np.empty(longest, dtype=np.float32)
    # The grid's outermost blocks are empty, and stand for all that lies beyond.
    last_row, last_column = slots.shape[0] * _BLOCK - 1.0, slots.shape[1] * _BLOCK - 1.0
    columns, slot_of, pixels = np.int32(slots.shape[1]), slots.ravel(), blocks.ravel()
    for path in range(len(counts)):
        count, step, skip = counts[path], step_km[path], skipped[path]
        if done[path] == count:
            continue
        _along(projection, bearing_deg[path], terms)
        for index in range(count):  # short loops apart from the look-ups are done several samples at a time
            km = _clipped(_km(step, numbers[index], index >= head, skip), math.inf)
            xs[index], ys[index] = _at(terms, 0, km), _at(terms, 1, km)
        for index in range(count):
            x, y = _clipped(xs[index], last_column), _clipped(ys[index], last_row)
            left, top = np.int32(x), np.int32(y)
            block[index] = (top >> _BLOCK_BITS) * columns + (left >> _BLOCK_BITS)
            within[index] = (top & _BLOCK - 1) * _SIDE + (left & _BLOCK - 1)
            across[index], down[index] = x - left, y - top
        first, done[path] = np.uint64(done[path]), count
        for index in range(first, np.uint64(count)):  # unsigned, which spares a test for a negative index
            if not math.isnan(heights_m[path, index]):
                continue
            slot = slot_of[block[index]]
            if slot < 0:
                wanted[block[index]], done[path] = True, index
                break
            heights_m[path, index] = _bilinear(pixels, slot, within[index], across[index], down[index])


@_compiled
def mean_ground(
    projection: Floats,
    blocks: Floats,
    slots: Indices,
    wanted: Mask,
    bearing_deg: Floats,
    step_km: Floats,
    steps: Indices,
    mean_m: Floats,
) -> None:
    """Replaces each infinite mean by that of `relief`, without keeping a profile. It is NaN over a void.

    Over h1's range of at most 12 km, a parabola follows the projected path to within millimetres.
    """
    terms = np.empty((2, DEGREE + 1))
    block, within = np.empty(HEAD_SAMPLES * 2, dtype=np.uint32), np.empty(HEAD_SAMPLES * 2, dtype=np.uint32)
    across, down = np.empty(len(block), dtype=np.float32), np.empty(len(block), dtype=np.float32)
    heights_m = np.empty(len(block), dtype=np.float32)
    last_row, last_column = slots.shape[0] * _BLOCK - 1.0, slots.shape[1] * _BLOCK - 1.0
    columns, slot_of, pixels = np.int32(slots.shape[1]), slots.ravel(), blocks.ravel()
    for path in range(len(steps)):
        if not math.isinf(mean_m[path]):
            continue
        step = step_km[path]
        first = math.ceil((min(H1_FROM_SHARE * step * steps[path], H1_FROM_KM) - _ROUNDING_KM) / step)
        span = min(int((MAST_RANGE_KM + _ROUNDING_KM) / step), steps[path]) - first
        _along(projection, bearing_deg[path], terms)
        x0, x1, x2 = _parabola(terms, 0, first * step, step, span)
        y0, y1, y2 = _parabola(terms, 1, first * step, step, span)
        for index in range(span + 1):
            n = np.float64(np.int32(index))
            x, y = _clipped(x0 + n * (x1 + n * x2), last_column), _clipped(y0 + n * (y1 + n * y2), last_row)
            left, top = np.int32(x), np.int32(y)
            block[index] = (top >> _BLOCK_BITS) * columns + (left >> _BLOCK_BITS)
            within[index] = (top & _BLOCK - 1) * _SIDE + (left & _BLOCK - 1)
            across[index], down[index] = x - left, y - top
        for index in range(np.uint64(span + 1)):
            slot = slot_of[block[index]]
            if slot < 0:
                wanted[block[index]] = True
                break
            heights_m[index] = _bilinear(pixels, slot, within[index], across[index], down[index])
        else:
            mean_m[path] = (_sum(heights_m, span + 1) - (heights_m[0] + heights_m[span]) / 2) / span


@_compiled_in_any_order
def _sum(values: Floats, count: int) -> float:
    total = 0.0
    for index in range(count):
        total += values[index]
    return total


@_compiled
def _parabola(
    terms: Floats, axis: int, from_km: float, step_km: float, span: int
) -> tuple[float, float, float]:
    """Its coefficients in the number of steps, through the ends of a span and its middle."""
    start, end = _at(terms, axis, from_km), _at(terms, axis, from_km + span * step_km)
    bend = 2 * (start + end - 2 * _at(terms, axis, from_km + span * step_km / 2))
    return start, (end - start - bend) / span, bend / (span * span)


@_compiled
def relief(
    km: Floats, ground_m: Floats, tx_height_m: float, rx_height_m: float
) -> tuple[float, float, float, float, float]:
    """The fields of `Relief` for one profile (P.1546, Annex 5, §3, §11 and §13)."""
    last = len(km) - 1
    tx_m, rx_m = ground_m[0] + tx_height_m, ground_m[last] + rx_height_m
    start_km = min(H1_FROM_SHARE * km[last], H1_FROM_KM) - _ROUNDING_KM
    first = np.searchsorted(km, start_km)
    end = np.searchsorted(km, MAST_RANGE_KM + _ROUNDING_KM, side="right")
    span_km = km[end - 1] - km[first]
    mean_m = _area(km[first:end], ground_m[first:end]) / span_km if span_km > 0 else ground_m[first]
    behind = np.searchsorted(km, km[last] - RX_RANGE_KM - _ROUNDING_KM)
    return (
        min(tx_m - mean_m, HIGHEST_H1_M),
        _clearance_deg(km[behind:last], ground_m[behind:last], km[last], rx_m),
        _clearance_deg(km[1:end], ground_m[1:end], 0.0, tx_m),
        np.float64(ground_m[0]),
        np.float64(ground_m[last]),
    )


@_compiled_without_nan
def _area(km: Floats, ground_m: Floats) -> float:
    area = 0.0
    for index in range(len(km) - 1):
        area += (km[index + 1] - km[index]) * (ground_m[index + 1] + ground_m[index])
    return area / 2


@_compiled_without_nan
def _clearance_deg(km: Floats, ground_m: Floats, antenna_km: float, antenna_m: float) -> float:
    """The highest elevation of the ground from an antenna; 0 where no sample is in range."""
    if not len(km) or km[0] == antenna_km:
        return 0.0
    steepest = (ground_m[0] - antenna_m) / abs(km[0] - antenna_km)
    for index in range(len(km)):
        slope = (ground_m[index] - antenna_m) / abs(km[index] - antenna_km)
        steepest = slope if slope > steepest else steepest
    return math.degrees(math.atan(steepest / 1000))


@_compiled
def reliefs(
    step_km: Floats,
    head: int,
    skipped: Indices,
    counts: Indices,
    heights_m: Floats,
    tx_height_m: float,
    rx_height_m: float,
) -> Floats:
    """A column of `relief` for each row of heights."""
    found, km = np.empty((5, len(counts))), np.empty(heights_m.shape[1])
    for path, count in enumerate(counts):
        step, skip = step_km[path], skipped[path]
        for index in range(count):
            km[index] = _km(step, index, index >= head, skip)
        for row, value in enumerate(relief(km[:count], heights_m[path, :count], tx_height_m, rx_height_m)):
            found[row, path] = value
    return found


@_compiled
def steepest(
    step_km: Floats,
    steps: Indices,
    head: int,
    numbers: Indices,
    heights_m: Floats,
    tx_m: float,
    rx_height_m: float,
) -> Floats:
    """The steepest slopes from the receiver and the mast, to the samples of `least_clearances_deg`."""
    found, per_step = np.empty((2, len(steps))), 1 / numbers
    for path in range(len(steps)):
        rx_m, behind, ahead = heights_m[path, -1] + rx_height_m, -np.inf, -np.inf
        for index in range(head):
            slope = (heights_m[path, index] - tx_m) * per_step[index]
            ahead = slope if slope > ahead and numbers[index] <= steps[path] else ahead
        for index in range(np.uint64(head), np.uint64(len(numbers) - 1)):
            slope = (rx_m - heights_m[path, index]) * per_step[index]
            behind = slope if slope > behind and -numbers[index] <= steps[path] else behind
        found[0, path], found[1, path] = behind / (1000 * step_km[path]), ahead / (1000 * step_km[path])
    return found


@_compiled
def summarise(block: Floats, squares: Floats) -> None:
    """For each square of a block, its edges included: the lowest pixel, the highest, and 1 if one is void."""
    side = (len(block) - 1) // len(squares)
    for row in range(len(squares)):
        for column in range(len(squares)):
            low, high, void = np.float32(np.inf), np.float32(-np.inf), False
            for i in range(np.uint64(row * side), np.uint64((row + 1) * side + 1)):
                for j in range(np.uint64(column * side), np.uint64((column + 1) * side + 1)):
                    height = block[i, j]
                    low, high = height if height < low else low, height if height > high else high
                    void |= math.isnan(height)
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
    found, terms = np.empty((3, *km.shape)), np.empty((2, DEGREE + 1))
    bits = round(math.log2(squares.shape[1]))  # squares along a block
    side, scale = 1 << bits, 0.5 ** (_BLOCK_BITS - bits)
    last_row, last_column = (slots.shape[0] << bits) - 1.0, (slots.shape[1] << bits) - 1.0
    for path in range(len(km)):
        _along(projection, bearing_deg[path], terms)
        for disc in range(km.shape[1]):
            x, y = _at(terms, 0, km[path, disc]), _at(terms, 1, km[path, disc])
            wide, tall = radius_km[path, disc] * pixels_per_km[0], radius_km[path, disc] * pixels_per_km[1]
            left = int(_clipped((x - wide) * scale, last_column))
            right = int(_clipped((x + wide) * scale, last_column))
            top = int(_clipped((y - tall) * scale, last_row))
            bottom = int(_clipped((y + tall) * scale, last_row))
            low, high, void = np.float32(np.inf), np.float32(-np.inf), np.float32(0)
            for block_row in range(top >> bits, (bottom >> bits) + 1):
                for block_column in range(left >> bits, (right >> bits) + 1):
                    slot = slots[block_row, block_column]
                    if slot < 0:
                        wanted[block_row, block_column] = True
                        continue
                    first_i, end_i = _in_block(top, bottom, block_row << bits, side)
                    first_j, end_j = _in_block(left, right, block_column << bits, side)
                    at = np.uint64(slot)
                    for i in range(first_i, end_i):
                        for j in range(first_j, end_j):
                            low = squares[at, i, j, 0] if squares[at, i, j, 0] < low else low
                            high = squares[at, i, j, 1] if squares[at, i, j, 1] > high else high
                            void += squares[at, i, j, 2]
            found[0, path, disc], found[1, path, disc], found[2, path, disc] = low, high, void > 0
    return found


@_compiled
def _in_block(first: int, last: int, corner: int, side: int) -> tuple[np.uint64, np.uint64]:
    """The start and end of what a block holds of a run of squares, counted from the block's corner."""
    return np.uint64(max(first - corner, 0)), np.uint64(min(last + 1 - corner, side))


@_compiled
def average(
    stored: Floats,
    scale: float,
    offset: float,
    lowest_m: float,
    highest_m: float,
    factor: int,
    left: int,
    top: int,
    heights_m: Floats,
) -> None:
    """The mean of each square of pixels, of which the first lack `left` columns and `top` rows.

    A value at or below 0 may stand for no data. So it joins no mean, and counts only where there is no other.
    """
    for row in range(heights_m.shape[0]):
        rows = stored[max(row * factor - top, 0) : (row + 1) * factor - top]
        for column in range(heights_m.shape[1]):
            start, end = max(column * factor - left, 0), min((column + 1) * factor - left, stored.shape[1])
            total, count, other = 0.0, 0, np.nan
            for i in range(len(rows)):
                for j in range(start, end):
                    height = rows[i, j] * scale + offset
                    if 0 < height < highest_m:
                        total, count = total + height, count + 1
                    elif lowest_m < height <= 0:
                        other = height
            heights_m[row, column] = total / count if count else other
