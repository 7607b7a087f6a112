from dataclasses import replace
from datetime import UTC, date, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from coordination.arrangement.measurement import Judgement, compare, judge
from coordination.arrangement.storage import dump, load
from coordination.arrangement.treaty import signed
from coordination.radio.geography import shipped
from tests.readings import GEOD, judged, reading


@pytest.mark.parametrize(("along_m", "admissible"), [(99.9, False), (100.1, True), (1500, True)])
def test_the_points_must_span_100_m_along_the_border(along_m, admissible):
    judgement = judged(reading(0), reading(along_m))
    assert judgement.admissible == admissible
    assert judgement.span_m == pytest.approx(along_m, abs=0.02)


def test_a_span_equal_to_the_rule_passes():
    readings, treaty = [reading(0), reading(120)], signed()
    exact = replace(treaty, measurement=replace(treaty.measurement, span_m=judged(*readings).span_m))
    assert judge(readings, exact, shipped()).admissible


def test_a_span_just_short_never_reads_as_100_m():
    assert "span 99.9 m along the border" in str(judged(reading(0), reading(99.97)).reasons[0])


def test_points_far_apart_across_the_border_span_nothing_along_it():
    judgement = judged(reading(0, 300), reading(0, -300))
    assert (judgement.admissible, judgement.places) == (False, 2)
    assert judgement.span_m < 0.1


def test_the_span_follows_the_border_round_its_bends():
    west, east = (
        replace(reading(), latitude=y, longitude=x) for y, x in ((57.77536, 26.02639), (57.77394, 26.02584))
    )
    straight_m = GEOD.inv(west.longitude, west.latitude, east.longitude, east.latitude)[2]
    assert judged(west, east).span_m > straight_m + 30


def test_many_readings_at_one_point_are_one_point():
    judgement = judged(reading(field=70), reading(field=72), reading(field=90))
    assert "from 1 point" in str(judgement.reasons[0])
    assert judgement.median_dbuv_m == 72


def test_the_median_is_of_all_readings_and_not_of_each_point():
    readings = [reading(0, field=60), reading(0, field=61), reading(0, field=62), reading(200, field=90)]
    assert judged(*readings).median_dbuv_m == 61.5


@pytest.mark.parametrize(
    ("height_m", "counts"), [(2.89, False), (2.9, True), (3.1, True), (3.11, False), (10, False)]
)
def test_a_reading_counts_within_a_tenth_of_a_metre_of_3_m(height_m, counts):
    judgement = judged(reading(0), reading(200, height_m=height_m))
    assert judgement.admissible == counts
    assert (
        f"Reading 2 does not count: its height of {height_m} m" in "".join(map(str, judgement.left_out))
    ) != counts


@pytest.mark.parametrize(
    ("off_m", "counts"), [(499.5, True), (500.5, False), (-499.5, True), (-500.5, False)]
)
def test_a_reading_counts_within_500_m_on_either_side_of_the_border(off_m, counts):
    judgement = judged(reading(0), reading(200, off_m))
    assert judgement.admissible == counts
    assert ("lies 501 m from the border" in "".join(map(str, judgement.left_out))) != counts


def test_a_reading_that_does_not_count_moves_neither_median_nor_span_and_bars_nothing():
    judgement = judged(
        reading(0, field=80), reading(150, field=83), reading(900, 700, field=120, height_m=1.5)
    )
    assert (judgement.admissible, judgement.median_dbuv_m) == (True, 81.5)
    assert judgement.span_m == pytest.approx(150, abs=0.02)
    [named] = map(str, judgement.left_out)
    assert "height of 1.5 m" in named
    assert "from the border" in named


@pytest.mark.parametrize("readings", [[], [replace(reading(), latitude=-33.9, longitude=151.2)]])
def test_with_nothing_that_counts_there_is_no_median(readings):
    judgement = judged(*readings)
    assert (judgement.admissible, judgement.median_dbuv_m, judgement.span_m) == (False, None, 0)
    assert compare(judgement, signed()) == []


def test_levels_are_corrected_for_the_measured_bandwidth_and_bar_nothing():
    judgement = judged(reading(0, field=10, bandwidth_mhz=20), reading(200, field=12, bandwidth_mhz=20))
    levels = {c.item: c.level_dbuv_m for c in compare(judgement, signed(), "LVA")}
    assert levels == pytest.approx({"2.3": 85.02, "2.4": 67.02, "2.1": 38.02, "2.2": 27.02}, abs=0.005)
    assert judgement.admissible


def test_latvias_own_levels_are_not_held_against_an_estonian_cell():
    compared = compare(judged(reading(field=80)), signed(), "EST")
    assert [(c.item, c.bandwidth_mhz, c.excess_db) for c in compared] == [("2.3", 5, 1), ("2.4", 5, 19)]


def test_mixed_bandwidths_earn_a_warning():
    assert judged(reading(0, bandwidth_mhz=5), reading(200, bandwidth_mhz=100)).warnings
    assert not judged(reading(0), reading(200)).warnings


def test_a_stored_judgement_keeps_a_date_apart_from_a_time():
    judgement = judged(
        reading(measured_at=date(2027, 6, 1)), reading(measured_at=datetime(2027, 6, 1, tzinfo=UTC))
    )
    assert load(Judgement, dump(judgement)) == judgement


@given(
    st.lists(
        st.tuples(st.integers(0, 900), st.integers(-450, 450), st.integers(0, 120)), min_size=1, max_size=6
    )
)
def test_the_span_and_the_median_are_those_of_plain_arithmetic(rows):
    judgement = judged(*(reading(*row) for row in rows))
    along, _, fields = (sorted(column) for column in zip(*rows, strict=True))
    assert judgement.span_m == pytest.approx(along[-1] - along[0], abs=0.5)
    assert judgement.median_dbuv_m == (fields[len(fields) // 2] + fields[(len(fields) - 1) // 2]) / 2
