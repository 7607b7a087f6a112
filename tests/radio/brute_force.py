"""A slow second calculation of a line's worst point, which shares only P.1546 with the product.

It reads the GeoJSON itself, takes paths from pyproj's geodesics, and cuts them with shapely.
"""

import gzip
import json
from functools import cache

import numpy as np
import shapely
from pyproj import Geod, Proj
from shapely.geometry import shape

from coordination.radio.p1546 import field_strength
from tests.samples import ROOT

GEOD = Geod(ellps="WGS84")
PLANE = Proj(proj="sterea", lat_0=57.8, lon_0=25, ellps="WGS84")


@cache
def shapes(name):
    text = gzip.decompress((ROOT / f"coordination/radio/data/{name}.geojson.gz").read_bytes())
    return {"".join(f["properties"].values()): shape(f["geometry"]) for f in json.loads(text)["features"]}


def projected(geometry, plane=PLANE):
    return shapely.transform(geometry, lambda points: np.column_stack(plane(*points.T)))


@cache
def land():
    area = projected(shapely.segmentize(shapes("land")[""], 0.01))
    shapely.prepare(area)
    return area


@cache
def shore():
    """Each edge of the coast, as longitude and latitude of its two ends, and the same in a tree."""
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(land()))]
    edges = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
    return np.stack(PLANE(edges[..., 0], edges[..., 1], inverse=True), axis=-1), shapely.STRtree(
        shapely.linestrings(edges)
    )


@cache
def border():
    return shapely.line_merge(projected(shapely.MultiLineString(list(shapes("border").values()))))


@cache
def inner(country):
    ring = border().buffer(6000, quad_segs=64).boundary
    return shapely.line_merge(ring.intersection(projected(shapes("countries")[country])))


@cache
def every(line, step_m):
    runs = [shapely.get_coordinates(run) for run in shapely.get_parts(line)]
    points = []
    for run in runs:
        along = np.concatenate([[0], np.hypot(*np.diff(run, axis=0).T).cumsum()])
        at = np.append(np.arange(0, along[-1], step_m), along[-1])
        points.append(np.column_stack([np.interp(at, along, axis) for axis in run.T]))
    return np.concatenate(points)


def sea_km(cell, bearing, metres, ends_at_sea):
    """Walks each geodesic in legs of 5 km, which bend by under 2 cm, and finds where they cut the coast."""
    legs = int(metres.max() // 5000) + 1
    along = metres[:, None] * np.linspace(0, 1, legs + 1)
    start = (np.full(along.shape, value) for value in (cell.longitude, cell.latitude))
    knots = np.stack(PLANE(*GEOD.fwd(*start, bearing[:, None] + 0 * along, along)[:2]), axis=-1)
    lines = shapely.linestrings(np.stack([knots[:, :-1], knots[:, 1:]], axis=2).reshape(-1, 2, 2))
    tree = shore()[1]
    leg, edge = tree.query(lines, predicate="intersects")
    share = shapely.line_locate_point(
        lines[leg], shapely.intersection(lines[leg], tree.geometries[edge]), normalized=True
    )
    path, cuts = leg // legs, (leg % legs + share) / legs
    sea = metres * ends_at_sea
    for index in np.unique(path):
        stretches = np.diff([0, *np.sort(cuts[path == index]), 1])[::-1]
        sea[index] = metres[index] * stretches[0 if ends_at_sea[index] else 1 :: 2].sum()
    return np.minimum(sea, metres) / 1000


def attenuation(cell, bearing, theta):
    phi = np.radians(bearing - cell.azimuth_deg) if cell.azimuth_deg is not None else 0 * bearing
    beta = np.radians(cell.mechanical_tilt_deg or 0)
    x, y, z = np.cos(theta) * np.cos(phi), np.cos(theta) * np.sin(phi), np.sin(theta)
    phi = np.degrees(np.arctan2(y, x * np.cos(beta) + z * np.sin(beta)))
    theta = np.degrees(np.arcsin(np.clip(z * np.cos(beta) - x * np.sin(beta), -1, 1)))
    if cell.pattern:
        (h_at, h), (v_at, v) = np.array(cell.pattern.horizontal).T, np.array(cell.pattern.vertical).T
        h, v = h - h.min(), v - v[(v_at <= 90) | (v_at >= 270)].min()
        total = np.interp(phi, h_at, h, period=360) + np.interp(theta, v_at, v, period=360)
        return np.minimum(total, max(h.max(), v.max()))
    across = 12 * (phi / cell.h_beamwidth_deg) ** 2 if cell.h_beamwidth_deg else 0
    down = (
        12 * ((theta - (cell.electrical_tilt_deg or 0)) / cell.v_beamwidth_deg) ** 2
        if cell.v_beamwidth_deg
        else 0
    )
    return np.minimum(25, np.minimum(across, 25) + np.minimum(down, 20))


def srtm(folder):
    """Bilinear heights from the 3" tiles at 57-59°N, 24-28°E."""
    mosaic = np.empty((2401, 4801))
    for row, column in np.ndindex(2, 4):
        tile = np.fromfile(folder / f"N{58 - row}E{24 + column:03}.hgt", ">i2").reshape(1201, 1201)
        mosaic[1200 * row :, 1200 * column :][:1201, :1201] = tile

    def ground(latitude, longitude):
        (i, down), (j, across) = np.divmod((59 - latitude) * 1200, 1), np.divmod((longitude - 24) * 1200, 1)
        i, j = i.astype(int), j.astype(int)
        upper, lower = (mosaic[k, j] * (1 - across) + mosaic[k, j + 1] * across for k in (i, i + 1))
        return upper * (1 - down) + lower * down

    return ground


def ground_inputs(cell, bearing, metres, ground):
    """One path's h1, angles and ground heights, from a function of latitude and longitude."""
    x = np.linspace(0, metres, max(int(np.ceil(metres / 100)), 1) + 1)
    longitude, latitude, _ = GEOD.fwd(cell.longitude + 0 * x, cell.latitude + 0 * x, bearing + 0 * x, x)
    z = ground(latitude, longitude)
    used = (x >= 3000) & (x <= 15000) if metres >= 15000 else x >= 0.2 * metres - 1e-6
    mean = np.trapezoid(z[used], x[used]) / np.ptp(x[used]) if used.sum() > 1 else z[-1]
    ahead, behind = (x > 0) & (x <= 15000), (x < metres) & (metres - x <= 16000)
    return (
        z[0] + cell.height_m - mean,
        np.degrees(np.arctan((z[behind] - z[-1] - 3) / (metres - x[behind]))).max(),
        np.degrees(np.arctan((z[ahead] - z[0] - cell.height_m) / x[ahead])).max(),
        z[0],
        z[-1],
    )


def field(cell, points, *, sea=None, ground=None):
    """The field at points of the plane. `sea` replaces each path's share of sea."""
    longitude, latitude = PLANE(*points.T, inverse=True)
    bearing, _, metres = GEOD.inv(
        cell.longitude + 0 * latitude, cell.latitude + 0 * latitude, longitude, latitude
    )
    km, at_sea = metres / 1000, ~shapely.contains_xy(land(), points)
    wet = sea_km(cell, bearing, metres, at_sea) if sea is None else km * sea
    effective = cell.height_m if cell.effective_height_m is None else cell.effective_height_m
    h1 = cell.height_m + (effective - cell.height_m) * np.clip((km - 3) / 12, 0, 1)
    inputs, drop = {"h1_m": h1}, h1 - 3
    if ground:
        columns = np.array(
            [ground_inputs(cell, *path, ground) for path in zip(bearing, metres, strict=True)]
        ).T
        inputs = dict(
            zip(["h1_m", "tca_deg", "tx_clearance_deg", "tx_ground_m", "rx_ground_m"], columns, strict=True)
        )
        drop = inputs["tx_ground_m"] + cell.height_m - inputs["rx_ground_m"] - 3
    inputs |= {"land_km": km - wet, "sea_km": wet}
    predicted = np.empty(len(km))
    for area, rows in (("sea", at_sea), ("rural", ~at_sea)):
        predicted[rows] = field_strength(
            frequency_mhz=cell.frequency_mhz,
            time_percent=10,
            tx_height_m=cell.height_m,
            rx_height_m=3,
            rx_area=area,
            **{name: column[rows] for name, column in inputs.items()},
        )
    theta = np.arctan2(drop, metres) + km / (2 * 8493)
    return predicted + cell.eirp_dbw - 2.15 - 30 - attenuation(cell, bearing, theta)


def worst(cell, line):
    """Every 100 m of the line; then every 2 m round the highest, and every 2 cm near the mast."""
    points = every(line, 100)
    # Cutting paths with the coast is slow, and needless where even a path all at sea would not win.
    over_land = field(cell, points, sea=0)
    points = points[field(cell, points, sea=1) >= over_land.max() - 3]
    fields = field(cell, points)
    best = shapely.multipoints(points[np.argsort(fields)[-25:]]).buffer(110, quad_segs=2)
    close = [every.__wrapped__(line.intersection(best), 2)]
    near = line.intersection(shapely.Point(PLANE(cell.longitude, cell.latitude)).buffer(500))
    if not near.is_empty:
        points = every.__wrapped__(near, 0.02)
        close.append(points[np.argsort(field(cell, points, sea=0))[-2000:]])
    return max(fields.max(), *(field(cell, points).max() for points in close))


def worst_over_terrain(cell, line, ground, within_m):
    """Every 25 m of the line near the mast."""
    points = every(line, 25)
    near = np.hypot(*(points - PLANE(cell.longitude, cell.latitude)).T) < within_m
    return field(cell, points[near], ground=ground).max()
