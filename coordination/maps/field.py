"""A cell's contours, as a map draws them and as a file for other programs."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

import shapely
from django.http import Http404, HttpResponse

from coordination.arrangement.contours import Contour
from coordination.formats.calculation.layout import Calculation, decibels
from coordination.formats.cell_table.results import CONTENT_TYPES
from coordination.maps.features import Feature, Shape, Symbol, Tone
from coordination.maps.responses import compact_json
from coordination.pages.responses import download
from coordination.radio.geodesy import in_degrees
from coordination.words import in_english, say

_TONES: Sequence[Tone] = ("strong", "info", "good", "muted")  # from the highest level down


def response(form: str, calculation: Calculation, before: Calculation | None = None) -> HttpResponse:
    """`json` for a map, or `geojson` to download. A trial gives the stored cell as `before`."""
    states = {"before": before, "after": calculation} if before else {"": calculation}
    if form == "json":
        return compact_json(_collection([f for state, each in states.items() for f in _drawn(each, state)]))
    if form != "geojson":
        raise Http404
    with in_english():
        features = [f for state, each in states.items() for f in _exported(each, state)]
    data = json.dumps(_collection(features), ensure_ascii=False).encode()
    return download(data, f"{calculation.cell.ref}-contours.geojson", CONTENT_TYPES[form])


def _drawn(calculation: Calculation, state: str) -> Iterator[Feature]:
    shape: Shape = "former" if state == "before" else "contour"
    for rank, contour in enumerate(calculation.contours):
        level = decibels(contour.level_dbuv_m)
        legend = {
            "": contour.title,
            "before": say("map.before", level=contour.level_dbuv_m),
            "after": say("map.after", contour=contour.title),
        }[state]
        symbol = Symbol(legend, shape, _TONES[min(rank, len(_TONES) - 1)])
        yield _feature(contour, symbol.properties() | {"tag": "" if state == "before" else level})


def _exported(calculation: Calculation, state: str) -> Iterator[Feature]:
    for contour in calculation.contours:
        properties = {
            "ref": calculation.cell.ref,
            "level_dbuv_m": round(contour.level_dbuv_m, 2),
            "bandwidth_mhz": calculation.cell.bandwidth_mhz,
            "meaning": "; ".join(map(str, contour.meanings)),
            "terrain": calculation.context.terrain is not None,
        }
        yield _feature(contour, properties | ({"state": state} if state else {}))


def _feature(contour: Contour, properties: dict[str, Any]) -> Feature:
    # RFC 7946 wants outlines anticlockwise, and rounding must not make one cross itself.
    area = shapely.orient_polygons(shapely.set_precision(in_degrees(contour.area), 1e-6))
    rounded = shapely.transform(shapely.MultiPolygon(list(shapely.get_parts(area))), lambda at: at.round(6))
    return {"type": "Feature", "geometry": shapely.geometry.mapping(rounded), "properties": properties}


def _collection(features: list[Feature]) -> dict[str, Any]:
    return {"type": "FeatureCollection", "features": features}
