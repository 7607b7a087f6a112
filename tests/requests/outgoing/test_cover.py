"""A changed cell, from the operator's list to a request or to none."""

from dataclasses import replace

import numpy as np
import pytest
from django.db import connection

from coordination.arrangement.cell import Technology
from coordination.arrangement.conditions import Limits
from coordination.formats.cell_table.cells import cell_values
from coordination.register import cover
from coordination.register.listing import cell_json
from coordination.register.models import RegisteredCell
from coordination.requests import replies
from coordination.requests.decisions import Decision
from tests.api.test_api import program, submit
from tests.drafts.lists import draft_of
from tests.radio.awkward import write_hgt
from tests.requests.office import DAY_0, shown, statuses
from tests.samples import cell

LTE = cell(ref="A", technology=Technology.LTE, synchronised=False, latitude=57.74, longitude=25.90)


def hollow(latitude, longitude):
    """A plain at 80 m, with the mast on the floor of a hollow 30 m deep."""
    apart_km = np.hypot((latitude - LTE.latitude) * 111.4, (longitude - LTE.longitude) * 59.6)
    return np.interp(apart_km, [0.2, 0.4], [50, 80])


@pytest.fixture(scope="module")
def terrain(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hollow")
    for south, west in np.ndindex(2, 5):
        write_hgt(folder, hollow, 57 + south, 23 + west)
    return folder


def agreed(office, one):
    case = office.submit(one)
    office.sweep()
    office.record(case, A="agreed")
    return RegisteredCell.objects.get().assessment


def test_more_power_is_sent_although_new_terrain_gives_lower_fields_than_were_agreed(
    office, settings, terrain
):
    before = agreed(office, LTE)
    settings.TERRAIN = terrain
    assert statuses(office.submit(replace(LTE, eirp_dbw=50))) == {"A": "waiting"}
    assert RegisteredCell.objects.get().assessment.border_dbuv_m < before.border_dbuv_m


def test_less_power_stays_agreed_although_the_fields_are_higher_once_terrain_is_gone(
    office, settings, terrain
):
    settings.TERRAIN = terrain
    before = agreed(office, LTE)
    settings.TERRAIN = None
    assert office.submit(replace(LTE, eirp_dbw=44)) is None
    after = RegisteredCell.objects.get()
    assert (after.standing, after.assessment.border_dbuv_m > before.border_dbuv_m) == ("agreed", True)


def test_a_list_on_new_ground_shows_that_a_limit_on_the_field_is_no_longer_met(office, settings, terrain):
    settings.TERRAIN = terrain
    case = office.submit(LTE)
    office.sweep()
    most = RegisteredCell.objects.get().assessment.border_dbuv_m + 0.1
    decision = Decision("agreed_with_conditions", limits=Limits(max_border_dbuv_m=most))
    replies.record_for(case, ["A"], decision, received_on=DAY_0.date(), **office.acting)
    assert cell_json(RegisteredCell.objects.get())["conditions_met"] is True
    settings.TERRAIN = None
    assert office.submit(LTE) is None
    assert cell_json(RegisteredCell.objects.get())["conditions_met"] is False
    assert shown(case)["cells"][0]["conditions_met"] is False


def test_a_turned_antenna_is_sent_although_its_highest_fields_fall(office):
    before = agreed(office, cell(ref="A")).assessment
    assert statuses(office.submit(cell(ref="A", azimuth_deg=20))) == {"A": "waiting"}
    after = RegisteredCell.objects.get().assessment.assessment
    assert after.border.worst.field_dbuv_m < before.border.worst.field_dbuv_m
    assert after.inner.worst.field_dbuv_m < before.inner.worst.field_dbuv_m


def test_a_drafts_page_does_not_calculate_the_cover_again(office, as_user, monkeypatch):
    agreed(office, cell(ref="A"))
    url, client = (
        draft_of(office.party, cell(ref="A", azimuth_deg=20)).get_absolute_url(),
        as_user(office.officer),
    )
    client.get(url)
    monkeypatch.setattr(cover, "covers", None)
    assert "dB over the agreed one" in client.get(url).text


@pytest.mark.parametrize("by_api", [False, True])
def test_the_cover_is_calculated_outside_any_transaction(office, monkeypatch, by_api):
    agreed(office, cell(ref="A"))
    turned, outside, depths, covers = (
        cell(ref="A", azimuth_deg=20),
        len(connection.atomic_blocks),
        [],
        cover.covers,
    )
    monkeypatch.setattr(
        cover, "covers", lambda *args: depths.append(len(connection.atomic_blocks)) or covers(*args)
    )
    if by_api:
        assert submit(program(office.officer), cell_values(turned)).json()["request"]
    else:
        assert office.submit(turned)
    assert depths == [outside]
