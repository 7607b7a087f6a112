"""Numbers, dates and answers as people type them. Each parser raises Refusal with the remedy."""

import math
import re
from datetime import date, timedelta

from coordination.formats.text import fold, without_marks
from coordination.words import Refusal, say

_UNITS = {
    "°": "° º deg degree degrees grādi grādos kraad kraadi kraadid kraadides",
    "m": "m metre metres meter meters metri metros meetrit meetrid",
    "µs": "µs us",
    **{unit: unit for unit in ("dBµV/m", "dBmV/m", "dBV/m", "µV/m", "mV/m", "V/m", "dBµV")},
    **{unit: unit for unit in ("Hz", "kHz", "MHz", "GHz", "dBW", "dBm", "dBi", "dBd", "W", "kW", "mW")},
    **{unit: unit for unit in ("km", "cm", "mi", "ms", "ns", "rad")},
    "ft": "ft feet",
}
_UNIT_BY_SPELLING = {fold(word) or word: unit for unit, words in _UNITS.items() for word in words.split()}

_SIGNS = str.maketrans({"−": "-", "–": "-", "‑": "-"})
_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(
    r"[+-]?\d{1,3}(?P<group>[ ',.])\d{3}((?P=group)\d{3})*(?!(?P=group))([.,]\d+)?", re.ASCII
)
_WITH_UNIT = re.compile(r"(.*\d) ?(\D+)")
# Where the decimal sign is a comma, Excel takes 1.5 for the first of May.
_DATE_FROM_DECIMAL = re.compile(
    r"\d{4}-\d\d-\d\d|\d\d\.\d\d\.\d{4}|\d\d\.(ja|veebr|feb|m[aä]|a[pu]|j[uū]|se|o[ck]|no|de)\w*"
)

_YES = {"yes", "y", "true", "1", "ja", "jah", "patiess", "toene"}
_NO = {"no", "n", "false", "0", "ne", "ei", "aplams", "vaar"}

_MONTHS = (
    "jan jaan",
    "feb veebr",
    "mar",
    "apr",
    "may mai",
    "jun juun",
    "jul juul",
    "aug",
    "sep",
    "oct okt",
    "nov",
    "dec dets",
)
_TIME_OF_DAY = re.compile(r"[T ]\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([AP]M|Z|[+-]\d\d:?\d\d)?$", re.IGNORECASE)
_WORD_FOR_YEAR = re.compile(r"(?<=[\d.]) ?[ag]\.?$")  # "aasta", "gads"
_EXCEL_EPOCH = date(1899, 12, 30)
_YEARS = range(1950, 2200)


def unit_named(text: str) -> str | None:
    """The usual symbol of a unit, however it is spelled."""
    return _UNIT_BY_SPELLING.get(fold(text) or text.strip("()[] "))


def number(text: str, unit: str = "") -> float:
    """A finite number with a decimal point or comma. It may be followed by its `unit`, and by no other."""
    if len(text) > 60:
        raise Refusal(say("value.too_long_for_number"))
    if not text.isascii():
        text = text.translate(_SIGNS)
    if _PLAIN.fullmatch(text):
        value = float(text.replace(",", "."))
        if not math.isfinite(value):
            raise Refusal(say("value.too_large"))
        return value + 0.0  # no negative zero
    if grouped := _GROUPED.fullmatch(text):
        return number(text.replace(grouped["group"], ""))
    if (match := _WITH_UNIT.fullmatch(text)) and (stated := unit_named(match[2])) and unit:
        if stated != unit:
            raise Refusal(say("value.other_unit", stated=stated, unit=unit))
        return number(match[1])
    if _DATE_FROM_DECIMAL.fullmatch(text):
        raise Refusal(say("value.number_made_date"))
    raise Refusal(say("value.not_a_number"))


def integer(text: str) -> int:
    value = number(text)
    if not value.is_integer():
        raise Refusal(say("value.not_whole"))
    return int(value)


def number_text(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(value + 0.0).removesuffix(".0")


def value_text(value: object) -> str:
    """A value as the parsers here read it back."""
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case float():
            return number_text(float(value))
        case date():
            return value.isoformat()
    return str(value)


def yes_or_no(text: str) -> bool:
    word = without_marks(text).lower().removesuffix(".0").rstrip(".")
    if word not in _YES and word not in _NO:
        raise Refusal(say("value.not_yes_or_no"))
    return word in _YES


def day(text: str) -> date:
    """A date. Any time of day after it is dropped."""
    text = _WORD_FOR_YEAR.sub("", _TIME_OF_DAY.sub("", text))
    if re.fullmatch(r"[2-7]\d{4}([.,]\d+)?", text):  # a spreadsheet's date that has lost its format
        return _EXCEL_EPOCH + timedelta(days=int(text[:5]))
    parts = _year_month_day(text) if len(text) <= 40 else None
    if parts is None:
        raise Refusal(say("value.not_a_date"))
    year, month, day_of_month = parts
    try:
        if year in _YEARS:
            return date(year, month, day_of_month)
    except (ValueError, OverflowError):
        pass
    raise Refusal(say("value.no_such_date"))


def _year_month_day(text: str) -> tuple[int, int, int] | None:
    if match := re.fullmatch(r"(\d{4})([-./]?) ?(\d\d?)\2 ?(\d\d?)\.?", text):
        return (int(match[1]), int(match[3]), int(match[4])) if match[2] or len(text) == 8 else None
    if match := re.fullmatch(r"(\d\d?)([-./]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?", text):
        first, second, year = int(match[1]), int(match[3]), _year(match[4])
        if match[2] == "." or first > 12 or first == second:
            return year, second, first
        if second > 12:
            return year, first, second
        raise Refusal(say("value.ambiguous_date"))
    numbers = re.findall(r"\d+", text)
    words = [fold(word) for word in re.findall(r"[^\W\d]+", text)]
    months = [n for n, starts in enumerate(_MONTHS, 1) for w in words if w.startswith(tuple(starts.split()))]
    if len(numbers) != 2 or len(months) != 1:
        return None
    year_text, day_text = numbers if len(numbers[0]) == 4 else numbers[::-1]
    return _year(year_text), months[0], int(day_text)


def _year(text: str) -> int:
    return int(text) + (2000 if len(text) == 2 else 0)
