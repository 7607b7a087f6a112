import numpy as np
import pytest

from coordination.arrangement import explain
from coordination.arrangement.check import Context, assess
from coordination.arrangement.treaty import signed
from coordination.radio.p1546 import field_strength
from coordination.radio.terrain import Terrain
from tests.arrangement.test_check import KOLKA
from tests.radio import brute_force
from tests.radio.awkward import hills, write_hgt
from tests.samples import cell


@pytest.fixture(scope="module")
def hilly(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hills")
    write_hgt(folder, hills, 57, 26)
    return Context(terrain=Terrain(folder))


def fields_at(positions):
    latitude, longitude = np.array(positions).T
    return brute_force.field(cell(), np.column_stack(brute_force.PLANE(longitude, latitude)), sea=0)


def test_the_budget_adds_up_from_the_power_to_the_margin():
    *terms, field, level, block, limit, margin = explain.budget(
        cell(), assess(cell(), Context()).border, signed()
    )
    assert terms[0].value == 45
    assert sum(term.value for term in terms) == pytest.approx(field.value)
    assert level.value + block.value == pytest.approx(limit.value)
    assert (field.value, level.value, margin.value) == pytest.approx((101.2, 79, -9.19), abs=0.01)


def test_without_a_limit_the_budget_ends_at_the_field():
    unsynchronised = cell(synchronised=False)
    assert (
        explain.budget(unsynchronised, assess(unsynchronised, Context()).inner, signed())[-1].label == "Field"
    )


def test_the_stored_inputs_reproduce_the_prediction(hilly):
    for mast in (cell(), KOLKA):  # the second is off the tile
        for context in (Context(), hilly):
            point = assess(mast, context).inner.worst
            assert field_strength(**explain.p1546_inputs(mast, point, signed())) == pytest.approx(
                point.p1546_dbuv_m
            )


def test_an_exceeding_stretch_is_over_the_limit_and_ends_on_it():
    traces = explain.traces(cell(), assess(cell(), Context()), Context())
    border = traces["border"]
    assert (border.limit_dbuv_m, border.pci_limit_dbuv_m) == pytest.approx((92.01, 74.01), abs=0.001)
    assert border.along_km[-1] == pytest.approx(558, abs=0.2)
    assert list(border.along_km) == sorted(border.along_km)
    assert border.exceeding
    assert not traces["inner"].exceeding
    for stretch in border.exceeding:
        first, *between, last = fields_at(stretch.positions)
        assert (first, last) == pytest.approx((92.01, 92.01), abs=0.2)
        assert min(between) > 92


def test_the_slightest_excess_shows_as_a_stretch():
    barely = cell(eirp_dbw=45 + assess(cell(), Context()).border.margin_db + 1e-6)
    assert len(explain.traces(barely, assess(barely, Context()), Context())["border"].exceeding) == 1


def test_the_profile_follows_the_ground_from_the_mast_to_the_worst_point(hilly):
    point = assess(cell(), hilly).inner.worst
    profile = explain.profile(cell(), point, hilly)
    assert profile.from_terrain
    assert profile.distance_km[-1] == point.distance_km
    assert max(np.diff(profile.distance_km)) <= 0.1
    assert profile.tx_antenna_m == pytest.approx(hills(57.7752, 26.011) + 42, abs=1)
    assert profile.rx_antenna_m == pytest.approx(hills(point.latitude, point.longitude) + 3, abs=1)


def test_without_terrain_the_profile_is_level_and_shows_the_sea():
    point = assess(KOLKA, Context()).border.worst
    profile = explain.profile(KOLKA, point, Context())
    assert (profile.from_terrain, set(profile.ground_m), profile.at_sea[0]) == (False, {0}, False)
    assert np.mean(profile.at_sea) == pytest.approx(point.sea_km / point.distance_km, abs=0.01)
