"""Parsers for the values that only a cell has. Each raises ValueError with the remedy."""

import re
from collections.abc import Callable, Mapping
from typing import TypeVar

from coordination.arrangement.cell import Technology
from coordination.formats.text import fold
from coordination.formats.values import integer, number

T = TypeVar("T")

MAX_REF = 20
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
        raise ValueError(f"An ITU notice holds a ref of at most {MAX_REF} characters. Shorten it.")
    return text


def name(text: str) -> str:
    if len(text) > MAX_TEXT:
        raise ValueError(f"Shorten this to {MAX_TEXT} characters.")
    return text


def _one_of(spellings: Mapping[T, str], remedy: str) -> Callable[[str], T]:
    meanings = {word: value for value, words in spellings.items() for word in words.split()}

    def parse(text: str) -> T:
        if fold(text) not in meanings:
            raise ValueError(remedy)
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
    raise ValueError("Write NR, LTE or other.")


polarisation = _one_of(
    {
        "V": "v vertical vertikala vertikaalne",
        "H": "h horizontal horizontala horisontaalne",
        "M": "m mixed x xpol xx cross crosspol crosspolar crosspolarised crosspolarized slant"
        " slant45 dual dualpol dualslant dual45 dualpolarised dualpolarized"
        " vh hv 45 4545 45deg x45 xpol45 jaukta sega",
    },
    "Write V (vertical), H (horizontal) or M (mixed).",
)


def pcis(text: str) -> tuple[int, ...]:
    text = re.sub(r"^(\d+)\.0+$", r"\1", text)
    if re.fullmatch(r"\d+[.,]\d+", text):
        raise ValueError(
            "This is a decimal number, which is what Excel makes of two PCIs with a comma, and it may have"
            " dropped a zero. Type the PCIs again, parted by a space."
        )
    if re.search(r"(?<!\d)1 00[0-7](?!\d)", text):
        raise ValueError("This could be one PCI with a space in it, or two. Write it as 1007, or as 1 7.")
    if not re.fullmatch(r"\d{1,12}([ ,;]+\d{1,12})*[,;]?", text):
        raise ValueError("Write whole numbers parted by spaces, such as 12 or 170 171.")
    return tuple(dict.fromkeys(int(pci) for pci in re.findall(r"\d+", text)))


def frame_pattern(text: str) -> str:
    slots = re.sub(r"^\d - ", "", text.upper())  # Atoll numbers LTE's frames
    if not re.fullmatch(r"[DSUF][DSUF ,-]*", slots) or len(slots) > MAX_TEXT:
        raise ValueError("Write the slots with the letters D, S and U, such as DDDSU.")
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
        raise ValueError("Write the downlink, guard and uplink symbols, such as 10:2:2.")
    return ":".join(map(str, symbols))


def accuracy_us(text: str) -> float:
    value = number(re.sub(r"^(<=?|≤)? ?(±|\+/?-)? ?", "", text), "µs")
    if value < 0:
        raise ValueError("Give the accuracy without a minus sign, such as 1.5.")
    return value


def gscn(text: str) -> int:
    value = integer(text)
    if not 0 < value <= MAX_GSCN:
        raise ValueError(f"A GSCN is at most {MAX_GSCN}, and above 0. Is this an ARFCN?")
    return value


def azimuth(text: str) -> float | None:
    if fold(text) in ("omni", "nd"):
        return None
    if (two := _TWO_AZIMUTHS.fullmatch(text)) and int(two[1]) < int(two[2]) <= 360:
        raise ValueError("This could be two azimuths. Give each its own row, or write decimals with a point.")
    value = number(text, "°")
    if not 0 <= value <= 360:
        raise ValueError("Give a value from 0 to 360°, clockwise from true north.")
    return value
