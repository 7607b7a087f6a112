import random
from dataclasses import replace

import numpy as np
import pytest

from coordination.arrangement.advice import advise
from coordination.arrangement.check import Context, assess
from tests.arrangement.test_verdicts import AGREED
from tests.radio.awkward import lobed_pattern
from tests.samples import cell

INLAND = cell(latitude=57.76, longitude=25.95, eirp_dbw=64, effective_height_m=60)


def by_kind(advised, goal="coordination", context=None):
    return {advice.kind: advice for advice in advise(advised, context or Context()) if advice.goal == goal}


def test_less_power_is_the_excess_rounded_up_to_half_a_decibel():
    assert str(by_kind(cell())["power"].sentence) == "Reduce the e.i.r.p. by 9.5 dB, to 35.5 dBW"
    assert by_kind(cell(), "pci")["power"].amount == 27.5


def test_each_piece_of_advice_meets_its_goal_in_a_full_check():
    given = advise(INLAND, Context())
    assert {advice.kind for advice in given} == {"power", "downtilt", "azimuth", "height"}
    for advice in given:
        assert advice.assessment == assess(advice.cell, Context())
        assert getattr(advice.assessment, advice.goal).outcome in ("not_required", "any")


def test_no_smaller_change_of_the_same_kind_would_do():
    given = by_kind(INLAND)
    turn = abs(given["azimuth"].amount)
    smaller = [
        *({"azimuth_deg": 80 + turned} for turned in range(1 - turn, turn)),
        *({"electrical_tilt_deg": 3 + more} for more in np.arange(0, given["downtilt"].amount, 0.5)),
        *({"height_m": 42 - less, "effective_height_m": 60 - less} for less in range(given["height"].amount)),
    ]
    outcomes = {assess(replace(INLAND, **change), Context()).coordination.outcome for change in smaller}
    assert outcomes == {"required"}


def test_an_antenna_with_a_pattern_file_is_tilted_mechanically():
    advice = by_kind(replace(INLAND, pattern=lobed_pattern(random.Random(1)), eirp_dbw=70))["downtilt"]
    assert (advice.cell.electrical_tilt_deg, advice.cell.mechanical_tilt_deg) == (3, advice.amount)


def test_an_antenna_that_states_no_beam_is_neither_turned_nor_tilted():
    assert set(by_kind(cell(azimuth_deg=None, v_beamwidth_deg=None))) == {"power"}


@pytest.mark.parametrize("changes", [{"eirp_dbw": 10}, {"country": "EST", "synchronised": False}])
def test_a_cell_that_exceeds_no_level_gets_no_advice(changes):
    assert advise(cell(**changes), Context()) == []


def test_advice_aims_at_the_levels_of_an_operators_arrangement():
    context = Context(deviations=(replace(AGREED, border_dbuv_m=85),))
    assert by_kind(cell(), context=context)["power"].amount == 3.5
