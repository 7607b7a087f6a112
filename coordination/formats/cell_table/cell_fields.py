"""Parsers for the values that only a cell has. Each raises Refusal with the remedy."""

import re
from collections.abc import Callable, Mapping
from typing import TypeVar

from coordination.arrangement.cell import MAX_REF, Technology
from coordination.formats.text import fold
from coordination.formats.values import integer, number
from coordination.words import Refusal, Statement, say

T = TypeVar("T")

MAX_TEXT = 200
SYMBOLS_IN_SLOT = 14
MAX_GSCN = 26_639

_ANTENNA_SUFFIX = re.compile(r"/\d{1,3}$")
_TWO_AZIMUTHS = re.compile(r"(\d{1,2}[05]|0),([1-3]\d[05])")
_SLOT = re.compile(r"(\d\d?) ?[:/., -] ?(\d\d?) ?[:/., -] ?(\d\d?)(?:\.0+)?(?: ?AM)?", re.IGNORECASE)
_DAY_ZERO = re.compile(r"^[\d./-]{0,6}(1899|1900|1904|1970)[\d./-]{0,6}[T ]")  # the date of a bare time


def ref(text: str) -> str:
    # The cells of a notice with several antennas are numbered after its ref, which may be full already.
    if len(_ANTENNA_SUFFIX.sub("", text)) > MAX_REF:
        raise Refusal(say("cell_value.ref_too_long", most=MAX_REF))
    return text


def name(text: str) -> str:
    if len(text) > MAX_TEXT:
        raise Refusal(say("cell_value.too_long", most=MAX_TEXT))
    return text


def _one_of(spellings: Mapping[T, str], remedy: Statement) -> Callable[[str], T]:
    meanings = {word: value for value, words in spellings.items() for word in words.split()}

    def parse(text: str) -> T:
        if fold(text) not in meanings:
            raise Refusal(remedy)
        return meanings[fold(text)]

    return parse


_TECHNOLOGIES = {
    Technology.NR: re.compile(r"(?=.*(5g|nr|n7[78]))(5g|nr|newradio|n?sa|tdd?|n7[78]|3[4-8]00)+"),
    Technology.LTE: re.compile(
        r"(?=.*(4g|lte|eutra|b))(4g|lte(advanced|apro|a)?|eutran?|tdd?|b(and)?4[23]|3[4-8]00)+"
    ),
    Technology.OTHER: re.compile("other|cita|cits|muu|wimax"),
}


def technology(text: str) -> Technology:
    for value, spelling in _TECHNOLOGIES.items():
        if spelling.fullmatch(fold(text[:MAX_TEXT])):
            return value
    raise Refusal(say("cell_value.unknown_technology"))


polarisation = _one_of(
    {
        "V": "v vertical vertikala vertikaalne",
        "H": "h horizontal horizontala horisontaalne",
        "M": "m mixed x xpol xx cross crosspol crosspolar crosspolarised crosspolarized slant"
        " slant45 dual dualpol dualslant dual45 dualpolarised dualpolarized"
        " vh hv 45 4545 45deg x45 xpol45 jaukta sega",
    },
    say("cell_value.unknown_polarisation"),
)


def pcis(text: str) -> tuple[int, ...]:
    text = re.sub(r"^(\d+)\.0+$", r"\1", text)
    if re.fullmatch(r"\d+[.,]\d+", text):
        raise Refusal(say("cell_value.pcis_as_decimal"))
    if re.search(r"(?<!\d)1 00[0-7](?!\d)", text):
        raise Refusal(say("cell_value.pci_with_space"))
    if not re.fullmatch(r"\d{1,12}([ ,;]+\d{1,12})*[,;]?", text):
        raise Refusal(say("cell_value.not_pcis"))
    return tuple(dict.fromkeys(int(pci) for pci in re.findall(r"\d+", text)))


def frame_pattern(text: str) -> str:
    slots = re.sub(r"^\d - ", "", text.upper())  # Atoll numbers LTE's frames
    if not re.fullmatch(r"[DSUF][DSUF ,-]*", slots) or len(slots) > MAX_TEXT:
        raise Refusal(say("cell_value.not_a_frame"))
    return " ".join(re.findall("[DSUF]+", slots))


def special_slot(text: str) -> str:
    """Excel takes 10:2:2 for a time of day, and gives it back as 10:02:02 or as a fraction of a day."""
    symbols: list[int] = []
    if match := _SLOT.fullmatch(_DAY_ZERO.sub("", text)):
        symbols = [int(part) for part in match.groups()]
    elif re.fullmatch(r"0[.,]\d{5,}", text):
        minutes, seconds = divmod(round(number(text) * 86_400), 60)
        symbols = [*divmod(minutes, 60), seconds]
    if not symbols or max(symbols) > SYMBOLS_IN_SLOT:
        raise Refusal(say("cell_value.not_a_special_slot"))
    return ":".join(map(str, symbols))


def accuracy_us(text: str) -> float:
    value = number(re.sub(r"^(<=?|≤)? ?(±|\+/?-)? ?", "", text), "µs")
    if value < 0:
        raise Refusal(say("cell_value.negative_accuracy"))
    return value


def gscn(text: str) -> int:
    value = integer(text)
    if not 0 < value <= MAX_GSCN:
        raise Refusal(say("cell_value.gscn_out_of_range", most=MAX_GSCN))
    return value


def azimuth(text: str) -> float | None:
    if fold(text) in ("omni", "nd"):
        return None
    if (two := _TWO_AZIMUTHS.fullmatch(text)) and int(two[1]) < int(two[2]) <= 360:
        raise Refusal(say("cell_value.two_azimuths"))
    value = number(text, "°")
    if not 0 <= value <= 360:
        raise Refusal(say("cell_value.azimuth_out_of_range"))
    return value
