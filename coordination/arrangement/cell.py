"""A cell: one sector on one frequency block."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from coordination.radio.pattern import Pattern

DIPOLE_GAIN_DB = 2.15
MAX_REF = 20  # the characters of a ref that an ITU notice holds


class Technology(StrEnum):
    NR = "NR"
    LTE = "LTE"
    OTHER = "other"


@dataclass(frozen=True, kw_only=True)
class Cell:
    """What an operator states about a cell. The names are those of the cell table's columns."""

    ref: str
    site: str = ""
    operator: str = ""
    country: str
    latitude: float
    longitude: float
    frequency_mhz: float
    bandwidth_mhz: float
    technology: Technology
    synchronised: bool = False  # as declared; the check also holds the frame against Annex 2
    aas: bool = False
    frame_pattern: str = ""
    special_slot: str = ""
    scs_khz: float | None = None
    sync_accuracy_us: float | None = None
    gscn: int | None = None
    pci: tuple[int, ...] = ()
    height_m: float
    effective_height_m: float | None = None
    eirp_dbw: float
    gain_dbi: float | None = None
    azimuth_deg: float | None = None
    h_beamwidth_deg: float | None = None
    v_beamwidth_deg: float | None = None
    electrical_tilt_deg: float | None = None
    mechanical_tilt_deg: float | None = None
    pattern: Pattern | None = None
    polarisation: str = ""
    coverage_radius_km: float | None = None
    in_service: date | None = None

    @property
    def erp_dbw(self) -> float:
        return self.eirp_dbw - DIPOLE_GAIN_DB

    @property
    def low_mhz(self) -> float:
        return self.frequency_mhz - self.bandwidth_mhz / 2

    @property
    def high_mhz(self) -> float:
        return self.frequency_mhz + self.bandwidth_mhz / 2
