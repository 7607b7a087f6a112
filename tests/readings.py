"""Readings at known distances along and off the border."""

from pyproj import Geod

from coordination.arrangement.check import Context
from coordination.arrangement.measurement import Reading, judge

GEOD = Geod(ellps="WGS84")
# Two vertices of the border, 5.9 km apart, between which it is straight. Latvia lies to the right.
WEST, EAST = (24.865724, 57.980719), (24.948869, 58.009364)
# On the border between Valka and Valga, about 190 m apart.
IN_TOWN = ((57.77706, 26.02586, 84.0), (57.77536, 26.02639, 86.5), (57.77394, 26.02584, 83.5))


def reading(along_m=0, off_m=0, field=80.0, height_m=3, **more):
    """Distances are geodesic, from 2 km into the straight stretch."""
    longitude, latitude, back = GEOD.fwd(*WEST, GEOD.inv(*WEST, *EAST)[0], 2000 + along_m)
    longitude, latitude, _ = GEOD.fwd(longitude, latitude, back - 90, off_m)
    return Reading(latitude=latitude, longitude=longitude, height_m=height_m, field_dbuv_m=field, **more)


def in_town(**more):
    return [
        Reading(latitude=y, longitude=x, height_m=3, field_dbuv_m=field, **more) for y, x, field in IN_TOWN
    ]


def judged(*readings):
    context = Context()
    return judge(readings, context.treaty, context.geography)


def table(readings):
    rows = (f"{r.latitude},{r.longitude},{r.height_m},{r.field_dbuv_m}\n" for r in readings)
    return ("latitude,longitude,height_m,field_dbuv_m\n" + "".join(rows)).encode()
