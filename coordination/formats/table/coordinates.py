"""Coordinates as people write them, and their conversion from the grids in use."""

import math
import re
from contextlib import suppress
from functools import cache

from pyproj import Transformer

from coordination.formats.table.units import L_EST, LKS, UTM_34, UTM_35, stated_in
from coordination.formats.values import number
from coordination.words import Refusal, say

Position = tuple[float, float]
"""Latitude and longitude, WGS 84."""

EPSG = {LKS: 3059, L_EST: 3301, UTM_34: 32634, UTM_35: 32635}
# The two national grids are told apart by their northings, which differ by 6,000 km. UTM must be named.
_FALSE_NORTHING_M = 6_000_000
_SHORT_NORTHINGS, _FULL_NORTHINGS = (100_000, 600_000), (6_100_000, 6_800_000)
_EASTINGS = (100_000, 900_000)
_LONGEST = 60
DECIMALS = 9  # a tenth of a millimetre

_ANGLE = re.compile(
    r"""(?P<before>[NSEW])?\ ?(?P<sign>[-+])?
    (?: (?P<degrees>\d{1,3}(?:[.,]\d+)?)\ ?(?P<within>[NSEW](?=\ ?\d))?
        (?:(?:(?<=[NSEW\ ])|[°:-])\ ?(?P<minutes>\d\d?(?:[.,]\d+)?)
            (?:(?:\ ?[':-]\ ?|\ )(?P<seconds>\d\d?(?:[.,]\d+)?))?)?
    )\ ?[°'"]{0,2}\ ?(?P<after>[NSEW])?""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
_PACKED = re.compile(r"(\+?\d{2,3})([NSEW]?)(\d\d)(\d\d(?:[.,]\d+)?) ?([NSEW]?)", re.IGNORECASE | re.ASCII)
_IN_LETTERS = re.compile(
    r"(\d+) ?d(?:eg)? ?([\d.,]+) ?m(?:in)?(?: ?([\d.,]+) ?(?:s(?:ec)?)?)?", re.IGNORECASE
)
# Z and A are Latvian for north and east.
_USUAL_SIGNS = str.maketrans("º˚′’‘´`″”“ZA", "°°" + "'" * 5 + '"' * 3 + "NE")


def coordinate(text: str, sides: str = "NSEW") -> float:
    """Degrees, or a grid's metres. `sides` are the letters that may mark its hemisphere."""
    text = _IN_LETTERS.sub(r"\1°\2'\3", text[:_LONGEST].translate(_USUAL_SIGNS))
    if (packed := _PACKED.fullmatch(text)) and (packed[2] or packed[5] or text[0] == "+"):
        text = f"{packed[1]} {packed[3]} {packed[4]} {packed[2]}{packed[5]}"  # 57N4631, 574631N, +574631
    with suppress(ValueError):
        return number(text, "m")
    match = _ANGLE.fullmatch(text) if len(text) < _LONGEST else None
    if not match:
        raise Refusal(say("position.not_a_coordinate"))
    side = "".join(filter(None, match.group("before", "within", "after"))).upper()
    if side not in ("", *sides):
        raise Refusal(say("position.wrong_letter", letter=side))
    parts = [number(part) for part in match.group("degrees", "minutes", "seconds") if part]
    if any(part >= 60 for part in parts[1:]) or not all(part.is_integer() for part in parts[:-1]):
        raise Refusal(say("position.bad_parts"))
    degrees = round(sum(part / 60**power for power, part in enumerate(parts)), DECIMALS)
    return -degrees if match["sign"] == "-" or side in ("S", "W") else degrees


def named_grid(text: str) -> str:
    """One of `GRIDS` with its zone, or empty for degrees."""
    zone = re.fullmatch(r"(?:zone )?(3[45]) ?[NV]?", text, re.IGNORECASE)
    named = stated_in(f"UTM {zone[1]}" if zone else text).symbols & EPSG.keys()
    if len(named) != 1 and not re.search("WGS|ETRS|4326", text.upper()):
        raise Refusal(say("position.unknown_grid"))
    return min(named, default="")


def under_60(text: str) -> float:
    value = number(text.translate(_USUAL_SIGNS).rstrip("'\""))
    if not 0 <= value < 60:
        raise Refusal(say("position.over_60"))
    return value


def in_degrees(north: float, east: float, grid: str) -> Position | None:
    if abs(north) <= 90 and abs(east) <= 180:
        return north, east
    is_full = _FULL_NORTHINGS[0] <= north <= _FULL_NORTHINGS[1]
    grid = grid or (L_EST if is_full else LKS)
    if grid == LKS and is_full:
        north -= _FALSE_NORTHING_M
    fits = _SHORT_NORTHINGS[0] <= north <= _SHORT_NORTHINGS[1] if grid == LKS else is_full
    if not (fits and _EASTINGS[0] <= east <= _EASTINGS[1]):
        return None
    longitude, latitude = _from_grid(grid).transform(east, north)
    return (round(latitude, DECIMALS), round(longitude, DECIMALS)) if math.isfinite(latitude) else None


@cache
def _from_grid(grid: str) -> Transformer:
    return Transformer.from_crs(f"EPSG:{EPSG[grid]}", "EPSG:4326", always_xy=True)


def grid_by_size(largest_m: float) -> str:
    """The national grid that a position's larger coordinate shows, or empty for degrees."""
    return "" if largest_m < _SHORT_NORTHINGS[0] else LKS if largest_m < _FULL_NORTHINGS[0] else L_EST
