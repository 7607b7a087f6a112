"""The remarks that change what a figure means, in a header or in a note above or below the table."""

import re
from dataclasses import dataclass

from coordination.formats.table.units import POWERS, plain
from coordination.words import NOTHING, Statement, say


@dataclass(frozen=True)
class Qualifier:
    units: frozenset[str]  # the own units of the columns that it bears on
    pattern: str
    cause: Statement
    speaks_alone: bool = True  # in a note, without the quantity being named


_PART = "re|res(?:ource)?|sub ?-?carrier|sc|beam|antenna|port|branch|tr?x|p?rb|element|pol\\w*"
QUALIFIERS = (
    Qualifier(
        POWERS,
        rf"(?:\bper |\buz |/ ?)(?:one |antenna |tx )?(?:{_PART}|staru|portu|apaksnes\w+|\d* ?k?hz)\b|\bepre\b"
        r"|(?:pordi|kiire|alamkandja) kohta",
        say("doubt.power_of_part"),
    ),
    Qualifier(
        POWERS,
        r"\b(?:c?rs|re(?!-)|ssb?|sss|pss|pbch|pd[sc]ch|reference signal|pilot)\b",
        say("doubt.power_of_signal"),
        speaks_alone=False,
    ),
    Qualifier(
        frozenset({"MHz", ""}),
        r"\b(?:ssb|point a)\b",
        say("doubt.ssb_frequency"),
        speaks_alone=False,
    ),
    Qualifier(
        frozenset({"MHz"}),
        r"\b(?:p?rbs?|nrb|resource blocks?)\b",
        say("doubt.resource_blocks"),
        speaks_alone=False,
    ),
    Qualifier(
        frozenset({"m"}),
        r"above (?:mean )?sea|sea level|\b(?:a\.?m?|m)\.?s\.?l\b|\bv\.?j\.?l\b|juras lim|merepin",
        say("doubt.above_sea"),
    ),
    Qualifier(
        frozenset({"m"}),
        r"(?:above|from|over) (?:the )?(?:roof|building)|(?:virs|no) jumta|katuse(?:st|lt|pinnast)",
        say("doubt.above_roof"),
        speaks_alone=False,
    ),
    Qualifier(
        frozenset({"°"}),
        r"\bmag(?:netic)?\b|counter ?-?clockwise|anti ?-?clockwise|\bup ?-?tilt",
        say("doubt.other_direction"),
        speaks_alone=False,
    ),
    Qualifier(
        frozenset({"dBµV/m"}),
        r"\b(?:dbm|db ?uv)\b(?! ?/? ?m(?:\b|2))",
        say("doubt.receiver_level"),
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


def cause_in(text: str, unit: str) -> Statement:
    """Why a header does not hold what a column in this unit holds, where that is known."""
    text = plain(text)
    return next((q.cause for q in QUALIFIERS if unit in q.units and re.search(q.pattern, text)), NOTHING)


def is_qualified(text: str) -> bool:
    return any(re.search(qualifier.pattern, plain(text)) for qualifier in QUALIFIERS)
