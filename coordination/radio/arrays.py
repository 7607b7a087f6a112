"""Array types, and the one array idiom that several modules share."""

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
