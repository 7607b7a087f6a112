"""Columns that are understood by themselves, and are put in doubt by the columns beside them."""

import re
from dataclasses import replace

from coordination.formats.table.column import BLANKS, Column
from coordination.formats.table.fields import Field, Neighbours
from coordination.formats.table.mapping import Headers
from coordination.formats.table.units import POWERS
from coordination.formats.text import shortened, without_marks
from coordination.words import NOTHING, Statement, say

# With one of these a header gives a further value that holds as well, or one that is to replace the first.
_RIVAL = re.compile(
    r"(?<![^\W_])(?:new|requested|proposed|planned|future|target|modified|changed|updated|second|remote|ret"
    r"|traffic(?: beams?)?|jaun[^\W_]+|planot[^\W_]+|pieprasit[^\W_]+|uus|planeeritud|taotletav)(?![^\W_])"
    r"|(?<=[a-z])[ _]?[2-9](?= ?[(\[]|$)",
    re.IGNORECASE,
)
_IN_PARTS = re.compile(r"\b(?:dms|d{2,3}[.,]? ?mm(?:ss)?)\b(?![.,]? ?[yga])", re.IGNORECASE)  # and no date
_MAY_BE_IN_PARTS = re.compile(r"\d\d[.,][0-5](?:\d(?:[0-5]\d*)?)?")
IN_PARTS = say("doubt.minutes_or_decimals")


def among_neighbours(field: Field, neighbours: Neighbours, headers: Headers) -> Field:
    """A field as the others on its sheet leave it. What a mapping has said of it stands."""
    if field.ignored or field.is_mapped or field.must_ask or not field.values:
        return field
    if may_be_in_parts(field, field.title.name):
        return field.doubted(IN_PARTS, must_ask=True)
    if caution := _rivalry(field, neighbours, headers):  # only a warning: the other column is whole
        field = replace(field, caution=caution)
    return headers.rules.beside(field, neighbours)


def may_be_in_parts(field: Field, said: str) -> bool:
    """Whether 57.4630 may stand for 57°46'30", by what is `said` of the column."""
    return (
        field.name in ("latitude", "longitude")
        and bool(_IN_PARTS.search(said))
        and all(map(_MAY_BE_IN_PARTS.fullmatch, field.values))
    )


def _rivalry(field: Field, neighbours: Neighbours, headers: Headers) -> Statement:
    """As "New azimuth" or "Azimuth 2" beside "Azimuth", where the two differ."""
    if field.match:
        return NOTHING
    bare, count = _RIVAL.subn("", without_marks(f"{field.title.above} {field.title.text}"))
    rival = headers.vocabulary.whole(bare.strip()) if count else None
    if not (rival and rival.meaning.column.strict):
        return NOTHING
    for other in neighbours.fields:
        if other.match and other.values and _same_quantity(other.match.meaning.column, rival.meaning.column):
            pairs = neighbours.pairs(field, other)
            if any(own not in BLANKS and own != theirs for own, theirs in pairs):
                return say("doubt.differs_from", other=shortened(other.title.name))
    return NOTHING


def _same_quantity(one: Column, other: Column) -> bool:
    return one is other or {one.unit, other.unit} <= POWERS
