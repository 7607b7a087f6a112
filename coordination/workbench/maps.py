"""What a page puts on a map: the GeoJSON that workbench/map.html draws."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

from coordination.arrangement.treaty import LineTerms
from coordination.radio.geography import Geography

Feature = dict[str, Any]
Shape = Literal[
    "circle",
    "ring",
    "square",
    "frame",
    "diamond",
    "triangle",
    "wedge",
    "cross",
    "plus",
    "bar",
    "star",
    "hourglass",
]
Tone = Literal["ink", "info", "good", "warn", "bad", "muted"]
Position = tuple[float, float]
"""A latitude and a longitude."""


@dataclass(frozen=True)
class Symbol:
    """One line of the legend. Give each its own shape or stroke, so that colour is never the only sign."""

    legend: object  # text, which may await translation
    shape: Shape | Literal["line", "band", "dashes", "area"]
    tone: Tone

    def properties(self) -> dict[str, str]:
        return {"legend": str(self.legend), "shape": self.shape, "tone": self.tone}


def point(
    position: Position,
    symbol: Symbol,
    label: str,
    *,
    details: Sequence[str] = (),
    url: str = "",
    tag: str = "",
) -> Feature:
    """The label, a link if there is a `url`, heads a popup of the details. A `tag` always shows."""
    properties = {"label": label, "details": list(details), "url": url, "tag": tag}
    return _feature("Point", _pair(position), symbol.properties() | properties)


def line(positions: Iterable[Position], symbol: Symbol, label: str = "") -> Feature:
    return _feature("LineString", list(map(_pair, positions)), symbol.properties() | {"label": label})


def area(positions: Iterable[Position], symbol: Symbol, label: str = "") -> Feature:
    ring = list(map(_pair, positions))
    return _feature("Polygon", [[*ring, ring[0]]], symbol.properties() | {"label": label})


def collection(features: Iterable[Feature], view: Iterable[Position] | None = None) -> dict[str, Any]:
    """The map opens on `view`, by default on the features. An empty one gives the whole border."""
    opening = None if view is None else list(view)
    return {"type": "FeatureCollection", "features": list(features), "view": opening}


@lru_cache(maxsize=4)
def ground(geography: Geography, lines: LineTerms) -> dict[str, Any]:
    """What lies under the features: the land, the border and the inner lines."""
    layers = geography.map_layers(lines.inner_km, lines.sea_border)
    return layers | {"features": [f for f in layers["features"] if f["properties"]["kind"] != "country"]}


def _pair(position: Position) -> list[float]:
    latitude, longitude = position
    return [round(float(longitude), 6), round(float(latitude), 6)]


def _feature(kind: str, coordinates: object, properties: dict[str, Any]) -> Feature:
    return {
        "type": "Feature",
        "geometry": {"type": kind, "coordinates": coordinates},
        "properties": properties,
    }
