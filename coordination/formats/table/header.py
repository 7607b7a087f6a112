"""Which column each header of a file means."""

import difflib
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum, auto

from coordination.formats.problems import BadInput, Problem
from coordination.formats.table.column import Column, unmet
from coordination.formats.table.sheets import Line
from coordination.formats.table.words import meaning
from coordination.formats.text import fold, shortened
from coordination.formats.values import unit_named

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)(?:[)\]]|$)")
_BEFORE_UNIT = re.compile(r"(?:[ _,]in)?[ _,/(\[]+|(?=°)")
# "Height (m a.s.l.)" is not the height above ground, nor "EIRP (dBm/MHz)" the power of the block.
_ANOTHER_QUANTITY = re.compile(
    r"\b(a\.?m?\.?s\.?l|sea|v\.?j\.?l|jūras|mere|eff|efekt|mag|ssb|(per|low|lower|upper|start|edge)\b)"
    r"|/ ?\d* ?[kM]?Hz",
    re.IGNORECASE,
)
_LONGEST_HEADER = 100
_SAMPLES = 3
# A page pre-selects the guesses, so none is better than a wild one.
_LIKENESS, _SHORTEST_GUESS = 0.72, 5


class UnknownHeaders(BadInput):
    """A table whose required columns were not all recognised. A `mapping` can say which they are."""

    def __init__(
        self,
        problems: Iterable[Problem],
        *,
        headers: Sequence[str] = (),
        samples: Mapping[str, tuple[str, ...]] | None = None,
        guesses: Mapping[str, str] | None = None,
        missing: Sequence[str] = (),
    ) -> None:
        super().__init__(problems)
        self.headers = tuple(headers)
        self.samples = dict(samples or {})  # by header
        self.guesses = dict(guesses or {})  # header to column name, the recognised ones included
        self.missing = tuple(missing)  # column names


class Known(IntEnum):
    """How a header is known. Where several fit one column, the surest wins."""

    WORDS = auto()
    ALIAS = auto()
    LABEL = auto()
    NAME = auto()
    MAPPED = auto()


@dataclass(frozen=True)
class Match:
    column: Column | None  # None for a header that the mapping says to ignore
    known: Known
    unit: str = ""  # as the header states it

    @property
    def wrong_unit(self) -> bool:
        if not (self.column and self.column.unit and self.unit):
            return False
        # A position may be in degrees or in a grid's metres, and its values show which.
        is_position = self.column.group in ("latitude", "longitude")
        return self.unit not in (("m", "°") if is_position else (self.column.unit,))


class Headers:
    """Knows a set of columns by their names, labels and aliases, and by a user's mapping.

    `mapping` gives the column's name for a header, or "" to ignore it.
    """

    def __init__(self, columns: Sequence[Column], mapping: Mapping[str, str] | None = None) -> None:
        self.columns = columns
        self._spellings: dict[str, list[Column]] = defaultdict(list)
        self._meanings: dict[frozenset[str], list[Column]] = defaultdict(list)
        for column in columns:
            for sense in {
                meaning(_stem_and_unit(name)[0]) for name in (column.name, column.label, *column.aliases)
            }:
                self._meanings[sense].append(column)
            words = {fold(word) for word in (column.label, *column.aliases)}
            for spelling in {fold(column.name), *words, *(word + fold(column.unit) for word in words)}:
                self._spellings[spelling].append(column)
        by_name = {column.name: column for column in columns}
        mapping = mapping or {}
        if unknown := sorted(set(mapping.values()) - {"", *by_name}):
            raise BadInput(f"The mapping names columns that do not exist: {', '.join(unknown)}.")
        self._mapped = {_key(header): by_name.get(name) for header, name in mapping.items()}

    def match(self, header: str) -> Match | None:
        if not header or len(header) > _LONGEST_HEADER:
            return None
        stem, unit = _stem_and_unit(header)
        if _key(header) in self._mapped:
            return Match(self._mapped[_key(header)], Known.MAPPED, unit)
        found, known = self._candidates(header, stem, unit)
        fitting = [column for column in found if column.unit == unit] or found
        if len(fitting) != 1:
            return None  # "EIRP" fits two columns, and only its unit could tell which
        (column,) = fitting
        if header.lower() == column.name:
            return Match(column, Known.NAME, unit)
        labelled = {fold(header), fold(stem)} & {fold(column.name), fold(column.label)}
        return Match(column, Known.LABEL if labelled else known, unit)

    def _candidates(self, header: str, stem: str, unit: str) -> tuple[list[Column], Known]:
        """The whole header decides. Failing that, what it has in brackets is taken for a comment."""
        qualified = _ANOTHER_QUANTITY.search(" ".join(_BRACKETS.findall(header)))
        for text in (header,) if qualified else (header, stem):
            if found := self._spellings.get(fold(text)):
                return found, Known.ALIAS
            sense = frozenset(word for word in meaning(text) if unit_named(word) != unit)
            if found := self._meanings.get(sense):
                return found, Known.WORDS
        return [], Known.WORDS

    def ignores(self, header: str) -> bool:
        """Whether the mapping says so."""
        match = self.match(header)
        return bool(match and not match.column)

    def claims(self, row: Sequence[str]) -> dict[str, list[tuple[int, Match]]]:
        """For each column that a header row names, the index of its surest header, or of several as sure."""
        claims = defaultdict(list)
        for index, match in enumerate(map(self.match, row)):
            if match and match.column:
                claims[match.column.name].append((index, match))
        return {
            name: [(i, match) for i, match in found if match.known == max(m.known for _, m in found)]
            for name, found in claims.items()
        }

    def rank(self, row: Sequence[str]) -> int:
        """How many different columns a row names."""
        matches = (self.match(value.strip()) for value in row[:200] if not value[:1].isdigit())
        return len({match.column.name for match in matches if match and match.column})

    def missing(self, row: Sequence[str]) -> list[Column]:
        return unmet(self.columns, (m.column for m in map(self.match, row) if m and m.column))

    def doubts(self, place: str, row: Sequence[str]) -> list[Problem]:
        """The headers of a row that only a mapping can settle."""
        problems = []
        for name, claims in self.claims(row).items():
            first, *others = (row[index] for index, _ in claims)
            message = f"“{first}” means the same. Remove or rename one of the two."
            problems += [Problem(message, place, name, header) for header in others]
        return problems

    def unknown(self, place: str, row: Sequence[str], below: Sequence[Line]) -> UnknownHeaders:
        """The error for a header row that leaves requirements unmet, or has doubts."""
        samples = {
            header: tuple(shortened(v[index]) for _, v in below if index < len(v) and v[index])[:_SAMPLES]
            for index, header in enumerate(row)
            if header
        }
        guesses = self._guesses(list(samples))
        missing = self.missing(row)
        problems = []
        for column in missing:
            names = [c.name for c in self.columns if c is column or (c.group and c.group == column.group)]
            message = f"The table has no column {' or '.join(names[:1] if column.required else names)}."
            like = next((header for header, name in guesses.items() if name in names), None)
            remedy = f"If “{like}” is it, give it that name." if like else "Add it, or correct its header."
            problems.append(Problem(f"{message} {remedy}", place, column.name))
        problems += self.doubts(place, row)
        names = [column.name for column in missing]
        return UnknownHeaders(
            problems, headers=list(samples), samples=samples, guesses=guesses, missing=names
        )

    def _guesses(self, headers: Sequence[str]) -> dict[str, str]:
        guesses = {headers[claims[0][0]]: name for name, claims in self.claims(headers).items()}
        for header in [header for header in headers[:200] if not self.match(header)]:
            stem, unit = _stem_and_unit(header[:_LONGEST_HEADER])
            free = {
                spelling: column.name
                for spelling, columns in self._spellings.items()
                for column in reversed(columns)
                if column.name not in guesses.values()
                and unit in ("", column.unit)
                and min(len(spelling), len(fold(stem))) >= _SHORTEST_GUESS
            }
            if close := difflib.get_close_matches(fold(stem), free, n=1, cutoff=_LIKENESS):
                guesses[header] = free[close[0]]
        return guesses


def _key(header: str) -> str:
    return fold(header) or header


def _stem_and_unit(header: str) -> tuple[str, str]:
    """A header without its brackets or its unit, and that unit: "Height [m]", "Height, m", "height_m"."""
    stem, unit = header, ""
    # The longest ending counts, or "field_dbuv_m" would be in metres.
    for gap in _BEFORE_UNIT.finditer(header):
        if unit := unit_named(header[gap.end() :]) or "":
            stem = header[: gap.start()]
            break
    else:
        in_brackets = (
            word for text in _BRACKETS.findall(header) for word in (text, *re.split("[ ,]+", text))
        )
        unit = next(filter(None, map(unit_named, in_brackets)), "")
        if not unit and (bare := _BRACKETS.sub("", header).strip(" *:")) != header:
            return _stem_and_unit(bare)
    return _BRACKETS.sub("", stem).strip(" *:"), unit
