"""What a reader says about bad input."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """An error or a warning. The message names the cause and the remedy."""

    message: str
    place: str = ""  # "row 4", "line 12"
    column: str = ""
    value: str = ""

    def __str__(self) -> str:
        parts = [self.place, self.column and f"column {self.column}", self.value and f"“{self.value}”"]
        where = ", ".join(part for part in parts if part)
        return f"{where}: {self.message}" if where else self.message


class BadInput(ValueError):
    """A file or a form that cannot be used, with everything that is wrong with it."""

    def __init__(self, problems: str | Iterable[Problem]) -> None:
        self.problems = (Problem(problems),) if isinstance(problems, str) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def some_of(names: Sequence[str], most: int) -> str:
    """As "A, B, C and 4 more"."""
    listed = ", ".join(names[:most])
    return listed if len(names) <= most else f"{listed} and {len(names) - most} more"
