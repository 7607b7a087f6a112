from datetime import date

import pytest

from coordination.arrangement.check import Context, assess
from coordination.arrangement.conditions import Conditions, Limits, breaches
from coordination.radio.pattern import Pattern
from tests.samples import VALKA, cell

TODAY = date(2027, 1, 11)
RESULT = assess(VALKA, Context())  # 101.20 at the border and 62.09 inside, by towns.expected.csv


def unmet(one=VALKA, **limits):
    return list(map(str, breaches(Limits(**limits), one, RESULT, TODAY)))


@pytest.mark.parametrize(
    ("name", "met", "missed", "sentence"),
    [
        ("max_eirp_dbw", 45, 44.9, "Its e.i.r.p. is 45 dBW, and the limit is 44.9 dBW."),
        ("max_eirp_dbw", 50, 0, "and the limit is 0 dBW."),
        ("min_downtilt_deg", 3, 3.5, "Its total downtilt is 3°, and must be at least 3.5°."),
        ("azimuth_range_deg", (80, 80), (81, 79), "Its azimuth of 80° is not from 81° clockwise to 79°."),
        ("max_height_m", 42, 41, "Its antenna is 42 m above ground, and the limit is 41 m."),
        ("allowed_pcis", (11, 12), (0, 1, 2, 13), "It uses PCI 12, and may use only 0-2, 13."),
        ("max_border_dbuv_m", 101.4, 101, "Its field at the border is 101."),
        ("max_inner_dbuv_m", 62.3, 61.9, "Its field on the inner line is 62."),
        ("last_date", TODAY, date(2027, 1, 10), "Its agreement ended on 10 Jan 2027."),
    ],
)
def test_each_limit_is_checked_and_equal_passes(name, met, missed, sentence):
    assert unmet(**{name: met}) == []
    [found] = unmet(**{name: missed})
    assert sentence in found


@pytest.mark.parametrize(
    ("azimuth_deg", "met"),
    [(349, False), (350, True), (0, True), (360, True), (20, True), (21, False), (180, False)],
)
def test_a_range_of_azimuths_may_cross_north(azimuth_deg, met):
    assert (not unmet(cell(azimuth_deg=azimuth_deg), azimuth_range_deg=(350, 20))) == met
    assert not unmet(cell(azimuth_deg=azimuth_deg), azimuth_range_deg=(0, 360))


def test_what_a_cell_does_not_state_meets_no_limit():
    bare = cell(azimuth_deg=None, pci=(), electrical_tilt_deg=None, mechanical_tilt_deg=None)
    assert len(unmet(bare, azimuth_range_deg=(0, 359), allowed_pcis=(12,), min_downtilt_deg=1)) == 3


@pytest.mark.parametrize(("stated_deg", "total_deg"), [(None, 3), (2.5, 3.5), (10, 3)])
def test_the_downtilt_of_a_pattern_file_goes_before_a_stated_one_that_contradicts_it(stated_deg, total_deg):
    pattern = Pattern(
        name="p", horizontal=((0, 0),), vertical=((0, 1), (2, 0.1), (10, 15), (178, 0), (358, 3))
    )
    tilted = cell(pattern=pattern, electrical_tilt_deg=stated_deg, mechanical_tilt_deg=1)
    assert not unmet(tilted, min_downtilt_deg=total_deg)
    assert unmet(tilted, min_downtilt_deg=total_deg + 0.1)


def test_a_limit_of_zero_is_a_limit():
    assert (
        Conditions("Level it", Limits(min_downtilt_deg=0)).wording
        == "The total downtilt is at least 0°. Level it"
    )
    assert not Conditions("Level it", Limits(min_downtilt_deg=0)).only_text
