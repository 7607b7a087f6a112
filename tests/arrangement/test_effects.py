"""Reach and shares, against a square grid on which P.1546 and the antenna are worked out point by point."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from coordination.arrangement import ranges
from coordination.arrangement.cell import Technology
from coordination.arrangement.check import Context
from coordination.arrangement.effects import Network
from coordination.radio import p1546
from coordination.radio.geodesy import WGS84, from_map, to_map
from tests.samples import cell

CONTEXT = Context()
VALGA = cell(ref="EE", country="EST", latitude=57.7769, longitude=26.0473, azimuth_deg=250, pci=(170,))
STEP_M = 50


def plain_field(each, latitude, longitude, rx_height_m=3):
    """Per 5 MHz, over level land."""
    mast = np.full(len(latitude), each.longitude), np.full(len(latitude), each.latitude)
    bearing, _, metres = WGS84.inv(*mast, longitude, latitude)
    km = np.maximum(metres, 1) / 1000
    field = p1546.field_strength(
        frequency_mhz=each.frequency_mhz,
        time_percent=10,
        land_km=km,
        h1_m=each.height_m,
        tx_height_m=each.height_m,
        rx_height_m=rx_height_m,
        rx_area="rural",
    )
    across = (bearing - each.azimuth_deg + 180) % 360 - 180
    down = np.degrees(np.arctan((each.height_m - rx_height_m) / (1000 * km)) + km / (2 * 8493))
    horizontal = np.minimum(12 * (across / each.h_beamwidth_deg) ** 2, 25)
    vertical = np.minimum(12 * ((down - each.electrical_tilt_deg) / each.v_beamwidth_deg) ** 2, 20)
    power_db = each.eirp_dbw - 2.15 - 30 - 10 * np.log10(each.bandwidth_mhz / 5)
    return field + power_db - np.minimum(horizontal + vertical, 25)


@pytest.fixture(scope="module")
def latvia():
    """The grid's points within 10 km of Valga that lie in Latvia."""
    steps = np.arange(-10_000, 10_000, STEP_M)
    points = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2) + to_map(np.array([[26.03, 57.776]]))
    inside = shapely.contains_xy(CONTEXT.geography.countries["LVA"], points)
    return from_map(points[inside]).T[::-1]


def effects(theirs, *ours, fineness=1):
    network = Network(CONTEXT, fineness)
    return network.effects(network.footprint(theirs), dict(enumerate(ours)))


def test_the_reach_is_our_land_over_the_level(latvia):
    found = effects(VALGA)

    expected_km2 = (plain_field(VALGA, *latvia) > 61).sum() * (STEP_M / 1000) ** 2
    assert found.reach_km2 == pytest.approx(expected_km2, rel=0.03)
    assert found.towns == ("Valka",)


@pytest.mark.parametrize(
    "own",
    [
        cell(),
        cell(azimuth_deg=200, bandwidth_mhz=20, eirp_dbw=33),
        cell(latitude=57.76, longitude=25.97, azimuth_deg=60, frequency_mhz=3490),
        cell(latitude=57.7755, longitude=26.02, height_m=10, eirp_dbw=30, azimuth_deg=270),
    ],
)
def test_a_share_is_that_of_our_service_area_in_which_their_cell_is_stronger_per_5_mhz(own, latvia):
    ours = plain_field(own, *latvia)
    expected = (plain_field(VALGA, *latvia) > ours)[ours >= 61].mean()

    (found,), (finer,) = (effects(VALGA, own, fineness=fineness).affected for fineness in (1, 2))

    assert expected > 0.02
    assert found.share == pytest.approx(expected, abs=0.02)
    assert found.share == pytest.approx(finer.share, abs=0.02)


def test_a_cell_on_an_adjoining_block_is_not_affected():
    assert effects(VALGA, cell(frequency_mhz=3550, pci=(170,))).affected == ()


def test_a_collision_is_listed_without_a_share_and_needs_the_same_technology():
    quiet, away = (
        replace(VALGA, eirp_dbw=10, azimuth_deg=70),
        cell(longitude=25.92, azimuth_deg=270, pci=(170,)),
    )

    found = effects(quiet, away, replace(away, ref="LTE", technology=Technology.LTE))

    assert [(own.ref, own.share, own.colliding_pcis) for own in found.affected] == [(away.ref, 0, (170,))]
    assert [own.ref for own in found.exposed] == ["LTE"]


def test_the_field_at_our_antenna_is_given_only_where_either_cell_is_unsynchronised():
    own = cell()
    expected = (
        plain_field(VALGA, np.array([own.latitude]), np.array([own.longitude]), own.height_m)[0] + 13.01
    )

    assert effects(VALGA, own).affected[0].antenna_dbuv_m is None
    for pair in ((replace(VALGA, synchronised=False), own), (VALGA, replace(own, synchronised=False))):
        assert effects(*pair).affected[0].antenna_dbuv_m == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize(
    ("theirs", "south", "west"),
    [(VALGA, 57.55, 25.7), (replace(VALGA, latitude=57.879, longitude=24.383, azimuth_deg=190), 57.6, 24.37)],
)
def test_the_bounds_pass_over_no_cell_that_has_a_share(theirs, south, west):
    draw = np.random.default_rng(3)
    ours = [
        cell(
            latitude=draw.uniform(south, theirs.latitude - 0.02),
            longitude=draw.uniform(west, west + 0.3),
            eirp_dbw=draw.uniform(20, 65),
            height_m=draw.uniform(8, 150),
            azimuth_deg=draw.uniform(-40, 40) % 360,
        )
        for _ in range(40)
    ]
    ours.append(cell(ref="DAUGAVPILS", latitude=55.87, longitude=26.52))
    network = Network(CONTEXT)
    footprint = network.footprint(theirs)
    names = ("latitude", "longitude", "low_mhz", "high_mhz", "eirp_dbw", "height_m")
    figures = {name: np.array([getattr(own, name) for own in ours], float) for name in names}

    kept = set(footprint.may_meet(ranges.masts(footprint.coverage, CONTEXT, **figures)).nonzero()[0])

    affected = {own.key for own in network.effects(footprint, dict(enumerate(ours))).affected}
    assert set() < affected <= kept < set(range(len(ours)))


def test_the_bounds_keep_a_cell_that_serves_across_the_sea():
    ikla = replace(VALGA, latitude=57.879, longitude=24.383, azimuth_deg=190)
    across = cell(
        latitude=57.686, longitude=22.554, height_m=103, eirp_dbw=62, azimuth_deg=None, electrical_tilt_deg=0
    )
    network = Network(CONTEXT)
    footprint = network.footprint(ikla)
    names = ("latitude", "longitude", "low_mhz", "high_mhz", "eirp_dbw", "height_m")
    figures = {name: np.array([getattr(across, name)], float) for name in names}

    assert network.effects(footprint, {0: across}).affected[0].distance_km > 100
    assert footprint.may_meet(ranges.masts(footprint.coverage, CONTEXT, **figures)).all()
