"""What a sheet says of its columns outside their headers: in a title, a footnote or another column."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from coordination.formats.table.fields import Field
from coordination.formats.table.mapping import Headers
from coordination.formats.table.meaning import Meaning
from coordination.formats.table.qualifiers import QUALIFIERS, is_qualified
from coordination.formats.table.units import CONVERSIONS, GRIDS, POWERS, UTM, plain, stated_in
from coordination.formats.table.words import meaning
from coordination.formats.text import fold, shortened

_MOST_NOTES = 300
_LONGEST_NOTE = 2_000
_METRES = re.compile(r"\d(?: ?\d){5}")
_FIGURE = re.compile(
    r"(?<![\w/.,])(?<!per )(?<!in )[-+]?\d[\d.,]* ?[^\W\d]+(?:/\w+)?"
)  # "3.5 GHz" states no unit
_PER_MHZ = re.compile(r"(?:\bper |\buz |[mw] ?/ ?|\bin (?=[15] ?m))\d* ?mhz|mhz kohta")


_LEVELS = frozenset({"dBµV", "dBm"})  # what a receiver shows, which is no field


class Note:
    """A title, a section's label or a footnote."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._plain = plain(text)
        stated = stated_in(_FIGURE.sub(" ", self._plain))
        self.symbols = stated.symbols - set(GRIDS) | stated_in(text).symbols & set(GRIDS)
        self._words = meaning(stated.rest)

    @property
    def says_anything(self) -> bool:
        return bool(self.symbols or _PER_MHZ.search(self._plain) or is_qualified(self._plain))

    def contradicts(self, read_as: Meaning, header: str, topic: frozenset[str]) -> bool:
        """Whether it may give a column another unit or meaning than its header does."""
        own = read_as.column.unit
        starred = "*" in header and self.text.startswith("*")
        about = starred or bool(self._words & topic) or self._words <= {"unit", "all", "are"}
        for qualifier in QUALIFIERS:
            bears = own in qualifier.units and (own or about) and (about or qualifier.speaks_alone)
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


def notes_in(remarks: Iterable[str], fields: Sequence[Field]) -> list[Note]:
    texts = dict.fromkeys(text[:_LONGEST_NOTE] for text in (*remarks, *_said_in_columns(fields)))
    return [note for note in map(Note, texts) if note.says_anything][:_MOST_NOTES]


def _said_in_columns(fields: Sequence[Field]) -> Iterator[str]:
    for each in fields:
        values, words = dict.fromkeys(each.values), meaning(each.title.text)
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
    if not notes:
        return field
    if field.match and any(unit.basis == "grid" for unit in field.match.meaning.column.units):
        return _in_named_grid(field, notes)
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
        cause = f"The note “{shortened(note.text)}” may give it another unit or meaning."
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
    if not (named := {symbol for note in notes for symbol in note.symbols} & grids.keys()):
        return field
    grid = grids[named.pop() if len(named) == 1 else UTM]
    return replace(field, match=replace(field.match, meaning=Meaning(column, grid)))
