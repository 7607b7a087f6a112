"""What P.1546 takes from the profile of a path (Annex 5, §3, §11 and §13)."""

from dataclasses import dataclass

import numpy as np

from coordination.radio.arrays import Floats
from coordination.radio.curves import HIGHEST_H1_M

_ROUNDING_KM = 1e-9  # a sample on the very edge of a range is inside it


@dataclass(frozen=True)
class Relief:
    """One value for each path, under the names of P.1546's inputs."""

    h1_m: Floats
    tca_deg: Floats
    tx_clearance_deg: Floats
    tx_ground_m: Floats
    rx_ground_m: Floats


def relief(from_mast_km: Floats, ground_m: Floats, tx_height_m: float, rx_height_m: float) -> Relief:
    """Each row is one path's samples. A row that is short of samples repeats its last."""
    length_km, tx_ground_m, rx_ground_m = from_mast_km[:, -1:], ground_m[:, :1], ground_m[:, -1:]
    near = slice(int((from_mast_km <= 15 + _ROUNDING_KM).any(axis=0).sum()))
    mean_m = _mean_ground_m(from_mast_km[:, near], ground_m[:, near], length_km)
    to_go_km = length_km - from_mast_km
    far = slice(int((to_go_km <= 16 + _ROUNDING_KM).any(axis=0).argmax()), None)
    return Relief(
        h1_m=np.minimum(tx_ground_m[:, 0] + tx_height_m - mean_m, HIGHEST_H1_M),
        tca_deg=_clearance_deg(to_go_km[:, far], ground_m[:, far] - (rx_ground_m + rx_height_m), 16),
        tx_clearance_deg=_clearance_deg(
            from_mast_km[:, near], ground_m[:, near] - (tx_ground_m + tx_height_m), 15
        ),
        tx_ground_m=tx_ground_m[:, 0],
        rx_ground_m=rx_ground_m[:, 0],
    )


def _mean_ground_m(from_mast_km: Floats, ground_m: Floats, length_km: Floats) -> Floats:
    """The trapezoid mean from 3 to 15 km, or over the last four fifths of a shorter path."""
    start_km = np.minimum(0.2 * length_km, 3)
    inside = (from_mast_km >= start_km - _ROUNDING_KM) & (from_mast_km <= 15 + _ROUNDING_KM)
    width_km = np.diff(from_mast_km) * (inside[:, 1:] & inside[:, :-1])
    area = np.einsum("ij,ij->i", width_km, ground_m[:, 1:] + ground_m[:, :-1]) / 2
    span_km = width_km.sum(axis=1)
    only_sample_m = ground_m[np.arange(len(ground_m)), inside.argmax(axis=1)].astype(float)
    return np.divide(area, span_km, out=only_sample_m, where=span_km > 0)


def _clearance_deg(away_km: Floats, above_antenna_m: Floats, within_km: float) -> Floats:
    """The highest elevation of the ground from an antenna; 0 where no sample is in range."""
    seen = (away_km > 0) & (away_km <= within_km + _ROUNDING_KM)
    steepest = np.where(seen, above_antenna_m / np.maximum(away_km, _ROUNDING_KM), -np.inf).max(axis=1)
    return np.where(steepest == -np.inf, 0, np.degrees(np.arctan(steepest / 1000)))
