import math
import random
import re
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
import shapely

from coordination.arrangement import cover
from coordination.arrangement.assessment import Deviation
from coordination.arrangement.cell import Technology
from coordination.arrangement.check import Context, assess
from coordination.arrangement.conditions import Conditions, Limits
from coordination.arrangement.cover import Agreement, covers
from coordination.radio.terrain import Terrain
from tests.radio import brute_force
from tests.radio.awkward import hills, write_hgt
from tests.samples import VALKA, cell

TODAY = date(2027, 1, 11)
LTE = {"technology": Technology.LTE, "synchronised": False}
BLOCK_DB = 10 * math.log10(100 / 5)


def judged(agreed, changed, conditions=None, context=None):
    return covers(Agreement(agreed, conditions or Conditions()), changed, context or Context(), TODAY)


def beside_the_border(metres):
    """A mast in Latvia, that far from the border's nearest point to Valka."""
    points = brute_force.every(brute_force.border(), 100)
    valka = np.array(brute_force.PLANE(VALKA.longitude, VALKA.latitude))
    foot = points[np.hypot(*(points - valka).T).argmin()]
    place = foot + (valka - foot) * metres / math.dist(valka, foot)
    longitude, latitude = brute_force.PLANE(*place, inverse=True)
    return {"latitude": latitude, "longitude": longitude}


def brute_excess(agreed, changed, levels, steps=((0.05, 150), (2, 4000), (25, 40_000)), ground=None):
    """Tries each step in metres up to its distance from the mast, then finely round the best points."""
    mast, worst = shapely.Point(brute_force.PLANE(changed.longitude, changed.latitude)), -np.inf
    for line, level in zip((brute_force.border(), brute_force.inner("EST")), levels, strict=True):

        def over(points, level=level):
            before, after = (brute_force.field(c, points, sea=0, ground=ground) for c in (agreed, changed))
            return after - np.maximum(before, level + BLOCK_DB)

        for step_m, reach_m in steps:
            if not (near := line.intersection(mast.buffer(reach_m))).is_empty:
                points = brute_force.every.__wrapped__(near, step_m)
                best = shapely.multipoints(points[over(points).argsort()[-8:]]).buffer(step_m)
                worst = max(
                    worst, over(brute_force.every.__wrapped__(line.intersection(best), step_m / 50)).max()
                )
    return worst


def altered(rng, agreed):
    turned = (agreed.azimuth_deg + rng.uniform(-1, 1) * agreed.h_beamwidth_deg / 2) % 360
    options = [
        {"azimuth_deg": turned},
        {"azimuth_deg": turned, "height_m": agreed.height_m + rng.uniform(-8, 8)},
        {"mechanical_tilt_deg": rng.uniform(1, 5)},
        {"latitude": agreed.latitude - rng.uniform(0, 2e-4), "longitude": agreed.longitude - 1e-4},
    ]
    return replace(agreed, **rng.choice(options))


@pytest.mark.parametrize("seed", range(10))
def test_the_power_at_which_cover_ends_is_that_of_a_brute_force(seed):
    rng = random.Random(seed)
    agreed = cell(
        **beside_the_border([2, 8, 60, 700, 1500][seed % 5]),
        azimuth_deg=rng.uniform(20, 140),
        h_beamwidth_deg=rng.choice([6, 33, 65]),
        v_beamwidth_deg=rng.choice([3, 10]),
    )
    changed = altered(rng, agreed)
    edge_dbw = changed.eirp_dbw - brute_excess(agreed, changed, (79, 61)) + 0.05
    assert judged(agreed, replace(changed, eirp_dbw=edge_dbw - 0.04))
    assert not judged(agreed, replace(changed, eirp_dbw=edge_dbw + 0.01))


@pytest.fixture(scope="module")
def hilly(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hills")
    for west in (25, 26):
        write_hgt(folder, hills, 57, west)
    return Context(terrain=Terrain(folder))


@pytest.mark.parametrize("change", [{"azimuth_deg": 60}, {"height_m": 50}, {"latitude": 57.7742}])
def test_over_terrain_cover_ends_where_a_brute_force_says(hilly, change):
    changed = cell(**change)
    over_db = brute_excess(VALKA, changed, (79, 61), ((25, 8500),), hilly.terrain.heights_m)
    assert judged(VALKA, replace(changed, eirp_dbw=45 - over_db - 0.5), context=hilly)
    assert not judged(VALKA, replace(changed, eirp_dbw=45 - over_db + 0.1), context=hilly)


def test_a_turned_antenna_is_not_covered_although_its_highest_fields_fall():
    turned = cell(azimuth_deg=20)
    before, after = assess(VALKA, Context()), assess(turned, Context())
    assert after.border.worst.field_dbuv_m < before.border.worst.field_dbuv_m
    assert after.inner.worst.field_dbuv_m < before.inner.worst.field_dbuv_m
    assert brute_excess(VALKA, turned, (79, 61)) > 1
    assert re.match(
        r"Its field at the border is \d+\.\d dB over the agreed one", str(judged(VALKA, turned).reason)
    )


def test_a_field_may_rise_where_it_stays_under_the_level():
    assert judged(VALKA, cell(azimuth_deg=200, eirp_dbw=30))


def test_an_operators_arrangement_raises_the_level_under_which_a_field_may_rise():
    levels = {"low_mhz": 3400, "high_mhz": 3500, "border_dbuv_m": 95, "inner_dbuv_m": 70}
    deviation = Deviation(name="Valka", country="LVA", operator=VALKA.operator, **levels)
    assert judged(VALKA, cell(eirp_dbw=47), context=Context(deviations=(deviation,)))


def test_on_a_line_with_no_level_the_agreed_field_alone_counts():
    far = cell(latitude=57.3, longitude=25.3, eirp_dbw=10, **LTE)
    assert assess(far, Context()).coordination.margin_db > 10
    assert "6 km inside Estonia" in str(judged(far, replace(far, eirp_dbw=11)).reason)


@pytest.mark.parametrize(("eirp_dbw", "covered"), [(40, True), (45.05, True), (45.06, False)])
def test_a_field_may_rise_by_a_twentieth_of_a_decibel(eirp_dbw, covered):
    assert judged(VALKA, cell(eirp_dbw=eirp_dbw)).covered == covered


@pytest.mark.parametrize("block", [{"frequency_mhz": 3550}, {"bandwidth_mhz": 40, "eirp_dbw": 30}])
def test_another_block_is_not_covered(block):
    assert str(judged(VALKA, cell(**block)).reason) == "Its block is not the agreed one."


@pytest.mark.parametrize("change", [LTE, {"scs_khz": 15}])
def test_a_cell_agreed_as_synchronised_must_stay_so(change):
    assert "synchronised" in str(judged(VALKA, cell(**change)).reason)
    assert judged(cell(**change), VALKA)


@pytest.mark.parametrize(
    ("agreed", "taken", "covered"),
    [((12,), (13,), True), ((12,), (200,), False), ((12, 200), (13, 200), True), ((200,), (200, 201), False)],
)
def test_a_cell_takes_no_further_pci_that_it_may_not_use(agreed, taken, covered):
    assert judged(cell(pci=agreed), cell(pci=taken)).covered == covered


def test_a_pci_that_was_free_to_use_when_agreed_is_not_agreed_above_its_level():
    assert "PCI" in str(judged(cell(pci=(200,), eirp_dbw=10), cell(pci=(200,), eirp_dbw=30)).reason)


def test_limits_bind_even_the_parameters_that_were_asked_for():
    conditions = Conditions("At most 40 dBW", Limits(max_eirp_dbw=40))
    assert str(judged(VALKA, VALKA, conditions).reason) == "Its e.i.r.p. is 45 dBW, and the limit is 40 dBW."
    assert judged(VALKA, cell(eirp_dbw=40), conditions)


def test_conditions_in_text_need_a_word_only_where_all_else_holds_and_a_radio_parameter_changed():
    conditions = Conditions("Tilt it down")
    assert judged(VALKA, cell(site="Valka 2", in_service=TODAY), conditions)
    lower, higher = (judged(VALKA, cell(eirp_dbw=dbw), conditions) for dbw in (40, 50))
    assert (lower.covered, lower.needs_word, higher.covered, higher.needs_word) == (False, True, False, False)


def test_equal_radio_parameters_are_not_calculated(monkeypatch):
    for name in ("survey", "assess"):
        monkeypatch.setattr(cover, name, None)
    assert judged(VALKA, cell(site="Valka 2", operator="Renamed"))
