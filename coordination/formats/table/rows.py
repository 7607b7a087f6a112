"""Finds the table in a file and gives its rows under the columns' names."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import TypeVar

from coordination.formats import limits
from coordination.formats.problems import BadInput, Problem
from coordination.formats.table.column import Column
from coordination.formats.table.header import Headers, UnknownHeaders
from coordination.formats.table.sheets import Sheet, read_sheets
from coordination.formats.text import shortened
from coordination.formats.values import unit_named

T = TypeVar("T")

_TOTAL = re.compile(r"((grand )?totals?|kopā|kokku)(:.*| \d+( .*)?)?", re.IGNORECASE)
_PROSE = re.compile(r":( |$)| [^\W\d]+ ")
_SHIFTED = "The row has more values than the header. Put a value that holds the separator in quotation marks."
_SHORT = "The row has fewer values than the header. Check that the file is whole."


@dataclass(frozen=True)
class Row:
    place: str
    values: dict[str, str]  # by column name
    errors: tuple[Problem, ...] = ()  # values that the file itself fails to give

    def errors_with(self, found: Sequence[Problem]) -> list[Problem]:
        """This row's errors, and those `found` in its values that do not merely follow from them."""
        columns = {error.column for error in self.errors}
        return [*self.errors, *(p for p in found if p.column not in columns and "" not in columns)]


@dataclass
class Table:
    rows: list[Row] = field(default_factory=list)
    errors: list[Problem] = field(default_factory=list)  # in its headers
    warnings: list[Problem] = field(default_factory=list)

    def read(self, parse: Callable[[dict[str, str], str], T]) -> list[T]:
        """What `parse` makes of each row's values and place, or BadInput with the errors of every row."""
        results, errors = [], list(self.errors)
        in_doubt = {error.column for error in self.errors}
        for row in self.rows:
            found: Sequence[Problem] = ()
            try:
                results.append(parse(row.values, row.place))
            except BadInput as error:
                found = error.problems
            errors += row.errors_with([problem for problem in found if problem.column not in in_doubt])
        if errors:
            raise BadInput(errors)
        return results


def read_table(data: bytes, columns: Sequence[Column]) -> Table:
    """Reads CSV, xlsx, xls or ods."""
    headers = Headers(columns)
    return find_table(read_sheets(data, headers.rank), headers)


def find_table(sheets: Sequence[Sheet], headers: Headers) -> Table:
    """The rows of every sheet that has the required columns."""
    found = _header_rows(sheets, headers)
    whole = [(sheet, at) for sheet, at in found if not headers.missing(_header(sheet, at)[0])]
    if not whole:
        raise _unknown(*_likeliest(found, headers), headers)
    table = Table()
    for sheet, at in found:
        if any(sheet is other for other, _ in whole):
            _add_rows(table, sheet, at, headers, named=len(whole) > 1)
        elif headers.rank(sheet.lines[at][1]) > 3:
            lacking = ", ".join(column.name for column in headers.missing(_header(sheet, at)[0]))
            table.warnings.append(Problem(f"Sheet “{sheet.name}” was not read: it lacks {lacking}."))
    if len(whole) > 1:
        table.warnings.append(Problem(f"Read the sheets {_listed([sheet.name for sheet, _ in whole])}."))
    if len(table.rows) > limits.MAX_ROWS:
        raise limits.too_many()
    if not table.rows:
        raise BadInput("The table has a header and no rows. Fill in at least one.")
    return table


def describe_headers(data: bytes, columns: Sequence[Column]) -> UnknownHeaders:
    """A table's headers, with samples of their values and a guess at their meaning."""
    headers = Headers(columns)
    found = _header_rows(read_sheets(data, headers.rank), headers)
    return _unknown(*_likeliest(found, headers), headers)


def _header_rows(sheets: Sequence[Sheet], headers: Headers) -> list[tuple[Sheet, int]]:
    if found := [(sheet, _header_index(sheet, headers)) for sheet in sheets if sheet.lines]:
        return found
    raise BadInput("The file is empty.")


def _likeliest(found: Sequence[tuple[Sheet, int]], headers: Headers) -> tuple[Sheet, int]:
    return max(found, key=lambda s: (headers.rank(s[0].lines[s[1]][1]), len(s[0].lines[s[1]][1])))


def _unknown(sheet: Sheet, at: int, headers: Headers) -> UnknownHeaders:
    header, first = _header(sheet, at)
    return headers.unknown(sheet.place(sheet.lines[at][0]), header, sheet.lines[first : first + 50])


def _header_index(sheet: Sheet, headers: Headers) -> int:
    """The first row that names most columns or, where none names two, the first with most words."""
    top = [row for _, row in sheet.lines[: limits.HEADER_ROWS]]
    ranks = [headers.rank(row) for row in top]
    if max(ranks) < 2:
        ranks = [sum(value[:1].isalpha() for value in row) for row in top]
    return ranks.index(max(ranks))


def _header(sheet: Sheet, at: int) -> tuple[list[str], int]:
    """The headers, joined with a row of units under them, and the index of the first row of data."""
    header = sheet.lines[at][1]
    units = sheet.lines[at + 1][1] if at + 1 < len(sheet.lines) else []
    stated = [unit for unit in units if unit not in ("", "-", "–", *header)]
    has_numbers = any(unit[0].isdigit() for unit in stated)
    if has_numbers or sum(bool(unit_named(unit)) for unit in stated) <= len(stated) / 4:
        return header, at + 1
    pairs = zip_longest(header, units, fillvalue="")
    return [f"{name} ({unit})" if name and unit_named(unit) else name for name, unit in pairs], at + 2


def _add_rows(table: Table, sheet: Sheet, at: int, headers: Headers, *, named: bool) -> None:
    def place(number: int) -> str:
        return sheet.place(number) if named else f"row {number}"

    header, first = _header(sheet, at)
    if headers.doubts("", header):
        raise _unknown(sheet, at, headers)
    names = _column_indexes(table, header, headers, place(sheet.lines[at][0]))
    unnamed = [index for index, name in enumerate(header) if not name]
    width = max(names.values()) + 1
    table.warnings += sheet.warnings
    first += any(_repeats_header(row, headers) for _, row in sheet.lines[first : first + 1])
    for number, row in sheet.lines[first:]:
        if row == sheet.lines[at][1]:
            continue  # the header again, as where two lists were joined
        if _is_note(row, len(names)):
            text = shortened(next(filter(None, row)))
            table.warnings.append(Problem("Skipped as a note or a total.", place(number), value=text))
            continue
        errors = _errors(sheet, number, names, place(number))
        if any(row[len(header) :]):
            errors.append(Problem(_SHIFTED, place(number)))
        elif len(row) < width:
            table.warnings.append(Problem(_SHORT, place(number)))
        for index in [index for index in unnamed if index < len(row) and row[index]]:
            table.warnings.append(Problem(f"Column {index + 1} has no header, and was ignored."))
            unnamed.remove(index)
        values = {name: row[index] for name, index in names.items() if index < len(row)}
        if any(values.values()) or errors:
            table.rows.append(Row(place(number), values, tuple(errors)))


def _column_indexes(table: Table, header: list[str], headers: Headers, place: str) -> dict[str, int]:
    indexes = {}
    for name, ((index, match),) in headers.claims(header).items():
        indexes[name] = index
        if match.column and match.wrong_unit:
            message = f"The header says {match.unit}. Give this column in {match.column.unit}."
            table.errors.append(Problem(message, place, name, header[index]))
    unused = [text for index, text in enumerate(header) if text and index not in indexes.values()]
    if unknown := [text for text in unused if not headers.ignores(text)]:
        table.warnings.append(Problem(f"These columns are not known, and were ignored: {_listed(unknown)}."))
    return indexes


def _errors(sheet: Sheet, number: int, names: dict[str, int], place: str) -> list[Problem]:
    faults = ((name, sheet.faults.get((number, index))) for name, index in names.items() if sheet.faults)
    return [Problem(fault, place, name) for name, fault in faults if fault]


def _repeats_header(row: list[str], headers: Headers) -> bool:
    """Forms often give the header again in another language, or number its columns."""
    filled = [value for value in row if value]
    numbered = filled == [str(count) for count in range(1, len(filled) + 1)]
    return len(filled) > 4 and (numbered or headers.rank(row) > len(filled) * 2 / 3)


def _is_note(row: list[str], columns: int) -> bool:
    filled = [value for value in row if value]
    if not filled:
        return False
    if _TOTAL.fullmatch(filled[0]):
        return not any(value[0].isalpha() for value in filled[1:])
    if len(filled) <= 2 and all(value[0].isalpha() for value in filled) and _PROSE.search(filled[0]):
        return True  # as "Prepared by: J. Bērziņš"
    return filled[0].startswith("#") and len(filled) <= columns / 3


def _listed(names: Sequence[str]) -> str:
    return ", ".join(f"“{shortened(name)}”" for name in names)
