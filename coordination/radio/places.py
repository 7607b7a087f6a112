"""The towns and villages of both countries."""

import gzip
import json
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

ATTRIBUTION = "GeoNames, CC BY 4.0"


@dataclass(frozen=True, kw_only=True)
class Place:
    name: str
    country: str
    population: int  # may be that of its parish
    latitude: float
    longitude: float


@cache
def places() -> tuple[Place, ...]:
    """The largest first."""
    packed = files("coordination.radio").joinpath("data/places.geojson.gz").read_bytes()
    found = []
    for feature in json.loads(gzip.decompress(packed))["features"]:
        longitude, latitude = feature["geometry"]["coordinates"]
        found.append(Place(latitude=latitude, longitude=longitude, **feature["properties"]))
    return tuple(found)
