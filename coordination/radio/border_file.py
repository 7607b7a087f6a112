"""An administration's own border: reading its GeoJSON, checking it, and redrawing the countries to it."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry
from shapely.ops import substring

from coordination.radio.arrays import Floats
from coordination.radio.geodesy import from_map, to_map
from coordination.words import Refusal, say

LARGEST_FILE_MB = 10
MOST_POINTS = 100_000
FURTHEST_KM = 20  # from the shipped border: a line further off is some other line
_WIDEST_JOINT_M = 25
_MOST_LINES = 1000

Parts = dict[str, shapely.LineString]


def joined(parts: Parts) -> shapely.LineString:
    line = shapely.LineString(shapely.get_coordinates([parts["sea"], parts["land"]]))
    return shapely.remove_repeated_points(line)


def read(geojson: bytes, shipped: Parts) -> Parts:
    """The sea part and the land part, on the map, from west to east. Raises Refusal."""
    lines = list(_lines(_parsed(geojson), None))
    if not lines:
        raise Refusal(say("border_file.no_line"))
    if len(lines) > _MOST_LINES or sum(len(points) for _, points in lines) > MOST_POINTS:
        raise Refusal(say("border_file.too_detailed", points=MOST_POINTS, lines=_MOST_LINES))
    _check_place(np.concatenate([points for _, points in lines]), joined(shipped))
    chain = _chained([(part, to_map(points)) for part, points in lines], shipped["sea"].coords[0])
    parts = _parted(chain, shipped)
    _check_course(joined(parts), joined(shipped))
    return parts


def redraw(
    countries: dict[str, BaseGeometry], old: shapely.LineString, new: shapely.LineString
) -> dict[str, BaseGeometry]:
    """Hand each strip between the old border and the new to the country on whose side it now lies."""
    (west, south), (east, south_east) = old.coords[0], old.coords[-1]
    far = 1e6
    round_the_north = [(east + far, south_east), (east + far, far), (west - far, far), (west - far, south)]
    was_north, is_north = (
        shapely.make_valid(
            shapely.Polygon([*points, *round_the_north]), method="structure", keep_collapsed=False
        )
        for points in (old.coords, [old.coords[0], *new.coords, old.coords[-1]])
    )
    to_north, to_south = is_north.difference(was_north), was_north.difference(is_north)
    southern, northern = sorted(countries, key=lambda code: countries[code].centroid.y)
    # The margin closes the hairline cracks that would be left along the old border.
    redrawn = {
        northern: countries[northern].union(to_north.buffer(1, quad_segs=1) & is_north) - to_south,
        southern: countries[southern].union(to_south.buffer(1, quad_segs=1) - is_north) - to_north,
    }
    return {code: max(shapely.get_parts(redrawn[code]), key=shapely.area) for code in countries}


def _parsed(geojson: bytes) -> Any:
    if len(geojson) > LARGEST_FILE_MB * 1e6:
        raise Refusal(say("border_file.too_large", mb=LARGEST_FILE_MB))
    try:
        # Only the names in the file could be in a code page, and none of them is used.
        return json.loads(geojson.decode(json.detect_encoding(geojson), errors="replace"))
    except json.JSONDecodeError as error:
        raise Refusal(
            say("border_file.bad_json", line=error.lineno, column=error.colno, cause=error.msg)
        ) from None
    except (ValueError, RecursionError):
        raise Refusal(say("border_file.not_geojson")) from None


def _lines(node: Any, part: str | None) -> Iterator[tuple[str | None, Floats]]:
    match node:
        case {"type": "FeatureCollection", "features": list(members)} | {"geometries": list(members)}:
            for member in members:
                yield from _lines(member, part)
        case {"type": "Feature", "geometry": geometry}:
            yield from _lines(geometry, _part(node.get("properties")))
        case {"type": "LineString", "coordinates": coordinates}:
            yield part, _points(coordinates)
        case {"type": "MultiLineString", "coordinates": list(members)}:
            yield from ((part, _points(coordinates)) for coordinates in members)
        case {"type": "Polygon" | "MultiPolygon"}:
            raise Refusal(say("border_file.area"))
        case None | {"type": "Point" | "MultiPoint"}:
            pass  # border posts
        case _:
            raise Refusal(say("border_file.no_features"))


def _part(properties: Any) -> str | None:
    named = {key.lower(): value for key, value in properties.items()} if isinstance(properties, dict) else {}
    part = str(named.get("part") or "").strip().lower()
    if part not in ("", "sea", "land"):
        raise Refusal(say("border_file.unknown_part", part=part[:40]))
    return part or None


def _points(coordinates: Any) -> Floats:
    try:
        points = np.array([(longitude, latitude) for longitude, latitude, *_ in coordinates], dtype=float)
    except (TypeError, ValueError, OverflowError):
        points = np.empty(0)
    if points.ndim != 2 or len(points) < 2 or not np.isfinite(points).all():
        raise Refusal(say("border_file.too_few_points"))
    return points


def _check_place(lon_lat: Floats, shipped: shapely.LineString) -> None:
    if np.abs(lon_lat).max() > 180:
        raise Refusal(say("border_file.not_degrees"))
    region = shapely.box(*from_map(np.reshape(shipped.bounds, (2, 2))).ravel()).buffer(2)
    if shapely.contains_xy(region, lon_lat[:, ::-1]).all():
        raise Refusal(say("border_file.swapped"))
    outside = lon_lat[~shapely.contains_xy(region, lon_lat)]
    if len(outside):
        raise Refusal(say("border_file.far_point", latitude=outside[0, 1], longitude=outside[0, 0]))


def _chained(
    lines: list[tuple[str | None, Floats]], western_end: tuple[float, ...]
) -> list[tuple[str | None, Floats]]:
    """The lines end to end from the west, whatever their order and direction in the file."""
    ends = np.array([[complex(*points[0]), complex(*points[-1])] for _, points in lines])
    apart_m = np.abs(ends[:, :, None] - ends.ravel())
    apart_m[np.arange(len(ends)).repeat(2), :, np.arange(ends.size)] = np.inf
    loose = apart_m.min(axis=2) > _WIDEST_JOINT_M
    distance_m = np.abs(ends - complex(*western_end)) + np.where(loose, 0, 1e9)
    chain: list[tuple[str | None, Floats]] = []
    for _ in lines:
        index, backward = np.unravel_index(distance_m.argmin(), distance_m.shape)
        if chain and distance_m.min() > _WIDEST_JOINT_M:
            raise Refusal(say("border_file.broken", where=_where(chain[-1][1][-1]), gap=distance_m.min()))
        part, points = lines[index]
        chain.append((part, points[::-1] if backward else points))
        reached, ends[index] = ends[index, 1 - backward], np.inf
        distance_m = np.abs(ends - reached)
    return chain


def _parted(chain: list[tuple[str | None, Floats]], shipped: Parts) -> Parts:
    """Unlabelled lines are parted where the shipped border comes ashore. A missing sea part is kept."""
    labels = [part for part, _ in chain]
    if "sea" in labels:
        count = labels.count("sea")
        if "sea" in labels[count:] or count == len(labels):
            raise Refusal(say("border_file.parts_out_of_order"))
        sea, land = (np.concatenate([points for _, points in run]) for run in (chain[:count], chain[count:]))
        return {"sea": shapely.LineString([*sea, land[0]]), "land": shapely.LineString(land)}

    line = shapely.LineString(np.concatenate([points for _, points in chain]))
    start, landfall = shapely.Point(line.coords[0]), shapely.Point(shipped["land"].coords[0])
    if start.distance(landfall) < FURTHEST_KM * 1000:
        kept: Any = substring(shipped["sea"], 0, shipped["sea"].project(start))
        return {"sea": shapely.LineString([*kept.coords[:-1], line.coords[0]]), "land": line}
    ashore_m = line.project(landfall)
    if not 0 < ashore_m < line.length:
        raise Refusal(say("border_file.incomplete"))
    sea_part: Any = substring(line, 0, ashore_m)
    land_part: Any = substring(line, ashore_m, line.length)
    return {"sea": sea_part, "land": land_part}


def _check_course(line: shapely.LineString, shipped: shapely.LineString) -> None:
    if where := _furthest_off(line, shipped):
        raise Refusal(say("border_file.strays", km=FURTHEST_KM, where=where))
    if where := _furthest_off(shipped, line):
        raise Refusal(say("border_file.misses_part", km=FURTHEST_KM, where=where))
    if not line.is_simple:
        runs = shapely.get_parts(shapely.node(line))
        ends = shapely.get_coordinates(shapely.get_point(runs, [[0], [-1]]).ravel())
        places, meeting = np.unique(ends, axis=0, return_counts=True)
        raise Refusal(say("border_file.crosses", where=_where(places[meeting.argmax()])))


def _furthest_off(tried: shapely.LineString, against: shapely.LineString) -> str:
    """Where one line lies furthest from the other, if that is too far."""
    points = shapely.get_coordinates(shapely.segmentize(tried.simplify(100), 1000))
    off_m = np.asarray(shapely.distance(shapely.points(points), against.simplify(100)))
    return _where(points[off_m.argmax()]) if off_m.max() > FURTHEST_KM * 1000 else ""


def _where(east_north: Any) -> str:
    longitude, latitude = from_map(np.array([east_north]))[0]
    return f"{latitude:.5f}, {longitude:.5f}"
