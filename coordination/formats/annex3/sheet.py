"""The Annex 3 sheet (item 3.3) as a workbook that a person and the product can both read."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date

from coordination.arrangement.cell import DIPOLE_GAIN_DB
from coordination.arrangement.check import Context
from coordination.formats import carried
from coordination.formats.annex3 import items as annex
from coordination.formats.antennas.cuts import CUTS
from coordination.formats.cell_table import read_entries
from coordination.formats.cell_table.cells import CellReader
from coordination.formats.exchange import Entry, Submission
from coordination.formats.problems import BadInput
from coordination.formats.table import Column, Headers, Sheet, UnknownHeaders, find_table
from coordination.formats.table.spreadsheet import Book
from coordination.formats.text import fold, shortened
from coordination.formats.values import day, number
from coordination.words import Statement, in_english

_HEADERS = Headers(annex.ITEMS)
_PATTERN_HEADER = ("Pattern checksum", "Antenna pattern", "Cut", "Points, as angle (°):attenuation (dB)")
_HEADING_ROWS = 20


@in_english()
def write_xlsx(submission: Submission) -> bytes:
    book = Book()
    rows = (annex.item_values(entry) for entry in submission.entries)
    book.add_table(
        "Annex 3",
        [item.header for item in annex.ITEMS],
        ([_typed(item, values.get(item.name, "")) for item in annex.ITEMS] for values in rows),
        above=[[annex.TITLE], *annex.heading(submission), []],
    )
    cuts = [
        (key, pattern.name, which, line)
        for key, pattern in carried.patterns_in(submission).items()
        for which in CUTS
        for line in carried.cut_lines(getattr(pattern, which))
    ]
    if cuts:
        book.add_table("Patterns", _PATTERN_HEADER, cuts)
    return book.save()


def _typed(item: Column, text: str) -> object:
    if text and item.name == "in_service":
        return date.fromisoformat(text)
    return float(text) if text and item.unit else text


def is_annex(sheets: Sequence[Sheet]) -> bool:
    """By its title, or by its own columns where someone has changed that."""
    marks = ({fold(annex.TITLE)}, {fold(_PATTERN_HEADER[0]), "action"})
    rows = ({fold(text) for text in row[:100]} for sheet in sheets for _, row in sheet.lines[:_HEADING_ROWS])
    return any(mark <= row for row in rows for mark in marks)


def read_annex(sheets: Sequence[Sheet], *, context: Context) -> Submission:
    try:
        table = find_table(sheets, _HEADERS)
    except UnknownHeaders as error:
        raise BadInput(error.problems) from None  # a mapping is for cell tables only
    reader = carried.EntryReader(CellReader(context), _cuts(sheets))

    def read(values: dict[str, str], place: Statement) -> Entry:
        remarks = tuple(filter(None, values.get("remarks", "").split(annex.REMARKS_PARTED_BY)))
        return replace(reader.read(_with_one_power(values), place), remarks=remarks)

    heading = _heading(sheets)
    sent_on = None
    with suppress(ValueError):
        sent_on = day(heading.get("sent_on", ""))
    empty = Submission(
        entries=(),
        form="sheet",
        sender=heading.get("sender", "").upper(),
        reference=heading.get("reference", ""),
        round=carried.read_round(heading.get("round", "")),
        sent_on=sent_on,
        email=heading.get("email", ""),
        itu_address_code=heading.get("itu_address_code", ""),
        itu_operating_agency=heading.get("itu_operating_agency", ""),
    )
    return read_entries(table, read, empty)


def _with_one_power(values: dict[str, str]) -> dict[str, str]:
    """The sheet shows e.r.p. beside e.i.r.p. If someone has changed only one, both stay and are refused."""
    with suppress(KeyError, ValueError):
        if abs(number(values["erp_dbw"]) + DIPOLE_GAIN_DB - number(values["eirp_dbw"])) < 0.011:
            return {**values, "erp_dbw": ""}
    return values


def _heading(sheets: Sequence[Sheet]) -> dict[str, str]:
    names = {fold(label): name for name, label in annex.HEADING.items()}
    rows = ([text for text in row if text] for sheet in sheets for _, row in sheet.lines[:_HEADING_ROWS])
    return {
        names[fold(row[0])]: shortened(row[1], 254) for row in rows if len(row) == 2 and fold(row[0]) in names
    }


def _cuts(sheets: Sequence[Sheet]) -> carried.CutLines:
    cuts = defaultdict(list)
    for sheet in sheets:
        for _, row in sheet.lines:
            filled = [text for text in row if text]
            if 3 <= len(filled) <= len(_PATTERN_HEADER) and filled[-2].lower() in CUTS:
                cuts[filled[0].lower(), filled[-2].lower()].append(filled[-1])
    return cuts
