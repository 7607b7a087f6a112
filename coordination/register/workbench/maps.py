"""What a page puts on a map: the GeoJSON that workbench/map.html draws."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

Feature = dict[str, Any]
Shape = Literal["circle", "ring", "square", "diamond", "triangle", "wedge", "cross", "plus", "bar", "star"]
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


def collection(features: Iterable[Feature], view: Iterable[Position] = ()) -> dict[str, Any]:
    """The map opens on the positions of `view`, or else on all the features, or else on the border."""
    return {"type": "FeatureCollection", "features": list(features), "view": list(view)}


def _pair(position: Position) -> list[float]:
    latitude, longitude = position
    return [round(float(longitude), 6), round(float(latitude), 6)]


def _feature(kind: str, coordinates: object, properties: dict[str, Any]) -> Feature:
    return {
        "type": "Feature",
        "geometry": {"type": kind, "coordinates": coordinates},
        "properties": properties,
    }
