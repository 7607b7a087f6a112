"""Reads the rows of a file whose layout is settled."""

from collections.abc import Iterable, Iterator, Sequence

from coordination.formats import limits
from coordination.formats.problems import BadInput, Problem
from coordination.formats.table.column import BLANKS, Column
from coordination.formats.table.fields import Field
from coordination.formats.table.joins import Join, JoinPlan, key_text
from coordination.formats.table.layout import Layout, UnknownHeaders
from coordination.formats.table.ledger import PASSED_OVER, READ
from coordination.formats.table.mapping import Headers
from coordination.formats.table.meaning import Meaning
from coordination.formats.table.part import TablePart
from coordination.formats.table.reporting import Reporter, listed
from coordination.formats.table.rows import Given, Row, Table
from coordination.formats.table.sheets import Line, Sheet, read_sheets
from coordination.formats.table.units import POWERS
from coordination.words import say

_SHIFTED = say("table.row_too_long")
_SHORT = say("table.row_too_short")
_NO_VALUE = "#N/A"  # stands for a formula without a calculated result


def read_table(data: bytes, columns: Sequence[Column]) -> Table:
    """Reads CSV, xlsx, xls or ods."""
    headers = Headers(columns)
    return find_table(read_sheets(data, headers.rank), headers)


def describe_table(data: bytes, headers: Headers) -> UnknownHeaders:
    """A table's headers, with samples of their values, their meanings and what is open about them."""
    return Layout(read_sheets(data, headers.rank), headers).describe()


def find_table(sheets: Sequence[Sheet], headers: Headers) -> Table:
    """The rows of every sheet that has the required columns, by itself or joined with others."""
    layout = Layout(sheets, headers)
    if (described := layout.describe()).problems:
        raise described
    if sum(len(p.data) for plan in layout.plans for p in layout.parts_with_rows(plan)) > limits.MAX_ROWS:
        raise limits.too_many()
    table = _Reader(layout).read()
    if not table.rows:
        raise BadInput(say("table.no_rows"))
    return table


class _Reader:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.headers, self.table = layout, layout.headers, Table()
        self.reporter = Reporter(layout, self.table)
        self.unused = {join.part: dict(join.part.data) for plan in layout.plans for join in plan.joins}

    def read(self) -> Table:
        self.table.is_joined = any(self.headers.lacking(plan.base.present) for plan in self.layout.plans)
        self.reporter.report_sheets()
        for plan in self.layout.plans:
            for part in self.layout.parts_with_rows(plan):
                for line in part.data:
                    self._add_row(plan, part, line)
        for part, lines in self.unused.items():
            if lines and part.present & self.headers.rules.distinctive:
                message = say("table.rows_not_referred_to", number=len(lines))
                self.reporter.warn(message, part.sheet.place(min(lines)))
        return self.table

    def _add_row(self, plan: JoinPlan, part: TablePart, line: Line) -> None:
        number, texts = line
        row = Row(self.reporter.place(part, number))
        self._fill(row, part, part.fields, line)
        if any(texts[part.header.width :]):
            row.refuse("", _SHIFTED)
            row.is_shifted = True
        elif len(texts) < part.header.width and any(
            each.match and each.title.index >= len(texts) for each in part.fields
        ):
            self.reporter.warn(_SHORT, row.place)
        if not (any(row.values.values()) or row.pending or row.errors):
            self.table.ledger.note(part.sheet.name, number, PASSED_OVER, say("table.row_empty"))
            return
        for join in plan.joins:
            self._complete(row, join)
        for name, text in self.headers.stated.items():
            if not _has(row, name):
                column = self.headers.by_name[name]
                row.put(Given(column.header, Meaning(column), text))
                row.derived[name] = say("table.stated_for_all", column=column.title, value=text)
        self.table.rows.append(row)
        self.table.ledger.add(row, part.sheet.name, number)

    def _fill(self, row: Row, part: TablePart, fields: Iterable[Field], line: Line) -> None:
        number, texts = line
        for each in fields:
            index = each.title.index
            if not each.match:
                continue
            read_as = each.match.meaning
            if fault := part.sheet.faults.get((number, index)):
                if read_as.column.auxiliary:  # an error only where the value is needed
                    row.put(Given(each.title.name, read_as, _NO_VALUE))
                else:
                    row.errors.append(Problem(fault, self.reporter.place(part, number), each.name))
            elif index < len(texts) and (read_as.unit or read_as.column.several):
                row.put(Given(each.title.name, read_as, texts[index]))
            elif index < len(texts):
                row.values[read_as.column.name] = texts[index]

    def _complete(self, row: Row, join: Join) -> None:
        """Adds what another sheet says of this row. The sheet that is nearer to the row has the last word."""
        key = tuple(key_text(row.get(name)) for name in join.keys)
        sheet, shown = join.part.sheet, ", ".join(filter(None, map(row.get, join.keys)))
        if not (lines := join.lines.get(key)):
            has = frozenset(name for name in row.values if _has(row, name))
            would_have = has | {each.name for each in join.fields if each.match}
            is_needed = self.headers.lacking(has) != self.headers.lacking(would_have)
            message = say("table.key_missing", sheet=sheet.name)
            if not any(error.column == "" for error in row.errors):
                (row.refuse if is_needed else row.warn)("" if is_needed else join.keys[0], message, shown)
            return
        fields = [each for each in join.fields if each.match and not _is_settled(row, each, join, lines[0])]
        if differing := list(_differing(fields, lines)):
            numbers = [number for number, _ in lines[:5]]
            message = say("table.key_repeated", rows=numbers, sheet=sheet.name, columns=listed(differing))
            row.refuse("", message, shown)
        self._fill(row, join.part, fields, lines[0])
        for number, _ in lines:
            self.unused[join.part].pop(number, None)
            self.table.ledger.note(sheet.name, number, READ, say("account.read"))


def _has(row: Row, name: str) -> bool:
    return bool(row.get(name)) or any(given.meaning.column.name == name for given in row.pending)


def _is_settled(row: Row, each: Field, join: Join, line: Line) -> bool:
    """Whether a nearer sheet has given this column. Another figure for it earns a warning."""
    if not each.match or not _has(row, each.name):
        return False
    column, index = each.match.meaning.column, each.title.index
    if column.unit in POWERS:
        return False  # every power is kept, and they must agree
    text = line[1][index] if index < len(line[1]) else ""
    if (
        column.strict
        and not each.match.meaning.unit
        and text not in BLANKS
        and row.get(each.name) not in ("", text)
    ):
        row.warn(each.name, say("table.other_value_unused", sheet=join.part.sheet.name), text)
    return True


def _differing(fields: Iterable[Field], lines: Sequence[Line]) -> Iterator[str]:
    for each in fields if len(lines) > 1 else ():
        index = each.title.index
        counts = each.match and (each.match.meaning.column.strict or not each.match.meaning.column.auxiliary)
        if counts and len({tuple(texts[index : index + 1]) for _, texts in lines}) > 1:
            yield each.title.name
