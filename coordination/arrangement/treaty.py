"""The Arrangement's levels, lines, PCI sets, frame and periods, as one version states them."""

import math
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cache
from importlib.resources import files
from typing import Literal
from zoneinfo import ZoneInfo

from pydantic import ConfigDict

from coordination.arrangement.cell import Technology
from coordination.arrangement.storage import load
from coordination.words import Country

LineName = Literal["border", "inner"]
PciRange = tuple[int, int]
"""The first and the last PCI, both included."""


@dataclass(frozen=True)
class Signatory:
    country: str
    administration: str


@dataclass(frozen=True)
class Prediction:
    time_percent: float
    receiver_height_m: float


@dataclass(frozen=True)
class LineTerms:
    inner_km: float
    sea_border: bool


@dataclass(frozen=True)
class Level:
    item: str
    parties: tuple[str, ...]
    synchronised: bool
    line: LineName
    dbuv_m: float
    negotiable: bool = False  # an operators' arrangement may replace it


@dataclass(frozen=True)
class PciSet:
    party: str
    lte: tuple[PciRange, ...]
    nr: tuple[PciRange, ...]

    def ranges(self, technology: Technology) -> tuple[PciRange, ...]:
        return {Technology.LTE: self.lte, Technology.NR: self.nr}.get(technology, ())


@dataclass(frozen=True)
class Frame:
    pattern: str
    special_slot: str
    scs_khz: float
    accuracy_us: float
    frame_ms: float
    slot_ms: float
    period_ms: float


@dataclass(frozen=True)
class Periods:
    item: str
    timezone: str
    reminder_day: int
    reminder_hour: int
    days_after_reminder: int
    late_reminder_extends: bool

    @property
    def last_day(self) -> int:
        return self.reminder_day + self.days_after_reminder

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)


@dataclass(frozen=True)
class Measurement:
    item: str
    height_m: float
    points: int
    span_m: float
    height_tolerance_m: float
    border_distance_m: float


@dataclass(frozen=True, kw_only=True)
class Treaty:
    version: int
    title: str
    in_force_from: date
    band_mhz: tuple[float, float]
    reference_bandwidth_mhz: float
    cancellation_notice_months: int
    parties: dict[str, Signatory]
    prediction: Prediction
    lines: LineTerms
    levels: tuple[Level, ...]
    pci_levels: tuple[Level, ...]
    pci_sets: dict[str, PciSet]
    frame: Frame
    periods: Periods
    measurement: Measurement

    __pydantic_config__ = ConfigDict(extra="forbid")  # a misspelt key would leave its default in force

    def __post_init__(self) -> None:
        named = {party for level in (*self.levels, *self.pci_levels) for party in level.parties}
        if unknown := (named | {pci_set.party for pci_set in self.pci_sets.values()}) - self.parties.keys():
            raise ValueError(f"The treaty's data names an unknown Party: {', '.join(sorted(unknown))}.")

    def neighbour(self, party: str) -> str:
        return next(code for code in self.parties if code != party)

    def country(self, party: str) -> Country:
        return Country(self.parties[party].country)

    def block_correction_db(self, bandwidth_mhz: float) -> float:
        """What item 2.5 adds to every level."""
        return 10 * math.log10(bandwidth_mhz / self.reference_bandwidth_mhz)

    def preferential_pcis(self, party: str, technology: Technology) -> list[PciRange]:
        """A Party's own ranges, ascending, with adjoining ones joined."""
        own = (pci_set for pci_set in self.pci_sets.values() if pci_set.party == party)
        joined: list[PciRange] = []
        for first, last in sorted(span for pci_set in own for span in pci_set.ranges(technology)):
            if joined and joined[-1][1] + 1 == first:
                first = joined.pop()[0]
            joined.append((first, last))
        return joined

    def highest_pci(self, technology: Technology) -> int | None:
        ranges = (span for pci_set in self.pci_sets.values() for span in pci_set.ranges(technology))
        return max((last for _, last in ranges), default=None)


@cache
def signed() -> Treaty:
    """The version that the Parties signed, which ships with the product."""
    text = files(__package__).joinpath("treaty.toml").read_text(encoding="utf-8")
    return load(Treaty, tomllib.loads(text))


def ranges_text(ranges: Iterable[PciRange]) -> str:
    return ", ".join(str(first) if first == last else f"{first}–{last}" for first, last in ranges)
