"""Whether two statements of a cell say the same, allowing for what a file rounds or leaves out."""

from coordination.arrangement.cell import Cell, Technology
from coordination.radio.geodesy import WGS84

ROUNDING_M = 60  # a notice gives whole seconds of arc
SAME_SITE_M = 1000
ROUNDING = {
    "frequency_mhz": 0.01,
    "bandwidth_mhz": 0.5,
    "eirp_dbw": 0.15,
    "height_m": 0.5,
    "effective_height_m": 0.5,
    "azimuth_deg": 0.5,
    "h_beamwidth_deg": 0.5,
    "v_beamwidth_deg": 0.5,
}
TILT_ROUNDING_DEG = 0.25


def same_site(one: Cell, other: Cell) -> bool:
    return _apart_m(one, other) <= SAME_SITE_M


def alike(one: Cell, other: Cell) -> bool:
    """Only radio parameters count, and only those that both state."""
    figures = [(getattr(one, name), getattr(other, name), most) for name, most in ROUNDING.items()]
    figures.append((_tilt_deg(one), _tilt_deg(other), TILT_ROUNDING_DEG))
    return (
        _apart_m(one, other) <= ROUNDING_M
        and all(a is None or b is None or abs(a - b) <= most for a, b, most in figures)
        and all(not a or not b or a == b for a, b in zip(_facts(one), _facts(other), strict=True))
    )


def _apart_m(one: Cell, other: Cell) -> float:
    return WGS84.inv(one.longitude, one.latitude, other.longitude, other.latitude)[2]


def _tilt_deg(cell: Cell) -> float | None:
    tilts = [tilt for tilt in (cell.electrical_tilt_deg, cell.mechanical_tilt_deg) if tilt is not None]
    return sum(tilts) if tilts else None


def _facts(cell: Cell) -> tuple[object, ...]:
    # A notice has no key for the technology, so `other` may only mean that it is not stated.
    system = None if cell.technology == Technology.OTHER else (cell.technology, cell.synchronised)
    return system, set(cell.pci), cell.pattern and cell.pattern.digest
