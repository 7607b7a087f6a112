import json
import math

import pytest
import shapely

from coordination.parties.models import Role
from tests.people import make_user
from tests.workbench.making import stored_cell


@pytest.fixture
def web(as_user, officer):
    return as_user(officer)


def exported(response):
    assert response["Content-Type"] == "application/geo+json"
    assert "LV-VALKA-1-contours.geojson" in response["Content-Disposition"]
    features = json.loads(response.getvalue())["features"]
    return [(each["properties"], shapely.geometry.shape(each["geometry"])) for each in features]


def bearing_of(area):
    """From the mast of LV-VALKA-1 to the area's middle."""
    east = (area.centroid.x - 26.011) * math.cos(math.radians(57.7752))
    return math.degrees(math.atan2(east, area.centroid.y - 57.7752)) % 360


def test_contours_export_as_geojson_with_their_levels(web, lva):
    (high, inner), (low, outer) = exported(web.get(f"{stored_cell(lva).get_absolute_url()}contours.geojson"))
    assert high == {
        "ref": "LV-VALKA-1",
        "level_dbuv_m": 92.01,
        "bandwidth_mhz": 100,
        "meaning": "limit at the border (item 2.3)",
        "terrain": False,
    }
    assert low["level_dbuv_m"] == 74.01
    assert outer.contains(inner)
    assert all(part.is_valid and part.exterior.is_ccw for part in outer.geoms)
    # By towns.expected.csv, the border's worst point is over its level and the inner line's is under.
    assert inner.contains(shapely.Point(26.02578, 57.77667))
    assert not outer.contains(shapely.Point(26.14733, 57.80742))


def test_a_trial_gives_the_contours_before_and_after(web, lva):
    page = web.get(f"{stored_cell(lva).get_absolute_url()}try/", {"azimuth_deg": 200, "eirp_dbw": 40})
    found = exported(web.get(page.context["contours"]["geojson"]))
    assert [each["state"] for each, _area in found] == ["before", "before", "after", "after"]
    before, after = found[1][1], found[3][1]
    assert (bearing_of(before), bearing_of(after)) == pytest.approx((80, 200), abs=1)
    assert after.area < before.area


def test_a_trial_of_an_impossible_value_is_refused_with_its_cause(web, lva):
    response = web.get(f"{stored_cell(lva).get_absolute_url()}try/contours.json", {"eirp_dbw": "loud"})
    assert response.status_code == 400
    assert "not a number" in response.json()["eirp_dbw"][0]


def test_an_unknown_form_is_not_found(web, lva):
    assert web.get(f"{stored_cell(lva).get_absolute_url()}contours.kml").status_code == 404


@pytest.mark.parametrize("name", ["contours.json", "contours.geojson", "try/contours.json", "layers.json"])
def test_a_cells_field_is_private_to_the_party_that_checked_it(web, as_user, lva, hosted_est, name):
    url = stored_cell(lva).get_absolute_url() + name
    assert web.get(url).status_code == 200
    assert as_user(make_user(hosted_est, Role.VIEWER)).get(url).status_code == 404
