"""Contours against tests/radio/brute_force.py, which shares only P.1546 with the product."""

import numpy as np
import pytest
import shapely

from coordination.arrangement.assessment import Deviation
from coordination.arrangement.cell import Technology
from coordination.arrangement.check import Context
from coordination.arrangement.contours import contours
from coordination.radio.geodesy import in_degrees
from coordination.radio.terrain import Terrain
from tests.radio import brute_force
from tests.radio.awkward import awkward_cell, hills, write_hgt
from tests.samples import cell

BLOCK_DB = 13.0103  # 100 MHz against 5, by item 2.5
OMNI = dict.fromkeys(["azimuth_deg", "h_beamwidth_deg", "v_beamwidth_deg", "electrical_tilt_deg"])


def levels(station, deviation=None):
    return {
        round(each.level_dbuv_m - BLOCK_DB, 2): str(each.title)
        for each in contours(station, Context(), deviation)
    }


def in_plane(contour):
    return brute_force.projected(in_degrees(contour.area))


def scattered(station, area, count):
    """Points all over the area and well beyond it."""
    mast = np.array(brute_force.PLANE(station.longitude, station.latitude))
    reach_m = np.hypot(*(shapely.get_coordinates(area) - mast).T).max()
    rng = np.random.default_rng(1)
    away = 1.3 * reach_m * rng.uniform(0.02, 1, count) * np.exp(2j * np.pi * rng.random(count))
    return mast + np.column_stack([away.real, away.imag])


def disagreement(station, contour, count, **how):
    """The share of points that lie on the wrong side by more than half a decibel."""
    area = in_plane(contour)
    assert area.is_valid
    points = scattered(station, area, count)
    over_db = brute_force.field(station, points, **how) - contour.level_dbuv_m
    assert 0 < (over_db > 0).sum() < count
    return ((shapely.contains_xy(area, points) != (over_db > 0)) & (abs(over_db) > 0.5)).mean()


def test_a_synchronised_cell_has_a_contour_at_79_and_one_at_61():
    assert levels(cell()) == {
        79: "92.0 dB(µV/m): limit at the border (item 2.3)",
        61: "74.0 dB(µV/m): limit at 6 km inside Estonia (item 2.3)"
        " and limit for any PCI at the border (item 2.4)",
    }


def test_an_unsynchronised_latvian_cell_has_them_at_32_and_21_and_one_without_pcis_only_at_32():
    assert list(levels(cell(synchronised=False))) == [32, 21]
    assert list(levels(cell(technology=Technology.OTHER, pci=()))) == [32]


def test_latvias_level_is_not_borrowed_for_an_unsynchronised_estonian_cell():
    found = levels(cell(country="EST", longitude=26.0473, synchronised=False))
    assert found == {61: "74.0 dB(µV/m): the cell's reach, since no level applies to it"}


def test_an_operators_arrangement_replaces_the_levels_of_item_2_3_but_not_that_of_the_pcis():
    terms = {"low_mhz": 3400, "high_mhz": 3500, "border_dbuv_m": 90, "inner_dbuv_m": 70}
    found = levels(cell(), Deviation(name="Twin towns", country="LVA", operator="Example", **terms))
    assert list(found) == [90, 70, 61]
    assert "under “Twin towns”" in found[90]


@pytest.mark.parametrize(
    "changes", [{}, {"azimuth_deg": 0}, {"h_beamwidth_deg": 33}, {"mechanical_tilt_deg": 6}, OMNI]
)
def test_inland_the_field_along_an_outline_is_its_level(changes):
    station = cell(**changes)
    for contour in contours(station, Context()):
        outline = shapely.get_coordinates(shapely.segmentize(in_plane(contour), 100))
        assert brute_force.field(station, outline, sea=0) == pytest.approx(contour.level_dbuv_m, abs=0.3)


@pytest.mark.parametrize("seed", range(8))
def test_a_contour_holds_the_places_that_reach_its_level_and_no_others(seed):
    station = awkward_cell(seed)
    for contour in contours(station, Context()):
        assert disagreement(station, contour, 300) <= 0.01


def test_a_contour_follows_the_field_over_the_sea():
    kolka = cell(latitude=57.7466, longitude=22.5886, azimuth_deg=0)
    for contour in contours(kolka, Context()):
        assert disagreement(kolka, contour, 500) <= 0.01


def test_a_contour_follows_the_terrain(tmp_path):
    for west in (25, 26):
        write_hgt(tmp_path, hills, 57, west)
    flat, hilly = (contours(cell(), Context(terrain=terrain))[-1] for terrain in (None, Terrain(tmp_path)))
    assert disagreement(cell(), hilly, 400, ground=hills, sea=0) <= 0.01
    assert disagreement(cell(), flat, 400, ground=hills, sea=0) > 0.03  # so the test can tell them apart


def test_a_very_weak_cell_has_small_contours_and_no_error():
    assert all(each.area.area < 10_000 for each in contours(cell(eirp_dbw=-30), Context()))
