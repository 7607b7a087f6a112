"""A position in any table: degrees, or degrees with minutes and seconds, or a national grid."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

from pyproj import Transformer

from coordination.formats.table import Column, Record, Row, Table
from coordination.formats.text import fold
from coordination.formats.values import number

Position = tuple[float, float]
"""Latitude and longitude, WGS 84."""
Fit = Callable[[float, float], int]
"""How likely it is that a position is meant: 0 if it cannot be."""

LKS_92, L_EST97 = "EPSG:3059", "EPSG:3301"
L_EST97_COUNTRY = "EST"
# The two grids are told apart by their northings, which differ by 6,000 km.
_NORTHINGS = {LKS_92: (100_000, 600_000), L_EST97: (6_200_000, 6_800_000)}
_EASTINGS = (200_000, 900_000)
_LONGEST = 60
_ROWS_ASKED = 500
_DECIMALS = 9  # a tenth of a millimetre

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
        raise ValueError("This is not a coordinate. Write it as 57.7752 or 57°46'30.7\".")
    side = "".join(filter(None, match.group("before", "within", "after"))).upper()
    if side not in ("", *sides):
        raise ValueError(f"The letter {side} does not fit here. Are latitude and longitude swapped?")
    parts = [number(part) for part in match.group("degrees", "minutes", "seconds") if part]
    if any(part >= 60 for part in parts[1:]) or not all(part.is_integer() for part in parts[:-1]):
        raise ValueError("Minutes and seconds must be under 60, and only the last part may have decimals.")
    degrees = round(sum(part / 60**power for power, part in enumerate(parts)), _DECIMALS)
    return -degrees if match["sign"] == "-" or side in ("S", "W") else degrees


LATITUDE = Column(
    "latitude",
    "Latitude",
    "°",
    "WGS 84, as 57.7752 or 57°46'30.7\", or the northing in LKS-92 or L-EST97.",
    required=True,
    aliases=("lat", "latitude N"),
    example="57.7752",
    group="latitude",
    section="Site",
    parse=partial(coordinate, sides="NS"),
)
LONGITUDE = Column(
    "longitude",
    "Longitude",
    "°",
    "WGS 84, as 26.011 or 26°00'39.6\", or the easting in LKS-92 or L-EST97.",
    required=True,
    aliases=("lon", "longitude E"),
    example="26.011",
    group="longitude",
    section="Site",
    parse=partial(coordinate, sides="EW"),
)


def _grid_column(name: str, group: str, *words: str) -> Column:
    grids = ("LKS", "LKS-92", "LKS-92 TM", "L-EST", "L-EST97", "EPSG:3059", "EPSG:3301")
    named = [f"{grid} {word}" for grid in (*grids, *map(fold, grids)) for word in (name, *words)]
    return Column(name, name.title(), "m", aliases=(*words, *named), group=group, parse=coordinate)


def _under_60(text: str) -> float:
    value = number(text.translate(_USUAL_SIGNS).rstrip("'\""))
    if not 0 <= value < 60:
        raise ValueError("Minutes and seconds must be from 0 to under 60.")
    return value


_PARTS_IN_DEGREE = {"minutes": 60, "seconds": 3600}
OTHER_POSITION_COLUMNS = (
    _grid_column("northing", "latitude", "north", "N"),
    _grid_column("easting", "longitude", "east", "E"),
    _grid_column("x", "latitude"),
    _grid_column("y", "longitude"),
    *(
        Column(f"{whole.name}_{part}", f"{whole.label} {part}", parse=_under_60)
        for whole in (LATITUDE, LONGITUDE)
        for part in _PARTS_IN_DEGREE
    ),
)
"""What a table may have in place of latitude and longitude, or beside their whole degrees."""

_PAIRS = (("latitude", "longitude"), ("northing", "easting"), ("x", "y"))


def name_axes(table: Table, fit: Fit) -> Table:
    """Renames X and Y to northing and easting, if the rows that fit only one way round agree.

    Surveyors call the northing X and mapping programs the easting, and much of Latvia fits both ways.
    """
    orders = set()
    for row in table.rows[:_ROWS_ASKED]:
        with suppress(KeyError, ValueError):
            x, y = (coordinate(row.values[name]) for name in "xy")
            x_north, y_north = (bool(at and fit(*at)) for at in (_position(x, y), _position(y, x)))
            if x_north != y_north:
                orders.add("xy" if x_north else "yx")
    if len(orders) != 1 or any("northing" in row.values for row in table.rows):
        return table
    names = dict(zip(orders.pop(), ("northing", "easting"), strict=True))

    def renamed(row: Row) -> Row:
        errors = tuple(replace(e, column=names.get(e.column, e.column)) for e in row.errors)
        return Row(row.place, {names.get(name, name): text for name, text in row.values.items()}, errors)

    return replace(table, rows=list(map(renamed, table.rows)))


def read_position(record: Record, fit: Fit) -> Position | None:
    """The position in a record, or None with the error noted in the record.

    `fit` reveals a position that is the wrong way round. One that fits neither way is returned, for the
    caller to judge.
    """
    pair = next((pair for pair in _PAIRS if any(name in record.texts for name in pair)), _PAIRS[0])
    for name in pair:
        if name not in record.texts:
            record.refuse(name, f"{name.title()} is required. Fill it in.")
    if not all(name in record.values for name in pair):
        return None
    north, east = (_with_parts(record, name) for name in pair)
    straight, swapped = _position(north, east), _position(east, north)
    fits = fit(*straight) if straight else 0
    if fits and pair != ("x", "y"):
        return straight
    if swapped and swapped != straight and (fits_swapped := fit(*swapped)):
        if pair != ("x", "y"):
            record.refuse(pair[0], f"{pair[0].title()} and {pair[1]} are swapped. Exchange the two values.")
        elif fits == fits_swapped:
            record.refuse("x", "X and Y fit either way round. Name the columns northing and easting.")
        else:
            return straight if fits > fits_swapped else swapped
        return None
    if straight is None:
        message = "With {} {}, this is neither WGS 84 degrees nor metres in LKS-92 or L-EST97. Check both."
        record.refuse(pair[0], message.format(pair[1], record.texts[pair[1]]))
    return straight


def _with_parts(record: Record, name: str) -> float:
    """Decimal degrees already hold the minutes and seconds that stand beside them."""
    whole: float = record.values[name]
    parts = sum(record.values.get(f"{name}_{part}", 0) / count for part, count in _PARTS_IN_DEGREE.items())
    return round(whole + math.copysign(parts, whole), _DECIMALS) if whole.is_integer() else whole


def in_estonian_grid(record: Record) -> bool:
    """Whether the position was read as L-EST97. LKS-92 without its false northing looks the same."""
    given = next((record.values[a], record.values[b]) for a, b in _PAIRS if a in record.texts)
    return max(given) >= _NORTHINGS[L_EST97][0]


def _position(north: float, east: float) -> Position | None:
    if abs(north) <= 90 and abs(east) <= 180:
        return north, east
    for grid, (low, high) in _NORTHINGS.items():
        if low <= north <= high and _EASTINGS[0] <= east <= _EASTINGS[1]:
            longitude, latitude = _from_grid(grid).transform(east, north)
            if math.isfinite(latitude):
                return round(latitude, _DECIMALS), round(longitude, _DECIMALS)
    return None


@cache
def _from_grid(grid: str) -> Transformer:
    return Transformer.from_crs(grid, "EPSG:4326", always_xy=True)
