"""What each column of a sheet is read as: by a mapping, or else by its header."""

import difflib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

from coordination.formats.problems import BadInput, Problem, cause_of
from coordination.formats.table.column import BLANKS, Column, unmet
from coordination.formats.table.fields import Field, Present, Rules
from coordination.formats.table.glossary import english_words, respelt
from coordination.formats.table.header import (
    ALWAYS_HARMLESS,
    BRACKETS,
    DoubtfulHeader,
    KnownBy,
    Understood,
    Vocabulary,
)
from coordination.formats.table.meaning import IGNORE, Meaning, from_text, in_units
from coordination.formats.table.qualifiers import is_qualified
from coordination.formats.table.titles import Title
from coordination.formats.table.units import POWERS, stated_in
from coordination.formats.text import fold, one_line, shortened
from coordination.words import Refusal, say

_LIKENESS_IN_1_0_0 = 0.72


class Headers:
    """Knows a kind of table's columns, and what a user has said about one file.

    `mapping` gives the text of a `Meaning`, or IGNORE, for a header or for "Sheet!Header". That overrules the
    header. It may also give a column's bare name, or "" to ignore it, as release 1.0.0 stored them: these
    hold only where the header says nothing against them. `stated` gives values for the rows that lack them.
    """

    def __init__(
        self,
        columns: Sequence[Column],
        mapping: Mapping[str, str] | None = None,
        stated: Mapping[str, str] | None = None,
        rules: Rules | None = None,
    ) -> None:
        self.columns, self.rules = columns, rules or Rules()
        self.vocabulary = _vocabulary(tuple(columns), self.rules.harmless)
        self.by_name = {column.name: column for column in columns}
        self.mapping = {header: text.strip() for header, text in (mapping or {}).items()}
        self.stated = {name: one_line(text) for name, text in (stated or {}).items() if text not in BLANKS}
        self._folded = {fold(header) or header: text for header, text in self.mapping.items()}
        self._named = lru_cache(maxsize=4096)(self._column_named)
        if problems := [*self._bad_meanings(), *self._bad_values()]:
            raise BadInput(problems)

    def _bad_meanings(self) -> list[Problem]:
        return [
            Problem(say("mapping.no_such_meaning", text=shortened(text)), value=shortened(header))
            for header, text in self.mapping.items()
            if text not in ("", IGNORE, *self.by_name) and not from_text(text, self.columns)
        ]

    def _bad_values(self) -> list[Problem]:
        problems = []
        for name, text in self.stated.items():
            try:
                if name not in self.by_name:
                    raise Refusal(say("mapping.no_such_column"))
                self.by_name[name].parse(text)
            except ValueError as error:
                problems.append(Problem(cause_of(error), "", shortened(name), shortened(text)))
        return problems

    def rank(self, row: Sequence[str]) -> int:
        """How many different columns a row names."""
        texts = (value.strip() for value in row[:200] if value and not value[0].isdigit())
        return len(set(map(self._named, texts)) - {""})

    def _column_named(self, text: str) -> str:
        if mapped := self._folded.get(fold(text) or text):
            return "" if mapped == IGNORE else mapped
        found = self.vocabulary.whole(text) or self.vocabulary.whole(BRACKETS.sub("", text))
        return found.meaning.column.name if found else ""

    def lacking(self, present: Present) -> list[Column]:
        present = present.union(self.stated)
        have = (self.by_name[name] for name in self.rules.implied(present))
        return [*unmet(self.columns, have), *(self.by_name[name] for name in self.rules.needed(present))]

    def mapped(self, sheet: str, title: Title) -> str | None:
        """What the mapping says of a column. Release 1.0.0 knew a header by its own row alone."""
        names = [f"{sheet}!{title.name}", title.name]
        for name in names:
            if (text := self.mapping.get(name, self._folded.get(fold(name) or name))) is not None:
                return text
        earlier = (self._folded.get(fold(name)) for name in (title.text, title.first) if fold(name))
        return next((text for text in earlier if text == "" or text in self.by_name), None)

    def by_header(self, title: Title, values: tuple[str, ...]) -> Field:
        found = self.vocabulary.understand(title.text, title.above)
        own = Field(title, values, *((found, None) if isinstance(found, Understood) else (None, found)))
        return Field(title, values) if own.match and not self.rules.suits(own) else own

    def field(self, sheet: str, title: Title, values: tuple[str, ...]) -> Field:
        own, text = self.by_header(title, values), self.mapped(sheet, title)
        if text is None:
            return own
        if text == IGNORE:
            return Field(title, values, ignored=True)
        if not text:
            strict = own.match and own.match.meaning.column.strict
            left = own.doubted(say("mapping.ignored_before")) if strict else own
            return replace(left, match=None, ignored=True)
        if column := self.by_name.get(text):
            return self._as_bare_name(own, column)
        read_as = from_text(text, self.columns)
        match = Understood(read_as, KnownBy.MAPPED, frozenset({read_as.symbol})) if read_as else None
        return Field(title, values, match)

    def _as_bare_name(self, own: Field, column: Column) -> Field:
        plain = Field(
            own.title, own.values, Understood(Meaning(column), KnownBy.NAMED, frozenset({column.unit}))
        )
        if not column.unit:
            return replace(plain, match=Understood(Meaning(column), KnownBy.MAPPED))
        if not own.match:
            if not (column.strict and (_says_more(own, column) or self._was_guessed(own, column))):
                return plain
            cause = own.doubt.cause if own.doubt else say("mapping.header_says_more")
            return replace(own, doubt=DoubtfulHeader((column,), cause), must_ask=True)
        said = own.match.meaning
        is_position = bool(column.group) and column.unit not in POWERS
        if said.column is column or (
            said.column.auxiliary and column.required and said.column.unit == column.unit == "m"
        ):
            return replace(own, match=replace(own.match, known=KnownBy.NAMED))  # the header adds the detail
        if is_position and said.column.group:
            return replace(own, match=Understood(Meaning(column, said.unit), KnownBy.NAMED))
        if said.column.strict and (said.unit or said.column.auxiliary or own.match.symbols & POWERS):
            cause = say("mapping.header_differs", header=said.label, mapping=column.title)
            return own.doubted(cause, must_ask=True)
        return plain

    def _was_guessed(self, own: Field, column: Column) -> bool:
        """Whether release 1.0.0 pre-selected this for its likeness alone, as "Site height" for the height."""
        stem = fold(stated_in(own.title.text).rest)
        spellings = [fold(name) for name in (column.quantity, column.label, *column.aliases)]
        if stem in spellings or self.vocabulary.whole(respelt(own.title.text[:100])):
            return False
        return len(stem) > 4 and bool(difflib.get_close_matches(stem, spellings, cutoff=_LIKENESS_IN_1_0_0))


def _says_more(own: Field, column: Column) -> bool:
    """Whether a header that is not understood has a unit or a remark that a bare name may have overlooked."""
    header = own.title.name
    stated = stated_in(header)
    read_as = in_units([column], stated) if stated.symbols else Meaning(column)
    remarks = english_words(stated_in(" ".join(BRACKETS.findall(header))).rest) - ALWAYS_HARMLESS
    return (
        not read_as
        or bool(read_as.unit or (own.doubt and (remarks or own.title.above)))
        or is_qualified(header)
    )


@lru_cache(maxsize=16)
def _vocabulary(columns: tuple[Column, ...], harmless: str) -> Vocabulary:
    return Vocabulary(columns, harmless)
