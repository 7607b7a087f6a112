"""What the searches along the lines share: their first step, and the highest field so far."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from coordination.radio.antenna import Antenna
from coordination.radio.arrays import Floats, Indices
from coordination.radio.lines import Kind
from coordination.radio.paths import Fields

_STEP = 0.02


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


def highest_of_each_kind(promise_db: Floats, kinds: Indices, above_db: float, most: int) -> Indices:
    chosen = (promise_db > above_db).nonzero()[0]
    if len(chosen) <= most:
        return chosen
    chosen = chosen[(-promise_db[chosen]).argsort()]
    return np.sort(np.concatenate([chosen[kinds[chosen] == kind][:most] for kind in Kind]))
