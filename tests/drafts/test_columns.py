"""A column that is understood only in part is asked about, and the answer is remembered for the operator."""

import math

import pytest

from coordination.drafts.models import Draft, HeaderMapping, Upload
from tests.drafts.lists import NOW
from tests.drafts.test_pages import upload, url

HEADERS = "ref,latitude,longitude,frequency_mhz,bandwidth_mhz,technology,height_m,eirp_dbw"
VALUES = "T1,57.7752,26.0,3600,100,NR,15,45"
QUESTION = "What do these columns mean?"


@pytest.fixture
def client(as_user, officer):
    return as_user(officer)


def table(*changes, more=("", "")):
    text = f"{HEADERS}{more[0]}\n{VALUES}{more[1]}\n"
    for old, new in changes:
        text = text.replace(old, new)
    return text.encode()


def as_shown(form, meanings=None):
    """What a browser posts for a form of columns, with some headers' meanings changed."""
    return {field.name: (meanings or {}).get(field.label, field.value() or "") for field in form}


def answer(client, page, meanings=None, **fields):
    return client.post(
        page.request["PATH_INFO"], as_shown(page.context["form"], meanings) | fields, follow=True
    )


def cell_on(page):
    return page.context["details"][0].stored.cell


def test_a_header_understood_in_part_has_no_guess_and_must_be_answered(client):
    asked = upload(client, table(("eirp_dbw", "EIRP (EPRE) (dBm)")))
    field, samples = asked.context["form"].rows()[0]
    assert (field.label, field.value(), samples) == ("EIRP (EPRE) (dBm)", "", ("45",))
    assert "resource element" in field.help_text
    assert list(answer(client, asked).context["form"].errors) == [field.name]
    assert not Draft.objects.exists()


def test_the_answer_covers_the_unit_and_the_draft_shows_the_conversion(client):
    asked = upload(client, table(("eirp_dbw", "Level"), (",45", ",55")))
    page = answer(client, asked, {"Level": "eirp (dBm/MHz)"})
    assert cell_on(page).eirp_dbw == pytest.approx(55 - 30 + 10 * math.log10(100))
    assert "55 dBm/MHz" in page.text
    assert not Upload.objects.exists()


def test_a_value_that_the_list_lacks_is_stated_once(client):
    asked = upload(client, table((",technology", ""), (",NR", "")))
    assert "no column technology" in asked.text
    assert "stated_technology" in answer(client, asked, stated_technology="6G").context["form"].errors
    cell = cell_on(answer(client, asked, stated_technology="NR", stated_synchronised="yes"))
    assert (cell.technology, cell.synchronised) == ("NR", True)


@pytest.mark.parametrize(("operator", "asked_again"), [("One", False), ("Two", True), ("", True)])
def test_stated_values_hold_unasked_only_for_a_list_that_names_their_operator(client, operator, asked_again):
    def listed(name):
        return table((",technology", ",operator"), (",NR", f",{name}"))

    answer(client, upload(client, listed("One")), stated_technology="NR", operator="One")
    page = upload(client, listed(operator))
    assert (QUESTION in page.text) == asked_again
    assert cell_on(answer(client, page) if asked_again else page).technology == "NR"


def test_a_doubtful_column_that_was_empty_is_asked_about_once_it_is_filled(client):
    header = ",Effective height above sea level (m)"
    answer(client, upload(client, table(more=(header, ",")), choose_columns="on"), operator="One")
    assert HeaderMapping.objects.exists()
    asked = upload(client, table(more=(header, ",120")))
    assert QUESTION in asked.text
    answer(client, asked, {header[1:]: "ignore"})
    assert cell_on(answer(client, upload(client, table(more=(header, ",120"))))).effective_height_m is None


def test_a_mapping_of_the_first_release_does_not_overrule_what_a_header_says(client, lva):
    columns = {name: name for name in HEADERS.split(",")[:-1]} | {"EIRP (EPRE) (dBm)": "eirp_dbm"}
    HeaderMapping.objects.create(party=lva, operator="One", columns=columns, saved_at=NOW)
    asked = upload(client, table(("eirp_dbw", "EIRP (EPRE) (dBm)")))
    assert QUESTION in asked.text
    assert asked.context["form"].rows()[0][0].value() == ""


def test_an_officer_chooses_between_two_operators_mappings(client):
    data = table(("eirp_dbw", "Level"))
    for operator, meaning in (("One", "eirp (dBW)"), ("Two", "eirp (dBm)")):
        answer(client, upload(client, data, choose_columns="on"), {"Level": meaning}, operator=operator)
    asked = upload(client, data)
    assert asked.context["form"]["column_7"].value() == ""
    chosen = client.get(
        asked.request["PATH_INFO"], {"remembered": HeaderMapping.objects.get(operator="Two").pk}
    )
    assert cell_on(answer(client, chosen)).eirp_dbw == 15


def test_a_kept_file_is_read_again_with_a_value_that_it_lacks(client):
    assert not cell_on(upload(client, table())).synchronised
    draft = Draft.objects.get()
    asked = client.post(url("read_again", draft, draft.files.get()), follow=True)
    assert cell_on(answer(client, asked, stated_synchronised="yes")).synchronised
    assert (Draft.objects.count(), draft.files.count()) == (1, 1)


def test_a_file_that_is_read_again_takes_the_cells_of_its_earlier_reading_with_it(client):
    upload(client, table(more=(",Sector", ",OTHER-1")))
    draft = Draft.objects.get()
    asked = client.post(url("read_again", draft, draft.files.get()), follow=True)
    answer(client, asked, {"ref": "ignore", "Sector": "ref"})
    assert list(draft.cells.values_list("ref", flat=True)) == ["OTHER-1"]


def test_a_file_that_is_read_again_starts_from_the_answers_that_it_was_read_with(client):
    asked = upload(client, table(), choose_columns="on")
    answer(client, asked, {"eirp_dbw": "eirp (dBm/MHz)"}, stated_synchronised="yes")
    draft = Draft.objects.get()
    cell = cell_on(answer(client, client.post(url("read_again", draft, draft.files.get()), follow=True)))
    assert (cell.eirp_dbw, cell.synchronised) == (pytest.approx(45 - 30 + 20), True)


def test_one_operators_unit_is_not_taken_for_anothers_list_unasked(client):
    def listed(name):
        return table(("eirp_dbw", "Level"), more=(",operator", f",{name}"))

    answer(client, upload(client, listed("One")), {"Level": "eirp (dBm)"}, operator="One")
    asked = upload(client, listed("Two"))
    assert QUESTION in asked.text
    answer(client, asked, operator="Two")
    for name in ("One", "Two"):
        assert f"as remembered for {name}." in upload(client, listed(name)).text


def test_a_mapping_that_overrules_a_header_is_confirmed_for_a_list_that_names_no_operator(client):
    answer(client, upload(client, table(), choose_columns="on"), {"eirp_dbw": "eirp (dBm)"}, operator="One")
    assert QUESTION in upload(client, table()).text
