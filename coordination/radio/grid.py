"""One transmitter's field over the ground round it, as far out as it can reach a level."""

import math
from dataclasses import dataclass, replace

import numpy as np

from coordination.radio.arrays import Floats, Mask
from coordination.radio.coast import Coast
from coordination.radio.geodesy import Site, in_space, to_map
from coordination.radio.geography import Geography
from coordination.radio.paths import REFERENCE_ERP_DBW, Link, Paths, Surroundings, fields
from coordination.radio.survey import Survey

_RAYS = 180
_RING_STEP = 0.05  # as a share of the distance, once clear of the mast
_FINER_WITH_TERRAIN = 1.5
_TERRAIN_GAIN_DB = 3  # more than any clearance angle adds to a field over level ground
_GOLDEN = (math.sqrt(5) - 1) / 2
_PROBES_KM = np.geomspace(0.05, 400, 64)


@dataclass(frozen=True)
class Grid:
    """Points on rays from a mast. Every array is flat, and `shape` folds it into a row for each ray."""

    site: Site
    shape: tuple[int, int]
    paths: Paths
    km2: Floats  # the ground for which each point stands
    field_dbuv_m: Floats  # with terrain, only an estimate where it is sure to be under the level
    depression_deg: Floats

    def east_north(self, chosen: Mask) -> Floats:
        """Where points lie on the map. It is conformal, so near the mast it is only turned and scaled."""
        mast, north = to_map(np.column_stack(self.site.lon_lat(np.zeros(2), np.array([0.0, 1.0]))))
        km_north = complex(*(north - mast)) * np.exp(-1j * np.radians(self.paths.bearing_deg[chosen]))
        away = km_north * self.paths.distance_km[chosen]
        return mast + np.column_stack([away.real, away.imag])


def grid(survey: Survey, geography: Geography, level_dbuv_m: float, fineness: float = 1) -> Grid:
    """A `fineness` of 2 halves both steps."""
    link, around = survey.link, Surroundings(survey.link, geography.coast)
    highest = _at_its_highest(survey)
    if survey.terrain:
        fineness *= _FINER_WITH_TERRAIN
    rays, step = round(_RAYS * fineness), _RING_STEP / fineness
    # Rings are evenly spaced within `core_km`, and widen beyond it.
    core_km = _range_km(highest, level_dbuv_m, over_sea=False) / 10
    rings = math.ceil(math.asinh(_range_km(highest, level_dbuv_m, over_sea=True) / core_km) / step) + 1
    # Each ray's points are shifted along it, so that a round edge does not meet every ray alike.
    along = step * (np.arange(rings) + ((np.arange(rays) + 1) * _GOLDEN % 1)[:, None])
    distance_km = core_km * np.sinh(along)
    km2 = distance_km * core_km * np.cosh(along) * step * (2 * np.pi / rays)
    ashore = geography.on_land(to_map(np.array([[link.longitude, link.latitude]]))).item()
    paths = _along_rays(around, (np.arange(rays) + 0.5) * (360 / rays), distance_km, ashore)

    level_ground = fields(link, paths)
    field, depression_deg = level_ground.field_dbuv_m, level_ground.depression_deg
    if survey.terrain:
        within = (_unattenuated(highest, paths) + _TERRAIN_GAIN_DB >= level_dbuv_m).nonzero()[0]
        if len(within):
            found = survey.at(paths[within])
            field[within], depression_deg[within] = found.field_dbuv_m, found.depression_deg
    return Grid(around.site, (rays, rings), paths, km2.ravel(), field, depression_deg)


def paths_to_places(link: Link, coast: Coast, latitude: Floats, longitude: Floats, at_sea: Mask) -> Paths:
    around = Surroundings(link, coast)
    return around.to(around.site.place(in_space(np.column_stack([longitude, latitude]))), at_sea)


def _at_its_highest(survey: Survey) -> Link:
    """The transmitter with an effective height that no path's exceeds."""
    link = survey.link
    foot = Paths(np.array([0.001]), np.zeros(1), np.zeros(1), np.zeros(1, dtype=bool))
    if not (survey.terrain and (relief := survey.at(foot).relief)):
        return link
    ground_m = float(relief.tx_ground_m[0])
    height_m = max(link.height_m + max(ground_m, 0), link.effective_height_m)
    return replace(link, height_m=height_m, effective_height_m=height_m)


def _unattenuated(link: Link, paths: Paths) -> Floats:
    return fields(link, paths).p1546_dbuv_m + (link.erp_dbw - REFERENCE_ERP_DBW)


def _range_km(link: Link, level_dbuv_m: float, *, over_sea: bool) -> float:
    """A distance beyond which the main beam is under the level."""
    at_sea = np.full(len(_PROBES_KM), over_sea)
    field = _unattenuated(link, Paths(_PROBES_KM, np.zeros_like(_PROBES_KM), _PROBES_KM * at_sea, at_sea))
    last = (field >= level_dbuv_m).nonzero()[0].max(initial=0)
    return float(_PROBES_KM[min(last + 1, len(_PROBES_KM) - 1)])


def _along_rays(around: Surroundings, bearing_deg: Floats, distance_km: Floats, ashore: bool) -> Paths:
    """The coast is met once for each ray, and not once for each of its points."""
    ray, shore_km, landfall = around.coast.crossings(around.site.point(bearing_deg, distance_km[:, -1]))
    beyond_km, seaward = distance_km[ray] - shore_km[:, None], np.where(landfall, -1.0, 1.0)[:, None]
    at_sea = np.full(distance_km.shape, float(not ashore))
    sea_km = distance_km * at_sea
    np.add.at(at_sea, ray, seaward * (beyond_km > 0))
    np.add.at(sea_km, ray, seaward * np.maximum(beyond_km, 0))
    bearings = np.repeat(bearing_deg, distance_km.shape[1])
    return Paths(distance_km.ravel(), bearings, sea_km.clip(0, distance_km).ravel(), at_sea.ravel() > 0)
