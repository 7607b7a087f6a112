from dataclasses import replace

import numpy as np
import pytest
import shapely

from coordination.arrangement.check import Context, assess
from coordination.arrangement.coverage import Coverage, field_at
from coordination.arrangement.mending import options_of
from coordination.radio import p1546
from coordination.radio.geodesy import WGS84, from_map, to_map
from tests.samples import cell

CONTEXT = Context()
LEVEL = 61 + 10 * np.log10(100 / 5)
AINAZI = cell(latitude=57.8635, longitude=24.362, azimuth_deg=350)


def square_grid(mast, half_km=8, step_km=0.08):
    """Latitudes, longitudes and the land of each country, with no help from the code under test."""
    steps = np.arange(-half_km, half_km, step_km) * 1000 + 17
    centre = to_map(np.array([[mast.longitude, mast.latitude]]))
    points = centre + np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    ashore = shapely.intersects_xy(CONTEXT.geography.land, points)
    areas = CONTEXT.geography.countries
    land = {code: ashore & shapely.intersects_xy(area, points) for code, area in areas.items()}
    return *from_map(points).T[::-1], land, step_km**2


def inland_field(each, latitude, longitude):
    """The manual's formula, for an antenna with no mechanical tilt."""
    mast = np.full_like(latitude, each.longitude), np.full_like(latitude, each.latitude)
    bearing, _, metres = WGS84.inv(*mast, longitude, latitude)
    off = (bearing - each.azimuth_deg + 180) % 360 - 180
    down = np.degrees(np.arctan((each.height_m - 3) / metres) + metres / 1000 / (2 * 8493))
    vertical = np.minimum(12 * ((down - each.electrical_tilt_deg) / each.v_beamwidth_deg) ** 2, 20)
    field = p1546.field_strength(
        frequency_mhz=each.frequency_mhz,
        time_percent=10,
        h1_m=each.height_m,
        land_km=metres / 1000,
        tx_height_m=each.height_m,
        rx_height_m=3,
    )
    return field + each.eirp_dbw - 32.15 - np.minimum(12 * (off / each.h_beamwidth_deg) ** 2 + vertical, 25)


@pytest.mark.parametrize("valka", [cell(), cell(azimuth_deg=200, h_beamwidth_deg=33)])
def test_areas_and_prices_agree_with_a_plain_square_grid(valka):
    latitude, longitude, land, km2 = square_grid(valka, half_km=5, step_km=0.04)
    reached = inland_field(valka, latitude, longitude) >= LEVEL
    served, coverage = reached & land["LVA"], Coverage(valka, CONTEXT)
    assert coverage.service_area.km2 == pytest.approx(served.sum() * km2, rel=0.03)
    assert coverage.reach.km2 == pytest.approx((reached & land["EST"]).sum() * km2, rel=0.03, abs=0.02)
    for change in (
        {"eirp_dbw": 40},
        {"electrical_tilt_deg": 9},
        {"azimuth_deg": valka.azimuth_deg + 25},
        {"height_m": 25},
        {"longitude": 26.02},
    ):
        changed = replace(valka, **change)
        lost = inland_field(changed, latitude[served], longitude[served]) < LEVEL
        assert coverage.price(changed) == pytest.approx(lost.mean(), abs=0.02), change


def test_the_sea_is_no_part_of_an_area():
    latitude, longitude, land, km2 = square_grid(AINAZI, step_km=0.05)
    coverage = Coverage(AINAZI, CONTEXT)
    for area, ours in ((coverage.service_area, land["LVA"]), (coverage.reach, land["EST"])):
        reached = field_at(AINAZI, CONTEXT, latitude[ours], longitude[ours]) >= LEVEL
        assert area.km2 == pytest.approx(reached.sum() * km2, rel=0.04)


@pytest.mark.parametrize(
    "each", [cell(), AINAZI, cell(azimuth_deg=None, electrical_tilt_deg=10, eirp_dbw=55)]
)
def test_halving_the_step_moves_a_price_by_under_two_points(each):
    finer = Coverage(each, CONTEXT, fineness=2)
    found = options_of([(each, assess(each, CONTEXT))], CONTEXT)[0]
    assert found
    for option in found:
        assert option.price == pytest.approx(finer.price(option.advice.cell), abs=0.02)


def test_options_are_within_the_levels_and_the_cheapest_comes_first():
    found = options_of([(cell(), assess(cell(), CONTEXT))], CONTEXT)[0]
    assert {"power", "downtilt"} <= {option.advice.kind for option in found}
    assert [option.price for option in found] == sorted(option.price for option in found)
    assert {assess(option.advice.cell, CONTEXT).coordination.outcome for option in found} == {"not_required"}


def test_a_cell_that_serves_nothing_loses_nothing():
    faint = cell(eirp_dbw=-90)
    assert Coverage(faint, CONTEXT).price(replace(faint, eirp_dbw=-95)) == 0
