"""Reads the rows of a file whose layout is settled."""

from collections.abc import Iterable, Iterator, Sequence

from coordination.formats import limits
from coordination.formats.problems import BadInput, Problem
from coordination.formats.table.account import ColumnUse
from coordination.formats.table.column import NOTHING, Column
from coordination.formats.table.fields import Field, Headers
from coordination.formats.table.joins import Join, Plan, key_text
from coordination.formats.table.layout import Layout, UnknownHeaders
from coordination.formats.table.ledger import PASSED_OVER, READ
from coordination.formats.table.meaning import Meaning
from coordination.formats.table.part import HEADER, Part
from coordination.formats.table.rows import Given, Row, Table
from coordination.formats.table.sheets import Line, Sheet, read_sheets
from coordination.formats.table.titles import is_figure
from coordination.formats.table.units import POWERS
from coordination.formats.text import shortened

_SHIFTED = "The row has more values than the header. Put a value that holds the separator in quotation marks."
_SHORT = "The row has fewer values than the header. Check that the file is whole."
_NO_VALUE = "a formula without a calculated result"
_LIKE_THE_TABLE = 3  # so many known columns or figures in a row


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
    if sum(len(p.data) for plan in layout.plans for p in _own_parts(layout, plan)) > limits.MAX_ROWS:
        raise limits.too_many()
    table = _Reader(layout).read()
    if not table.rows:
        raise BadInput("The table has a header and no rows. Fill in at least one.")
    return table


def _own_parts(layout: Layout, plan: Plan) -> list[Part]:
    return [plan.base, *layout.continued[plan.base]]


class _Reader:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.headers, self.table = layout, layout.headers, Table()
        self.own = [part for plan in layout.plans for part in _own_parts(layout, plan)]
        self.joined = {join.part: join for plan in layout.plans for join in plan.joins}
        self.used = [*self.own, *self.joined]
        self.unused = {part: dict(part.data) for part in self.joined}

    def read(self) -> Table:
        self.table.is_joined = any(self.headers.lacking(plan.base.present) for plan in self.layout.plans)
        for sheet in self.layout.sheets:
            if part := next((part for part in self.used if part.sheet is sheet), None):
                self._open(part)
            else:
                self._pass_over(sheet)
        for plan in self.layout.plans:
            for part in _own_parts(self.layout, plan):
                for line in part.data:
                    self._add_row(plan, part, line)
        for part, lines in self.unused.items():
            if lines and part.present & self.headers.rules.telling:
                place, count = part.sheet.place(min(lines)), len(lines)
                self._warn(
                    f"No row of the table refers to this row, so it was not read. Such rows: {count}.", place
                )
        if len(self.used) > 1:
            self._warn(f"Read the sheets {_listed(part.sheet.name for part in self.used)}.")
        return self.table

    def _warn(self, message: str, place: str = "", value: str = "") -> None:
        self.table.warnings.append(Problem(message, place, value=shortened(value)))

    def _place(self, part: Part, number: int) -> str:
        return part.sheet.place(number) if len(self.used) > 1 else f"row {number}"

    def _pass_over(self, sheet: Sheet) -> None:
        part = next((part for part in self.layout.parts if part.sheet is sheet), None)
        why = (
            "It is hidden."
            if sheet.hidden
            else "It does not hold the table."
            if sheet.lines
            else "It is empty."
        )
        if part and len(part.present) > _LIKE_THE_TABLE:
            lacking = ", ".join(column.name for column in self.headers.lacking(part.present))
            why = f"It lacks {lacking}." if lacking else "It repeats the rows of another sheet."
            self._warn(f"Sheet “{sheet.name}” was not read. {why}")
        elif any(sum(map(is_figure, row)) > _LIKE_THE_TABLE for _, row in sheet.lines[: limits.HEADER_ROWS]):
            why = "It has figures, and no header that is known."
            self._warn(f"Sheet “{sheet.name}” was not read. {why}")
        self.table.ledger.open(sheet.name, f"Not read. {why}")

    def _open(self, part: Part) -> None:
        name, ledger, join = part.sheet.name, self.table.ledger, self.joined.get(part)
        use = f"Continues “{part.continues.sheet.name}”." if part.continues else "Read."
        if join:
            use = f"Joined by: {', '.join(self.headers.by_name[key].label for key in join.keys)}."
        ledger.open(name, use, () if part.continues else (_use(each, join) for each in part.fields))
        for number, why in part.others.items():
            ledger.note(name, number, READ if why == HEADER else PASSED_OVER, why)
        for number, _ in part.data if join else ():
            ledger.note(name, number, PASSED_OVER, "No row of the table refers to it.")
        if not part.continues:
            self._warn_of_columns(part)
        self.table.warnings += part.sheet.warnings
        for number, row in part.notes:
            self._warn(
                "Skipped as a label, a note or a total.",
                self._place(part, number),
                next(filter(None, row), ""),
            )

    def _warn_of_columns(self, part: Part) -> None:
        place = f"sheet “{part.sheet.name}”" if len(self.used) > 1 else ""
        unread = [each for each in part.fields if not (each.match or each.ignored)]
        doubted = [
            each.title.name for each in unread if each.doubt and any(c.strict for c in each.doubt.columns)
        ]
        if unknown := [each.title.name for each in unread if each.title.name not in doubted]:
            self._warn(f"These columns are not known, and were ignored: {_listed(unknown)}.", place)
        if doubted:
            message = f"These columns are repeated or in doubt, and were ignored: {_listed(doubted)}."
            self._warn(message, place)
        for each in part.fields:
            if each.match and each.match.meaning.symbol in POWERS and not each.match.symbols:
                message = (
                    f"This header states no unit, and was read in {each.match.meaning.symbol}. Check that."
                )
                self._warn(message, place, each.title.name)
        for index in set(range(part.header.width)) - {title.index for title in part.header.titles}:
            if any(index < len(row) and row[index] for _, row in part.data):
                self._warn(f"Column {index + 1} has no header, and was ignored.", place)

    def _add_row(self, plan: Plan, part: Part, line: Line) -> None:
        number, texts = line
        row = Row(self._place(part, number))
        self._fill(row, part, part.fields, line)
        if any(texts[part.header.width :]):
            row.refuse("", _SHIFTED)
            row.is_shifted = True
        elif len(texts) <= max(each.title.index for each in part.fields if each.match):
            self._warn(_SHORT, row.place)
        if not (any(row.values.values()) or row.pending or row.errors):
            self.table.ledger.note(
                part.sheet.name, number, PASSED_OVER, "It is empty in every column that is read."
            )
            return
        for join in plan.joins:
            self._complete(row, join)
        for name, text in self.headers.stated.items():
            if not _has(row, name):
                column = self.headers.by_name[name]
                row.put(Given(column.heading, Meaning(column), text))
                row.derived[name] = f"{column.heading} is {text}, as stated for all rows that lack it"
        self.table.rows.append(row)
        self.table.ledger.add(row, part.sheet.name, number)

    def _fill(self, row: Row, part: Part, fields: Iterable[Field], line: Line) -> None:
        number, texts = line
        for each in fields:
            index = each.title.index
            if not each.match:
                continue
            fault = part.sheet.faults.get((number, index))
            if fault and each.match.meaning.column.auxiliary:  # an error only where the value is needed
                row.put(Given(each.title.name, each.match.meaning, _NO_VALUE))
            elif fault:
                row.errors.append(Problem(fault, self._place(part, number), each.name))
            elif index < len(texts):
                row.put(Given(each.title.name, each.match.meaning, texts[index]))

    def _complete(self, row: Row, join: Join) -> None:
        """Adds what another sheet says of this row. The sheet that is nearer to the row has the last word."""
        key = tuple(key_text(row.get(name)) for name in join.keys)
        sheet, shown = join.part.sheet, ", ".join(filter(None, map(row.get, join.keys)))
        if not (lines := join.lines.get(key)):
            has = frozenset(name for name in row.values if _has(row, name))
            would_have = has | {each.name for each in join.fields if each.match}
            is_needed = self.headers.lacking(has) != self.headers.lacking(would_have)
            message = f"Sheet “{sheet.name}” has no row with this key. Add it, or correct the key."
            if not any(error.column == "" for error in row.errors):
                (row.refuse if is_needed else row.warn)("" if is_needed else join.keys[0], message, shown)
            return
        fields = [each for each in join.fields if each.match and not _is_settled(row, each, join, lines[0])]
        if differing := list(_differing(fields, lines)):
            numbers = ", ".join(str(number) for number, _ in lines[:5])
            message = (
                f"Rows {numbers} of sheet “{sheet.name}” have this key, and differ in {_listed(differing)}."
            )
            row.refuse("", f"{message} Leave one, or give each its own cell.", shown)
        self._fill(row, join.part, fields, lines[0])
        for number, _ in lines:
            self.unused[join.part].pop(number, None)
            self.table.ledger.note(sheet.name, number, READ, "Read.")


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
        and text not in NOTHING
        and row.get(each.name) not in ("", text)
    ):
        row.warn(each.name, f"Sheet “{join.part.sheet.name}” gives another value, which was not used.", text)
    return True


def _differing(fields: Iterable[Field], lines: Sequence[Line]) -> Iterator[str]:
    for each in fields if len(lines) > 1 else ():
        index = each.title.index
        counts = each.match and (each.match.meaning.column.strict or not each.match.meaning.column.auxiliary)
        if counts and len({tuple(texts[index : index + 1]) for _, texts in lines}) > 1:
            yield each.title.name


def _use(each: Field, join: Join | None) -> ColumnUse:
    if each.match and (join is None or each in join.fields or each.name in join.keys):
        return ColumnUse(each.title.name, each.match.meaning.label)
    if each.ignored:
        return ColumnUse(each.title.name, "", "The mapping says to ignore it.")
    if each.match:
        return ColumnUse(each.title.name, "", "It describes this sheet's own rows.")
    return ColumnUse(each.title.name, "", each.doubt.cause if each.doubt else "The header is not known.")


def _listed(names: Iterable[str]) -> str:
    return ", ".join(f"“{shortened(name)}”" for name in names)
