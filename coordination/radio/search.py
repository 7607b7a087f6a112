"""The point of each line at which the field is highest, on level ground.

The lines are sampled at equal steps of sweep. An interval between two samples is divided again for
as long as it could hide a field higher than the highest found.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from coordination.radio.antenna import Antenna
from coordination.radio.arrays import Floats, Indices, Mask
from coordination.radio.lines import Kind, LinesView
from coordination.radio.paths import Fields, Link, Surroundings, fields

_STEP = 0.02
_FRACTIONS = np.linspace(0, 1, 11)
_TOLERANCE_DB = 0.015
_MOST_ROUNDS = 6
_MOST_INTERVALS = 60  # of one line in one round: more are open only where the field is level
# How much higher than at both its ends the field can be within an interval, per unit of sweep:
# the line bends between samples, and a path at sea can slip between two islands.
_HIDDEN_DB = 30
_HIDDEN_AT_SEA_DB = 100


@dataclass(frozen=True)
class Peak:
    """One of a batch of paths."""

    fields: Fields
    index: int

    def values(self) -> dict[str, Any]:
        """The path's field and all that went into it, by name. An angle that was not given is left out."""
        batch = self.fields
        columns = vars(batch) | vars(batch.paths) | (vars(batch.relief) if batch.relief else {})
        arrays = {name: column for name, column in columns.items() if isinstance(column, np.ndarray)}
        values = {name: column.item(self.index) for name, column in arrays.items()}
        return {name: value for name, value in values.items() if not math.isnan(value)}


class Peaks:
    """The highest field so far on each kind of line."""

    def __init__(self) -> None:
        self.found: dict[Kind, Peak] = {}
        self._highest = np.full(len(Kind), -np.inf)

    def offer(self, batch: Fields, kinds: Indices) -> None:
        by_kind = np.where(kinds == np.arange(len(Kind))[:, None], batch.field_dbuv_m, -np.inf)
        for kind, index in zip(Kind, by_kind.argmax(axis=1).tolist(), strict=True):
            if by_kind[kind, index] > self._highest[kind]:
                self._highest[kind] = by_kind[kind, index]
                self.found[kind] = Peak(batch, index)

    def to_beat(self, kinds: Indices) -> Floats:
        """The border's sea part matters only where it is worse than its land part."""
        bar = self._highest.copy()
        bar[Kind.SEA_BORDER] = max(bar[Kind.SEA_BORDER], bar[Kind.LAND_BORDER])
        return bar[kinds]


def first_step(antenna: Antenna) -> float:
    """A step of sweep that cannot pass over the antenna's beam."""
    widths_deg = [width for width in (antenna.h_beamwidth_deg, antenna.v_beamwidth_deg) if width]
    return min(_STEP, math.radians(max(min(widths_deg, default=360), 0.2)) / 2)


def search(link: Link, around: Surroundings, view: LinesView) -> dict[Kind, Peak]:
    peaks = Peaks()
    piece, sweep = view.steps(first_step(link.antenna))
    joined = piece[1:] == piece[:-1]
    for _ in range(_MOST_ROUNDS):
        kinds = view.lines.kind[piece]
        batch = fields(link, around.along(view, piece, sweep))
        peaks.offer(batch, kinds)
        promise = ceilings(batch, sweep, joined) - peaks.to_beat(kinds[1:])
        chosen = highest_of_each_kind(promise, kinds[1:], _TOLERANCE_DB, _MOST_INTERVALS)
        if not len(chosen):
            break
        start, end = sweep[chosen, None], sweep[chosen + 1, None]
        piece, sweep = piece[chosen].repeat(len(_FRACTIONS)), (start + (end - start) * _FRACTIONS).ravel()
        joined = np.arange(1, len(sweep)) % len(_FRACTIONS) > 0
    return peaks.found


def ceilings(batch: Fields, sweep: Floats, joined: Mask) -> Floats:
    """The most that the field might reach between each sample and the next."""
    field, wet = batch.field_dbuv_m, batch.paths.sea_km > 0
    change = np.zeros(len(field) + 1)
    change[1:-1] = np.abs(field[1:] - field[:-1]) * joined
    steepest = np.maximum(np.maximum(change[:-2], change[2:]), change[1:-1])
    hidden = np.where(wet[1:] | wet[:-1], _HIDDEN_AT_SEA_DB, _HIDDEN_DB) * (sweep[1:] - sweep[:-1])
    return np.where(joined, (field[1:] + field[:-1]) / 2 + steepest + hidden, -np.inf)


def highest_of_each_kind(promise_db: Floats, kinds: Indices, above_db: float, most: int) -> Indices:
    chosen = (promise_db > above_db).nonzero()[0]
    if len(chosen) <= most:
        return chosen
    chosen = chosen[(-promise_db[chosen]).argsort()]
    return np.sort(np.concatenate([chosen[kinds[chosen] == kind][:most] for kind in Kind]))
