"""Item 3.4: whether readings of field strength can carry a complaint, and their median."""

import math
import statistics
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache

from pydantic import AwareDatetime

from coordination.arrangement.treaty import Level, Measurement, Treaty
from coordination.radio.geography import Geography
from coordination.words import Statement, figure, say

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
    faults: tuple[Statement, ...]  # why it does not count


@dataclass(frozen=True, kw_only=True)
class Judgement:
    treaty_version: int
    points: tuple[Point, ...]
    median_dbuv_m: float | None  # None where no reading counts
    span_m: float
    reasons: tuple[Statement, ...]  # why no complaint can rest on these readings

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
    def left_out(self) -> list[Statement]:
        return [_left_out(point.number, *point.faults) for point in self.points if point.faults]

    @property
    def bandwidths_mhz(self) -> list[float]:
        """Those that the counted readings state."""
        return sorted({mhz for point in self.counted if (mhz := point.reading.bandwidth_mhz)})

    @property
    def warnings(self) -> list[Statement]:
        if len({point.reading.bandwidth_mhz for point in self.counted}) < 2:
            return []
        return [say("median_rule.mixed_bandwidths")]


@dataclass(frozen=True, kw_only=True)
class LevelComparison:
    """A level at the border, corrected by item 2.5, beside the median."""

    item: str
    about: Statement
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


def _faults(reading: Reading, distance_m: float, rule: Measurement) -> Iterator[Statement]:
    if abs(reading.height_m - rule.height_m) > rule.height_tolerance_m + _ROUNDING_M:
        yield say(
            "reading_fault.height",
            height=reading.height_m,
            tolerance=rule.height_tolerance_m,
            required=rule.height_m,
        )
    if distance_m > rule.border_distance_m + _ROUNDING_M:
        yield say("reading_fault.distance", distance=math.ceil(distance_m), most=rule.border_distance_m)


def _left_out(number: int, fault: Statement, second: Statement | None = None) -> Statement:
    if second:
        return say("median_rule.left_out_twice", number=number, first=fault, second=second)
    return say("median_rule.left_out", number=number, fault=fault)


def _reasons(
    points: Sequence[Point], counted: Sequence[Point], span_m: float, rule: Measurement
) -> Iterator[Statement]:
    places = len({point.reading.position for point in counted})
    asked = {"item": rule.item, "points": rule.points, "span": rule.span_m}
    if not counted:
        yield say("median_rule.none_counts" if points else "median_rule.no_readings", **asked)
    elif places < rule.points:
        yield say("median_rule.too_few_points", count=places, **asked)
    elif span_m < rule.span_m - _ROUNDING_M:
        yield say("median_rule.short_span", found=_rounded_down(span_m), item=rule.item, span=rule.span_m)


def _rounded_down(span_m: float) -> float:
    """So that a span which falls short never reads as the one required."""
    return math.floor((span_m + _ROUNDING_M) * 10) / 10


def span_text(span_m: float) -> str:
    return f"{figure(_rounded_down(span_m), ',.1f')} m"


def compare(judgement: Judgement, treaty: Treaty, suspected: str = "") -> list[LevelComparison]:
    """The levels that bind the suspected country's cells, or either's, in each bandwidth measured.

    Readings that state no bandwidth are compared in the Arrangement's own.
    """
    if judgement.median_dbuv_m is None:
        return []
    frees = [(level, "no_coordination") for level in treaty.levels]
    frees += [(level, "any_pci") for level in treaty.pci_levels]
    found = []
    for mhz in judgement.bandwidths_mhz or [treaty.reference_bandwidth_mhz]:
        for level, freedom in sorted(frees, key=lambda pair: -pair[0].dbuv_m):
            if level.line != "border" or suspected not in ("", *level.parties):
                continue
            corrected = level.dbuv_m + treaty.block_correction_db(mhz)
            found.append(
                LevelComparison(
                    item=level.item,
                    about=_level_for(freedom, level, treaty),
                    bandwidth_mhz=mhz,
                    level_dbuv_m=corrected,
                    excess_db=judgement.median_dbuv_m - corrected,
                )
            )
    return found


def _level_for(freedom: str, level: Level, treaty: Treaty) -> Statement:
    kind = f"level_for.{freedom}_{'synchronised' if level.synchronised else 'unsynchronised'}"
    return (
        say(f"{kind}_in", country=treaty.country(level.parties[0])) if len(level.parties) == 1 else say(kind)
    )
