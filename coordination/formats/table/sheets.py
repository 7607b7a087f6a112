"""A CSV file or a workbook as sheets of text."""

import csv
import io
import json
import re
import subprocess
import sys
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import islice
from pathlib import Path

from coordination.formats import limits
from coordination.formats.problems import BadInput, Problem, at_row
from coordination.formats.text import decode, is_unicode, one_line
from coordination.formats.workbook.common import ERROR, NO_RESULT, NOT_CALCULATED
from coordination.words import Statement, say

Line = tuple[int, list[str]]
"""A row's number as a spreadsheet shows it, and its values."""

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_MAX_LINES = limits.MAX_ROWS + limits.HEADER_ROWS
_DELIMITERS = ",;\t|"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_WORKBOOK_SECONDS = 60
_ROOT = Path(__file__).resolve().parents[3]  # from which Python finds this copy of the package
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table)", re.IGNORECASE)
_FAULTS = {
    ERROR: say("sheet.formula_error"),
    NO_RESULT: say("sheet.formula_without_result"),
    NOT_CALCULATED: say("sheet.formula_not_calculated"),
}
_NOT_A_TABLE = say("sheet.not_a_table")
# What keeps a value text in Excel: ="0012", or an apostrophe before a formula's first sign.
_KEPT_AS_TEXT = re.compile(r"""="([^"]*)"|'( ?[-=+@].*|[\d.,: ]+)""")


@dataclass(frozen=True)
class Sheet:
    name: str  # empty for a CSV file
    lines: list[Line]  # without the empty ones
    faults: dict[tuple[int, int], Statement] = field(default_factory=dict)  # by row number and column index
    warnings: tuple[Problem, ...] = ()
    hidden: bool = False  # and so without its lines
    remarks: tuple[tuple[int, str], ...] = ()  # by column index: comments, and the words of number formats

    def place(self, number: int) -> Statement:
        return at_row(number, self.name)


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, OLE))


def read_sheets(data: bytes, rank: Callable[[list[str]], int] = len) -> list[Sheet]:
    """A file's sheets. `rank` says how much a row is like the header, which settles the delimiter."""
    limits.check_size(data)
    return _read_workbook(data) if is_workbook(data) else [_read_csv(data, rank)]


def _read_csv(data: bytes, rank: Callable[[list[str]], int]) -> Sheet:
    text = decode(data)
    if data.startswith(b"%PDF") or text.count("\x00", 0, 4096) > 3:
        raise BadInput(_NOT_A_TABLE)
    if _MARKUP.match(text):
        raise BadInput(say("sheet.markup"))

    @cache
    def fit(delimiter: str) -> tuple[int, int]:
        try:
            top = [row for _, row in islice(_csv_lines(text[:200_000], delimiter), limits.HEADER_ROWS)]
        except BadInput:
            return 0, 0
        return max(map(rank, top), default=0), sum(map(len, top))

    # One that is not in the text leaves a single column, so it is tried only where no other finds two.
    present = [delimiter for delimiter in _DELIMITERS if delimiter in text]
    delimiter = max(present if any(fit(each)[0] > 1 for each in present) else _DELIMITERS, key=fit)
    lines = list(islice(_csv_lines(text, delimiter), _MAX_LINES + 1))
    if len(lines) > _MAX_LINES:
        raise limits.too_many()
    warnings = []
    if not is_unicode(data):
        warnings.append(Problem(say("sheet.not_unicode")))
    return Sheet("", [(n, _csv_values(n, row, delimiter)) for n, row in lines], warnings=tuple(warnings))


def _csv_lines(text: str, delimiter: str) -> Iterator[Line]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    number = 0
    try:
        for number, row in enumerate(reader, 1):
            if "".join(row).strip():
                yield number, row
    except csv.Error:
        raise _open_quote(number + 1) from None


def _csv_values(number: int, row: list[str], delimiter: str) -> list[str]:
    if len(row) > limits.MAX_COLUMNS:
        if "".join(row[limits.MAX_COLUMNS :]).strip():
            raise BadInput([Problem(say("sheet.too_wide", most=limits.MAX_COLUMNS), at_row(number))])
        del row[limits.MAX_COLUMNS :]
    for index, value in enumerate(row):
        if "\n" in value and value.partition("\n")[2].count(delimiter) >= max(3, len(row) - 1):
            raise _open_quote(number)  # or the rows that it swallowed would be lost unseen
        value = one_line(value)
        if value.startswith(("=", "'")) and (kept := _KEPT_AS_TEXT.fullmatch(value)):
            value = (kept[1] or kept[2] or "").strip()
        row[index] = value
    return row


def _open_quote(number: int) -> BadInput:
    message = say("sheet.open_quote")
    return BadInput([Problem(message, at_row(number))])


def _read_workbook(data: bytes) -> list[Sheet]:
    if data.startswith(ZIP):
        _check_package(data)
    # Calamine allocates the whole rectangle between a sheet's corners and aborts the process when it
    # cannot, which a file of 2 kB can bring about. So it runs in a process of its own.
    try:
        done = _run_module("coordination.formats.workbook", [str(_MAX_LINES)], data)
        done.check_returncode()
    except (subprocess.CalledProcessError, subprocess.TimeoutExpired) as error:
        raise BadInput(say("sheet.unreadable")) from error
    result = json.loads(done.stdout)
    if result == "too long":
        raise limits.too_many()
    if result == "locked":
        raise BadInput(say("sheet.locked"))
    return [
        Sheet(
            one_line(sheet["name"]),
            [(number, list(map(one_line, row))) for number, row in sheet["lines"]],
            {(number, index): _FAULTS[fault] for number, index, fault in sheet["faults"]},
            hidden=sheet["hidden"],
            remarks=tuple((index, one_line(text)) for index, text in sheet["remarks"]),
        )
        for sheet in result
    ]


def _run_module(module: str, args: list[str], data: bytes) -> subprocess.CompletedProcess[bytes]:
    command = [sys.executable, "-m", module, *args]
    return subprocess.run(command, input=data, cwd=_ROOT, capture_output=True, timeout=_WORKBOOK_SECONDS)


def _check_package(data: bytes) -> None:
    try:
        parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise BadInput(say("sheet.cut_short")) from error
    if sum(part.file_size for part in parts) > limits.MAX_UNPACKED_BYTES:
        most = limits.MAX_UNPACKED_BYTES // limits.MEGABYTE
        raise BadInput(say("sheet.too_large", megabytes=most))
    if not _WORKBOOK_PARTS & {part.filename for part in parts}:
        raise BadInput(_NOT_A_TABLE)
