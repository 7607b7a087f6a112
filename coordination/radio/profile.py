"""What P.1546 takes from the profile of a path (Annex 5, §3, §11 and §13), and where it looks for it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coordination.radio.arrays import Floats, Indices

STEP_KM = 0.1
# h1 is measured from the mean ground at 3 to 15 km, or over the last four fifths of a shorter path.
H1_FROM_KM = 3
H1_FROM_SHARE = 0.2
MAST_RANGE_KM = 15  # of h1, and of the transmitter's clearance angle
RX_RANGE_KM = 16  # of the receiver's clearance angle
# On a path with more samples than these together, they span the two ranges.
HEAD_SAMPLES = 152
TAIL_SAMPLES = 162


@dataclass(frozen=True)
class Relief:
    """One value for each path, under the names of P.1546's inputs."""

    h1_m: Floats
    tca_deg: Floats
    tx_clearance_deg: Floats
    tx_ground_m: Floats
    rx_ground_m: Floats


class Spacing(NamedTuple):
    """The samples of each path that are read: `counts` in all, leaving out `skipped` after `head`."""

    step_km: Floats
    head: int
    skipped: Indices
    counts: Indices


def count_steps(distance_km: Floats) -> Indices:
    """The fewest equal steps of at most 100 m."""
    return np.maximum(np.ceil(distance_km / STEP_KM), 1).astype(np.int64)
