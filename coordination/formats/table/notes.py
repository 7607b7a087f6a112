"""What a sheet says of its columns outside their headers: in a title, a footnote or another column."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from coordination.formats.table.fields import Field
from coordination.formats.table.glossary import english_words
from coordination.formats.table.mapping import Headers
from coordination.formats.table.meaning import Meaning
from coordination.formats.table.qualifiers import OTHER_QUANTITY, QUALIFIERS, is_qualified
from coordination.formats.table.rivals import IN_PARTS, may_be_in_parts
from coordination.formats.table.sheets import Sheet
from coordination.formats.table.units import CONVERSIONS, GRIDS, POWERS, UTM, plain, stated_in
from coordination.formats.text import fold, shortened
from coordination.words import say

_MOST_NOTES = 300
_LONGEST_NOTE = 2_000
_METRES = re.compile(r"\d(?: ?\d){5}")
_FIGURE = re.compile(r"(?<![\w/.,])(?<!per )(?<!in )[-+]?\d[\d.,]* ?[^\W\d]+(?:/\w+)?")
_PER_MHZ = re.compile(r"(?:\bper |\buz |[mw] ?/ ?|\bin (?=[15] ?m))\d* ?mhz|mhz kohta|reference bandwidth")
_SAYS_MORE = re.compile("|".join((*OTHER_QUANTITY.values(), r"\bdms\b|\bdd[.,]? ?mm")))
_OWN_FIGURE = re.compile(r"\d ?(?:k?W|dB[mW])\b|\d{4} ?MHz|\d ?GHz", re.IGNORECASE)
_OF_REMARKS = re.compile(r"remark|comment|\bnotes?\b|piezim|koment|markus|\bformat")
_LEVELS = frozenset({"dBµV", "dBm"})  # what a receiver shows, which is no field


class Note:
    """A title, a section's label, a footnote or a remark.

    One that stands `aside`, in a column of remarks or on another sheet, counts only for what it names. One
    that explains the column with the header `only` counts for no other. One that is `free` text on a row
    cannot overrule a column's own name.
    """

    def __init__(self, text: str, *, aside: bool = False, only: str = "", free: bool = False) -> None:
        self.text, self.aside, self.only, self.free = text[:_LONGEST_NOTE], aside, only, free
        self._plain = plain(self.text)
        # "3.5 GHz" states no column's unit.
        stated = stated_in(_FIGURE.sub(lambda m: " " if stated_in(m[0]).symbols else m[0], self._plain))
        self.symbols = stated.symbols - set(GRIDS) | stated_in(self.text).symbols & set(GRIDS)
        self._words = english_words(stated.rest)

    @property
    def says_anything(self) -> bool:
        text = self._plain
        return bool(self.symbols or _PER_MHZ.search(text) or _SAYS_MORE.search(text) or is_qualified(text))

    def contradicts(self, read_as: Meaning, header: str, topic: frozenset[str]) -> bool:
        """Whether it may give a column another unit or meaning than its header does."""
        if self.only not in ("", header):
            return False
        own = read_as.column.unit
        starred = "*" in header and self.text.startswith("*")
        about = starred or bool(self.only or self._words & topic) or self._words <= {"unit", "all", "are"}
        if about and (other := OTHER_QUANTITY.get(read_as.column.quantity)) and re.search(other, self._plain):
            return True
        for qualifier in QUALIFIERS:
            bears = (
                own in qualifier.units
                and (own or about)
                and (about or (qualifier.speaks_alone and not self.aside))
            )
            if bears and re.search(qualifier.pattern, self._plain):
                return True
        if own in POWERS and _PER_MHZ.search(self._plain):
            return not (read_as.unit and read_as.unit.per_mhz)
        family = POWERS if own in POWERS else {own, *CONVERSIONS.get(own, ())}
        named = self.symbols & (family | _LEVELS if own == "dBµV/m" else family)
        return (
            about
            and bool(named)
            and read_as.symbol.partition("/")[0] not in {symbol.partition("/")[0] for symbol in named}
        )


def notes_in(
    sheet: Sheet, remarks: Iterable[str], fields: Sequence[Field], legends: Sequence[Sheet]
) -> list[Note]:
    """`legends` are the file's sheets that hold no table."""
    headers = {each.title.index: each.title.name for each in fields}
    notes = (
        *(Note(text, only=headers[index]) for index, text in sheet.remarks if index in headers),
        *map(Note, dict.fromkeys((sheet.name, *remarks, *_said_in_columns(fields)))),
        *_remarks_in_columns(fields),
        *_in_legends(legends, fields),
    )
    return [note for note in notes if note.says_anything][:_MOST_NOTES]


def _remarks_in_columns(fields: Sequence[Field]) -> Iterator[Note]:
    """A remark that gives a power or a frequency of its own does not say how a column is meant."""
    for each in fields:
        header = each.title.text
        has_remarks = each.describes_another or _OF_REMARKS.search(plain(header))
        if has_remarks and not (each.match or each.ignored or Note(header).says_anything):
            is_free = not each.describes_another
            for text in dict.fromkeys(each.values):
                if not _OWN_FIGURE.search(text):
                    yield Note(f"{header}: {text}", aside=True, free=is_free)


def _in_legends(legends: Sequence[Sheet], fields: Sequence[Field]) -> Iterator[Note]:
    headers = {fold(each.title.text): each.title.name for each in fields if each.values}
    for sheet in legends:
        for _, row in sheet.lines[:_MOST_NOTES]:
            first, *rest = [text for text in row if text] or [""]
            if not rest:
                yield Note(first, aside=True)
            elif header := headers.get(fold(first)):
                yield Note(f"{first}: {' '.join(rest)}", only=header)


def _said_in_columns(fields: Sequence[Field]) -> Iterator[str]:
    for each in fields:
        values, words = dict.fromkeys(each.values), english_words(each.title.text)
        if "unit" in words:
            yield from (f"{each.title.text}: {value}" for value in values)
        is_zone = words & {"zone", "zona", "tsoon"} and {fold(value)[:2] for value in values} <= {"34", "35"}
        if values and (
            is_zone or any(value.upper().startswith(("UTM", "WGS 84 / UTM", "EPSG:326")) for value in values)
        ):
            yield UTM  # with no zone, since the rows may differ


def under_notes(field: Field, notes: Sequence[Note], headers: Headers, sheet: str) -> Field:
    """A field as the notes leave it.

    One that a note puts in doubt gets another name, so that only an answer to that doubt settles it, and no
    mapping that was made for a file without the note.
    """
    if not (notes and field.values):
        return field
    if field.match and any(unit.basis == "grid" for unit in field.match.meaning.column.units):
        if not any(may_be_in_parts(field, note.text) for note in notes):
            return _in_named_grid(field, notes)
        field = headers.field(sheet, replace(field.title, noted=True), field.values)
        return field if field.is_mapped or field.ignored else field.doubted(IN_PARTS, must_ask=True)
    if field.match and field.has_own_name:
        if remark := _against([field.match.meaning], field, [each for each in notes if each.free], headers):
            field = replace(field, caution=say("doubt.note", note=shortened(remark.text)))
        notes = [each for each in notes if not each.free]
    own = headers.by_header(field.title, field.values)
    meanings = (
        [own.match.meaning] if own.match else [Meaning(c) for c in own.doubt.columns] if own.doubt else []
    )
    if note := _against(meanings, field, notes, headers):
        field = headers.field(sheet, replace(field.title, noted=True), field.values)
    elif field.match and not field.is_mapped:
        note = _against([field.match.meaning], field, notes, headers)
    if note and field.match and not field.is_mapped:
        column = field.match.meaning.column
        cause = say("doubt.note", note=shortened(note.text))
        return field.doubted(cause, must_ask=not column.auxiliary)
    return field


def _against(
    meanings: Sequence[Meaning], field: Field, notes: Sequence[Note], headers: Headers
) -> Note | None:
    for read_as in meanings:
        column = read_as.column
        topic = headers.vocabulary.topic(column)
        for note in (
            notes if column.strict and column.unit and not (column.auxiliary and column.ignorable) else ()
        ):
            if note.contradicts(read_as, field.title.name, topic):
                return note
    return None


def _in_named_grid(field: Field, notes: Sequence[Note]) -> Field:
    """The national grids are told apart by their values, and UTM is not."""
    if not field.match or field.match.meaning.unit or not any(map(_METRES.match, field.values)):
        return field
    column = field.match.meaning.column
    grids = {unit.symbol: unit for unit in column.units if unit.symbol.startswith(UTM)}
    if not (named := {symbol for note in notes if not note.only for symbol in note.symbols} & grids.keys()):
        return field
    grid = grids[named.pop() if len(named) == 1 else UTM]
    return replace(field, match=replace(field.match, meaning=Meaning(column, grid)))
