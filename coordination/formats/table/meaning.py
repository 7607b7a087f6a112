"""What a column of a file holds, a quantity in a unit, and the text by which a mapping says so."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from coordination.formats.table.column import Column
from coordination.formats.table.units import (
    CONVERSIONS,
    GRIDS,
    POWERS,
    UTM,
    StatedUnits,
    Unit,
    density,
    stated_in,
)
from coordination.formats.text import fold
from coordination.words import Statement, Term, gettext, mark

IGNORE = "ignore"
"""In a mapping, for a column that is not to be read."""

Choices = list[tuple[str, list[tuple[str, str]]]]
"""Sections, each with its title and its meanings as text and label."""

_TEXT = re.compile(r"(\w+)[ (]+(.+?)\)?")
_OFFERED_DENSITIES = {"dBW": (1, 5), "dBm": (1, 5), "W": (1,)}


@dataclass(frozen=True, eq=False)
class Meaning:
    column: Column
    unit: Unit | None = None  # None for the column's own

    @property
    def symbol(self) -> str:
        return self.unit.symbol if self.unit else self.column.unit

    @property
    def text(self) -> str:
        """As a mapping gives it: "eirp (dBm/MHz)", or "pci"."""
        return f"{self.column.quantity} ({self.symbol})" if self.symbol else self.column.name

    @property
    def label(self) -> Statement:
        return self.column.title_in(Term(self.unit.label) if self.unit and self.unit.label else self.symbol)


def units_of(column: Column) -> list[Unit]:
    """The units, other than its own, that a header of this column may state."""
    if any(unit.basis == "grid" for unit in column.units):
        return list(column.units)
    return [*(Unit(*each) for each in CONVERSIONS.get(column.unit, {}).items()), *column.units]


def in_units(columns: Sequence[Column], stated: StatedUnits) -> Meaning | None:
    """One of a quantity's columns in the stated units, or None if they do not suit it."""
    symbols, grids = set(stated.symbols - set(GRIDS)), set(stated.symbols & set(GRIDS))
    if any(unit.basis == "grid" for unit in columns[0].units):
        return _position(columns[0], symbols, grids)
    if grids or len(symbols) > 1:
        return None
    if not symbols:
        return None if columns[0].needs_unit else Meaning(columns[0])
    (symbol,) = symbols
    found = [Meaning(column) for column in columns if column.unit == symbol]
    found += [
        Meaning(column, unit) for column in columns for unit in units_of(column) if unit.symbol == symbol
    ]
    if not (found and stated.per_mhz):
        return next(iter(found), None)
    first = next((each for each in found if each.column.unit == "dBW"), None)
    return first and Meaning(first.column, density(first.unit or Unit(symbol), stated.per_mhz))


def _position(column: Column, symbols: set[str], grids: set[str]) -> Meaning | None:
    """A position may be in degrees or in a grid's metres, and its values show which."""
    if len(grids) > 1:
        grids.discard(UTM)
    if not symbols <= {"m", "°"} or (len(grids) > 1 and any(grid.startswith(UTM) for grid in grids)):
        return None
    return Meaning(column, next((unit for unit in column.units if {unit.symbol} == grids), None))


def from_text(text: str, columns: Sequence[Column]) -> Meaning | None:
    """The reverse of `Meaning.text`. The unit may be spelt as in a header."""
    if not (match := _TEXT.fullmatch(text)):
        return None
    same = [column for column in columns if match[1].lower() in (column.quantity, column.name)]
    for column in same:
        for unit in column.units_by_hand:
            if fold(unit.symbol) == fold(match[2]):
                return Meaning(column, unit)
    stated = stated_in(match[2])
    return in_units(same, stated) if same and stated.symbols and not fold(stated.rest) else None


def offered(columns: Sequence[Column]) -> list[Meaning]:
    """What a person may choose from."""
    found: dict[str, Meaning] = {}
    for column in columns:
        for meaning in _in_every_unit(column):
            found.setdefault(meaning.text, meaning)
    return list(found.values())


def _in_every_unit(column: Column) -> Iterator[Meaning]:
    units = [unit for unit in units_of(column) if unit.symbol != UTM]
    yield Meaning(column)
    yield from (Meaning(column, unit) for unit in units)
    if column.unit in POWERS:
        for unit in (Unit(column.unit), *units):
            yield from (Meaning(column, density(unit, n)) for n in _OFFERED_DENSITIES.get(unit.symbol, ()))
    yield from (Meaning(column, unit) for unit in column.units_by_hand)


def choices(columns: Sequence[Column]) -> Choices:
    sections = defaultdict(list)
    for meaning in offered(columns):
        sections[gettext(meaning.column.section or mark("Other"))].append((meaning.text, str(meaning.label)))
    return list(sections.items())
