"""The units that a header may state, and their conversion to a column's own."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field

from coordination.arrangement.cell import DIPOLE_GAIN_DB
from coordination.formats.text import without_marks
from coordination.words import Refusal, say

Convert = Callable[[float], float]

LKS, L_EST, UTM_34, UTM_35, UTM = GRIDS = ("LKS-92", "L-EST97", "UTM 34N", "UTM 35N", "UTM")
"""LKS-2020 has the grid of LKS-92. The last is UTM with no zone named."""

_FLUX_TO_FIELD_DB = 120 + 10 * math.log10(120 * math.pi)  # dB(W/m²) to dB(µV/m) in free space
_WIDEST_DENSITY_MHZ = 100


@dataclass(frozen=True)
class Unit:
    symbol: str
    convert: Convert = field(default=float, compare=False)  # to the column's own unit
    basis: str = ""  # what else the value depends on: "MHz" for a density, "grid", or a reader's own word
    per_mhz: float = 0
    label: str = ""  # where the symbol is not plain


def _times(factor: float) -> Convert:
    return lambda value: value * factor


def _plus(offset_db: float) -> Convert:
    return lambda value: value + offset_db


def _decibels(offset_db: float, factor: int = 10) -> Convert:
    def convert(value: float) -> float:
        if value <= 0:
            raise Refusal(say("column.not_positive"))
        return factor * math.log10(value) + offset_db

    return convert


CONVERSIONS: dict[str, dict[str, Convert]] = {
    "MHz": {"GHz": _times(1e3), "kHz": _times(1e-3), "Hz": _times(1e-6)},
    "kHz": {"Hz": _times(1e-3)},
    "m": {"ft": _times(0.3048), "cm": _times(0.01)},
    "km": {"m": _times(1e-3)},
    "°": {"0.1°": _times(0.1), "rad": math.degrees},
    "µs": {"ns": _times(1e-3)},
    "dBi": {"dBd": _plus(DIPOLE_GAIN_DB)},
    "dBW": {
        "dBm": _plus(-30),
        "dBkW": _plus(30),
        "W": _decibels(0),
        "kW": _decibels(30),
        "mW": _decibels(-30),
    },
    "dBµV/m": {
        "dBmV/m": _plus(60),
        "dBV/m": _plus(120),
        "µV/m": _decibels(0, 20),
        "mV/m": _decibels(60, 20),
        "V/m": _decibels(120, 20),
        "dBW/m²": _plus(_FLUX_TO_FIELD_DB),
        "dBm/m²": _plus(_FLUX_TO_FIELD_DB - 30),
        "W/m²": _decibels(_FLUX_TO_FIELD_DB),
        "mW/m²": _decibels(_FLUX_TO_FIELD_DB - 30),
        "µW/m²": _decibels(_FLUX_TO_FIELD_DB - 60),
    },
}
"""For a column's own unit, the others that are read."""

POWERS = frozenset({"dBW", *CONVERSIONS["dBW"]})

_DEGREES = "(?:°|deg(?:rees?)?|grad(?:i|os)|kraad(?:i|id|ides)?)"
_PER_M, _PER_M2 = " ?/? ?m", r" ?/? ?m\^?2"
# In the form that `plain` gives. A spelling comes before any that begins it.
_SPELLINGS = {
    **{
        f"UTM {z}N": rf"utm(?: ?(?:zone|zona|tsoon))? ?{z} ?[nv]?|(?:epsg ?)?(?:326|258){z}" for z in (34, 35)
    },
    UTM: r"utm(?! ?(?:zone|zona|tsoon)\b)",
    LKS: r"lks ?-?(?:92|2020)?(?: ?/? ?(?:latvia )?tm)?|(?:epsg ?)?(?:3059|10306)",
    L_EST: r"l ?-?est ?-?(?:97)?|(?:epsg ?)?3301",
    "0.1°": rf"(?:x ?)?(?:0[.,]1|1/10) ?{_DEGREES}|tenths(?: of(?: a)? degrees?)?",
    "dBW/m²": f"db ?w{_PER_M2}",
    "dBm/m²": f"db ?mw?{_PER_M2}",
    **{f"{prefix}W/m²": f"{letter}w{_PER_M2}" for prefix, letter in (("", ""), ("m", "m"), ("µ", "u"))},
    **{f"dB{prefix}V/m": f"db ?{letter}v{_PER_M}" for prefix, letter in (("", ""), ("m", "m"), ("µ", "u"))},
    **{f"{prefix}V/m": f"{letter}v ?/ ?m" for prefix, letter in (("", ""), ("m", "m"), ("µ", "u"))},
    "dBµV": "db ?uv",
    "dB/m": "db ?1?/ ?m",
    "dBkW": "db ?kw",
    "dBW": "db ?w",
    "dBm": "dbm|db ?mw",
    "W": "w|watts?|vati|vatti",
    "°": _DEGREES,
    "m": "m|met(?:re|er)s?|metri|metros|meetri[td]",
    "ft": "ft|feet",
    "µs": "us",
    "rad": "rad|radians?",
    **{unit: unit.lower() for unit in ("dBi", "dBd", "dB", "kW", "mW", "GHz", "MHz", "kHz", "Hz")},
    **{unit: unit for unit in ("km", "cm", "mi", "ms", "ns", "%", "‰")},
}
_SYMBOLS = list(_SPELLINGS)
_UNIT = re.compile(
    r"(?:\bin )?(?:(?<![^\W\d])|(?=[°%‰]))(?:"
    + "|".join(f"({spelling})" for spelling in _SPELLINGS.values())
    + r")(?:(?<=[°%‰])|(?!\w))"
)
_DENSITY = re.compile(
    r"(?P<per>/|\bper\b|\buz\b)? ?(?:\bin )?(?:\b|(?<=[mw]))(?P<width>\d+(?:[.,]\d+)?)? ?mhz"
    r"(?P<after> ?\^?[-−]1| kohta)?(?!\w)"
)
_SIGNS = str.maketrans("º˚()[]{}_:", "°°" + " " * 8)


@dataclass(frozen=True)
class StatedUnits:
    """The units in a text, and the rest of it."""

    symbols: frozenset[str]
    per_mhz: float  # 0 unless it states a density
    rest: str


def plain(text: str) -> str:
    """Without case, marks and brackets."""
    text = re.sub(r"\bMW\b", "megawatt", text.translate(_SIGNS))
    text = " ".join(without_marks(text).lower().replace("μ", "u").split())
    return re.sub(r"\b(lks-?(?:92)?|l-?est(?:97)?)([xyne])\b", r"\1 \2", text)


def stated_in(text: str, *, keeping: str = "") -> StatedUnits:
    """`keeping` is a spelling to leave among the words: the M of "M tilt" is no metre."""
    text, per_mhz = plain(text), 0.0
    symbols = {_symbol(match) for match in _UNIT.finditer(text)}
    if symbols & POWERS and (density := _DENSITY.search(text)):
        width = float((density["width"] or "1").replace(",", "."))
        # "EIRP 100 MHz" may only name the block.
        if width in (1, 5) or ((density["per"] or density["after"]) and 0 < width <= _WIDEST_DENSITY_MHZ):
            text, per_mhz = f"{text[: density.start()]} {text[density.end() :]}", width
    found = {_symbol(match) for match in _UNIT.finditer(text) if match[0] != keeping}
    rest = _UNIT.sub(lambda match: match[0] if match[0] == keeping else " ", text)
    return StatedUnits(frozenset(found), per_mhz, rest)


def _symbol(match: re.Match[str]) -> str:
    return _SYMBOLS[(match.lastindex or 0) - 1]


def density(unit: Unit, per_mhz: float) -> Unit:
    width = "MHz" if per_mhz == 1 else f"{per_mhz:g} MHz"
    return Unit(f"{unit.symbol}/{width}", unit.convert, "MHz", per_mhz)
