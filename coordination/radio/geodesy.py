"""Positions on the WGS 84 ellipsoid, and the planes in which they are worked with."""

import math
from typing import TypeVar

import numpy as np
import shapely
from pyproj import Geod, Proj
from shapely.geometry.base import BaseGeometry

from coordination.radio.arrays import Floats, Values

WGS84 = Geod(ellps="WGS84")
Shape = TypeVar("Shape", bound=BaseGeometry)

# Conformal, and true to scale within 0.04 % along the whole border.
_MAP = Proj(proj="tmerc", lat_0=57.8, lon_0=24.5, k_0=0.9998, ellps="WGS84")


def to_map(lon_lat: Floats) -> Floats:
    """Rows of longitude and latitude as metres east and north."""
    return np.column_stack(_MAP(lon_lat[:, 0], lon_lat[:, 1]))


def from_map(east_north: Floats) -> Floats:
    return np.column_stack(_MAP(east_north[:, 0], east_north[:, 1], inverse=True))


def on_map(shape: Shape) -> Shape:
    return shapely.transform(shape, to_map)


def point_on_map(longitude: float, latitude: float) -> shapely.Point:
    return shapely.Point(_MAP(longitude, latitude))


def in_degrees(shape: Shape) -> Shape:
    return shapely.transform(shape, from_map)


def in_space(lon_lat: Floats) -> Floats:
    """Rows of longitude and latitude as rows of x, y and z, in metres from the Earth's centre."""
    longitude, latitude = np.radians(lon_lat).T
    radius = WGS84.a / np.sqrt(1 - WGS84.es * np.sin(latitude) ** 2)
    from_axis = radius * np.cos(latitude)
    z = radius * (1 - WGS84.es) * np.sin(latitude)
    return np.stack([from_axis * np.cos(longitude), from_axis * np.sin(longitude), z], axis=-1)


def over_ground_km(in_plane_m: Floats, radius_m: Values) -> Floats:
    """A distance from the mast in its plane, as the length of the path."""
    return np.arcsin(in_plane_m / radius_m) * (radius_m / 1000)


class Site:
    """The plane that touches the Earth at a mast. A point in it is a complex number, north + i·east.

    Paths from the mast are straight here, and a point's argument is its bearing. At 100 km both
    agree with the geodesic to a few centimetres, at a small part of its cost.
    """

    def __init__(self, latitude: float, longitude: float) -> None:
        self.latitude, self.longitude = latitude, longitude
        sin_lat, cos_lat = math.sin(math.radians(latitude)), math.cos(math.radians(latitude))
        sin_lon, cos_lon = math.sin(math.radians(longitude)), math.cos(math.radians(longitude))
        self.axes = np.array([[-sin_lat * cos_lon, -sin_lon], [-sin_lat * sin_lon, cos_lon], [cos_lat, 0]])
        normal_m = WGS84.a / math.sqrt(1 - WGS84.es * sin_lat**2)
        self.xyz = normal_m * np.array([cos_lat * cos_lon, cos_lat * sin_lon, (1 - WGS84.es) * sin_lat])
        self.origin = complex(*self.xyz @ self.axes)
        self.radius_m = WGS84.b / (1 - WGS84.es * sin_lat**2)

    def place(self, xyz: Floats) -> np.ndarray:
        """Points in space, as they lie in the plane."""
        north_east = xyz.reshape(-1, 3) @ self.axes
        return north_east.view(complex).reshape(xyz.shape[:-1]) - self.origin

    def point(self, bearing_deg: Floats, distance_km: Floats) -> np.ndarray:
        in_plane_m = self.radius_m * np.sin(distance_km * 1000 / self.radius_m)
        return in_plane_m * np.exp(1j * np.radians(bearing_deg))

    def over_ground_km(self, in_plane_m: Floats) -> Floats:
        return over_ground_km(in_plane_m, self.radius_m)

    def lon_lat(self, bearing_deg: Floats, distance_km: Floats) -> tuple[Floats, Floats]:
        bearing_deg, distance_km = np.broadcast_arrays(bearing_deg, distance_km)
        longitude, latitude = (np.full(bearing_deg.shape, at) for at in (self.longitude, self.latitude))
        return WGS84.fwd(longitude, latitude, bearing_deg, distance_km * 1000)[:2]
