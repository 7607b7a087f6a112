"""The conditions of an agreement: text for people, and limits that are checked."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import Any

from coordination.arrangement.assessment import Assessment
from coordination.arrangement.cell import Cell
from coordination.arrangement.storage import dump, load
from coordination.words import Statement, say

_ROUNDING = 1e-6  # a power that was converted from e.r.p. or dBm may miss its limit by this much
_STATED_TILT_DEG = 2  # a stated electrical tilt is believed if the pattern's beam lies this near to it


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Equal passes. Power and fields are those of the whole block."""

    max_eirp_dbw: float | None = None
    min_downtilt_deg: float | None = None  # electrical and mechanical together
    azimuth_range_deg: tuple[float, float] | None = None  # clockwise from the first to the second
    max_height_m: float | None = None
    allowed_pcis: tuple[int, ...] | None = None
    max_border_dbuv_m: float | None = None
    max_inner_dbuv_m: float | None = None
    last_date: date | None = None

    def __bool__(self) -> bool:
        return any(limit is not None for limit in vars(self).values())

    @classmethod
    def from_json(cls, data: object) -> "Limits":
        return load(cls, data)

    def as_json(self) -> dict[str, Any]:
        """Only the limits that are set, so that no limits are `{}`."""
        return {name: limit for name, limit in dump(self).items() if limit is not None}

    def expired(self, today: date) -> bool:
        return self.last_date is not None and today > self.last_date


@dataclass(frozen=True)
class Conditions:
    text: str = ""
    limits: Limits = Limits()

    @property
    def only_text(self) -> bool:
        return bool(self.text) and not self.limits

    @property
    def parts(self) -> list[Statement | str]:
        """A statement of each limit, and then the text."""
        return [*_sentences(self.limits), *filter(None, [self.text])]

    @property
    def wording(self) -> str:
        return " ".join(map(str, self.parts))


def _sentences(limits: Limits) -> Iterator[Statement]:
    if limits.max_eirp_dbw is not None:
        yield say("agreed_limit.eirp", limit=limits.max_eirp_dbw)
    if limits.min_downtilt_deg is not None:
        yield say("agreed_limit.downtilt", limit=limits.min_downtilt_deg)
    if limits.azimuth_range_deg is not None:
        first, last = limits.azimuth_range_deg
        yield say("agreed_limit.azimuth", first=first, last=last)
    if limits.max_height_m is not None:
        yield say("agreed_limit.height", limit=limits.max_height_m)
    if limits.allowed_pcis is not None:
        yield say("agreed_limit.pcis", allowed=pci_ranges(limits.allowed_pcis))
    if (field := limits.max_border_dbuv_m) is not None:
        yield say("agreed_limit.border_field", limit=field)
    if (field := limits.max_inner_dbuv_m) is not None:
        yield say("agreed_limit.inner_field", limit=field)
    if limits.last_date is not None:
        yield say("agreed_limit.last_date", day=limits.last_date)


def breaches(limits: Limits, cell: Cell, assessment: Assessment, today: date) -> list[Statement]:
    """One statement for each limit that the cell does not meet. What it does not state meets no limit."""
    return [*_antenna_breaches(limits, cell), *_other_breaches(limits, cell, assessment, today)]


def _antenna_breaches(limits: Limits, cell: Cell) -> Iterator[Statement]:
    if _over(cell.eirp_dbw, most := limits.max_eirp_dbw):
        yield say("breach.eirp", value=cell.eirp_dbw, limit=most)
    if (least := limits.min_downtilt_deg) is not None and _over(least, tilt := downtilt_deg(cell)):
        yield say("breach.downtilt", value=tilt, limit=least)
    if limits.azimuth_range_deg is not None:
        first, last = limits.azimuth_range_deg
        if cell.azimuth_deg is None:
            yield say("breach.no_azimuth", first=first, last=last)
        elif not _between(cell.azimuth_deg, first, last):
            yield say("breach.azimuth", value=cell.azimuth_deg, first=first, last=last)
    if _over(cell.height_m, most := limits.max_height_m):
        yield say("breach.height", value=cell.height_m, limit=most)


def _other_breaches(limits: Limits, cell: Cell, assessment: Assessment, today: date) -> Iterator[Statement]:
    if limits.allowed_pcis is not None:
        if not cell.pci:
            yield say("breach.no_pci", allowed=pci_ranges(limits.allowed_pcis))
        elif others := tuple(set(cell.pci) - set(limits.allowed_pcis)):
            yield say("breach.pcis", others=pci_ranges(others), allowed=pci_ranges(limits.allowed_pcis))
    if _over(field := assessment.border.worst.field_dbuv_m, most := limits.max_border_dbuv_m):
        yield say("breach.border_field", value=field, limit=most)
    if _over(field := assessment.inner.worst.field_dbuv_m, most := limits.max_inner_dbuv_m):
        yield say("breach.inner_field", value=field, limit=most)
    if limits.last_date and limits.expired(today):
        yield say("breach.ended", day=limits.last_date)


def downtilt_deg(cell: Cell) -> float:
    """A pattern file holds its own electrical tilt, which goes before a stated one that contradicts it."""
    electrical = cell.electrical_tilt_deg
    if cell.pattern:
        ahead = [((angle + 180) % 360 - 180, loss) for angle, loss in cell.pattern.vertical]
        beam = min(((loss, angle) for angle, loss in ahead if abs(angle) <= 90), default=(0, 0))[1]
        if electrical is None or abs(electrical - beam) > _STATED_TILT_DEG:
            electrical = beam
    return (electrical or 0) + (cell.mechanical_tilt_deg or 0)


def pci_ranges(pcis: tuple[int, ...]) -> str:
    """As in "0-83, 100"."""
    runs = groupby(enumerate(sorted(set(pcis))), key=lambda pair: pair[1] - pair[0])
    numbers = ([pci for _, pci in run] for _, run in runs)
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in numbers)


def _over(value: float, most: float | None) -> bool:
    return most is not None and value > most + _ROUNDING


def _between(azimuth_deg: float, first: float, last: float) -> bool:
    width = 360 if last - first == 360 else (last - first) % 360
    return (azimuth_deg - first + _ROUNDING) % 360 <= width + 2 * _ROUNDING
