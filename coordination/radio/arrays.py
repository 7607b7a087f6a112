"""Array types, and the array idioms that several modules share."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[Any]  # of either precision
Indices = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
Values = Floats | float


def ranges(starts: Indices, counts: Indices) -> tuple[Indices, Indices]:
    """Lay the ranges `start, start + 1, …` end to end: which range each member is from, and the member."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (starts + counts - counts.cumsum())[owner]


def log10(values: Values) -> Floats:
    """Twice as fast as NumPy's own on most processors."""
    return np.log(values) * (1 / math.log(10))


def of_rows(values: Values, rows: Indices) -> Values:
    """One number stands for every row."""
    return values[rows] if isinstance(values, np.ndarray) else values
