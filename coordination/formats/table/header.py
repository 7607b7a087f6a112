"""What a header means. It is understood whole, as a quantity, a unit and harmless words, or not at all."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum, auto
from functools import lru_cache

from coordination.formats.table.column import Column
from coordination.formats.table.glossary import english_words, words_of
from coordination.formats.table.meaning import Meaning, in_units
from coordination.formats.table.qualifiers import cause_in
from coordination.formats.table.units import POWERS, StatedUnits, stated_in
from coordination.formats.text import fold
from coordination.words import NOTHING, Statement, say

BRACKETS = re.compile(r"[(\[]([^()\[\]]*)(?:[)\]]|$)")

_LONGEST_HEADER = 150
_RANGE = re.compile(r"(?<![\w.,/])([-+]?\d+(?:[.,]\d+)?) ?(?:-|–|\.{2,3}|to) ?([-+]?\d+(?:[.,]\d+)?)")
_EXAMPLE = re.compile(r"[(\[](?:e\.?g\.?|piem\.|nt\.?) [-+\d.,: ]*[)\]]", re.IGNORECASE)
_PER_CELL = re.compile(
    r"(?:(?<![^\W_])per[ _]|/ ?)(?:cell|sector|carrier|block|channel)(?![^\W_])", re.IGNORECASE
)
_NEW_WORD = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=\d\d)(?=[A-Z][a-z]|[XY])")  # as in "MaxEirp"
_HALF_POWER = re.compile(r"(?<![\d.,])3 ?dB\b")
ALWAYS_HARMLESS = english_words(
    "required optional mandatory obligāts obligāti kohustuslik planned plānotais plānotā planeeritud actual"
    " current nominal value vērtība väärtus numeric integer float real text teksts tekst skaitlis arv"
)
# What a row above the header says when it only sorts the columns into groups.
_GROUPS = ALWAYS_HARMLESS | english_words(
    "parameters parameter parametri parameetrid data dati andmed general vispārīgi üldandmed information info"
    " informācija technical tehniskie tehnilised details characteristics settings identification"
    " position geometry geography orientation other others misc rf emission signal spectrum network equipment"
    " site cell system frequency power carrier block channel transmitter radiated technology tdd 5g nr lte"
    " mast sync for annex 3 sheet tilt azimuth mounting installation"
)


class KnownBy(IntEnum):
    """How a header is known. Where several fit one column, the surest wins."""

    WORDS = auto()
    ALIAS = auto()
    LABEL = auto()
    NAME = auto()
    NAMED = auto()  # by a mapping that gives a bare name
    MAPPED = auto()


@dataclass(frozen=True)
class Understood:
    """A header that is understood whole."""

    meaning: Meaning
    known: KnownBy
    symbols: frozenset[str] = frozenset()  # the units that it states


@dataclass(frozen=True)
class DoubtfulHeader:
    """A header that is about something which can move a verdict, and is understood only in part."""

    columns: tuple[Column, ...]
    cause: Statement
    words: frozenset[str] = frozenset()


class Vocabulary:
    """Knows a set of columns by their names, labels and aliases.

    `harmless` are words that change the meaning of none of the table's own columns.
    """

    def __init__(self, columns: Sequence[Column], harmless: str = "") -> None:
        self.columns = columns
        self._of: dict[str, list[Column]] = defaultdict(list)  # by quantity
        self._spellings: dict[str, tuple[str, str]] = {}  # to a quantity, and the unit that is spelt with it
        self._senses: dict[frozenset[str], str] = {}
        self._topics: dict[frozenset[str], set[str]] = defaultdict(set)
        for column in columns:
            quantity = column.quantity
            self._of[quantity].append(column)
            for name in (quantity, column.label, *column.aliases):
                self._senses.setdefault(english_words(name), quantity)
                self._spellings.setdefault(fold(name), (quantity, ""))
                self._spellings.setdefault(fold(name + column.unit), (quantity, column.unit))
            self._spellings.setdefault(fold(column.name), (quantity, column.unit))
            for name in (quantity, column.label, *column.aliases, *column.topics) if column.strict else ():
                self._topics[english_words(name)].add(quantity)
        self._senses.pop(frozenset(), None)
        self._topics.pop(frozenset(), None)
        self._harmless = {
            quantity: ALWAYS_HARMLESS
            | english_words(first.harmless)
            | english_words("" if first.auxiliary else harmless)
            for quantity, (first, *_) in self._of.items()
        }
        self._words = frozenset().union(*self._senses)
        self._whole = lru_cache(maxsize=4096)(self._match)

    def understand(self, header: str, above: str = "") -> Understood | DoubtfulHeader | None:
        """`above` is what a row above the header says of this column. None is for an unknown header."""
        if not header:
            return None
        match = self.whole(header) or self._commented(header)
        if (
            match
            and match.meaning.column.required
            and not match.meaning.column.strict
            and match.known == KnownBy.NAME
        ):
            return match  # "ref" under "Site" is not the site's ID
        if above and (together := self.whole(f"{above} {header}")):
            return together
        if match and not (above and match.meaning.column.strict):
            return match
        group = stated_in(above)
        if match and not group.symbols and english_words(group.rest) <= _GROUPS:
            return match
        return self._doubt(f"{above} {header}", match)

    def whole(self, header: str) -> Understood | None:
        if len(header) > _LONGEST_HEADER:
            return None
        spaced = _NEW_WORD.sub(" ", header)
        return self._whole(header) or (self._whole(spaced) if spaced != header else None)

    def _match(self, header: str) -> Understood | None:
        text = _HALF_POWER.sub(" half power ", _PER_CELL.sub("", _EXAMPLE.sub("", header)))
        for keeping in ("", "m"):
            stated = stated_in(text, keeping=keeping)
            if (found := self._quantity(stated)) and (read_as := in_units(self._of[found[0]], found[1])):
                column = read_as.column
                is_plain = not (column.ignorable or (read_as.unit and read_as.unit.basis == "antenna"))
                if column.unit and is_plain and cause_in(text, column.unit):
                    return None
                return Understood(read_as, self._known(header, stated, column), found[1].symbols)
            if "m" not in stated.symbols:
                break
        return None

    def topic(self, column: Column) -> frozenset[str]:
        """The words by which a note may speak of a column."""
        return english_words(" ".join((column.quantity, *column.topics)))

    def _quantity(self, stated: StatedUnits) -> tuple[str, StatedUnits] | None:
        quantity, unit = self._spellings.get(fold(stated.rest), ("", ""))
        if quantity:
            return quantity, replace(stated, symbols=stated.symbols | {unit} - {""})
        words = english_words(_RANGE.sub(" ", stated.rest)) - ({"density"} if stated.per_mhz else set())
        if not words & self._words:
            return None
        fitting: dict[int, set[str]] = defaultdict(set)
        for sense, quantity in self._senses.items():
            if sense <= words and words - sense <= self._harmless[quantity]:
                fitting[len(sense)].add(quantity)
        best = fitting[max(fitting, default=0)]
        if len(best) != 1:
            return None
        (quantity,) = best
        return (quantity, stated) if _ranges_suit(self._of[quantity][0], stated.rest) else None

    def _known(self, header: str, stated: StatedUnits, column: Column) -> KnownBy:
        if header.lower() == column.name:
            return KnownBy.NAME
        spelt = {fold(stated.rest), fold(stated_in(BRACKETS.sub("", header)).rest)}
        if spelt & {fold(column.quantity), fold(column.name), fold(column.label)}:
            return KnownBy.LABEL
        return KnownBy.ALIAS if spelt & self._spellings.keys() else KnownBy.WORDS

    def _commented(self, header: str) -> Understood | None:
        """Only a column that moves no verdict may have a comment in brackets."""
        bare = BRACKETS.sub("", header)
        match = self.whole(bare) if bare != header else None
        if match is None or match.meaning.column.strict:
            return None
        return None if match.meaning.column.unit and stated_in(header).symbols != match.symbols else match

    def _doubt(self, text: str, match: Understood | None) -> DoubtfulHeader | None:
        stated = stated_in(text[: 4 * _LONGEST_HEADER])
        words = english_words(stated.rest)
        about = {topic: each for topic, each in self._topics.items() if topic <= words}
        longest = max(map(len, about), default=0)
        quantities = {q for topic, each in about.items() if len(topic) == longest for q in each}
        if match:
            quantities = {match.meaning.column.quantity}
        elif not quantities and stated.symbols & POWERS:
            quantities = {c.quantity for c in self.columns if c.strict and c.unit in POWERS}
        if not (columns := tuple(column for column in self.columns if column.quantity in quantities)):
            return None
        known = frozenset().union(*about, *(self._harmless[quantity] for quantity in quantities))
        left = [word for word in words_of(stated.rest) if english_words(word) - known - {"antenna"}]
        return DoubtfulHeader(columns, _cause(text, columns, stated, left), words)


def _ranges_suit(column: Column, text: str) -> bool:
    """A header may remind of its column's range, as in "Azimuth (0-360)", and of no other."""
    try:
        for end in (end for ends in _RANGE.findall(text) for end in ends):
            column.parse(end)
    except ValueError:
        return False
    return not (column.unit in POWERS and _RANGE.search(text))


def _cause(text: str, columns: Sequence[Column], stated: StatedUnits, left: Sequence[str]) -> Statement:
    if cause := next(filter(None, (cause_in(text, column.unit) for column in columns)), NOTHING):
        return cause
    if left:
        return say("doubt.unknown_words", words=" ".join(left[:6]))
    if len(stated.symbols) > 1:
        return say("doubt.several_units", units=sorted(stated.symbols))
    if labels := list(dict.fromkeys(column.term for column in columns))[1:]:
        return say("doubt.several_meanings", labels=[columns[0].term, *labels])
    if stated.symbols:
        return say("doubt.wrong_unit", label=columns[0].term, unit=min(stated.symbols))
    return say("doubt.no_unit") if columns[0].needs_unit else say("doubt.too_little")
