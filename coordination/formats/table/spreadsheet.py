"""Writes tables as xlsx and CSV. Users' text stays text: it never becomes a formula.

openpyxl is imported only once a workbook is written, since it takes longer to load than a check to run.
"""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from itertools import chain, islice
from typing import Any

from coordination.formats.text import one_line, printable
from coordination.formats.values import value_text

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

_FORMULA_STARTS = ("=", "+", "-", "@")
_SIGNED_NUMBER = re.compile(r"[+-]\d+(\.\d+)?(e[+-]\d+)?")
_EXCEL_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
_ROWS_MEASURED = 200
_A4 = 9

Row = Sequence[object]


def write_csv(header: Sequence[str], rows: Iterable[Row]) -> bytes:
    """UTF-8 with the mark by which Excel knows it."""
    output = io.StringIO()
    csv.writer(output).writerows([_csv_text(value) for value in row] for row in chain([header], rows))
    return output.getvalue().encode("utf-8-sig")


def write_xlsx(header: Sequence[str], rows: Iterable[Row], title: str = "Sheet") -> bytes:
    """One sheet, named `title`. Numbers and dates keep their type; a time is shown in its own zone."""
    book = Book()
    book.add_table(title, header, rows)
    return book.save()


class Book:
    """A workbook that is written row by row, so that its size costs no memory."""

    def __init__(self) -> None:
        from openpyxl import Workbook

        self._book = Workbook(write_only=True)
        self._book.properties.creator = "coordination"

    def add_sheet(self, title: str, widths: Iterable[float]) -> Any:
        from openpyxl.utils import get_column_letter
        from openpyxl.worksheet.page import PrintPageSetup

        name = one_line(re.sub(r"[\[\]:*?/\\']", " ", title))[:31] or "Sheet"
        sheet = self._book.create_sheet(name)
        sheet.page_setup = PrintPageSetup(orientation="landscape", paperSize=_A4, scale=70)
        for index, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(index)].width = width
        return sheet

    def add_table(
        self, title: str, header: Sequence[str], rows: Iterable[Row], *, above: Sequence[Row] = ()
    ) -> None:
        """A table with a filter under a header that stays in view, and is printed on every page.

        The rows `above` it are a title and then pairs of a label and a value.
        """
        from openpyxl.utils import get_column_letter

        from coordination.formats.table.styles import HEADER, LABEL, TITLE

        rows = iter(rows)
        first = list(islice(rows, _ROWS_MEASURED))
        sheet = self.add_sheet(title, _widths(header, [*first, *(row[:1] for row in above[1:])]))
        header_row = len(above) + 1
        sheet.freeze_panes = f"B{header_row + 1}"
        sheet.print_title_rows, sheet.print_title_cols = f"{header_row}:{header_row}", "A:A"
        sheet.row_dimensions[header_row].height = 48
        for index, row in enumerate(above):
            label = [styled(sheet, value, LABEL if index else TITLE) for value in row[:1]]
            sheet.append(label + [styled(sheet, value_text(value), {}) for value in row[1:]])
        sheet.append([styled(sheet, name, HEADER) for name in header])
        last_row = header_row
        for row in chain(first, rows):
            sheet.append([_xlsx_value(sheet, value) for value in row])
            last_row += 1
        sheet.auto_filter.ref = f"A{header_row}:{get_column_letter(max(len(header), 1))}{last_row}"

    def save(self) -> bytes:
        output = io.BytesIO()
        self._book.save(output)
        return output.getvalue()


def styled(sheet: Any, value: object, style: dict[str, Any]) -> Any:
    """A cell of text."""
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, _xlsx_text(str(value)))
    cell.data_type = "s"
    for name, setting in style.items():
        setattr(cell, name, setting)
    return cell


def _xlsx_text(text: str) -> str:
    return _EXCEL_ESCAPE.sub("_x005F_", printable(text))


def _xlsx_value(sheet: Any, value: object) -> object:
    if value is None or value == "":
        return None
    if isinstance(value, datetime):
        return value.replace(tzinfo=None)
    if isinstance(value, int | date) and not isinstance(value, bool):
        return value
    # openpyxl writes 16 digits, so the rare number that needs 17 is kept exact as text.
    if isinstance(value, float) and math.isfinite(value) and float(f"{value:.16g}") == value:
        return value
    text = value_text(value)
    if text.startswith((*_FORMULA_STARTS, "#")):
        return styled(sheet, text, {"quotePrefix": True})
    return _xlsx_text(text)


def _csv_text(value: object) -> str:
    text = printable(value_text(value))
    if text.lstrip().startswith(_FORMULA_STARTS) and not _SIGNED_NUMBER.fullmatch(text):
        return f"'{text}"
    return text


def _widths(header: Sequence[str], rows: Sequence[Row]) -> list[float]:
    widths = []
    for index, name in enumerate(header):
        lengths = [len(value_text(row[index])) for row in rows if index < len(row)]
        longest_word = max(map(len, str(name).split()), default=0)
        widths.append(min(max(7, longest_word + 2, len(name) / 2.5, *lengths) + 2, 60))
    return widths
