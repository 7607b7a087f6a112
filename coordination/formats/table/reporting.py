"""Reports what became of a file's sheets and columns, in the table's ledger and in its warnings."""

from collections.abc import Iterable

from coordination.formats import limits
from coordination.formats.problems import Problem, at_row
from coordination.formats.table.account import ColumnUse
from coordination.formats.table.fields import Field
from coordination.formats.table.joins import Join
from coordination.formats.table.layout import Layout
from coordination.formats.table.ledger import PASSED_OVER, READ
from coordination.formats.table.part import HEADER, TablePart
from coordination.formats.table.rows import Table
from coordination.formats.table.sheets import Sheet
from coordination.formats.table.titles import is_figure
from coordination.formats.table.units import POWERS
from coordination.formats.text import shortened
from coordination.words import NOTHING, Statement, say

_LIKE_THE_TABLE = 3  # so many known columns or figures in a row


class Reporter:
    def __init__(self, layout: Layout, table: Table) -> None:
        self.layout, self.headers, self.table = layout, layout.headers, table
        self.joined = {join.part: join for plan in layout.plans for join in plan.joins}
        self.used = [*(part for plan in layout.plans for part in layout.parts_with_rows(plan)), *self.joined]

    def report_sheets(self) -> None:
        for sheet in self.layout.sheets:
            if part := next((part for part in self.used if part.sheet is sheet), None):
                self._open(part)
            else:
                self._pass_over(sheet)
        if len(self.used) > 1:
            self.warn(say("account.sheets_read", sheets=listed(part.sheet.name for part in self.used)))

    def warn(self, message: Statement, place: Statement | str = "", value: str = "") -> None:
        self.table.warnings.append(Problem(message, place, value=shortened(value)))

    def place(self, part: TablePart, number: int) -> Statement:
        return part.sheet.place(number) if len(self.used) > 1 else at_row(number)

    def _pass_over(self, sheet: Sheet) -> None:
        part = next((part for part in self.layout.parts if part.sheet is sheet), None)
        why = (
            say("account.hidden")
            if sheet.hidden
            else say("account.other_content")
            if sheet.lines
            else say("account.empty")
        )
        if part and len(part.present) > _LIKE_THE_TABLE:
            lacking = [column.name for column in self.headers.lacking(part.present)]
            why = say("account.lacks", columns=lacking) if lacking else say("account.repeats")
            self.warn(say("account.sheet_unread", sheet=sheet.name, why=why))
        elif any(sum(map(is_figure, row)) > _LIKE_THE_TABLE for _, row in sheet.lines[: limits.HEADER_ROWS]):
            why = say("account.no_known_header")
            self.warn(say("account.sheet_unread", sheet=sheet.name, why=why))
        self.table.ledger.open(sheet.name, say("account.not_read", why=why))

    def _open(self, part: TablePart) -> None:
        name, ledger, join = part.sheet.name, self.table.ledger, self.joined.get(part)
        use = (
            say("account.continues", sheet=part.continues.sheet.name)
            if part.continues
            else say("account.read")
        )
        if join:
            use = say("account.joined", keys=[self.headers.by_name[key].term for key in join.keys])
        ledger.open(name, use, () if part.continues else (_use(each, join) for each in part.fields))
        for number, why in part.others.items():
            ledger.note(name, number, READ if why == HEADER else PASSED_OVER, why)
        for number, _ in part.data if join else ():
            ledger.note(name, number, PASSED_OVER, say("account.not_referred_to"))
        if not part.continues:
            self._warn_of_columns(part)
        self.table.warnings += part.sheet.warnings
        for number, row in part.notes:
            self.warn(
                say("account.row_skipped"),
                self.place(part, number),
                next(filter(None, row), ""),
            )

    def _warn_of_columns(self, part: TablePart) -> None:
        place = say("account.sheet", sheet=part.sheet.name) if len(self.used) > 1 else ""
        unread = [each for each in part.fields if not (each.match or each.ignored)]
        doubted = [
            each.title.name for each in unread if each.doubt and any(c.strict for c in each.doubt.columns)
        ]
        if unknown := [each.title.name for each in unread if each.title.name not in doubted]:
            self.warn(say("account.unknown_columns", headers=listed(unknown)), place)
        if doubted:
            message = say("account.doubted_columns", headers=listed(doubted))
            self.warn(message, place)
        for each in part.fields:
            if each.caution:
                outcome = say(
                    "account.read_despite" if each.match else "account.ignored_despite", doubt=each.caution
                )
                self.warn(outcome, place, each.title.name)
            if each.match and each.match.meaning.symbol in POWERS and not each.match.symbols:
                message = say("account.unit_assumed", unit=each.match.meaning.symbol)
                self.warn(message, place, each.title.name)
        for index in set(range(part.header.width)) - {title.index for title in part.header.titles}:
            if any(index < len(row) and row[index] for _, row in part.data):
                self.warn(say("account.no_header", number=index + 1), place)


def _use(each: Field, join: Join | None) -> ColumnUse:
    if each.match and (join is None or each in join.fields or each.name in join.keys):
        return ColumnUse(each.title.name, each.match.meaning.label)
    if each.ignored:
        return ColumnUse(each.title.name, NOTHING, say("account.ignored"))
    if each.match:
        return ColumnUse(each.title.name, NOTHING, say("account.of_own_rows"))
    return ColumnUse(
        each.title.name, NOTHING, each.doubt.cause if each.doubt else say("account.unknown_header")
    )


def listed(names: Iterable[str]) -> list[Statement]:
    return [say("place.value", value=shortened(name)) for name in names]
