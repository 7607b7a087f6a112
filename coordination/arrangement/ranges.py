"""Cheap upper bounds on where a cell can be over the service level. They spare most of a network."""

from dataclasses import dataclass, replace

import numpy as np

from coordination.arrangement import check
from coordination.arrangement.cell import DIPOLE_GAIN_DB
from coordination.arrangement.check import Context
from coordination.arrangement.coverage import Coverage
from coordination.arrangement.pcis import COLLISION_M
from coordination.radio.arrays import Floats, Mask
from coordination.radio.geodesy import in_space
from coordination.radio.paths import REFERENCE_ERP_DBW, Paths, fields

_SLACK_DB = 3  # for what lies between a grid's points, another frequency in the band, and a clearance angle
_SLACK_DISTANCE = 1.15
_HIGHEST_GROUND_M = 350  # of both countries
_HEIGHTS_M = np.geomspace(10, 3000, 16)
_SEA_SHARES = np.linspace(0, 1, 11)
_PROBES_KM = np.geomspace(0.5, 400, 64)


@dataclass(frozen=True)
class ServiceBounds:
    """As much of many cells as bounds their service areas."""

    xyz: Floats
    low_mhz: Floats
    high_mhz: Floats
    ranges_km: Floats  # a row for each of _SEA_SHARES: on a path of which no more than that is sea


def masts(
    like: Coverage,
    context: Context,
    *,
    latitude: Floats,
    longitude: Floats,
    low_mhz: Floats,
    high_mhz: Floats,
    eirp_dbw: Floats,
    height_m: Floats,
) -> ServiceBounds:
    """`like` gives the level and the receiver. `height_m` is the greater of a cell's two heights."""
    link = replace(check.survey(like.cell, context).link, erp_dbw=REFERENCE_ERP_DBW)
    level_dbuv_m = like.level_dbuv_m + 10 * np.log10((high_mhz - low_mhz) / like.cell.bandwidth_mhz)
    needed_dbuv_m = level_dbuv_m - (eirp_dbw - DIPOLE_GAIN_DB - REFERENCE_ERP_DBW) - _SLACK_DB
    step = _HEIGHTS_M.searchsorted(height_m + (_HIGHEST_GROUND_M if context.terrain else 0))
    step = step.clip(max=len(_HEIGHTS_M) - 1)
    ranges_km = np.empty((len(_SEA_SHARES), len(step)))
    rx_at_sea = np.zeros(len(_PROBES_KM), dtype=bool)  # a service area is land
    for sea_share, found_km in zip(_SEA_SHARES, ranges_km, strict=True):
        paths = Paths(_PROBES_KM, np.zeros_like(_PROBES_KM), _PROBES_KM * sea_share, rx_at_sea)
        for each in np.unique(step):
            raised = replace(link, height_m=_HEIGHTS_M[each], effective_height_m=_HEIGHTS_M[each])
            falling = _highest_from_here_on(fields(raised, paths).p1546_dbuv_m)
            beyond = (-falling).searchsorted(-needed_dbuv_m[step == each], side="right")
            found_km[step == each] = _PROBES_KM[beyond.clip(max=len(_PROBES_KM) - 1)]
    xyz = in_space(np.column_stack([longitude, latitude]))
    return ServiceBounds(xyz, low_mhz, high_mhz, np.maximum.accumulate(ranges_km))


class Footprint:
    """The most that a cell's field can be at each distance, in any direction."""

    def __init__(self, coverage: Coverage, context: Context) -> None:
        self.coverage = coverage
        cell, grid, self._coast = coverage.cell, coverage.grid, context.geography.coast
        self._mast = in_space(np.array([cell.longitude, cell.latitude]))
        outward = grid.paths.distance_km.argsort()
        self._km = grid.paths.distance_km[outward] * _SLACK_DISTANCE
        margin_db = _highest_from_here_on(grid.field_dbuv_m[outward]) - coverage.level_dbuv_m + _SLACK_DB
        self._margin_db = np.append(margin_db, -np.inf)
        self._radius_km = float(self._km[margin_db >= 0].max(initial=0))
        self._to_coast_km = self._clearance_km(self._mast)

    def most_margin_db(self, latitude: Floats, longitude: Floats) -> Floats:
        """The field at each place is no further over the service level than this."""
        apart_km = self._apart_km(in_space(np.column_stack([longitude, latitude])))
        return self._margin_db[self._km.searchsorted(apart_km)]

    def may_meet(self, others: ServiceBounds) -> Mask:
        """Which cells share its frequencies, and may serve where it is over the level or collide with it."""
        cell, apart_km = self.coverage.cell, self._apart_km(others.xyz)
        sharing = (others.low_mhz < cell.high_mhz) & (others.high_mhz > cell.low_mhz)
        gap_km = apart_km - self._radius_km
        near = (gap_km <= others.ranges_km[0]) | (apart_km <= COLLISION_M / 1000)
        for at in np.flatnonzero(sharing & ~near & (gap_km <= others.ranges_km[-1])):
            # A path from that mast into the footprint is land at both ends, as far as they are from a coast.
            land_km = max(self._to_coast_km - self._radius_km, 0) + self._clearance_km(others.xyz[at])
            sea_share = 1 - land_km / (apart_km[at] + self._radius_km)
            near[at] = gap_km[at] <= others.ranges_km[_SEA_SHARES.searchsorted(sea_share), at]
        return sharing & near

    def _clearance_km(self, xyz: Floats) -> float:
        return self._coast.clearance_m(xyz) / 1000

    def _apart_km(self, xyz: Floats) -> Floats:
        return np.linalg.norm(xyz - self._mast, axis=-1) / 1000


def _highest_from_here_on(values: Floats) -> Floats:
    return np.maximum.accumulate(values[::-1])[::-1]
