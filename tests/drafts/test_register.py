"""A draft against the register: clashes of refs, running rounds, refusals and conditions."""

from dataclasses import replace
from datetime import date

import pytest
from django.urls import reverse

from coordination.drafts import editing, services
from coordination.formats.exchange import Action, Entry
from coordination.register.models import RegisteredCell, Standing
from tests.drafts.lists import LOUD, NOW, QUIET, draft_of, enter, fates, submit

SECOND = "LVA-2027-0002"
ACTING = {"by": None, "now": NOW}
AWAY = {"latitude": 57.5, "longitude": 25.5}  # where neither cell needs coordination


def at(eirp_dbw, **changes):
    return replace(LOUD, eirp_dbw=eirp_dbw, **changes)


def fate(party, cell):
    return fates(draft_of(party, cell))[cell.ref]


def places():
    return dict(RegisteredCell.objects.values_list("ref", "latitude"))


@pytest.fixture
def desk(client, officer):
    client.force_login(officer)
    return client


@pytest.fixture
def clashing(lva):
    enter(lva, LOUD, Standing.AGREED)
    enter(lva, QUIET, Standing.NOT_REQUIRED, "")
    return draft_of(lva, replace(LOUD, **AWAY), replace(QUIET, **AWAY))


def test_a_draft_shows_a_clash_and_the_register_keeps_both_cells(desk, clashing):
    page = desk.get(clashing.get_absolute_url()).text
    assert "2 cells have the ref of another cell in the register" in page
    assert "It gets the ref LV-VALKA-1(2)." in page
    submit(clashing)
    assert places() == {
        "LV-VALKA-1": 57.7752,
        "LV-VALKA-2": 57.7752,
        "LV-VALKA-1(2)": 57.5,
        "LV-VALKA-2(2)": 57.5,
    }
    assert "In the register as LV-VALKA-1(2)" in desk.get(clashing.get_absolute_url()).text


@pytest.mark.parametrize("how", ["row", "ticked"])
def test_an_officer_says_that_one_cell_has_moved(desk, clashing, how):
    row, data = clashing.cells.get(ref=QUIET.ref), {"edition": clashing.edition}
    if how == "row":
        desk.post(reverse("drafts:decide", args=[clashing.pk, row.pk]), data | {"decision": "moved"})
    else:
        desk.post(reverse("drafts:clashes", args=[clashing.pk]), data | {"rows": [row.pk]})
    clashing.refresh_from_db()
    submit(clashing)
    assert places() == {"LV-VALKA-1": 57.7752, "LV-VALKA-1(2)": 57.5, "LV-VALKA-2": 57.5}


def test_an_officer_says_that_all_have_moved(desk, clashing):
    url = reverse("drafts:clashes", args=[clashing.pk])
    assert "Tick at least one cell." in desk.post(url, {"edition": clashing.edition}).text
    desk.post(url, {"edition": clashing.edition, "every": "on"})
    clashing.refresh_from_db()
    submit(clashing)
    assert places() == {"LV-VALKA-1": 57.5, "LV-VALKA-2": 57.5}


def test_the_word_that_a_cell_has_moved_does_not_pass_to_another_place(clashing):
    editing.say_moved(clashing, [LOUD.ref, QUIET.ref], **ACTING)
    services.replace_cell(clashing, LOUD.ref, at(30, **AWAY), **ACTING)
    services.replace_cell(clashing, QUIET.ref, replace(QUIET, latitude=57.2), **ACTING)
    assert set(fates(clashing)) == {"LV-VALKA-1", "LV-VALKA-2(2)"}


def test_a_modify_notice_says_that_a_cell_has_moved(lva):
    enter(lva, QUIET, Standing.NOT_REQUIRED, "")
    entry = Entry(ref=QUIET.ref, cell=replace(QUIET, **AWAY), action=Action.MODIFY)
    submit(services.create(lva, [entry], name="Notices", **ACTING))
    assert places() == {QUIET.ref: 57.5}


def test_a_renamed_operator_keeps_its_cell_with_a_warning(desk, lva):
    enter(lva, replace(LOUD, operator="Old name"), Standing.AGREED)
    draft = draft_of(lva, replace(LOUD, operator="New name"))
    assert fates(draft) == {LOUD.ref: "unchanged"}
    assert (
        "of New name is taken for the registered LV-VALKA-1 of Old name"
        in desk.get(draft.get_absolute_url()).text
    )


def test_a_waiting_cell_is_compared_with_what_its_round_asked(lva):
    enter(lva, LOUD, Standing.WAITING)
    submit(draft_of(lva, at(42)))
    cell = RegisteredCell.objects.get()
    assert (cell.standing, cell.reference, cell.assessment.cell.eirp_dbw) == ("waiting", "LVA-2027-0001", 42)
    assert [fate(lva, at(power)) for power in (44, 45, 46)] == ["unchanged", "unchanged", "carried"]


@pytest.mark.parametrize("change", [{}, {"eirp_dbw": 44}])
def test_a_cell_whose_request_bounced_is_sent_again(lva, change):
    enter(lva, LOUD, Standing.WAITING, bounced=True)
    assert fate(lva, replace(LOUD, **change)) == "carried"


def test_silence_covers_no_change_once_less_has_been_refused(lva):
    enter(lva, LOUD, Standing.COORDINATED_BY_SILENCE)
    enter(lva, at(43), Standing.REFUSED, SECOND)
    lists = (at(43, in_service=date(2028, 1, 1)), at(44), LOUD)
    assert [fate(lva, each) for each in lists] == ["carried", "carried", "unchanged"]


def test_the_refusal_of_more_leaves_what_silence_covers(lva):
    enter(lva, LOUD, Standing.COORDINATED_BY_SILENCE)
    enter(lva, at(50), Standing.REFUSED, SECOND)
    assert fate(lva, at(44)) == "unchanged"


@pytest.mark.parametrize(
    ("standing", "limits", "words"),
    [
        (Standing.REFUSED, {}, "was refused in LVA-2027-0001"),
        (Standing.QUESTION, {}, "has an open question in LVA-2027-0001"),
        (
            Standing.AGREED_WITH_CONDITIONS,
            {"max_eirp_dbw": 40},
            "Its e.i.r.p. is 45 dBW, and the limit is 40 dBW.",
        ),
    ],
)
def test_an_unchanged_list_does_not_look_cleared_where_the_cell_is_not(desk, lva, standing, limits, words):
    enter(lva, LOUD, standing, limits=limits)
    draft = draft_of(lva, LOUD)
    page = desk.get(draft.get_absolute_url()).text
    assert "not every cell is cleared" in page
    assert words in page
    assert words in desk.get(reverse("drafts:results", args=[draft.pk, "csv"])).content.decode()
    submit(draft)
    assert RegisteredCell.objects.get().standing == standing
    assert words in desk.get(draft.get_absolute_url()).text


def test_an_unchanged_cell_is_sent_once_the_last_date_of_its_agreement_has_passed(lva):
    enter(lva, LOUD, Standing.AGREED_WITH_CONDITIONS, limits={"last_date": "2027-01-10"})
    assert fate(lva, LOUD) == "carried"


def test_a_change_under_conditions_in_text_is_sent_unless_an_officer_says_that_it_meets_them(desk, lva):
    enter(lva, LOUD, Standing.AGREED_WITH_CONDITIONS, note="At most 42 dBW")
    assert fate(lva, replace(LOUD, site="Valka centrs")) == "unchanged"
    draft = draft_of(lva, at(42))
    assert fates(draft) == {LOUD.ref: "carried"}
    url = reverse("drafts:conditions", args=[draft.pk])
    assert "At most 42 dBW" in desk.get(url).text
    desk.post(url, {"edition": draft.edition, "every": "on"})
    draft.refresh_from_db()
    submit(draft)
    cell = RegisteredCell.objects.get()
    assert (cell.standing, cell.assessment.cell.eirp_dbw, cell.history()[0].vouched) == (
        "agreed_with_conditions",
        42,
        True,
    )
    assert [fate(lva, each) for each in (at(42), at(42, site="Valka 2"), at(43))] == [
        "unchanged",
        "unchanged",
        "carried",
    ]


def test_an_officers_word_on_conditions_holds_only_for_the_parameters_that_were_seen(lva):
    enter(lva, LOUD, Standing.AGREED_WITH_CONDITIONS, note="At most 42 dBW")
    draft = draft_of(lva, at(42))
    editing.confirm_conditions(draft, [LOUD.ref], **ACTING)
    services.replace_cell(draft, LOUD.ref, at(44), **ACTING)
    assert fates(draft) == {LOUD.ref: "carried"}


def test_the_registers_list_links_a_request_but_not_an_imported_reference(desk, lva):
    enter(lva, LOUD, Standing.AGREED)
    enter(lva, QUIET, Standing.AGREED, "4-1/2021", imported=True)
    page = desk.get(reverse("register:list")).text
    assert f'href="{reverse("cases:find", args=["LVA-2027-0001"])}"' in page
    assert page.count("4-1/2021") == 1
