"""Seeded cells and terrain that are hard to get right."""

import random
from functools import lru_cache

import numpy as np
import rasterio
import shapely
from pyproj import Transformer
from rasterio.transform import Affine

from coordination.radio.pattern import Pattern
from tests.radio.brute_force import PLANE, border, projected, shapes, shore
from tests.samples import cell

PLACES = ("beside the border", "near the border", "on the coast", "at the landfall", "anywhere")


def lobed_pattern(rng):
    """Narrow lobes with deep nulls between them, as of a tall array."""
    angles = np.arange(360.0)
    signed = (angles + 180) % 360 - 180
    cuts = []
    for width, centre in (
        (rng.uniform(25, 90), rng.uniform(-30, 30)),
        (rng.uniform(3, 10), rng.uniform(0, 10)),
    ):
        loss = -20 * np.log10(np.maximum(np.abs(np.sinc((signed - centre) / width)), 0.005))
        cuts.append(tuple(zip(angles.tolist(), loss.tolist(), strict=True)))
    return Pattern(name="Lobed", horizontal=cuts[0], vertical=cuts[1])


def _position(rng, place):
    if place == "anywhere":
        return rng.uniform(21, 28), rng.uniform(55.8, 59.6)
    if place == "on the coast":
        edges = shore()[0][:, 0]
        gulf = edges[(edges[:, 1] < 58.4) & (edges[:, 1] > 57) & (edges[:, 0] > 21.5)]
        start, away_m = PLANE(*rng.choice(gulf)), 10 ** rng.uniform(0, 3.5)
    elif place == "at the landfall":
        start, away_m = PLANE(*shapes("border")["land"].coords[0]), 10 ** rng.uniform(1, 4.2)
    else:
        start = projected(shapes("border")["land"]).interpolate(rng.random(), normalized=True).coords[0]
        away_m = 10 ** (rng.uniform(0, 2) if place == "beside the border" else rng.uniform(2, 4.5))
    angle = rng.uniform(0, 2 * np.pi)
    return PLANE(start[0] + away_m * np.sin(angle), start[1] + away_m * np.cos(angle), inverse=True)


def awkward_cell(seed, place=None):
    rng = random.Random(seed)
    place, country = place or PLACES[seed % len(PLACES)], None
    while country is None:
        longitude, latitude = _position(rng, place)
        if border().distance(shapely.Point(PLANE(longitude, latitude))) > 0.3:
            inside = (
                code
                for code, area in shapes("countries").items()
                if shapely.contains_xy(area, longitude, latitude)
            )
            country = next(inside, None)
    directional, height_m = rng.random() < 0.85, rng.choice([rng.uniform(4, 15), *[rng.uniform(15, 120)] * 4])
    return cell(
        ref=f"SEED-{seed}",
        country=country,
        latitude=latitude,
        longitude=longitude,
        frequency_mhz=rng.uniform(3450, 3750),
        height_m=height_m,
        effective_height_m=rng.choice([None, height_m + rng.uniform(-30, 80)]),
        eirp_dbw=rng.uniform(20, 50),
        azimuth_deg=rng.uniform(0, 360) if directional else None,
        h_beamwidth_deg=rng.choice([10, 33, 33, 65, 90]) if directional else None,
        v_beamwidth_deg=rng.choice([None, 2, 4, 7, 10, 25]),
        electrical_tilt_deg=rng.uniform(-2, 12),
        mechanical_tilt_deg=rng.choice([0, rng.uniform(-3, 10)]),
        pattern=lobed_pattern(rng) if directional and rng.random() < 0.3 else None,
    )


def hills(latitude, longitude):
    """Rolling ground with slopes of a few degrees, like the uplands along the border."""
    north, east = latitude * 111.3, longitude * 59.4
    waves = ((30, 31, 23), (14, 7.1, 5.3), (7, 1.9, 2.3), (3, 0.7, 0.55))
    return 80 + sum(
        height * np.sin(2 * np.pi * north / a + east / 3) * np.cos(2 * np.pi * east / b + north / 5)
        for height, a, b in waves
    )


def write_tile(path, ground, west, north, pixel, size, crs="EPSG:4326", nodata=-9999):
    """A GeoTIFF of `size` columns and rows. Where `ground` is NaN it has no data."""
    x, y = np.meshgrid(west + (np.arange(size[0]) + 0.5) * pixel, north - (np.arange(size[1]) + 0.5) * pixel)
    longitude, latitude = Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform(x, y)
    heights = np.nan_to_num(ground(latitude, longitude), nan=nodata).astype("float32")
    place = {"crs": crs, "transform": Affine(pixel, 0, west, 0, -pixel, north), "nodata": nodata}
    with rasterio.open(path, "w", "GTiff", *size, count=1, dtype="float32", **place) as tile:
        tile.write(heights, 1)


def write_hgt(folder, ground, south, west):
    (folder / f"N{south:02}E{west:03}.hgt").write_bytes(_hgt(ground, south, west))


@lru_cache(maxsize=16)
def _hgt(ground, south, west):
    latitude, longitude = np.meshgrid(
        np.linspace(south + 1, south, 1201), np.linspace(west, west + 1, 1201), indexing="ij"
    )
    heights = np.nan_to_num(ground(latitude, longitude), nan=-32768).round()
    return heights.astype(">i2").tobytes()
