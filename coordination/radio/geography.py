"""The border, the two countries and the coast."""

import gzip
import hashlib
import json
import threading
from collections.abc import Callable
from functools import cache, cached_property, lru_cache
from importlib.resources import files
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from coordination.radio import border_file, prepared
from coordination.radio.coast import Coast
from coordination.radio.geodesy import WGS84, from_map, in_degrees, on_map, point_on_map
from coordination.radio.lines import Kind, Lines
from coordination.words import Refusal, say

ATTRIBUTION = "© OpenStreetMap contributors, ODbL 1.0"

_LONGEST_EDGE_M = 500  # an edge this short is straight to a millimetre in every plane that is used
_LONGEST_EDGE_DEG = 0.01
_SMALLEST_ISLAND_SHOWN_M2 = 200_000

# GEOS builds the index of a prepared shape on first use, and not safely for two threads at once.
_indexing = threading.RLock()


@cache
def _file(name: str) -> bytes:
    return files("coordination.radio").joinpath(f"data/{name}.geojson.gz").read_bytes()


def _shapes(name: str, key: str) -> dict[str, Any]:
    text = gzip.decompress(_file(name))
    names = [feature["properties"][key] for feature in json.loads(text)["features"]]
    return dict(zip(names, shapely.get_parts(shapely.from_geojson(text)), strict=True))


@cache
def _land() -> BaseGeometry:
    (land,) = shapely.get_parts(shapely.from_geojson(gzip.decompress(_file("land"))))
    land = on_map(shapely.segmentize(land, _LONGEST_EDGE_DEG))
    shapely.prepare(land)
    return land


@cache
def _land_shown(tolerance_m: float) -> BaseGeometry:
    islands = shapely.get_parts(_land())
    large = islands[shapely.area(islands) > _SMALLEST_ISLAND_SHOWN_M2]
    return shapely.MultiPolygon(list(large)).simplify(tolerance_m)


@cache
def _coast() -> Coast:
    arrays = prepared.read("coast", shipped().digest)
    return Coast(**arrays) if arrays else Coast.of(_land())


def _countries() -> dict[str, BaseGeometry]:
    return {code: on_map(area) for code, area in _shapes("countries", "country").items()}


class Geography:
    """Get one from `shipped()`. Its shapes are in metres on the map, and are built when first needed."""

    def __init__(self, replacement: bytes | None = None) -> None:
        self._replacement = replacement
        self._lines: dict[tuple[str, float, bool], Lines] = {}
        self._rings: dict[tuple[float, bool], BaseGeometry] = {}

    def __reduce__(self) -> tuple[Callable[..., "Geography"], tuple[bytes, ...]]:
        """Another process builds the shapes for itself, once."""
        return (shipped, ()) if self._replacement is None else (_replaced, (self._replacement,))

    def with_border(self, geojson: bytes) -> "Geography":
        """This geography with an administration's own border. ValueError says why a file is refused."""
        return _replaced(bytes(geojson))

    @cached_property
    def digest(self) -> str:
        content = b"".join(_file(name) for name in ("border", "countries", "land"))
        if self._replacement is not None:
            content += shapely.get_coordinates(in_degrees(self._border_line)).round(7).astype("<f8").tobytes()
            content += f"{self.border['sea'].length:.0f}".encode()
        return hashlib.sha256(content).hexdigest()

    @cached_property
    def border(self) -> dict[str, shapely.LineString]:
        """Its `sea` part and then its `land` part, from west to east."""
        if self._replacement is None:
            parts = {part: on_map(line) for part, line in _shapes("border", "part").items()}
        else:
            parts = border_file.read(self._replacement, shipped().border)
        return {part: shapely.segmentize(parts[part], _LONGEST_EDGE_M) for part in ("sea", "land")}

    @cached_property
    def countries(self) -> dict[str, BaseGeometry]:
        """Each with its territorial sea."""
        if self._replacement is None:
            stored = prepared.read("countries", self.digest)
            countries = {
                code: shapely.from_wkb(wkb.tobytes()) for code, wkb in stored.items()
            } or _countries()
        else:
            countries = border_file.redraw(shipped().countries, shipped()._border_line, self._border_line)
        shapely.prepare(list(countries.values()))
        return countries

    @property
    def land(self) -> BaseGeometry:
        return _land()

    @property
    def coast(self) -> Coast:
        return _coast()

    def country_at(self, latitude: float, longitude: float) -> str | None:
        point = _point(latitude, longitude)
        return next((code for code, area in self.countries.items() if _holds(area, point)), None)

    def on_land(self, east_north: np.ndarray) -> np.ndarray:
        with _indexing:
            return shapely.intersects_xy(self.land, east_north)

    def in_country(self, country: str, east_north: np.ndarray) -> np.ndarray:
        with _indexing:
            return shapely.intersects_xy(self.countries[country], east_north)

    def distance_outside_m(self, country: str, latitude: float, longitude: float) -> float:
        """0 inside the country."""
        point, area = _point(latitude, longitude), self.countries[country]
        if _holds(area, point):
            return 0.0
        return _distance_m(latitude, longitude, shapely.shortest_line(area.boundary, point).coords[0])

    def project_on_border(self, latitude: float, longitude: float) -> tuple[float, float]:
        """The border's nearest point: how far from the western end, and how far away, in metres."""
        on_map_m = self._border_line.project(_point(latitude, longitude))
        foot = self._border_line.interpolate(on_map_m).coords[0]
        return float(np.interp(on_map_m, *self._border_scale)), _distance_m(latitude, longitude, foot)

    def inner_line(self, country: str, inner_km: float, sea_border: bool = True) -> list[shapely.LineString]:
        """The points of a country that lie `inner_km` from the border, in runs from west to east."""
        if (inner_km, sea_border) not in self._rings:
            border = self._border_line if sea_border else self.border["land"]
            self._rings[inner_km, sea_border] = border.buffer(inner_km * 1000, quad_segs=48).boundary
        inside = self._rings[inner_km, sea_border].intersection(self.countries[country])
        runs = shapely.get_parts(shapely.segmentize(shapely.line_merge(inside), _LONGEST_EDGE_M))
        eastward = (run if run.coords[0] < run.coords[-1] else run.reverse() for run in runs)
        return sorted(eastward, key=lambda run: run.coords[0])

    def lines(self, neighbour: str, inner_km: float, sea_border: bool = True) -> Lines:
        """The border and the neighbour's inner line, ready to be searched."""
        key = (neighbour, inner_km, sea_border)
        if key not in self._lines:
            arrays = prepared.read(prepared.lines_name(*key), self.digest)
            self._lines[key] = Lines(**arrays) if arrays else self._cut_lines(*key)
        return self._lines[key]

    def _cut_lines(self, neighbour: str, inner_km: float, sea_border: bool) -> Lines:
        inner = self.inner_line(neighbour, inner_km, sea_border)
        if not inner:
            raise Refusal(say("border_file.no_inner_line", party=neighbour, km=inner_km))
        lines = [(Kind.SEA_BORDER, self.border["sea"])] if sea_border else []
        lines += [(Kind.LAND_BORDER, self.border["land"]), *((Kind.INNER, run) for run in inner)]
        with _indexing:
            return Lines.of(lines, self.land, sea_border)

    def map_layers(self, inner_km: float, sea_border: bool = True) -> dict[str, Any]:
        """GeoJSON for a web map. The border is within 0.3 m of the one in use; the rest is coarser."""
        fine_land, coarse_land = _land_shown(30), _land_shown(500)
        both = shapely.union_all(list(self.countries.values())).simplify(100).buffer(200, quad_segs=1)
        features = [
            _feature(fine_land & both, 60, kind="land"),
            _feature(fine_land - both, 60, kind="abroad"),
        ]
        for code, area in self.countries.items():
            # Shrunk by more than it is simplified, so that a name put in it is never across the border.
            within = area.simplify(20).buffer(-90, quad_segs=1).intersection(coarse_land)
            features.append(_feature(within, 50, kind="country", country=code))
        features += [_feature(line, 0.2, kind="border", part=part) for part, line in self.border.items()]
        for code in self.countries:
            inner = shapely.MultiLineString(self.inner_line(code, inner_km, sea_border))
            features.append(_feature(inner, 2, kind="inner", country=code))
        return {"type": "FeatureCollection", "attribution": ATTRIBUTION, "features": features}

    @cached_property
    def _border_line(self) -> shapely.LineString:
        return border_file.joined(self.border)

    @cached_property
    def _border_scale(self) -> tuple[np.ndarray, np.ndarray]:
        """The distance of each vertex along the border: on the map, and on the ground."""
        vertices = shapely.get_coordinates(self._border_line)
        steps_m = np.hypot(*np.diff(vertices, axis=0).T), WGS84.line_lengths(*from_map(vertices).T)
        on_map_m, on_ground_m = (np.concatenate([[0], np.cumsum(steps)]) for steps in steps_m)
        return on_map_m, on_ground_m


@cache
def shipped() -> Geography:
    return Geography()


def prepare(inner_km: float, sea_border: bool) -> dict[str, prepared.Arrays]:
    """What `prepared` keeps of the shipped geography, worked out afresh."""
    afresh = Geography()
    afresh.countries = _countries()
    parts = {
        "countries": {code: np.frombuffer(area.wkb, np.uint8) for code, area in afresh.countries.items()},
        "coast": vars(Coast.of(_land())),
    }
    for key in ((code, inner_km, sea_border) for code in afresh.countries):
        parts[prepared.lines_name(*key)] = vars(afresh._cut_lines(*key))
    return parts


@lru_cache(maxsize=4)
def _replaced(geojson: bytes) -> Geography:
    geography = Geography(geojson)
    geography.countries  # noqa: B018 - built now, so that a bad file is refused now
    return geography


def _point(latitude: float, longitude: float) -> shapely.Point:
    # The map does not reach round the world. A place beyond it is far outside every shape either way.
    return point_on_map(min(max(longitude, -30), 80), latitude)


def _holds(area: BaseGeometry, point: shapely.Point) -> bool:
    with _indexing:
        return area.intersects(point)


def _distance_m(latitude: float, longitude: float, east_north: tuple[float, ...]) -> float:
    return float(WGS84.inv(longitude, latitude, *from_map(np.array([east_north]))[0])[2])


def _feature(geometry: BaseGeometry, tolerance_m: float, **properties: str) -> dict[str, Any]:
    # A web map draws edges straight in its own projection, in which a long one would bend.
    longest_m = (tolerance_m * 1e7) ** 0.5
    geometry = in_degrees(shapely.segmentize(geometry.simplify(tolerance_m), longest_m))
    rounded = shapely.transform(geometry, lambda lon_lat: lon_lat.round(6 if tolerance_m < 10 else 4))
    return {"type": "Feature", "properties": properties, "geometry": json.loads(shapely.to_geojson(rounded))}
