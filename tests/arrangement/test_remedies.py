from dataclasses import replace
from datetime import date

import pytest

from coordination.arrangement.check import Context, assess
from coordination.arrangement.conditions import breaches
from coordination.arrangement.remedies import remedies
from coordination.formats.reply.conditions import limit_texts, read_limits
from tests.samples import cell

CONTEXT = Context()


def remedies_for(each):
    return remedies(each, assess(each, CONTEXT), CONTEXT)


def test_the_first_remedy_is_the_highest_eirp_in_half_decibels():
    # Valka's 45 dBW are 9.19 dB too much, which leaves 35.81.
    assert remedies_for(cell())[0].limits.as_json() == {"max_eirp_dbw": 35.5}
    assert remedies_for(cell(eirp_dbw=44.85))[0].limits.as_json() == {"max_eirp_dbw": 35.5}


def test_a_cell_within_the_levels_on_its_own_pcis_needs_none():
    assert remedies_for(cell(eirp_dbw=35.5)) == []


@pytest.mark.parametrize("pci", [(170,), ()])
@pytest.mark.parametrize("eirp_dbw", [30, 45])
def test_a_foreign_or_unstated_pci_limits_the_cell_to_its_own_countrys(pci, eirp_dbw):
    latvian = {*range(168), *range(336, 420), *range(504, 672), *range(840, 924)}

    found = remedies_for(cell(pci=pci, eirp_dbw=eirp_dbw))

    assert found
    assert all(set(remedy.limits.allowed_pcis) == latvian for remedy in found)


@pytest.mark.parametrize("asked", [cell(eirp_dbw=39), cell(synchronised=False), cell(azimuth_deg=None)])
def test_whatever_meets_a_remedys_limits_is_within_the_levels(asked):
    found = remedies_for(asked)
    trials = [asked, *(replace(asked, eirp_dbw=found[0].limits.max_eirp_dbw + more) for more in (0, 0.5))]
    trials += [replace(asked, mechanical_tilt_deg=tilt) for tilt in (4, 8, 15)]
    trials += [replace(asked, azimuth_deg=260), replace(asked, height_m=6)]

    meeting = [
        result.coordination.outcome
        for trial, result in ((trial, assess(trial, CONTEXT)) for trial in trials)
        for remedy in found
        if not breaches(remedy.limits, trial, result, date(2027, 1, 1))
    ]

    assert set(meeting) == {"not_required"}
    assert all(read_limits(limit_texts(remedy.limits)) == remedy.limits for remedy in found)


def test_a_power_too_low_for_a_reply_gives_way_to_limits_on_the_field():
    at_the_border = cell(synchronised=False, height_m=5, azimuth_deg=None, v_beamwidth_deg=None)
    at_the_border = replace(at_the_border, latitude=57.77667, longitude=26.0257)

    limits = remedies_for(at_the_border)[0].limits

    assert (limits.max_eirp_dbw, limits.max_border_dbuv_m) == (None, 45.01)
