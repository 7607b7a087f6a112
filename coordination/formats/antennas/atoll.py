"""Atoll's table of antennas, as text or in a workbook. Each row holds a pattern in one value."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from coordination.arrangement.cell import DIPOLE_GAIN_DB
from coordination.formats import limits
from coordination.formats.antennas.catalogue import Catalogue, figure
from coordination.formats.antennas.cuts import CUTS, MAX_POINTS, measured_cut
from coordination.formats.problems import BadInput, Problem
from coordination.formats.table import Sheet
from coordination.formats.text import fold, shortened
from coordination.radio.pattern import Pattern
from coordination.words import Statement, say

FORM = "Atoll antenna table"

_KINDS = dict(zip("01", CUTS, strict=True))
_BEGINS = re.compile(r"2 [01] 0+([.,]0+)? \d+ ")
_DAMAGED = say("pattern_file.atoll_damaged")


def rank(row: Sequence[str]) -> int:
    """How much a row is like the table's header."""
    return len({"name", "pattern"} & set(map(fold, row)))


def read_table(sheets: Sequence[Sheet]) -> Catalogue:
    catalogue = Catalogue(FORM)
    for sheet in sheets:
        for place, row in _rows(sheet):
            name = row.get("name") or str(place)
            catalogue.add(name, partial(_pattern, name, row, place))
    return catalogue


def _rows(sheet: Sheet) -> Iterator[tuple[Statement, dict[str, str]]]:
    top = enumerate(sheet.lines[: limits.HEADER_ROWS])
    start = next((index for index, (_, row) in top if rank(row) == 2), None)
    if start is not None:
        headers = list(map(fold, sheet.lines[start][1]))
        for number, row in sheet.lines[start + 1 :]:
            if rank(row) < 2:
                yield sheet.place(number), dict(zip(headers, row, strict=False))


def _pattern(name: str, row: Mapping[str, str], place: Statement) -> Pattern:
    text = row.get("pattern", "")
    if not _BEGINS.match(text):
        message = say("pattern_file.atoll_other_cuts")
        raise BadInput([Problem(message, place, "Pattern", shortened(text, 20))])
    points = dict(_cuts(text.split()[1:], place))
    if len(points) != len(CUTS):
        raise BadInput([Problem(_DAMAGED, place)])
    horizontal, vertical = (measured_cut(which, points[which], place) for which in CUTS)
    return Pattern(
        name=shortened(name, 200),
        horizontal=horizontal,
        vertical=vertical,
        frequency_mhz=_frequency_mhz(row),
        gain_dbi=_gain_dbi(row),
    )


def _cuts(words: list[str], place: Statement) -> Iterator[tuple[str, list[tuple[Statement, str]]]]:
    """Each cut is its kind, the angle of its plane, a count, and so many angles with their attenuations.

    The count of cross-polar cuts and those cuts follow, and are not needed.
    """
    for _ in CUTS:
        kind, plane, count = [*words[:3], "", "", ""][:3]
        size = 2 * int(count) if re.fullmatch(r"[0-9]{1,5}", count) else -1
        values, words = words[3 : 3 + size], words[3 + size :]
        if kind not in _KINDS or figure(plane) != 0 or not len(values) == size <= 2 * MAX_POINTS:
            raise BadInput([Problem(_DAMAGED, place)])
        yield _KINDS[kind], [(place, " ".join(values[at : at + 2])) for at in range(0, size, 2)]
    if words and not (words == ["0"] or (words[0] in ("1", "2") and len(words) > 4)):
        raise BadInput([Problem(_DAMAGED, place)])


def _frequency_mhz(row: Mapping[str, str]) -> float | None:
    if stated := figure(row.get("frequency") or row.get("frequencymhz")):
        return stated
    edges = [figure(row.get(f"{end}frequencymhz") or row.get(f"f{end}")) for end in ("min", "max")]
    known = [mhz for mhz in edges if mhz]
    return sum(known) / len(known) if known else None


def _gain_dbi(row: Mapping[str, str]) -> float | None:
    if (dbd := figure(row.get("gaindbd"))) is not None:
        return round(dbd + DIPOLE_GAIN_DB, 6)
    return figure(row.get("gaindbi") or row.get("gain"))
