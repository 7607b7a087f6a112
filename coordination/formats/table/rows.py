"""A table's rows under the columns' names and in their units, and what became of each."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from coordination.formats.problems import BadInput, Problem, cause_of
from coordination.formats.table.account import Account
from coordination.formats.table.column import BLANKS
from coordination.formats.table.ledger import Ledger
from coordination.formats.table.meaning import Meaning
from coordination.formats.text import shortened
from coordination.formats.values import number, number_text
from coordination.words import Refusal, Statement, say

T = TypeVar("T")

_SMALL_UNIT = re.compile(r"m?W(/.*[^²])?|µV/m")
_THOUSANDS, _ONE_THOUSAND = re.compile(r"[1-9]\d{0,2}[.,]\d{3}"), re.compile(r"[1-9][.,]\d{3}")
_DECIMALS = 9
_FIGURE = re.compile(r"[-+−]?\d[\d.,]*")


@dataclass(frozen=True)
class Given:
    """A value as the file gives it."""

    header: str
    meaning: Meaning
    text: str

    def number(self) -> float:
        """In its column's own unit, leaving aside what its unit's `basis` asks for."""
        unit, symbol = self.meaning.unit, self.meaning.symbol
        # No transmitter has 10 kW, so its 199.526 W can be read one way only.
        thousands = _ONE_THOUSAND if self.meaning.column.auxiliary else _THOUSANDS
        if _SMALL_UNIT.fullmatch(symbol) and thousands.fullmatch(self.text):
            raise Refusal(say("row.thousands_or_decimals"))
        value = number(self.text, symbol)
        if not math.isfinite(value := unit.convert(value) if unit else value):
            raise Refusal(say("value.too_large"))
        return value

    def __str__(self) -> str:
        text = shortened(self.text)
        return f"{text} × 0.1°" if self.meaning.symbol == "0.1°" else with_unit(text, self.meaning.symbol)


def with_unit(text: str, symbol: str) -> str:
    return (
        f"{text} {symbol}".strip() if text[-1:].isdigit() and symbol != "°" else text + "°" * (symbol == "°")
    )


@dataclass(eq=False)
class Row:
    place: Statement
    values: dict[str, str] = field(default_factory=dict)  # by column name, in its own unit
    pending: list[Given] = field(default_factory=list)  # what takes the row's other values to convert
    errors: list[Problem] = field(default_factory=list)  # values that the file itself fails to give
    warnings: list[Problem] = field(default_factory=list)
    derived: dict[str, Statement] = field(
        default_factory=dict
    )  # by column name, how its value was worked out
    is_shifted: bool = False  # its values may stand under the wrong headers

    def get(self, name: str) -> str:
        text = self.values.get(name, "")
        return "" if text in BLANKS else text

    def put(self, given: Given) -> None:
        column, unit = given.meaning.column, given.meaning.unit
        self.values.setdefault(column.name, "")
        if given.text in BLANKS:
            return
        if column.several or (unit and unit.basis):
            self.pending.append(given)
        elif not unit:
            self.values[column.name] = given.text
        else:
            try:
                value = given.number()
            except ValueError as error:
                self.values[column.name] = given.text
                if not column.auxiliary:  # which is refused only where it is needed
                    self.refuse(column.name, cause_of(error), given.text)
            else:
                result = with_unit(f"{value:.6g}", column.unit)
                self.derive(
                    column.name, value, say("row.converted", label=column.term, given=given, result=result)
                )

    def take(self, *names: str) -> list[Given]:
        """Removes and gives the pending values of these columns."""
        taken = [given for given in self.pending if given.meaning.column.name in names]
        self.pending = [given for given in self.pending if given.meaning.column.name not in names]
        return taken

    def derive(self, name: str, value: float | str, how: Statement) -> None:
        self.values[name] = value if isinstance(value, str) else number_text(round(value, _DECIMALS) + 0.0)
        self.derived[name] = how

    def refuse(self, column: str, message: Statement, text: str = "") -> None:
        self.errors.append(Problem(message, self.place, column, shortened(text)))

    def warn(self, column: str, message: Statement, text: str = "") -> None:
        self.warnings.append(Problem(message, self.place, column, shortened(text)))

    def finish(self) -> None:
        """Refuses whatever is still pending, unless it needs no conversion."""
        for given in self.pending:
            column = given.meaning.column
            if (given.meaning.unit and given.meaning.unit.basis) or self.get(column.name):
                self.refuse(column.name, say("row.given_twice", unit=column.unit), given.text)
            else:
                self.put(
                    replace(given, meaning=replace(given.meaning, column=replace(column, several=False)))
                )
        self.pending = []

    def errors_with(self, found: Iterable[Problem]) -> list[Problem]:
        """This row's errors, and those `found` in its values that do not merely follow from them."""
        if whole := [error for error in self.errors if not error.column]:
            return whole
        columns = {error.column for error in self.errors}
        return [*self.errors, *(self.explained(p) for p in found if p.column not in columns)]

    def explained(self, problem: Problem) -> Problem:
        """A problem with a value that the file does not show says where the value came from."""
        how = self.derived.get(problem.column)
        return (
            replace(problem, message=say("row.with_derivation", message=problem.message, how=how))
            if how
            else problem
        )


@dataclass
class Table:
    rows: list[Row] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    is_joined: bool = False  # from several sheets, by their keys
    ledger: Ledger[Row] = field(default_factory=Ledger)

    def read(self, parse: Callable[[dict[str, str], Statement], T]) -> list[T]:
        """What `parse` makes of each row's values and place, or BadInput with the errors of every row."""
        results, errors = [], []
        for row in self.rows:
            row.finish()
            found: Sequence[Problem] = ()
            try:
                results.append(parse(row.values, row.place))
            except BadInput as error:
                found = error.problems
            errors += row.errors_with(found)
            self.warnings += row.warnings
        if errors:
            raise BadInput(errors)
        return results

    def account(self) -> Account:
        examples: dict[object, Statement] = {}
        for how in (how for row in self.rows for how in row.derived.values()):
            examples.setdefault(_without_figures(how), how)
        return Account(self.ledger.sheets(), tuple(examples.values()))


def _without_figures(fact: object) -> object:
    """What conversions of one sort have in common."""
    if isinstance(fact, str):
        return _FIGURE.sub("", fact)
    if isinstance(fact, Statement):
        return fact.kind, *map(_without_figures, fact.facts.values())
    return None if isinstance(fact, int | float) else fact
