"""How a file was read: what became of each sheet, row and column."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from itertools import groupby
from typing import Any


@dataclass(frozen=True)
class Rows:
    """The rows of one sheet that fared alike."""

    outcome: str  # "read", "passed_over" or "error"
    why: str  # a sentence
    count: int
    numbers: str  # as "2-14, 17"


@dataclass(frozen=True)
class ColumnUse:
    header: str
    read_as: str  # empty for a column that was not read
    why_not: str = ""


@dataclass(frozen=True)
class SheetUse:
    name: str  # empty for a CSV file
    use: str  # a sentence
    rows: tuple[Rows, ...] = ()
    columns: tuple[ColumnUse, ...] = ()


@dataclass(frozen=True)
class Account:
    sheets: tuple[SheetUse, ...] = ()
    conversions: tuple[str, ...] = ()  # one example of each

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Account":
        sheets = (
            SheetUse(
                sheet["name"],
                sheet["use"],
                tuple(Rows(**rows) for rows in sheet["rows"]),
                tuple(ColumnUse(**column) for column in sheet["columns"]),
            )
            for sheet in stored.get("sheets", ())
        )
        return cls(tuple(sheets), tuple(stored.get("conversions", ())))

    @property
    def is_plain(self) -> bool:
        """Whether there is nothing to tell: one sheet, every row of it read, and nothing converted."""
        outcomes = {rows.outcome for sheet in self.sheets for rows in sheet.rows}
        return len(self.sheets) <= 1 and outcomes <= {"read"} and not self.conversions

    def lines(self) -> Iterator[str]:
        """The sheets, rows and conversions as plain text."""
        for sheet in self.sheets:
            if sheet.name:
                yield f"Sheet “{sheet.name}”: {sheet.use}"
            for rows in sheet.rows:
                indent = "  " if sheet.name else ""
                yield f"{indent}{'Row' if rows.count == 1 else 'Rows'} {rows.numbers}: {rows.why}"
        yield from self.conversions


def ranges(numbers: Sequence[int]) -> str:
    """Rising numbers as "2-14, 17"."""
    runs = ([n for _, n in run] for _, run in groupby(enumerate(numbers), lambda at: at[1] - at[0]))
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
