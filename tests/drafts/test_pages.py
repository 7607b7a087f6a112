import csv
import io
import json
from dataclasses import replace

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from openpyxl import load_workbook

from coordination.arrangement.cell import Technology
from coordination.drafts import editing
from coordination.drafts.models import Draft, HeaderMapping, Upload
from coordination.formats.cell_table.cells import cell_values
from coordination.parties.models import Role
from coordination.radio.pattern import Pattern
from coordination.register.inputs.cell_form import CellForm
from coordination.register.models import Standing
from tests.drafts.lists import (
    LOUD,
    NOW,
    QUIET,
    VALGA,
    WRONG_PCI,
    as_file,
    draft_of,
    enter,
    fates,
    submit,
    table_of,
    towns,
)
from tests.people import make_user

OWN_HEADERS = b"Nr;Y1;X1;F;B;Gen;Mast;P\nA-1;57,7752;26,011;3450;100;NR;42;45\n"
MEANINGS = ["ref", "latitude", "longitude", "frequency_mhz", "bandwidth_mhz", "technology", "height_m"]


@pytest.fixture
def client(as_user, officer):
    return as_user(officer)


def url(name, *args):
    return reverse(f"drafts:{name}", args=[getattr(arg, "pk", arg) for arg in args])


def upload(client, data, draft=None, **fields):
    to = url("upload", draft) if draft else url("list")
    return client.post(to, {"file": as_file(data), **fields}, follow=True)


def mapping(power="eirp_dbw", **more):
    return {f"column_{index}": name for index, name in enumerate([*MEANINGS, power])} | more


def shown(client, draft, **query):
    return [detail.line.ref for detail in client.get(url("draft", draft), query).context["details"]]


def test_an_upload_shows_each_verdict_as_a_sentence_and_what_blocks_sending(client):
    page = upload(client, towns("LV"))
    assert "Exceeds item 2.3 at the border by 9.2 dB" in page.text
    assert "3 cells need the agreement of Estonia" in page.text
    assert "One cell blocks sending" in page.text
    assert "Preview the request" not in page.text


def test_a_cell_over_the_level_needs_agreement_also_while_its_pci_blocks_sending(client):
    assert "One cell needs the agreement" in upload(client, table_of(replace(LOUD, pci=(200,)))).text


def test_every_error_of_a_file_is_shown_and_nothing_is_stored(client):
    page = upload(client, towns("LV").replace(b"57.8635", b"north").replace(b",3410,", b",3.41,"))
    assert [(str(p.place), p.column) for p in page.context["refusal"]["problems"]] == [
        ("row 5", "latitude"),
        ("row 10", "frequency_mhz"),
    ]
    assert not Draft.objects.exists()


def test_one_fault_in_many_rows_is_one_line_that_names_them_all(client):
    cells = [replace(LOUD, ref=f"C{n}", frequency_mhz=3.45) for n in range(150)]
    (problem,) = upload(client, table_of(*cells)).context["refusal"]["problems"]
    assert str(problem.place) == "rows " + ", ".join(map(str, range(2, 152)))


def test_a_file_of_both_countries_is_refused_unless_the_others_are_to_be_skipped(client):
    assert "14 in Latvia and 10 in Estonia" in upload(client, towns()).text
    assert "Every cell of this file is in Estonia" in upload(client, towns("EE"), own_only="on").text
    assert not Draft.objects.exists()
    assert "Rows in Estonia that were skipped: 10" in upload(client, towns(), own_only="on").text
    assert Draft.objects.get().cells.count() == 14


@pytest.mark.parametrize("choose", ["", "on"])
@pytest.mark.parametrize("data", [b"", b"%PDF-1.7 \0\1\2", b"PK\3\4 cut short"])
def test_a_file_that_is_no_table_gets_a_message(client, data, choose):
    page = upload(client, data, choose_columns=choose)
    assert page.context["form"].errors or page.context["refusal"]["general"]
    assert not Upload.objects.exists()


def test_a_corrected_file_replaces_the_list_and_keeps_what_did_not_change(client, lva):
    draft = draft_of(lva, LOUD, QUIET, WRONG_PCI)
    editing.mend_pcis(draft, {}, {WRONG_PCI.ref: "Shared site"}, by=None, now=NOW)
    kept = draft.cells.get(ref=WRONG_PCI.ref).assessment_id
    upload(client, table_of(WRONG_PCI, replace(LOUD, eirp_dbw=35)), draft)
    assert shown(client, draft, sort="file") == [WRONG_PCI.ref, LOUD.ref]
    assert fates(draft) == {WRONG_PCI.ref: "carried", LOUD.ref: "freed"}
    assert draft.cells.get(ref=WRONG_PCI.ref).assessment_id == kept
    upload(client, table_of(QUIET), draft, keep_others="on")
    assert shown(client, draft, sort="file") == [WRONG_PCI.ref, LOUD.ref, QUIET.ref]


def test_unknown_headers_are_mapped_once_for_an_operator(client):
    asked = upload(client, OWN_HEADERS)
    assert "57,7752" in asked.text
    client.post(asked.request["PATH_INFO"], mapping(operator="Example Mobile"))
    assert not Upload.objects.exists()
    again = upload(client, OWN_HEADERS.replace(b"A-1", b"A-2"))
    # The list names no operator, so the remembered answers are filled in and confirmed.
    form = again.context["form"]
    assert form.initial["operator"] == "Example Mobile"
    again = client.post(
        again.request["PATH_INFO"], {each.name: each.value() or "" for each in form}, follow=True
    )
    assert again.context["details"][0].stored.cell.eirp_dbw == 45


def test_a_mapping_must_be_whole_and_give_no_meaning_twice(client):
    path = upload(client, OWN_HEADERS).request["PATH_INFO"]
    errors = client.post(path, mapping(power="height_m")).context["form"].errors
    assert set(errors) == {"column_6", "column_7", "__all__"}


def test_headers_that_two_operators_use_differently_are_asked_about(client):
    for operator, power in (("One", "eirp_dbw"), ("Two", "eirp_dbm")):
        path = upload(client, OWN_HEADERS, choose_columns="on").request["PATH_INFO"]
        client.post(path, mapping(power, operator=operator))
    assert "What do these columns mean?" in upload(client, OWN_HEADERS).text


def test_the_neighbours_mappings_are_not_used(client, hosted_est):
    columns = dict(zip(["Nr", "Y1", "X1", "F", "B", "Gen", "Mast", "P"], mapping().values(), strict=True))
    HeaderMapping.objects.create(party=hosted_est, operator="Theirs", columns=columns, saved_at=NOW)
    page = upload(client, OWN_HEADERS)
    assert "What do these columns mean?" in page.text
    assert "Theirs" not in page.text


def test_a_typed_cell_keeps_what_was_typed_and_marks_each_error(client):
    typed = cell_values(LOUD) | {"site": "Valka <b>", "height_m": "", "eirp_dbw": "75", "pci": "1\0"}
    page = client.post(url("new"), typed)
    assert set(page.context["form"].errors) == {"height_m", "eirp_dbw", "pci"}
    assert 'value="Valka &lt;b&gt;"' in page.text
    client.post(url("new"), cell_values(LOUD))
    assert Draft.objects.get().cells.get().assessment.cell == LOUD


def test_a_typed_cell_must_stand_in_the_forms_country(lva):
    assert "outside Latvia" in CellForm(cell_values(VALGA), party=lva).errors["latitude"][0]
    assert CellForm(cell_values(VALGA), party=lva, country="EST").is_valid()


def test_a_corrected_cell_keeps_a_pattern_that_the_library_lacks(lva):
    cut = ((0.0, 0.0), (180.0, 20.0))
    own = replace(LOUD, pattern=Pattern(name="Came with it", horizontal=cut, vertical=cut))
    form = CellForm(cell_values(own) | {"ref": "OTHER"}, party=lva, cell=own, fixed_ref=True)
    assert form.is_valid()
    assert form.cell == own


def test_cells_are_added_corrected_and_removed(client, lva):
    draft = draft_of(lva, LOUD)
    assert "already has a cell" in client.post(url("add", draft), cell_values(LOUD)).text
    assert 'value="57.7752"' in client.get(url("add", draft) + "?like").text
    client.post(url("add", draft), cell_values(QUIET))
    loud, quiet = draft.cells.order_by("position")
    client.post(url("correct", draft, loud), cell_values(LOUD) | {"eirp_dbw": "35", "edition": 2})
    client.post(url("decide", draft, quiet), {"decision": "remove", "edition": 3})
    assert fates(draft) == {LOUD.ref: "freed"}


def test_an_officer_who_is_told_of_anothers_change_keeps_the_typing_and_can_go_on(client, lva):
    draft = draft_of(lva, LOUD, QUIET)
    editing.include(draft, [QUIET.ref], by=None, now=NOW)
    path = url("correct", draft, draft.cells.get(ref=LOUD.ref))
    told = client.post(path, cell_values(LOUD) | {"eirp_dbw": "35.5", "edition": 1})
    assert "after you opened the page" in told.text
    assert 'value="35.5"' in told.text
    assert 'name="edition" value="2"' in told.text


def test_a_violation_is_mended_with_an_own_pci_or_a_reason(client, lva):
    draft = draft_of(lva, WRONG_PCI, replace(WRONG_PCI, ref="OTHER"))
    one, other = (f"pci_{row.pk}" for row in draft.cells.order_by("position"))
    assert "0–167, 336–419, 504–671, 840–923" in client.get(url("pcis", draft)).text
    refused = client.post(url("pcis", draft), {one: "168", other: "1008", "edition": 1})
    assert set(refused.context["form"].errors) == {one, other}
    client.post(url("pcis", draft), {one: "167", other: "200", "reason": "Shared site", "edition": 1})
    assert fates(draft) == {WRONG_PCI.ref: "freed", "OTHER": "carried"}
    assert dict(draft.cells.values_list("ref", "pci_reason")) == {WRONG_PCI.ref: "", "OTHER": "Shared site"}


def test_the_weak_cells_without_allowance_are_left_out_together(as_user, hosted_est):
    strong = replace(VALGA, ref="STRONG", technology=Technology.LTE)  # 99.4 dBµV/m at the border
    draft = draft_of(hosted_est, strong, replace(strong, ref="WEAK", eirp_dbw=6), VALGA)
    client = as_user(make_user(hosted_est, Role.OFFICER))
    client.post(url("leave_out", draft), {"up_to": "60", "reason": "Weak", "edition": 1})
    assert fates(draft) == {"STRONG": "carried", "WEAK": "left_out", VALGA.ref: "carried"}


def test_a_list_sent_again_shows_what_changed(client, lva):
    enter(lva, LOUD, Standing.AGREED)
    submit(draft_of(lva, QUIET))
    draft = draft_of(lva, replace(LOUD, eirp_dbw=47), QUIET, WRONG_PCI)
    page = client.get(url("draft", draft))
    assert page.context["novelty"] == {"new": 1, "unchanged": 1, "changed": 1}
    assert "e.i.r.p. (dBW): 45 → 47" in page.text
    assert "is 2.0 dB over the agreed one" in page.text
    assert shown(client, draft, novelty="changed") == [LOUD.ref]


def test_a_submitted_draft_keeps_the_fates_that_it_had(client, lva):
    draft = draft_of(lva, LOUD, WRONG_PCI)
    submit(draft, reason="Shared site")
    enter(lva, draft.cells.get(ref=LOUD.ref).assessment, Standing.WAITING)
    page = client.get(url("draft", draft))
    assert page.context["count"]["carried"] == 2
    assert "Shared site" in page.text
    assert "Open the request LVA-2027-0001" in page.text
    assert "Correct" not in page.text


def test_results_that_are_out_of_date_are_checked_again_before_a_preview(client, lva):
    draft = draft_of(lva, LOUD)
    draft.cells.update(fingerprint="of another border")
    assert "Preview the request" not in client.get(url("draft", draft)).text
    assert "Preview the request" in client.post(url("check_again", draft), follow=True).text


def test_results_are_filtered_and_sorted(client):
    draft = upload(client, towns("LV")).context["draft"]
    assert shown(client, draft)[0] == "LV-VALKA-3"
    assert shown(client, draft, fate="carried", sort="margin") == ["LV-APE-1", "LV-AINAZI-1", "LV-VALKA-1"]
    assert shown(client, draft, q="RŪJIENA", verdict="unknown") == ["LV-RUJIENA-2"]
    assert shown(client, draft, sort="field")[0] == "LV-VALKA-1"
    assert len(shown(client, draft, sort="nonsense", fate="none", page="x")) == 14


def test_downloads_follow_the_filter_and_keep_formulas_as_text(client, lva):
    draft = draft_of(lva, replace(LOUD, site="=1+1"), QUIET)
    xlsx, text, geojson = (
        client.get(url("results", draft, form), {"fate": "carried"}).content
        for form in ("xlsx", "csv", "geojson")
    )
    (row,) = csv.DictReader(io.StringIO(text.decode("utf-8-sig")))
    assert (row["ref"], row["site"], row["coordination"]) == (LOUD.ref, "'=1+1", "required")
    assert float(row["border_field_dbuv_m"]) == pytest.approx(101.2, abs=0.1)
    assert [c.data_type for c in load_workbook(io.BytesIO(xlsx)).active[2] if c.value == "=1+1"] == ["s"]
    (point,) = json.loads(geojson)["features"]
    assert point["geometry"]["coordinates"] == [26.011, 57.7752]


@pytest.mark.parametrize("form", ["xlsx", "csv"])
def test_downloaded_results_upload_again_as_the_same_cells(client, lva, form):
    results = client.get(url("results", draft_of(lva, LOUD), form)).content
    assert [detail.stored.cell for detail in upload(client, results).context["details"]] == [LOUD]


def test_the_template_has_headers_that_the_upload_knows(client):
    assert "has a header and no rows" in upload(client, client.get(url("template", "xlsx")).content).text


def test_the_neighbour_finds_no_page_of_our_draft(as_user, client, lva, hosted_est):
    draft = draft_of(lva, WRONG_PCI)
    row = draft.cells.get()
    paths = [
        url(name, draft) for name in ("draft", "progress", "delete", "upload", "pcis", "leave_out", "add")
    ]
    paths += [url("correct", draft, row), url("decide", draft, row), url("results", draft, "csv")]
    paths += [url("check_again", draft), upload(client, OWN_HEADERS).request["PATH_INFO"]]
    neighbour = as_user(make_user(hosted_est, Role.ADMIN))
    assert {neighbour.post(path).status_code for path in paths} == {404}
    assert not neighbour.get(url("list")).context["drafts"]


def test_a_viewer_sees_results_and_no_way_to_change_them(as_user, lva):
    draft = draft_of(lva, WRONG_PCI, QUIET)
    viewer = as_user(make_user(lva, Role.VIEWER))
    text = viewer.get(url("draft", draft)).text + viewer.get(url("list")).text
    assert WRONG_PCI.ref in text
    assert not [word for word in ("Mend", "Correct", "Send anyway", "Delete", "Upload") if word in text]
    assert upload(viewer, towns("LV")).status_code == 403


def test_an_open_draft_is_on_the_first_page_until_it_is_deleted(client, lva):
    draft = draft_of(lva, LOUD)
    assert [task.url for task in client.get("/").context["others"] if "draft" in task.title] == [
        url("draft", draft)
    ]
    client.post(url("delete", draft))
    assert not Draft.objects.exists()


def test_a_drafts_page_makes_as_many_queries_for_many_cells_as_for_one(client, lva):
    counts = []
    for size in (1, 8):
        cells = [replace(LOUD, ref=f"C{size}-{n}") for n in range(size)]
        for each in cells:
            enter(lva, replace(each, eirp_dbw=44), Standing.AGREED)
        path = url("draft", draft_of(lva, *cells))
        with CaptureQueriesContext(connection) as queries:
            client.get(path)
        counts.append(len(queries))
    assert counts[0] == counts[1]
