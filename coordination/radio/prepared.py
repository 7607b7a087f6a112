"""The shipped geography as the check uses it, worked out in advance so that no command waits for it.

`python -m coordination.arrangement.prepare_geography` writes the file, and a test compares it with its
sources.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

FILE = Path(__file__).parent / "data" / "prepared.npz"

Arrays = dict[str, Any]


def lines_name(neighbour: str, inner_km: float, sea_border: bool) -> str:
    return f"lines {neighbour} {float(inner_km)} {sea_border}"


def read(name: str, digest: str) -> Arrays:
    """The arrays under that name, or none if they were not made from the geography with that digest."""
    with np.load(FILE) as stored:
        if stored["digest"] != digest:
            return {}
        return {key.partition("/")[2]: stored[key] for key in stored if key.startswith(f"{name}/")}


def write(parts: Mapping[str, Arrays], digest: str) -> None:
    arrays = {f"{name}/{key}": array for name, part in parts.items() for key, array in part.items()}
    np.savez(FILE, digest=digest, **arrays)
