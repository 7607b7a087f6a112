"""The result of checking one cell: the evidence that is stored and never recomputed."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated

from pydantic import Field

from coordination.arrangement.treaty import LineName
from coordination.words import Statement


class Coordination(StrEnum):
    NOT_REQUIRED = "not_required"
    REQUIRED = "required"
    NO_ALLOWANCE = "no_allowance"


class PciUse(StrEnum):
    ANY = "any"
    PREFERENTIAL_OK = "preferential_ok"
    VIOLATION = "violation"
    UNKNOWN = "unknown"
    NOT_APPLICABLE = "not_applicable"


@dataclass(frozen=True, kw_only=True)
class WorstPoint:
    """Where a line's field is highest. Fields are for the whole block."""

    field_dbuv_m: float
    latitude: float
    longitude: float
    distance_km: float
    sea_km: float
    bearing_deg: float
    at_sea: bool  # on the border: in its sea part
    # What went into the field, so that it can be explained without being computed again.
    rx_area: str = "rural"
    h1_m: float = 0.0
    tx_ground_m: float = 0.0
    rx_ground_m: float = 0.0
    tca_deg: float | None = None  # the two clearance angles are given only by terrain
    tx_clearance_deg: float | None = None
    p1546_dbuv_m: float = 0.0  # for 1 kW e.r.p.
    depression_deg: float = 0.0  # the path below the horizon
    across_deg: float = 0.0  # the path as the tilted antenna sees it: clockwise from its azimuth,
    down_deg: float = 0.0  # and below its own horizon
    attenuation_db: float = 0.0

    @property
    def used_terrain(self) -> bool:
        return self.tca_deg is not None


@dataclass(frozen=True, kw_only=True)
class LineResult:
    worst: WorstPoint
    limit_dbuv_m: float | None
    worst_on_land: WorstPoint | None = None  # given where the border's worst point is at sea
    gap_near_worst: bool = False  # strong paths to the line were computed without terrain

    @property
    def margin_db(self) -> float | None:
        return None if self.limit_dbuv_m is None else self.limit_dbuv_m - self.worst.field_dbuv_m


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """An outcome with the item that decided it. A negative margin is an excess."""

    outcome: Coordination | PciUse
    sentence: Statement  # "Exceeds item 2.3 at the border by 9.2 dB"
    item: str = ""
    line: LineName | None = None
    limit_dbuv_m: float | None = None
    margin_db: float | None = None


@dataclass(frozen=True, kw_only=True)
class Deviation:
    """An operators' arrangement in force (4.1), as it bears on one of its operators."""

    name: str
    country: str
    operator: str
    low_mhz: float
    high_mhz: float
    border_dbuv_m: float
    inner_dbuv_m: float


@dataclass(frozen=True, kw_only=True)
class Basis:
    """What a result was computed with. The last three are digests."""

    treaty_version: int
    method: str
    geography: str
    terrain: str = ""
    pattern: str = ""


@dataclass(frozen=True, kw_only=True)
class Assessment:
    coordination: Verdict
    pci: Verdict
    synchronised: bool
    border: LineResult
    inner: LineResult
    basis: Basis
    warnings: tuple[Statement, ...] = ()
    # The keys of those on which the result depends. Release 1.0.0 fixed the stored name.
    interpretations: Annotated[tuple[str, ...], Field(alias="readings")] = ()
    deviation: Deviation | None = None
    without_deviation: Verdict | None = None  # what the Arrangement's own levels would have said

    @property
    def is_free(self) -> bool:
        """Whether the cell needs no coordination, and none of its PCIs is a violation."""
        return self.coordination.outcome == Coordination.NOT_REQUIRED and self.pci.outcome != PciUse.VIOLATION
