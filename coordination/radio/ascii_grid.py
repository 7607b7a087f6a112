"""Checking an ASCII grid, of which GDAL reads any word as 0 and ignores the values that are too many."""

import re
from pathlib import Path

import numpy as np

_HEADER_LINE = re.compile(r"\s*((?!nan\b)[a-z_]+[ \t]+\S+\s*)?", re.IGNORECASE)
_BYTES_AT_ONCE = 1 << 22


def count_numbers(path: Path) -> int | None:
    """Those below the header, with a decimal point or comma. None if anything else is among them."""
    count = 0
    with path.open(encoding="latin-1") as file:
        lines = [next((line for line in file if not _HEADER_LINE.fullmatch(line)), "")]
        while lines:
            words = "".join(lines).replace(",", ".").replace("\x1a", " ").split()
            try:
                count += len(np.array(words, dtype=float))
            except ValueError:
                return None
            lines = file.readlines(_BYTES_AT_ONCE)
    return count
