"""The limits of conditions as people type them. Forms, options, tables and JSON all go by this list."""

import re
from collections.abc import Mapping
from dataclasses import replace

from coordination.arrangement.cell import Technology
from coordination.arrangement.conditions import Limits, pci_ranges
from coordination.arrangement.treaty import signed
from coordination.formats.problems import BadInput, Problem
from coordination.formats.table.column import Column, Record, between
from coordination.formats.values import day, value_text
from coordination.words import Refusal, mark, say

_LONGEST = 6000  # enough for every PCI, one by one
_TO = r"\s*(?:-|–|\.\.|to)\s*"


def _azimuth_range(text: str) -> tuple[float, float]:
    ends = re.split(rf"{_TO}|\s+", text[:60])
    if len(ends) != 2 or not all(ends):
        raise Refusal(say("limit_text.not_azimuths"))
    first, last = map(between(0, 360, "°"), ends)
    return first, last


def _pcis(text: str) -> tuple[int, ...]:
    highest = signed().highest_pci(Technology.NR) or 0
    pcis: set[int] = set()
    for part in re.split(r"[\s,;]+", re.sub(_TO, "-", " ".join(text.split())).strip(",;")):
        match = re.fullmatch(r"(\d{1,4})(?:-(\d{1,4}))?", part, re.ASCII)
        if not match or not int(match[1]) <= int(match[2] or match[1]) <= highest:
            raise Refusal(say("limit_text.not_pcis", most=highest))
        pcis.update(range(int(match[1]), int(match[2] or match[1]) + 1))
    return tuple(sorted(pcis))


_FIELD = between(-50, 200, "dBµV/m")
LIMITS = (
    Column("max_eirp_dbw", mark("Highest e.i.r.p."), "dBW", parse=between(-30, 70, "dBW")),
    Column(
        "min_downtilt_deg",
        mark("Least downtilt"),
        "°",
        mark("Electrical plus mechanical."),
        parse=between(-30, 90, "°"),
    ),
    Column(
        "azimuth_range_deg",
        mark("Range of azimuths"),
        "°",
        mark("Clockwise, as in 350-20."),
        parse=_azimuth_range,
    ),
    Column("max_height_m", mark("Greatest height"), "m", mark("Above ground."), parse=between(0, 1000, "m")),
    Column("allowed_pcis", mark("Allowed PCIs"), help=mark("As in 12, 84-167."), parse=_pcis),
    Column(
        "max_border_dbuv_m",
        mark("Highest field, border"),
        "dBµV/m",
        mark("Of the whole block."),
        parse=_FIELD,
    ),
    Column(
        "max_inner_dbuv_m",
        mark("Highest field, inner line"),
        "dBµV/m",
        mark("Of the whole block."),
        parse=_FIELD,
    ),
    Column("last_date", mark("Last date"), help=mark("The agreement ends after this day."), parse=day),
)


def read_limits(texts: Mapping[str, str]) -> Limits:
    """From each limit's text, by its name. Raises BadInput with every problem."""
    if long := [column.name for column in LIMITS if len(texts.get(column.name, "")) > _LONGEST]:
        raise BadInput(Problem(say("limit_text.too_long"), column=name) for name in long)
    record = Record(LIMITS, {name: text.strip() for name, text in texts.items()})
    if record.errors:
        raise BadInput(record.errors)
    return Limits(**record.values)


def limits_from_json(values: Mapping[str, object]) -> Limits:
    """From another program, under the same rules. A limit that is not known is refused, never dropped."""
    if unknown := sorted(set(values) - {column.name for column in LIMITS}):
        raise BadInput(Problem(say("limit_text.unknown"), column=name) for name in unknown)
    return read_limits({name: _text(value) for name, value in values.items()})


def _text(value: object) -> str:
    if isinstance(value, list | tuple):
        return " ".join(map(value_text, value)) or "[]"  # an empty list is no way to say "no limit"
    return value_text(value)


def limit_texts(limits: Limits) -> dict[str, str]:
    """What `read_limits` reads back."""
    plain = replace(limits, azimuth_range_deg=None, allowed_pcis=None)
    return {name: value_text(limit) for name, limit in vars(plain).items()} | {
        "azimuth_range_deg": "-".join(map(value_text, limits.azimuth_range_deg or ())),
        "allowed_pcis": pci_ranges(limits.allowed_pcis or ()),
    }
