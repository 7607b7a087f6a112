"""How a file was read: what became of each sheet, row and column."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from coordination.arrangement.storage import dump, load
from coordination.words import NOTHING, Statement


@dataclass(frozen=True)
class Rows:
    """The rows of one sheet that fared alike."""

    outcome: str  # "read", "passed_over" or "error"
    why: Statement
    count: int
    numbers: str  # as "2-14, 17"


@dataclass(frozen=True)
class ColumnUse:
    header: str
    read_as: Statement  # empty for a column that was not read
    why_not: Statement = NOTHING


@dataclass(frozen=True)
class SheetUse:
    name: str  # empty for a CSV file
    use: Statement
    rows: tuple[Rows, ...] = ()
    columns: tuple[ColumnUse, ...] = ()


@dataclass(frozen=True)
class Account:
    sheets: tuple[SheetUse, ...] = ()
    conversions: tuple[Statement, ...] = ()  # one example of each

    def as_json(self) -> dict[str, Any]:
        return dump(self)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Account":
        return load(cls, stored)

    @property
    def is_plain(self) -> bool:
        """Whether there is nothing to tell: one sheet, every row of it read, and nothing converted."""
        outcomes = {rows.outcome for sheet in self.sheets for rows in sheet.rows}
        return len(self.sheets) <= 1 and outcomes <= {"read"} and not self.conversions

    def lines(self) -> Iterator[str]:
        """The sheets, rows and conversions for the command line."""
        for sheet in self.sheets:
            if sheet.name:
                yield f"Sheet “{sheet.name}”: {sheet.use}"
            for rows in sheet.rows:
                indent = "  " if sheet.name else ""
                yield f"{indent}{'Row' if rows.count == 1 else 'Rows'} {rows.numbers}: {rows.why}"
        yield from map(str, self.conversions)


def ranges(numbers: Sequence[int]) -> str:
    """Rising numbers as "2-14, 17"."""
    runs = ([n for _, n in run] for _, run in groupby(enumerate(numbers), lambda at: at[1] - at[0]))
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
