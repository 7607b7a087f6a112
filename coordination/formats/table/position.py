"""A position in any table: degrees, or degrees with minutes and seconds, or a national grid."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from pyproj import Geod

from coordination.formats.table import Column, Record, Row, Table, between
from coordination.formats.table.coordinates import (
    DECIMALS,
    EPSG,
    Position,
    coordinate,
    grid_by_size,
    in_degrees,
    named_grid,
    under_60,
)
from coordination.formats.table.units import GRIDS, L_EST, LKS, UTM, Unit
from coordination.words import mark, say

Fit = Callable[[float, float], int]
"""How likely it is that a position is meant: 0 if it cannot be."""

L_EST97_COUNTRY = "EST"
_FARTHEST_OFFSET_M = 5_000
_ROWS_ASKED = 500
_PLAIN_DEGREES = re.compile(r"\d\d[.,]\d*")

_OF_A_POSITION = "site cell position point measurement gps epsg 4326 4258 etrs etrs89 89 euref"
_IN_PARTS = "minutes seconds d ddmmss dddmmss mm ss dddd ddddd dddddd"
_IN_ANY_GRID: dict[str, Any] = {
    "section": mark("Site"),
    "strict": True,
    "units": tuple(Unit(grid, basis="grid") for grid in GRIDS),
}

LATITUDE = Column(
    "latitude",
    mark("Latitude"),
    "°",
    mark("WGS 84, as 57.7752 or 57°46'30.7\", or the northing in LKS-92 or L-EST97."),
    required=True,
    aliases=("lat", "latitude N"),
    example="57.7752",
    group="latitude",
    harmless=f"{_OF_A_POSITION} {_IN_PARTS} north northing x y",
    parse=partial(coordinate, sides="NS"),
    **_IN_ANY_GRID,
)
LONGITUDE = Column(
    "longitude",
    mark("Longitude"),
    "°",
    mark("WGS 84, as 26.011 or 26°00'39.6\", or the easting in LKS-92 or L-EST97."),
    required=True,
    aliases=("lon", "longitude E"),
    example="26.011",
    group="longitude",
    harmless=f"{_OF_A_POSITION} {_IN_PARTS} east easting x y",
    parse=partial(coordinate, sides="EW"),
    **_IN_ANY_GRID,
)


def _grid_column(name: str, label: str, group: str, *aliases: str) -> Column:
    harmless = " ".join((_OF_A_POSITION, *aliases, "x y" if aliases else ""))
    return Column(
        name,
        label,
        "m",
        aliases=aliases,
        group=group,
        harmless=harmless,
        parse=coordinate,
        **_IN_ANY_GRID,
    )


_PARTS_IN_DEGREE = {"minutes": 60, "seconds": 3600}
OTHER_POSITION_COLUMNS = (
    _grid_column("northing", mark("Northing"), "latitude", "north", "N"),
    _grid_column("easting", mark("Easting"), "longitude", "east", "E"),
    _grid_column("x", mark("X"), "latitude"),
    _grid_column("y", mark("Y"), "longitude"),
    *(
        Column(
            name,
            label,
            section=mark("Site"),
            harmless=_OF_A_POSITION,
            parse=under_60,
        )
        for name, label in (
            ("latitude_minutes", mark("Latitude minutes")),
            ("latitude_seconds", mark("Latitude seconds")),
            ("longitude_minutes", mark("Longitude minutes")),
            ("longitude_seconds", mark("Longitude seconds")),
        )
    ),
    Column(
        "grid",
        mark("Coordinate system"),
        help=mark("For positions in metres: LKS-92, LKS-2020, L-EST97, UTM 34N or UTM 35N."),
        choices=tuple(EPSG),
        aliases=("utm zone", "utm zona", "utm tsoon", "epsg", "epsg code", "projection"),
        section=mark("Site"),
        strict=True,
        harmless="reference position name",
        parse=named_grid,
    ),
)
"""What a table may have in place of latitude and longitude, or beside their whole degrees."""

OFFSET_COLUMNS = tuple(
    Column(
        f"{name}_m",
        label,
        "m",
        section=mark("Site"),
        strict=True,
        parse=between(-_FARTHEST_OFFSET_M, _FARTHEST_OFFSET_M, "m"),
    )
    for name, label in (("dx", mark("Offset east of the site")), ("dy", mark("Offset north of the site")))
)

_TERMS = {column.name: column.term for column in (LATITUDE, LONGITUDE, *OTHER_POSITION_COLUMNS)}
_PAIRS = (("latitude", "longitude"), ("northing", "easting"), ("x", "y"))


def settle_positions(table: Table, fit: Fit) -> None:
    """Gives each row the grid that its headers name, and settles which of X and Y is the northing."""
    for row in table.rows:
        grids = {}
        for given in row.take(*(name for pair in _PAIRS for name in pair)) if row.pending else ():
            row.values[given.meaning.column.name] = given.text
            grids[given.meaning.column.name] = given.meaning.symbol
        pair = next((pair for pair in _PAIRS if any(map(row.get, pair))), ())
        named = {grids[name] for name in pair if name in grids}
        if len(named - {UTM}) > 1:
            row.refuse("", say("position.different_grids", grids=sorted(named)))
        elif named - {UTM} or (named and not row.get("grid")):
            row.values["grid"] = max(named, key=len)
    _name_axes(table, fit)


def _name_axes(table: Table, fit: Fit) -> None:
    """Renames X and Y to northing and easting, if the rows that fit only one way round agree.

    Surveyors call the northing X and mapping programs the easting, and much of Latvia fits both ways.
    """
    orders = set()
    for row in table.rows[:_ROWS_ASKED]:
        with suppress(KeyError, ValueError):
            x, y = (coordinate(row.values[name]) for name in "xy")
            grid = named_grid(row.get("grid")) if row.get("grid") else ""
            x_north, y_north = (
                bool(at and fit(*at)) for at in (in_degrees(x, y, grid), in_degrees(y, x, grid))
            )
            if x_north != y_north:
                orders.add("xy" if x_north else "yx")
    if len(orders) != 1 or any("northing" in row.values for row in table.rows):
        return
    names = dict(zip(orders.pop(), ("northing", "easting"), strict=True))
    for row in table.rows:
        row.values = {names.get(name, name): text for name, text in row.values.items()}
        row.errors = [replace(error, column=names.get(error.column, error.column)) for error in row.errors]


def explain_position(row: Row, latitude: float, longitude: float) -> None:
    """Notes in a row that was read how its position was converted, if it was."""
    first, second = next(((row.get(a), row.get(b)) for a, b in _PAIRS if row.get(a)), ("", ""))
    result = say("position.degrees", latitude=latitude, longitude=longitude)
    if (
        first
        and not _PLAIN_DEGREES.fullmatch(first)
        and (grid := grid_by_size(max(map(coordinate, (first, second)))))
    ):
        grid = (row.get("grid") and named_grid(row.get("grid"))) or grid
        row.derived["position"] = say(
            "position.converted", first=first, second=second, grid=grid, result=result
        )
    east, north = (
        column.parse(row.get(column.name)) if row.get(column.name) else 0 for column in OFFSET_COLUMNS
    )
    if east or north:
        row.derived["offset"] = say("position.offset", east=east, north=north, result=result)


def read_position(record: Record, fit: Fit) -> Position | None:
    """The position in a record, or None with the error noted in the record.

    `fit` reveals a position that is the wrong way round. One that fits neither way is returned, for the
    caller to judge.
    """
    position = _stated_position(record, fit)
    east, north = (record.values.get(column.name, 0) for column in OFFSET_COLUMNS)
    if position is None or not (east or north):
        return position
    bearing, distance = math.degrees(math.atan2(east, north)), math.hypot(east, north)
    longitude, latitude, _ = Geod(ellps="WGS84").fwd(position[1], position[0], bearing, distance)
    return round(latitude, DECIMALS), round(longitude, DECIMALS)


def _stated_position(record: Record, fit: Fit) -> Position | None:
    pair = next((pair for pair in _PAIRS if any(name in record.texts for name in pair)), _PAIRS[0])
    for name in pair:
        if name not in record.texts:
            record.refuse(name, say("column.required", label=_TERMS[name]))
    if not all(name in record.values for name in pair) or any(e.column == "grid" for e in record.errors):
        return None
    north, east = (_with_parts(record, name) for name in pair)
    grid = record.values.get("grid", "")
    straight, swapped = in_degrees(north, east, grid), in_degrees(east, north, grid)
    fits = fit(*straight) if straight else 0
    if fits and pair != ("x", "y"):
        return straight
    if swapped and swapped != straight and (fits_swapped := fit(*swapped)):
        if pair != ("x", "y"):
            record.refuse(
                pair[0],
                say("position.degrees_swapped" if pair[0] == "latitude" else "position.metres_swapped"),
            )
        elif fits == fits_swapped:
            record.refuse("x", say("position.axes_unknown"))
        else:
            return straight if fits > fits_swapped else swapped
        return None
    if straight is None:
        grids = [grid] if grid else [LKS, L_EST]
        record.refuse(
            pair[0], say("position.in_no_grid", column=pair[1], value=record.texts[pair[1]], grids=grids)
        )
    return straight


def _with_parts(record: Record, name: str) -> float:
    """Decimal degrees already hold the minutes and seconds that stand beside them."""
    whole: float = record.values[name]
    parts = sum(record.values.get(f"{name}_{part}", 0) / count for part, count in _PARTS_IN_DEGREE.items())
    return round(whole + math.copysign(parts, whole), DECIMALS) if whole.is_integer() else whole


def in_estonian_grid(record: Record) -> bool:
    """Whether its size alone made it L-EST97. LKS-92 without its false northing looks the same."""
    given = next((record.values[a], record.values[b]) for a, b in _PAIRS if a in record.texts)
    return grid_by_size(max(given)) == L_EST and not record.values.get("grid")
