"""Tells what became of a file's sheets and columns, in the table's ledger and in its warnings."""

from collections.abc import Iterable

from coordination.formats import limits
from coordination.formats.problems import Problem
from coordination.formats.table.account import ColumnUse
from coordination.formats.table.fields import Field
from coordination.formats.table.joins import Join
from coordination.formats.table.layout import Layout
from coordination.formats.table.ledger import PASSED_OVER, READ
from coordination.formats.table.part import HEADER, Part
from coordination.formats.table.rows import Table
from coordination.formats.table.sheets import Sheet
from coordination.formats.table.titles import is_figure
from coordination.formats.table.units import POWERS
from coordination.formats.text import shortened

_LIKE_THE_TABLE = 3  # so many known columns or figures in a row


class Teller:
    def __init__(self, layout: Layout, table: Table) -> None:
        self.layout, self.headers, self.table = layout, layout.headers, table
        self.joined = {join.part: join for plan in layout.plans for join in plan.joins}
        self.used = [*(part for plan in layout.plans for part in layout.parts_with_rows(plan)), *self.joined]

    def tell_of_sheets(self) -> None:
        for sheet in self.layout.sheets:
            if part := next((part for part in self.used if part.sheet is sheet), None):
                self._open(part)
            else:
                self._pass_over(sheet)
        if len(self.used) > 1:
            self.warn(f"Read the sheets {listed(part.sheet.name for part in self.used)}.")

    def warn(self, message: str, place: str = "", value: str = "") -> None:
        self.table.warnings.append(Problem(message, place, value=shortened(value)))

    def place(self, part: Part, number: int) -> str:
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
            self.warn(f"Sheet “{sheet.name}” was not read. {why}")
        elif any(sum(map(is_figure, row)) > _LIKE_THE_TABLE for _, row in sheet.lines[: limits.HEADER_ROWS]):
            why = "It has figures, and no header that is known."
            self.warn(f"Sheet “{sheet.name}” was not read. {why}")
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
            self.warn(
                "Skipped as a label, a note or a total.",
                self.place(part, number),
                next(filter(None, row), ""),
            )

    def _warn_of_columns(self, part: Part) -> None:
        place = f"sheet “{part.sheet.name}”" if len(self.used) > 1 else ""
        unread = [each for each in part.fields if not (each.match or each.ignored)]
        doubted = [
            each.title.name for each in unread if each.doubt and any(c.strict for c in each.doubt.columns)
        ]
        if unknown := [each.title.name for each in unread if each.title.name not in doubted]:
            self.warn(f"These columns are not known, and were ignored: {listed(unknown)}.", place)
        if doubted:
            message = f"These columns are repeated or in doubt, and were ignored: {listed(doubted)}."
            self.warn(message, place)
        for each in part.fields:
            if each.match and each.match.meaning.symbol in POWERS and not each.match.symbols:
                message = (
                    f"This header states no unit, and was read in {each.match.meaning.symbol}. Check that."
                )
                self.warn(message, place, each.title.name)
        for index in set(range(part.header.width)) - {title.index for title in part.header.titles}:
            if any(index < len(row) and row[index] for _, row in part.data):
                self.warn(f"Column {index + 1} has no header, and was ignored.", place)


def _use(each: Field, join: Join | None) -> ColumnUse:
    if each.match and (join is None or each in join.fields or each.name in join.keys):
        return ColumnUse(each.title.name, each.match.meaning.label)
    if each.ignored:
        return ColumnUse(each.title.name, "", "The mapping says to ignore it.")
    if each.match:
        return ColumnUse(each.title.name, "", "It describes this sheet's own rows.")
    return ColumnUse(each.title.name, "", each.doubt.cause if each.doubt else "The header is not known.")


def listed(names: Iterable[str]) -> str:
    return ", ".join(f"“{shortened(name)}”" for name in names)
