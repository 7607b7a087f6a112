import json
import pickle

import numpy as np
import pytest
import shapely
from shapely.geometry import shape

from coordination.radio import prepared
from coordination.radio.coast import CoastView
from coordination.radio.geodesy import Site, from_map, in_space
from coordination.radio.geography import prepare, shipped
from tests.radio import brute_force
from tests.radio.awkward import awkward_cell
from tests.radio.brute_force import GEOD, PLANE, shapes


@pytest.mark.parametrize(
    ("latitude", "longitude", "country"),
    [
        (57.7752, 26.011, "LVA"),
        (57.777, 26.047, "EST"),
        (57.8, 23.25, "EST"),
        (60.17, 24.94, None),
        (0, -150, None),
    ],
)
def test_a_place_lies_in_its_country(latitude, longitude, country):
    assert shipped().country_at(latitude, longitude) == country


def test_distance_outside_a_country_is_to_its_nearest_point_and_0_inside():
    longitude, latitude = max(shapes("border")["land"].coords, key=lambda point: point[1])
    longitude, latitude, _ = GEOD.fwd(longitude, latitude, 0, 150)
    assert shipped().distance_outside_m("LVA", latitude, longitude) == pytest.approx(150, abs=0.1)
    assert shipped().distance_outside_m("EST", latitude, longitude) == 0
    assert shipped().distance_outside_m("EST", 0, 115) > 5e6


def test_positions_along_the_border_are_metres_on_the_ground():
    sea, land = shapes("border")["sea"], shapes("border")["land"]
    longitude, latitude = land.coords[2000]
    expected = GEOD.geometry_length(sea) + GEOD.geometry_length(shapely.LineString(land.coords[:2001]))
    assert shipped().project_on_border(latitude, longitude) == pytest.approx((expected, 0), abs=0.1)


@pytest.mark.parametrize("country", ["LVA", "EST"])
def test_the_inner_line_lies_6_km_from_the_border_and_inside_its_country(country):
    points = from_map(shapely.get_coordinates(shipped().inner_line(country, 6)))[1:-1:5]
    distances = [shipped().project_on_border(latitude, longitude)[1] for longitude, latitude in points]
    assert distances == pytest.approx([6000] * len(points), abs=5)
    assert max(shipped().distance_outside_m(country, *point[::-1]) for point in points) < 0.01


@pytest.mark.parametrize("seed", range(4))
def test_paths_have_the_length_bearing_and_sea_of_the_geodesic(seed):
    cell = awkward_cell(seed, "on the coast")
    ends = brute_force.every(brute_force.border(), 5000)
    longitude, latitude = PLANE(*ends.T, inverse=True)
    bearing, _, metres = GEOD.inv(
        cell.longitude + 0 * latitude, cell.latitude + 0 * latitude, longitude, latitude
    )
    at_sea = ~shapely.contains_xy(brute_force.land(), ends)

    site = Site(cell.latitude, cell.longitude)
    points = site.place(in_space(np.column_stack([longitude, latitude])))
    km = site.over_ground_km(np.abs(points))
    assert km == pytest.approx(metres / 1000, abs=0.001)
    assert np.angle(points, deg=True) == pytest.approx(bearing, abs=1e-4)
    sea_km = CoastView(shipped().coast, site).sea_km(points, km, at_sea)
    assert sea_km == pytest.approx(brute_force.sea_km(cell, bearing, metres, at_sea), abs=0.01)


def test_map_layers_keep_the_border_true_for_a_mast_beside_it():
    features = json.loads(json.dumps(shipped().map_layers(6)))["features"]
    layers = {" ".join(feature["properties"].values()): shape(feature["geometry"]) for feature in features}
    assert set(layers) == {
        "land",
        "abroad",
        "country LVA",
        "country EST",
        "border sea",
        "border land",
        "inner LVA",
        "inner EST",
    }
    drawn, true = (brute_force.projected(line) for line in (layers["border land"], shapes("border")["land"]))
    assert shapely.distance(shapely.points(true.coords[::7]), drawn).max() < 0.3


def test_a_pickled_geography_is_small_and_is_not_built_twice():
    pickled = pickle.dumps(shipped())
    assert len(pickled) < 200
    assert pickle.loads(pickled) is shipped()


def test_the_prepared_geography_is_what_its_sources_give():
    for name, part in prepare(6, sea_border=True).items():
        stored = prepared.read(name, shipped().digest)
        assert stored.keys() == part.keys(), "Run `python -m coordination.arrangement.prepare_geography`."
        for key, afresh in part.items():
            pair = afresh, stored[key]
            if name == "countries":
                pair = (shapely.get_coordinates(shapely.from_wkb(wkb.tobytes())) for wkb in pair)
            np.testing.assert_allclose(*pair, rtol=0, atol=1e-4)


def test_another_geography_gets_nothing_prepared():
    assert prepared.read("coast", "another digest") == {}
