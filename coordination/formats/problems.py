"""What a reader says about bad input."""

from collections.abc import Iterable
from dataclasses import dataclass

from coordination.words import NOTHING, Refusal, Statement, say, verbatim


@dataclass(frozen=True, init=False)
class Problem:
    """An error or a warning. The message names the cause and the remedy."""

    message: Statement
    place: Statement = NOTHING  # "row 4", "line 12", or a file's name
    column: str = ""
    value: str = ""

    def __init__(
        self, message: Statement | str, place: Statement | str = NOTHING, column: str = "", value: str = ""
    ) -> None:
        """Plain text is kept verbatim."""
        vars(self).update(message=verbatim(message), place=verbatim(place), column=column, value=value)

    @property
    def statement(self) -> Statement:
        """The whole problem, with its place, as it is stored."""
        column = self.column and say("place.column", column=self.column)
        value = self.value and say("place.value", value=self.value)
        where = [part for part in (self.place, column, value) if part]
        return say("problem.at", where=where, message=self.message) if where else self.message

    def as_fact(self) -> Statement:
        return self.statement

    def as_json(self) -> dict[str, str]:
        return {name: str(part) for name, part in vars(self).items()}

    def __str__(self) -> str:
        return str(self.statement)


class BadInput(ValueError):
    """A file or a form that cannot be used, with everything that is wrong with it."""

    def __init__(self, problems: Statement | str | Iterable[Problem]) -> None:
        self.problems = (Problem(problems),) if isinstance(problems, Statement | str) else tuple(problems)
        super().__init__(self.problems)

    @property
    def statement(self) -> Statement:
        """Every problem, one a line."""
        return say("problem.all", problems=self.problems)

    def __str__(self) -> str:
        return str(self.statement)


def cause_of(error: ValueError) -> Statement:
    """Why a parser has refused a value."""
    return error.statement if isinstance(error, Refusal | BadInput) else verbatim(str(error))


def at_row(number: int, sheet: str = "") -> Statement:
    return say("place.row_of_sheet", row=number, sheet=sheet) if sheet else say("place.row", row=number)


def at_line(number: int) -> Statement:
    return say("place.line", line=number)


def within(*places: Statement | str) -> Statement:
    """A place inside others, the widest first, as in "a.msi, line 12"."""
    named = [verbatim(place) for place in places if place]
    return say("place.within", places=named) if len(named) > 1 else next(iter(named), NOTHING)
