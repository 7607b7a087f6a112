"""A sheet's column as it is read or doubted, and the rules by which a kind of table treats a doubt."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from coordination.formats.table.glossary import english_words
from coordination.formats.table.header import DoubtfulHeader, KnownBy, Understood
from coordination.formats.table.rows import Given
from coordination.formats.table.sheets import Line
from coordination.formats.table.titles import Title, is_figure
from coordination.formats.table.units import UTM
from coordination.formats.values import number
from coordination.words import NOTHING, Statement, say

Present = frozenset[str]
"""The names of the columns that a table has."""


@dataclass(frozen=True)
class Field:
    """A column of a sheet. It has a `match` if it is read, and may otherwise have a `doubt`."""

    title: Title
    values: tuple[str, ...]  # without the empty ones
    match: Understood | None = None
    doubt: DoubtfulHeader | None = None
    ignored: bool = False  # as the mapping says
    must_ask: bool = False  # whatever else the table has
    caution: Statement = NOTHING  # a doubt that earns only a warning

    @property
    def name(self) -> str:
        """That of the column which it is read as."""
        return self.match.meaning.column.name if self.match else ""

    @property
    def is_mapped(self) -> bool:
        return bool(self.match and self.match.known == KnownBy.MAPPED)

    @property
    def has_own_name(self) -> bool:
        """Whether its header is the column's own name, such as `height_m`, which says all about it."""
        return bool(self.match and self.match.known == KnownBy.NAME)

    @property
    def describes_another(self) -> bool:
        """As "Power type" or "Height reference", whose words are read as a note on that column."""
        is_about_figures = self.doubt and all(column.unit for column in self.doubt.columns)
        is_kind = english_words(self.title.text) & {"type", "id"}
        return bool(is_about_figures and is_kind) and not any(map(is_figure, self.values))

    def grid_question(self, present: Present) -> Statement:
        is_open = self.match and self.match.meaning.symbol == UTM and "grid" not in present
        return say("doubt.utm_zone") if is_open else NOTHING

    def doubted(self, cause: Statement, *, must_ask: bool = False) -> "Field":
        columns = (self.match.meaning.column,) if self.match else self.doubt.columns if self.doubt else ()
        return replace(self, match=None, doubt=DoubtfulHeader(columns, cause), must_ask=must_ask)


@dataclass(frozen=True)
class Neighbours:
    """The columns of one sheet, and its rows of data."""

    fields: Sequence[Field]
    lines: Sequence[Line]

    def named(self, *names: str) -> list[Field]:
        return [each for each in self.fields if each.name in names and each.values]

    def pairs(self, one: Field, other: Field) -> Iterator[tuple[str, str]]:
        """The two columns' values, row by row."""
        first, second = one.title.index, other.title.index
        for _, row in self.lines:
            yield "".join(row[first : first + 1]), "".join(row[second : second + 1])


def figure_in(field: Field, text: str) -> float | None:
    """One of a field's values as a number, in its column's own unit if it is read."""
    with suppress(ValueError):
        return Given("", field.match.meaning, text).number() if field.match else number(text)
    return None


def question_about(field: Field, present: Present, beside: Present = frozenset()) -> Statement:
    """The cause of a doubt, unless the table states that quantity in full or can safely do without.

    `present` has the whole table's columns, and `beside` those on the field's own sheet.
    """
    if not (field.doubt and field.values):
        return field.grid_question(present)
    columns = field.doubt.columns
    groups = {column.group for column in columns if column.group}
    covered = any(column.name in present for column in columns) or bool(groups & present)
    return NOTHING if covered or all(column.ignorable for column in columns) else field.doubt.cause


@dataclass(frozen=True)
class Rules:
    """What a kind of table adds to its columns."""

    implied: Callable[[Present], Present] = frozenset  # with the columns that can be worked out from them
    needed: Callable[[Present], Mapping[str, Statement]] = (
        lambda present: {}
    )  # beyond the required ones, and why
    question: Callable[[Field, Present, Present], Statement] = question_about
    beside: Callable[[Field, Neighbours], Field] = lambda field, neighbours: field  # as the others leave it
    suits: Callable[[Field], bool] = lambda field: True  # whether the values bear out the header
    harmless: str = ""  # see Vocabulary
    keys: tuple[str, ...] = ()  # the columns by which sheets are joined, the finest first
    distinctive: Present = frozenset()  # a sheet of the table's own rows has one of these
    taken_by_key: Mapping[str, Present] = field(default_factory=dict)  # all that such a sheet may supply
