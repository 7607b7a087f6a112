"""What a page puts on a map: the GeoJSON that maps/map.html draws."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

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
    # Strokes
    "line",
    "band",
    "dashes",
    "contour",
    "former",
]
Tone = Literal["ink", "info", "good", "warn", "bad", "muted", "strong"]
Position = tuple[float, float]
"""A latitude and a longitude."""


@dataclass(frozen=True)
class Symbol:
    """One line of the legend. Give each its own shape or stroke, so that colour is never the only sign."""

    legend: object  # text, which may await translation
    shape: Shape
    tone: Tone

    def properties(self) -> dict[str, str]:
        return {"legend": str(self.legend), "shape": self.shape, "tone": self.tone}


def point(
    position: Position,
    symbol: Symbol,
    label: str,
    *,
    details: Sequence[str] = (),
    tag: str = "",
    key: str = "",
    page: int | None = None,
) -> Feature:
    """The label heads the details, and a `tag` always shows. `key` and `page` find its row in a table."""
    properties = {"label": label, "details": list(details), "tag": tag, "key": key, "page": page}
    return _feature("Point", _pair(position), symbol.properties() | properties)


def line(positions: Iterable[Position], symbol: Symbol) -> Feature:
    return _feature("LineString", list(map(_pair, positions)), symbol.properties())


def collection(features: Iterable[Feature], view: Iterable[Position] | None = None) -> dict[str, Any]:
    """The map opens on `view`, by default on the features. An empty one gives the whole border."""
    opening = None if view is None else list(view)
    return {"type": "FeatureCollection", "features": list(features), "view": opening}


def _pair(position: Position) -> list[float]:
    latitude, longitude = position
    return [round(float(longitude), 6), round(float(latitude), 6)]


def _feature(kind: str, coordinates: object, properties: dict[str, Any]) -> Feature:
    return {
        "type": "Feature",
        "geometry": {"type": kind, "coordinates": coordinates},
        "properties": properties,
    }
