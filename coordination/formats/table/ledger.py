"""Notes what becomes of each sheet and row while a file is read, for its account."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from coordination.formats.table.account import ColumnUse, Rows, SheetUse, ranges
from coordination.words import Statement, say

R = TypeVar("R", bound=Hashable)

READ, PASSED_OVER, ERROR = "read", "passed_over", "error"
_READ = say("account.read")


@dataclass
class _Page:
    use: Statement
    columns: tuple[ColumnUse, ...] = ()
    rows: dict[int, tuple[str, Statement]] = field(default_factory=dict)  # by number, the outcome and why


class Ledger(Generic[R]):
    def __init__(self) -> None:
        self._pages: dict[str, _Page] = {}
        self._origins: dict[R, tuple[str, int]] = {}

    def open(self, sheet: str, use: Statement, columns: Iterable[ColumnUse] = ()) -> None:
        """A sheet keeps its place, and may be opened again to say more."""
        self._pages[sheet] = _Page(use, tuple(columns))

    def note(self, sheet: str, number: int, outcome: str, why: Statement) -> None:
        self._pages[sheet].rows[number] = outcome, why

    def add(self, row: R, sheet: str, number: int) -> None:
        self._origins[row] = sheet, number
        self.mark(row, READ, _READ)

    def mark(self, row: R, outcome: str, why: Statement) -> None:
        self.note(*self._origins[row], outcome, why)

    def sheets(self) -> tuple[SheetUse, ...]:
        return tuple(
            SheetUse(name, page.use, _grouped(page), page.columns) for name, page in self._pages.items()
        )


def _grouped(page: _Page) -> tuple[Rows, ...]:
    alike = defaultdict(list)
    for number in sorted(page.rows):
        alike[page.rows[number]].append(number)
    return tuple(
        Rows(outcome, why, len(numbers), ranges(numbers)) for (outcome, why), numbers in alike.items()
    )
