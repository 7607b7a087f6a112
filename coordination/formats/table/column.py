"""A column of a table, and the reading of one row's values."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from coordination.formats.problems import Problem, cause_of
from coordination.formats.table.units import Unit
from coordination.formats.text import shortened
from coordination.formats.values import number
from coordination.words import Refusal, Statement, Term, gettext, say

BLANKS = frozenset({"", "-", "–", "—", "n/a", "N/A", "NULL", "null"})
_UNIT_IN_NAME = re.compile(r"_(dbuv_m|[km]hz|db[wmi]?|k?m|deg|us)$")


@dataclass(frozen=True)
class Column:
    name: str
    label: str  # in English, by which a header is known; `term` translates it
    unit: str = ""
    help: str = ""
    required: bool = False
    choices: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()  # other headers that mean it, without their unit
    example: str = ""
    group: str = ""  # a table needs at least one column of each group
    section: str = ""  # where a form shows it
    parse: Callable[[str], Any] = str  # raises Refusal with the remedy
    # The rest says how a header is matched with it.
    strict: bool = False  # it can move a verdict, so every word of its header must be understood
    harmless: str = ""  # the words that its header may have besides, without a change of meaning
    topics: tuple[str, ...] = ()  # words that show a header to be about it, and are not enough to read it by
    ignorable: bool = False  # leaving it unread cannot lower the field
    units: tuple[Unit, ...] = ()  # read beside those that `units.CONVERSIONS` has for its own
    units_by_hand: tuple[Unit, ...] = ()  # read only where a mapping names them
    needs_unit: bool = False  # its header must state one
    several: bool = False  # a table may have it more than once
    auxiliary: bool = False  # read only to work out another column, or to join sheets

    @property
    def quantity(self) -> str:
        """Its name without the unit."""
        return _UNIT_IN_NAME.sub("", self.name)

    @property
    def header(self) -> str:
        """Its label and unit in a file between the Parties, which is in English."""
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def term(self) -> Term:
        return Term(self.label)

    @property
    def title(self) -> Statement:
        return self.title_in(self.unit)

    def title_in(self, unit: str | Term) -> Statement:
        return (
            say("column.in_unit", label=self.term, unit=unit) if unit else say("column.term", label=self.term)
        )

    @property
    def heading(self) -> str:
        """Its label and unit in the reader's language."""
        return str(self.title)

    @property
    def hint(self) -> str:
        """Its help in the reader's language."""
        return gettext(self.help)


def unmet(columns: Iterable[Column], present: Iterable[Column]) -> list[Column]:
    """The first column of each requirement that those `present` leave unmet."""
    met = {column.group or column.name for column in present}
    lacking: dict[str, Column] = {}
    for column in columns:
        if (column.required or column.group) and (column.group or column.name) not in met:
            lacking.setdefault(column.group or column.name, column)
    return list(lacking.values())


def between(low: float, high: float, unit: str = "") -> Callable[[str], float]:
    """A parser for a number in a range, both ends included."""

    def parse(text: str) -> float:
        value = number(text, unit)
        if not low <= value <= high:
            raise Refusal(
                say(
                    "column.out_of_range" if unit else "column.out_of_bare_range",
                    low=low,
                    high=high,
                    unit=unit,
                )
            )
        return value

    return parse


class Record:
    """One row's values as its columns parse them, with what is wrong or doubtful about it."""

    def __init__(
        self, columns: Iterable[Column], texts: Mapping[str, str], place: Statement | str = ""
    ) -> None:
        self.place = place
        self.texts: dict[str, str] = {}  # what was given
        self.values: dict[str, Any] = {}  # what of it could be read
        self.errors: list[Problem] = []
        self.warnings: list[Problem] = []
        for column in columns:
            text = texts.get(column.name, "")
            if text in BLANKS:
                if column.required and not column.group:
                    self.refuse(column.name, say("column.required", label=column.term))
                continue
            self.texts[column.name] = text
            try:
                self.values[column.name] = column.parse(text)
            except ValueError as error:
                self.refuse(column.name, cause_of(error))

    def refuse(self, column: str, message: Statement | str) -> None:
        self.errors.append(self._problem(column, message))

    def warn(self, column: str, message: Statement | str) -> None:
        self.warnings.append(self._problem(column, message))

    def _problem(self, column: str, message: Statement | str) -> Problem:
        return Problem(message, self.place, column, shortened(self.texts.get(column, "")))
