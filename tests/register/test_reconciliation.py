"""Comparing registers. Both Parties are hosted here, so that each has a register to export."""

import io
from dataclasses import replace
from datetime import date

import pytest
import time_machine
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from openpyxl import load_workbook

from coordination.arrangement.conditions import Limits
from coordination.parties.models import Role
from coordination.radio.pattern import Pattern
from coordination.register.earlier.importing import Earlier, import_coordinated
from coordination.register.models import HistoryEntry, RegisteredCell, Standing
from tests.drafts.lists import enter
from tests.operators.agreements import NOW
from tests.people import make_user
from tests.samples import cell

VALGA = cell(ref="EE-1", country="EST", site="Valga", latitude=57.7790, longitude=26.0470, pci=(300,))
PANEL = Pattern(name="panel", horizontal=((0, 0), (180, 25)), vertical=((0, 0), (90, 20)))
EVERY_LIMIT = Limits(
    max_eirp_dbw=45.5,
    min_downtilt_deg=3,
    azimuth_range_deg=(350, 90),
    max_height_m=50,
    allowed_pcis=(12, 84, 85, 86),
    max_border_dbuv_m=110,
    max_inner_dbuv_m=80,
    last_date=date(2030, 1, 31),
)
CONDITIONAL = {
    "standing": Standing.AGREED_WITH_CONDITIONS,
    "conditions": "-3 dB\nat night",
    "limits": EVERY_LIMIT,
}


@pytest.fixture(autouse=True)
def _today():
    with time_machine.travel(NOW):
        yield


@pytest.fixture
def their_list(hosted_est, as_user):
    client = as_user(make_user(hosted_est, Role.VIEWER))
    return lambda form="xlsx": client.get(reverse("register:coordinated", args=[form])).content


@pytest.fixture
def upload(officer, as_user):
    def post(data, **more):
        return as_user(officer).post(
            reverse("register:compare"), {"file": SimpleUploadedFile("list", data), **more}
        )

    return post


def hold(party, *cells, **terms):
    for each in cells:
        import_coordinated(
            party,
            [Earlier(cell=each, on=date(2026, 5, 4), reference=f"{party.code}-7", **terms)],
            by=None,
            now=NOW,
        )


def findings(page):
    return [
        (each.listed.ref, each.kind, *((d.label, d.ours, d.theirs) for d in each.differences))
        for each in page.context["comparison"].findings
    ]


@pytest.mark.parametrize("form", ["xlsx", "csv"])
def test_equal_registers_show_no_difference(lva, est, their_list, upload, form):
    namesake = cell(operator="Other", latitude=57.70, frequency_mhz=3650)
    for party in (lva, est):
        hold(party, cell(), namesake, replace(VALGA, ref="LV-VALKA-1"), cell(ref="=P", pattern=PANEL))
        hold(party, cell(ref="LIMITED"), **CONDITIONAL)
    # Estonia knows Latvia's second cell of that name by the ref that Latvia gave it.
    page = upload(their_list(form))
    assert (findings(page), page.context["comparison"].alike, page.context["warnings"]) == ([], 5, [])
    assert "Both hold the same cells" in page.text


def test_a_cell_that_only_one_side_holds_is_named_with_the_others_standing(lva, est, their_list, upload):
    hold(lva, cell(ref="OURS"))
    hold(est, VALGA, cell(ref="REFUSED"), standing=Standing.COORDINATED_BY_SILENCE)
    enter(lva, cell(ref="REFUSED"), Standing.REFUSED)
    assert findings(upload(their_list())) == [
        ("EE-1", "only_theirs", ("Standing", "Not in the register", "Coordinated by silence")),
        ("REFUSED", "only_theirs", ("Standing", "Refused", "Coordinated by silence")),
        ("OURS", "only_ours", ("Standing", "Agreed", "Not in the list")),
    ]


@pytest.mark.parametrize(
    ("change", "difference"),
    [
        ({"eirp_dbw": 46}, ("e.i.r.p. (dBW)", "45", "46")),
        ({"azimuth_deg": None}, ("Azimuth (°)", "80", "")),
        ({"pci": (13, 12)}, ("PCIs", "12", "12 13")),
        ({"mechanical_tilt_deg": 2}, ("Downtilt (°)", "3", "5")),
        ({"synchronised": False}, ("Synchronised", "yes", "no")),
        ({"latitude": 57.7}, ("Position", "57.77520, 26.01100", "57.70000, 26.01100")),
    ],
)
def test_a_parameter_that_differs_is_shown_with_both_values(lva, est, their_list, upload, change, difference):
    hold(lva, cell())
    hold(est, cell(**change))
    assert findings(upload(their_list())) == [("LV-VALKA-1", "differs", difference)]


def test_what_a_notice_rounds_is_no_difference(lva, est, their_list, upload):
    hold(lva, cell(azimuth_deg=359.8))
    hold(est, cell(azimuth_deg=0, eirp_dbw=45.05, latitude=57.7753))
    assert findings(upload(their_list())) == []


def test_other_limits_and_another_pattern_of_the_same_name_differ(lva, est, their_list, upload):
    hold(lva, cell(pattern=PANEL), **CONDITIONAL)
    looser = CONDITIONAL | {"limits": replace(EVERY_LIMIT, max_eirp_dbw=46)}
    hold(est, cell(pattern=replace(PANEL, horizontal=((0, 0), (180, 5)))), **looser)
    ((_ref, _kind, *differences),) = findings(upload(their_list()))
    assert [label for label, _ours, _theirs in differences] == ["Conditions", "Antenna pattern"]


def test_our_list_has_the_agreed_parameters_and_nothing_private(est, their_list):
    hold(est, VALGA)
    enter(est, replace(VALGA, eirp_dbw=41.25), Standing.AGREED, within_agreed=True)
    enter(est, replace(VALGA, ref="PRIVATE"), Standing.NOT_REQUIRED)
    text = their_list("csv").decode()
    assert ["EE-1" in text, "41.25" in text, "PRIVATE" in text] == [True, False, False]


def test_a_plain_list_names_what_it_leaves_uncompared_and_gives_no_all_clear(lva, upload):
    hold(lva, cell())
    page = upload(
        b"ref;latitude;longitude;frequency_mhz;bandwidth_mhz;technology;height_m;eirp_dbm\n"
        b"LV-VALKA-1;57,7752;26,011;3450;100;NR;42;75\n"
    )
    assert findings(page) == []
    assert {"Standing", "Azimuth (°)", "PCIs"} <= set(page.context["comparison"].not_compared)
    assert "Both hold the same" not in page.text


def test_a_whole_register_counts_only_its_coordinated_cells(lva, hosted_est, as_user, upload):
    hold(lva, cell())
    enter(hosted_est, cell(), Standing.REFUSED)
    enter(hosted_est, VALGA, Standing.NOT_REQUIRED)
    whole = as_user(make_user(hosted_est, Role.VIEWER)).get(reverse("register:export", args=["csv"])).content
    assert findings(upload(whole)) == [("LV-VALKA-1", "only_ours", ("Standing", "Agreed", "Refused"))]


def test_a_list_with_an_error_is_not_compared(lva, est, their_list, upload):
    hold(est, cell())
    page = upload(their_list("csv").replace(b"Agreed", b"Maybe"))
    assert [(str(p.place), p.column) for p in page.context["refusal"]["problems"]] == [("row 2", "standing")]
    assert "comparison" not in page.context


def test_comparing_changes_nothing_and_can_give_a_workbook(lva, est, their_list, upload):
    hold(lva, cell())
    hold(est, cell(height_m=30))
    before = list(RegisteredCell.objects.values()), HistoryEntry.objects.count()
    sheet = load_workbook(io.BytesIO(upload(their_list(), workbook="").content)).active
    assert list(sheet.values)[1][-3:] == ("Antenna height (m)", "42", "30")
    assert (list(RegisteredCell.objects.values()), HistoryEntry.objects.count()) == before


@pytest.mark.parametrize("form", ["xlsx", "csv"])
def test_our_own_list_is_refused_since_it_would_show_no_difference(lva, officer, as_user, upload, form):
    hold(lva, cell())
    page = upload(as_user(officer).get(reverse("register:coordinated", args=[form])).content)
    assert ("This is our own list" in page.text, "comparison" in page.context) == (True, False)


def test_a_column_that_is_empty_in_their_list_says_that_they_hold_no_such_term(lva, est, their_list, upload):
    hold(lva, cell())
    hold(est, cell(pci=()))
    assert findings(upload(their_list())) == [("LV-VALKA-1", "differs", ("PCIs", "12", ""))]


def test_a_hosted_party_downloads_only_its_own_register(lva, est, their_list):
    hold(lva, cell(ref="ONLY-LATVIAS"))
    hold(est, VALGA)
    assert [ref in their_list("csv") for ref in (b"EE-1", b"ONLY-LATVIAS")] == [True, False]
