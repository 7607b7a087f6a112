"""The remarks that change what a figure means, in a header or in a note above or below the table."""

import re
from dataclasses import dataclass

from coordination.formats.table.units import POWERS, plain


@dataclass(frozen=True)
class Qualifier:
    units: frozenset[str]  # the own units of the columns that it bears on
    pattern: str
    cause: str
    speaks_alone: bool = True  # in a note, without the quantity being named


_PART = "re|res(?:ource)?|sub ?-?carrier|sc|beam|antenna|port|branch|tr?x|p?rb|element|pol\\w*"
QUALIFIERS = (
    Qualifier(
        POWERS,
        rf"(?:\bper |\buz |/ ?)(?:one |antenna |tx )?(?:{_PART}|staru|portu|apaksnes\w+|\d* ?k?hz)\b|\bepre\b"
        r"|(?:pordi|kiire|alamkandja) kohta",
        "A power per resource element, subcarrier, beam or port is not that of the whole block.",
    ),
    Qualifier(
        POWERS,
        r"\b(?:c?rs|re(?!-)|ssb?|sss|pss|pbch|pd[sc]ch|reference signal|pilot)\b",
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
        frozenset({"m"}),
        r"(?:above|from|over) (?:the )?(?:roof|building)|(?:virs|no) jumta|katuse(?:st|lt|pinnast)",
        "A height above the roof is not the height above the ground.",
        speaks_alone=False,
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

_WITHOUT_GAIN = (
    r"\bconducted\b|antenna (?:input|connector)|\bbez (?:\w+ )?pastiprinajum|\bilma (?:\w+ )?\w*voimendus"
    r"|\b(?:without|excl\w*\.?|before|not includ\w+) (?:\w+ ){0,2}gain|gain (?:is )?(?:not included|excluded)"
)
_DOWN_IS_NEGATIVE = r"negative (?:\w+ ){0,3}down|positive (?:\w+ ){0,3}up|down\w* (?:\w+ ){0,2}negative"
OTHER_QUANTITY = {
    "eirp": rf"{_WITHOUT_GAIN}|\b(?:is|are|as|type|ir|ka|on) e\.?r\.?p\b",
    "erp": _WITHOUT_GAIN,
    "electrical_tilt": _DOWN_IS_NEGATIVE,
    "mechanical_tilt": _DOWN_IS_NEGATIVE,
}
"""By a column's quantity, how a note says that it holds another."""


def cause_in(text: str, unit: str) -> str:
    """Why a header does not hold what a column in this unit holds, where that is known."""
    text = plain(text)
    return next((q.cause for q in QUALIFIERS if unit in q.units and re.search(q.pattern, text)), "")


def is_qualified(text: str) -> bool:
    return any(re.search(qualifier.pattern, plain(text)) for qualifier in QUALIFIERS)
