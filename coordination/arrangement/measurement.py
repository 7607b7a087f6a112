"""Item 3.4: whether readings of field strength can carry a complaint, and their median."""

import math
import statistics
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache

from pydantic import AwareDatetime

from coordination.arrangement.treaty import Measurement, Treaty
from coordination.radio.geography import Geography

_ROUNDING_M = 1e-6  # in binary, 3.1 is a little more than 0.1 from 3
_PLACE_DECIMALS = 6  # positions that agree to about 0.1 m are one point


@dataclass(frozen=True, kw_only=True)
class Reading:
    """One measurement. The names are those of the readings table's columns."""

    latitude: float
    longitude: float
    height_m: float
    field_dbuv_m: float
    measured_at: AwareDatetime | date | None = None
    bandwidth_mhz: float | None = None

    @property
    def position(self) -> tuple[float, float]:
        return round(self.latitude, _PLACE_DECIMALS), round(self.longitude, _PLACE_DECIMALS)


@dataclass(frozen=True, kw_only=True)
class Point:
    """A reading, placed against the border."""

    number: int
    reading: Reading
    along_m: float  # of its foot on the border, from the western end
    distance_m: float
    faults: tuple[str, ...]  # why it does not count


@dataclass(frozen=True, kw_only=True)
class Judgement:
    treaty_version: int
    points: tuple[Point, ...]
    median_dbuv_m: float | None  # None where no reading counts
    span_m: float
    reasons: tuple[str, ...]  # why no complaint can rest on these readings

    @property
    def admissible(self) -> bool:
        return not self.reasons

    @property
    def readings(self) -> list[Reading]:
        return [point.reading for point in self.points]

    @property
    def counted(self) -> list[Point]:
        return [point for point in self.points if not point.faults]

    @property
    def places(self) -> int:
        return len({point.reading.position for point in self.counted})

    @property
    def left_out(self) -> list[str]:
        sentence = "Reading {} does not count: {}."
        return [sentence.format(p.number, ", and ".join(p.faults)) for p in self.points if p.faults]

    @property
    def bandwidths_mhz(self) -> list[float]:
        """Those that the counted readings state."""
        return sorted({mhz for point in self.counted if (mhz := point.reading.bandwidth_mhz)})

    @property
    def warnings(self) -> list[str]:
        if len({point.reading.bandwidth_mhz for point in self.counted}) < 2:
            return []
        return ["The readings do not all state the same bandwidth. Their median takes each as it stands."]


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """A level at the border, corrected by item 2.5, beside the median."""

    item: str
    about: str
    bandwidth_mhz: float
    level_dbuv_m: float
    excess_db: float  # negative under the level, which bars no complaint


def judge(readings: Iterable[Reading], treaty: Treaty, geography: Geography) -> Judgement:
    rule, project = treaty.measurement, cache(geography.project_on_border)
    points = []
    for number, reading in enumerate(readings, 1):
        along_m, distance_m = project(reading.latitude, reading.longitude)
        faults = tuple(_faults(reading, distance_m, rule))
        points.append(
            Point(number=number, reading=reading, along_m=along_m, distance_m=distance_m, faults=faults)
        )
    counted = [point for point in points if not point.faults]
    along = [point.along_m for point in counted]
    span_m = max(along) - min(along) if counted else 0.0
    return Judgement(
        treaty_version=treaty.version,
        points=tuple(points),
        median_dbuv_m=statistics.median(p.reading.field_dbuv_m for p in counted) if counted else None,
        span_m=span_m,
        reasons=tuple(_reasons(points, counted, span_m, rule)),
    )


def _faults(reading: Reading, distance_m: float, rule: Measurement) -> Iterator[str]:
    if abs(reading.height_m - rule.height_m) > rule.height_tolerance_m + _ROUNDING_M:
        yield (
            f"its height of {reading.height_m:g} m is more than {rule.height_tolerance_m:g} m"
            f" from {rule.height_m:g} m"
        )
    if distance_m > rule.border_distance_m + _ROUNDING_M:
        yield (
            f"it lies {math.ceil(distance_m):,} m from the border,"
            f" which is more than {rule.border_distance_m:g} m"
        )


def _reasons(
    points: Sequence[Point], counted: Sequence[Point], span_m: float, rule: Measurement
) -> Iterator[str]:
    places = len({point.reading.position for point in counted})
    if places < rule.points:
        if not counted:
            found = "None of the readings counts" if points else "There are no readings"
        else:
            found = f"The readings that count are from {places} {'point' if places == 1 else 'points'}"
        yield (
            f"{found}. Item {rule.item} asks for at least {rule.points} different points,"
            f" over at least {rule.span_m:g} m along the border."
        )
    elif span_m < rule.span_m - _ROUNDING_M:
        yield (
            f"The points span {span_text(span_m)} along the border."
            f" Item {rule.item} asks for at least {rule.span_m:g} m."
        )


def span_text(span_m: float) -> str:
    """Rounded down, so that a span which falls short never reads as the one required."""
    return f"{math.floor((span_m + _ROUNDING_M) * 10) / 10:,.1f} m"


def compare(judgement: Judgement, treaty: Treaty, suspected: str = "") -> list[Comparison]:
    """The levels that bind the suspected country's cells, or either's, in each bandwidth measured.

    Readings that state no bandwidth are compared in the Arrangement's own.
    """
    if judgement.median_dbuv_m is None:
        return []
    frees = [(level, "No coordination") for level in treaty.levels]
    frees += [(level, "Any PCI") for level in treaty.pci_levels]
    found = []
    for mhz in judgement.bandwidths_mhz or [treaty.reference_bandwidth_mhz]:
        for level, freedom in sorted(frees, key=lambda pair: -pair[0].dbuv_m):
            if level.line != "border" or suspected not in ("", *level.parties):
                continue
            about = f"{freedom}, {'synchronised' if level.synchronised else 'unsynchronised'}"
            if len(level.parties) == 1:
                about += f" in {treaty.parties[level.parties[0]].country}"
            corrected = level.dbuv_m + treaty.block_correction_db(mhz)
            found.append(
                Comparison(
                    item=level.item,
                    about=about,
                    bandwidth_mhz=mhz,
                    level_dbuv_m=corrected,
                    excess_db=judgement.median_dbuv_m - corrected,
                )
            )
    return found
