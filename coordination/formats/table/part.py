"""One sheet of a table: its columns, its rows of data, and the rows that hold none."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from coordination.formats.table.column import BLANKS
from coordination.formats.table.fields import Field, Neighbours, Present, figure_in
from coordination.formats.table.header import KnownBy
from coordination.formats.table.mapping import Headers
from coordination.formats.table.notes import notes_in, under_notes
from coordination.formats.table.rivals import among_neighbours
from coordination.formats.table.sheets import Line, Sheet
from coordination.formats.table.titles import Header, find_header, is_figure
from coordination.formats.text import shortened
from coordination.words import Statement, say

TITLE, HEADER, NOTE = say("account.title"), say("account.header"), say("account.note")

_TOTAL = re.compile(r"((grand )?totals?|kopā|kokku)(:.*| \d+( .*)?)?", re.IGNORECASE)
_PROSE = re.compile(r":( |$)| [^\W\d]+ ")
_FOOTNOTE = re.compile(r"[*†¹²³]|\(?\d\)")
_LIKE_A_REF = re.compile(r"\S*\d\S*")
_ROWS_COMPARED = 20
_ROUNDING = 0.01


@dataclass(eq=False)
class TablePart:
    sheet: Sheet
    header: Header
    fields: list[Field]
    data: list[Line] = field(default_factory=list)
    others: dict[int, Statement] = field(default_factory=dict)  # by row number, what a row is instead
    continues: "TablePart | None" = None

    @property
    def present(self) -> Present:
        return frozenset(each.name for each in self.fields if each.match)

    @property
    def place(self) -> Statement:
        first = self.continues or self
        return first.sheet.place(first.sheet.lines[first.header.main][0])

    @property
    def notes(self) -> list[Line]:
        return [line for line in self.sheet.lines if self.others.get(line[0]) == NOTE]


def read_part(sheet: Sheet, headers: Headers) -> TablePart:
    header = find_header(sheet.lines, headers.vocabulary, headers.rank)
    part = TablePart(sheet, header, [])
    for index, (number, _) in enumerate(sheet.lines[: header.end]):
        part.others[number] = TITLE if index < header.start else HEADER
    _sort_rows(part, sheet.lines[header.end :], [row for _, row in sheet.lines[header.start : header.end]])
    part.fields = [
        headers.field(sheet.name, title, values_at(part.data, title.index)) for title in header.titles
    ]
    return part


def continuation(sheet: Sheet, before: TablePart) -> TablePart | None:
    """A sheet without a header, as more rows of the one before, if it has figures in the same columns."""
    first = before.continues or before
    part = TablePart(sheet, first.header, first.fields, continues=first)
    _sort_rows(part, sheet.lines, [])
    numeric = [
        each.title.index
        for each in first.fields
        if each.match
        and len(each.values) == len(first.data)
        and all(map(is_figure, each.values[:_ROWS_COMPARED]))
    ]
    for _, row in part.data[:_ROWS_COMPARED]:
        figures = sum(index < len(row) and is_figure(row[index]) for index in numeric)
        if figures >= max(2, len(numeric) * 2 / 3):
            return part
    return None


def values_at(lines: Sequence[Line], index: int) -> tuple[str, ...]:
    return tuple(row[index] for _, row in lines if index < len(row) and row[index] not in BLANKS)


def _sort_rows(part: TablePart, lines: Sequence[Line], header_rows: Sequence[list[str]]) -> None:
    for number, row in lines:
        if row in header_rows:
            part.others[number] = HEADER  # again, as where two lists were joined
        elif _is_note(row, len(part.header.titles)):
            part.others[number] = NOTE
        else:
            part.data.append((number, row))


def _is_note(row: list[str], columns: int) -> bool:
    filled = [value for value in row if value]
    if not filled:
        return True
    if _TOTAL.fullmatch(filled[0]):
        return not any(value[0].isalpha() for value in filled[1:])
    if len(filled) <= 2 and not is_figure(filled[-1]) and _FOOTNOTE.match(filled[0]):
        return True
    if len(filled) == 1 and columns > 1 and not _LIKE_A_REF.fullmatch(filled[0]):
        return True  # a lone ref is a cell that lacks its values, and no label
    if len(filled) <= 2 and all(value[0].isalpha() for value in filled) and _PROSE.search(filled[0]):
        return columns > 2  # as "Prepared by: J. Bērziņš"
    return filled[0].startswith("#") and len(filled) <= columns / 3


def settle(part: TablePart, headers: Headers, more: Sequence[TablePart], legends: Sequence[Sheet]) -> None:
    """Holds the headers against the notes and each other, and leaves one for each column.

    `more` continue the sheet, and `legends` hold no table.
    """
    notes = notes_in(part.sheet, _remarks([part, *more]), part.fields, legends)
    lines = [line for each in (part, *more) for line in each.data]
    fields = (
        [replace(f, values=values_at(lines, f.title.index)) for f in part.fields] if more else part.fields
    )
    fields = _one_each([under_notes(each, notes, headers, part.sheet.name) for each in fields], lines)
    part.fields = [among_neighbours(each, Neighbours(fields, lines), headers) for each in fields]
    for each in more:
        each.fields = part.fields


def _remarks(parts: Sequence[TablePart]) -> Iterator[str]:
    for part in parts:
        for number, row in part.sheet.lines:
            if part.others.get(number) in (TITLE, NOTE):
                yield " ".join(filter(None, row))


def _one_each(fields: list[Field], lines: Sequence[Line]) -> list[Field]:
    """Of several headers for one column the surest is read. Equals that differ are for a person to settle."""
    claims = defaultdict(list)
    for at, each in enumerate(fields):
        if each.match and not each.match.meaning.column.several:
            claims[each.name].append((at, each.match))
    for same in claims.values():
        column = same[0][1].meaning.column
        surest = max(match.known for _, match in same)
        equals = [at for at, match in same if match.known == surest]
        equals = [at for at in equals if fields[at].values] or equals
        if not column.strict:  # a name says more than a running number
            equals = [at for at in equals if not all(map(str.isdigit, fields[at].values))] or equals
        first = fields[equals[0]]
        agree = all(_alike(first, fields[at], lines) for at in equals[1:])
        for at, _ in same:
            if at != equals[0] or not agree:
                other = fields[equals[1]] if at == equals[0] else first
                cause = say("doubt.same_as", other=shortened(other.title.name))
                differs = (
                    not agree
                    if at in equals
                    else surest <= KnownBy.LABEL and _apart(first, fields[at], lines)
                )
                fields[at] = fields[at].doubted(cause, must_ask=differs and not column.auxiliary)
    return fields


def _alike(first: Field, second: Field, lines: Sequence[Line]) -> bool:
    if first.match and second.match and first.match.meaning.text != second.match.meaning.text:
        return False
    one, other = first.title.index, second.title.index
    return all(row[one : one + 1] == row[other : other + 1] for _, row in lines)


def _apart(first: Field, second: Field, lines: Sequence[Line]) -> bool:
    """Whether they give other figures for what can move a verdict, as an antenna's size and its height do."""
    if not (first.match and first.match.meaning.column.strict and first.match.meaning.column.unit):
        return False
    for one, other in Neighbours((), lines).pairs(first, second):
        a, b = figure_in(first, one), figure_in(second, other)
        if a is not None and b is not None and not math.isclose(a, b, rel_tol=_ROUNDING):
            return True
    return False
