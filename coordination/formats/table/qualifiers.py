"""The remarks that change what a figure means, in a header or in a note above or below the table."""

import re
from dataclasses import dataclass

from coordination.formats.table.meaning import Meaning
from coordination.formats.table.units import CONVERSIONS, POWERS, plain, stated_in
from coordination.formats.table.words import meaning


@dataclass(frozen=True)
class Qualifier:
    units: frozenset[str]  # the own units of the columns that it bears on
    pattern: str
    cause: str
    speaks_alone: bool = True  # in a note, without the quantity being named


_LEVELS = frozenset({"dBµV", "dBm"})  # what a receiver shows, which is no field
_PART = "re|res(?:ource)?|sub ?-?carrier|sc|beam|antenna|port|branch|tr?x|p?rb|element|pol\\w*"
_QUALIFIERS = (
    Qualifier(
        POWERS,
        rf"(?:\bper |\buz |/ ?)(?:one |antenna |tx )?(?:{_PART}|staru|portu|apaksnes\w+|\d* ?k?hz)\b|\bepre\b"
        r"|(?:pordi|kiire|alamkandja) kohta",
        "A power per resource element, subcarrier, beam or port is not that of the whole block.",
    ),
    Qualifier(
        POWERS,
        r"\b(?:c?rs|re|ssb?|sss|pss|pbch|pd[sc]ch|reference signal|pilot)\b",
        "The power of one signal is not that of the whole block.",
        speaks_alone=False,
    ),
    Qualifier(
        frozenset({"MHz", ""}),
        r"\b(?:ssb|point a)\b",
        "The SSB's frequency is not the centre of the block.",
        speaks_alone=False,
    ),
    Qualifier(
        frozenset({"MHz"}),
        r"\b(?:p?rbs?|nrb|resource blocks?)\b",
        "A width in resource blocks depends on the technology and the sub-carrier spacing.",
        speaks_alone=False,
    ),
    Qualifier(
        frozenset({"m"}),
        r"above (?:mean )?sea|sea level|\b(?:a\.?m?|m)\.?s\.?l\b|\bv\.?j\.?l\b|juras lim|merepin",
        "A height above sea level is not the height above the ground.",
    ),
    Qualifier(
        frozenset({"°"}),
        r"\bmag(?:netic)?\b|counter ?-?clockwise|anti ?-?clockwise|\bup ?-?tilt",
        "Azimuths run clockwise from true north, and tilts are positive downward.",
        speaks_alone=False,
    ),
    Qualifier(
        frozenset({"dBµV/m"}),
        r"\b(?:dbm|db ?uv)\b(?! ?/? ?m(?:\b|2))",
        "A receiver's level in dBm or dBµV is no field strength without the antenna factor.",
        speaks_alone=False,
    ),
)
_FIGURE = re.compile(
    r"(?<![\w/.,])(?<!per )(?<!in )[-+]?\d[\d.,]* ?[^\W\d]+(?:/\w+)?"
)  # "3.5 GHz" states no unit
_PER_MHZ = re.compile(r"(?:\bper |\buz |[mw] ?/ ?|\bin (?=[15] ?m))\d* ?mhz|mhz kohta")


def cause_in(text: str, unit: str) -> str:
    """Why a header does not hold what a column in this unit holds, where that is known."""
    text = plain(text)
    return next((q.cause for q in _QUALIFIERS if unit in q.units and re.search(q.pattern, text)), "")


def is_qualified(text: str) -> bool:
    return any(re.search(qualifier.pattern, plain(text)) for qualifier in _QUALIFIERS)


class Note:
    """A title, a section's label or a footnote."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._plain = plain(text)
        stated = stated_in(_FIGURE.sub(" ", self._plain))
        self._symbols, self._words = stated.symbols, meaning(stated.rest)

    def contradicts(self, read_as: Meaning, header: str, topic: frozenset[str]) -> bool:
        """Whether it may give a column another unit or meaning than its header does."""
        own = read_as.column.unit
        starred = "*" in header and self.text.startswith("*")
        about = starred or bool(self._words & topic) or self._words <= {"unit", "all", "are"}
        for qualifier in _QUALIFIERS:
            bears = own in qualifier.units and (own or about) and (about or qualifier.speaks_alone)
            if bears and re.search(qualifier.pattern, self._plain):
                return True
        if own in POWERS and _PER_MHZ.search(self._plain):
            return not (read_as.unit and read_as.unit.per_mhz)
        family = POWERS if own in POWERS else {own, *CONVERSIONS.get(own, ())}
        named = self._symbols & (family | _LEVELS if own == "dBµV/m" else family)
        return (
            about
            and bool(named)
            and read_as.symbol.partition("/")[0] not in {symbol.partition("/")[0] for symbol in named}
        )
