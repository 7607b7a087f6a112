"""The field that one transmitter lays down at the far end of many paths."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from coordination.radio import p1546
from coordination.radio.antenna import Antenna, Antennas
from coordination.radio.arrays import Floats, Indices, Mask, Values
from coordination.radio.coast import Coast, CoastView
from coordination.radio.geodesy import Site
from coordination.radio.lines import LinesView
from coordination.radio.profile import Relief

REFERENCE_ERP_DBW = 30  # the 1 kW of P.1546's curves
EFFECTIVE_EARTH_RADIUS_KM = 8493


@dataclass(frozen=True, kw_only=True)
class Link:
    """A transmitter, and the receiver for which its field is predicted."""

    latitude: float
    longitude: float
    frequency_mhz: float
    erp_dbw: float
    height_m: float
    effective_height_m: float
    antenna: Antenna
    time_percent: float
    rx_height_m: float


@dataclass(frozen=True)
class Links:
    """A link for each path, all with the same receiver."""

    frequency_mhz: Floats
    erp_dbw: Floats
    height_m: Floats
    effective_height_m: Floats
    antenna: Antennas
    time_percent: float
    rx_height_m: float

    @staticmethod
    def of(each: Sequence[Link]) -> "Links":
        ((time_percent, rx_height_m),) = {(link.time_percent, link.rx_height_m) for link in each}
        rows = [(link.frequency_mhz, link.erp_dbw, link.height_m, link.effective_height_m) for link in each]
        frequency_mhz, erp_dbw, height_m, effective_height_m = np.array(rows, dtype=float).T.copy()
        antennas = Antennas.of([link.antenna for link in each])
        return Links(
            frequency_mhz, erp_dbw, height_m, effective_height_m, antennas, time_percent, rx_height_m
        )

    def __getitem__(self, rows: Indices) -> "Links":
        return Links(
            self.frequency_mhz[rows],
            self.erp_dbw[rows],
            self.height_m[rows],
            self.effective_height_m[rows],
            self.antenna[rows],
            self.time_percent,
            self.rx_height_m,
        )


@dataclass(frozen=True)
class Paths:
    distance_km: Floats
    bearing_deg: Floats
    sea_km: Floats
    rx_at_sea: Mask

    def __getitem__(self, rows: Indices) -> "Paths":
        return Paths(self.distance_km[rows], self.bearing_deg[rows], self.sea_km[rows], self.rx_at_sea[rows])


@dataclass(frozen=True)
class Fields:
    """The field at the end of each path, with all that went into it."""

    paths: Paths
    relief: Relief | None
    h1_m: Floats
    depression_deg: Floats
    across_deg: Floats
    down_deg: Floats
    p1546_dbuv_m: Floats
    attenuation_db: Floats
    field_dbuv_m: Floats


class Surroundings:
    """What lies round a mast."""

    def __init__(self, link: Link, coast: Coast) -> None:
        self.site = Site(link.latitude, link.longitude)
        self._coast = coast

    @cached_property
    def coast(self) -> CoastView:
        return CoastView(self._coast, self.site)

    def sides(self, paths: Paths, from_mast_km: Floats) -> tuple[Mask, Floats]:
        points = self.site.point(paths.bearing_deg, paths.distance_km)
        return self.coast.sides(points, paths.rx_at_sea, from_mast_km)

    def along(self, view: LinesView, piece: Indices, sweep: Floats) -> Paths:
        """The paths to those positions on the lines."""
        return self.to(view.points(piece, sweep), view.lines.at_sea[piece])

    def to(self, points: np.ndarray, at_sea: Mask) -> Paths:
        """The paths to points in the mast's plane."""
        distance_km = self.site.over_ground_km(np.abs(points))
        return Paths(
            distance_km, np.angle(points, deg=True), self.coast.sea_km(points, distance_km, at_sea), at_sea
        )


def depression_deg(drop_m: Values, distance_km: Floats) -> Floats:
    """The angle below the mast's horizon of a receiver that much lower."""
    dip = distance_km / (2 * EFFECTIVE_EARTH_RADIUS_KM)
    return (np.arctan2(drop_m, 1000 * distance_km) + dip) * (180 / np.pi)


def fields(link: Link | Links, paths: Paths, relief: Relief | None = None) -> Fields:
    """Without a relief, and on a path whose relief is NaN, the ground is level with the sea."""
    h1_m = p1546.h1_without_terrain(paths.distance_km, link.height_m, link.effective_height_m)
    drop_m = h1_m - link.rx_height_m
    if relief:
        gap = np.isnan(relief.h1_m)
        between_antennas_m = link.height_m + relief.tx_ground_m - link.rx_height_m - relief.rx_ground_m
        h1_m, drop_m = np.where(gap, h1_m, relief.h1_m), np.where(gap, drop_m, between_antennas_m)
        tx_ground_m, rx_ground_m = np.where(gap, 0, (relief.tx_ground_m, relief.rx_ground_m))
        relief = replace(relief, h1_m=h1_m, tx_ground_m=tx_ground_m, rx_ground_m=rx_ground_m)
    predicted = p1546.predict(
        link.frequency_mhz,
        link.time_percent,
        paths.rx_at_sea,
        distance_km=paths.distance_km,
        sea_km=paths.sea_km,
        tx_height_m=link.height_m,
        rx_height_m=link.rx_height_m,
        **(vars(relief) if relief else {"h1_m": h1_m}),
    )
    depression = depression_deg(drop_m, paths.distance_km)
    across_deg, down_deg = link.antenna.own_angles(paths.bearing_deg, depression)
    attenuation_db = link.antenna.attenuation_db(across_deg, down_deg)
    field = predicted + (link.erp_dbw - REFERENCE_ERP_DBW) - attenuation_db
    return Fields(paths, relief, h1_m, depression, across_deg, down_deg, predicted, attenuation_db, field)
