"""Finds a sheet's header, which may take several rows, and gives each column all that they say of it."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from coordination.formats import limits
from coordination.formats.table.column import BLANKS
from coordination.formats.table.glossary import english_words
from coordination.formats.table.header import ALWAYS_HARMLESS, Vocabulary
from coordination.formats.table.qualifiers import is_qualified
from coordination.formats.table.sheets import Line
from coordination.formats.table.units import stated_in
from coordination.formats.text import fold

Rank = Callable[[Sequence[str]], int]

_MOST_ROWS_BELOW = 3
_MOST_WORDS_IN_GROUP = 4
_SIGN_OF_TITLE = re.compile(
    r":$|\b(19|20)\d\d\b(?<!-2020)|\b(confidential|page|version|draft|prepared|generated|exported)\b",
    re.IGNORECASE,
)
_FILLS_A_ROW_OF_UNITS = ALWAYS_HARMLESS | {"unit", "id", "name", "number", "string"}


@dataclass(frozen=True)
class Title:
    """One column's header."""

    index: int
    text: str  # with what the rows under it add
    above: str = ""  # the group that it stands under
    first: str = ""  # the header's own row alone
    repeat: int = 1  # which of the headers that are exactly the same
    noted: bool = False  # a note elsewhere on the sheet puts it in doubt

    @property
    def name(self) -> str:
        name = f"{self.above} / {self.text}" if self.above else self.text
        name = name if self.repeat == 1 else f"{name} #{self.repeat}"
        return f"{name} (see the note)" if self.noted else name


@dataclass(frozen=True)
class Header:
    titles: tuple[Title, ...]
    width: int  # with the columns that have no header
    start: int  # the indexes of its first line, its main line, and the first line after it
    main: int
    end: int


def find_header(lines: Sequence[Line], vocabulary: Vocabulary, rank: Rank) -> Header:
    main = _main_index(lines, rank)
    own = lines[main][1]
    start = main
    while start and main - start < 2 and _is_groups(lines[start - 1], lines[start], len(own), vocabulary):
        start -= 1
    end, below = main + 1, []
    while end < len(lines) and end - main <= _MOST_ROWS_BELOW:
        if (added := _adds(lines[end][1], own, lines[end + 1 : end + 6], vocabulary, rank)) is None:
            break
        below.append(added)
        end += 1
    above = [row for _, row in lines[start:main]]
    width = max(map(len, (own, *below)))
    titles, seen = [], Counter[str]()
    for index in range(width):
        if title := _title(index, above, own, below, vocabulary):
            seen[title.name] += 1
            titles.append(replace(title, repeat=seen[title.name]))
    return Header(tuple(titles), width, start, main, end)


def _main_index(lines: Sequence[Line], rank: Rank) -> int:
    """The first row that names most columns or, where none names two, the first with most words."""
    top = [row for _, row in lines[: limits.HEADER_ROWS]]
    ranks = [rank(row) for row in top]
    if max(ranks) < 2:
        ranks = [sum(value[:1].isalpha() for value in row) for row in top]
    return ranks.index(max(ranks))


def _at(row: Sequence[str], index: int) -> str:
    return row[index] if index < len(row) and row[index] not in BLANKS else ""


def _reaching(row: Sequence[str], index: int) -> str:
    """A group's name stands over its first column, and reaches to the next name. A unit does not reach."""
    if text := _at(row, index):
        return text
    text = next(filter(None, reversed(row[:index])), "")
    return text if fold(stated_in(text).rest) else ""


def _title(
    index: int, above: Sequence[list[str]], own: list[str], below: Sequence[list[str]], vocabulary: Vocabulary
) -> Title | None:
    first = _at(own, index)
    lower = list(dict.fromkeys(text for row in below if (text := _at(row, index)) and text != first))
    direct = [text for row in above if (text := _at(row, index))]
    groups = [text for row in above if (text := _reaching(row, index)) and text != first]
    if not first and not lower:
        return Title(index, " ".join(dict.fromkeys(direct))) if direct else None
    if not first:
        groups.append(_reaching(own, index))
    elif lower and vocabulary.whole(lower[0]) and not vocabulary.whole(f"{first} {lower[0]}"):
        groups.append(first)
    else:
        lower.insert(0, first)
    text = lower[0] + "".join(f" ({each})" for each in lower[1:])
    return Title(index, text, " ".join(dict.fromkeys(filter(None, groups))), first)


def _is_groups(line: Line, under: Line, width: int, vocabulary: Vocabulary) -> bool:
    """Whether a row above the header speaks of the columns under it, and is no title of the whole."""
    number, row = line
    filled = {index: text for index, text in enumerate(row) if text}
    if number + 1 != under[0] or not filled or max(filled) >= width or any(map(is_figure, filled.values())):
        return False
    if any(_SIGN_OF_TITLE.search(text) for text in filled.values()):
        return False
    if set(filled) <= {0, 1} and 0 in filled:  # a title, or a name and its value
        return False
    if len(filled) > 1:
        return True
    (text,) = filled.values()
    stated = stated_in(text)
    words = len(stated.rest.split())
    return words <= 2 or (
        words <= _MOST_WORDS_IN_GROUP and (is_qualified(text) or bool(vocabulary.whole(text)))
    )


def _adds(
    row: list[str], own: list[str], later: Sequence[Line], vocabulary: Vocabulary, rank: Rank
) -> list[str] | None:
    """What a row under the header adds to it, or None if the row is no part of it."""
    filled = [text for text in row if text]
    if len(filled) > 4 and filled == [str(count) for count in range(1, len(filled) + 1)]:
        return []
    if row == own:
        return []
    new = [text for index, text in enumerate(row) if _at(row, index) and text != _at(own, index)]
    if any(map(is_figure, new)):
        return None
    if len(filled) > 4 and rank(row) > len(filled) * 2 / 3:  # the header again, in another language
        return [text if stated_in(text).symbols or is_qualified(text) else "" for text in row]
    start = next(index for index, text in enumerate(own) if text) if any(own) else 0
    leading = _at(row, start)
    opens_as_header = (
        leading in ("", _at(own, start)) or english_words(stated_in(leading).rest) <= _FILLS_A_ROW_OF_UNITS
    )
    units = sum(bool(stated_in(text).symbols) and len(text) < 20 for text in new)
    has_figures = any(is_figure(text) for _, each in later for text in each)
    if opens_as_header and has_figures and (len(new) > 1 or not leading or not new):
        return row
    return row if len(new) > 1 and units > len(new) / 2 else None


def is_figure(text: str) -> bool:
    """Whether a value is data: "42" and "42 m" are, and "0.1°" is a unit."""
    return bool(re.match(r"[-+−]?[.,]?\d", text)) and not re.match(
        r"(0[.,]1|1/10) ?(°|deg)|5G\b|0 ?(-|–|\.\.+) ?(359|360|503|1007)\b", text
    )
