"""A draft keeps its file, says how it was read, and completes the cells of notices."""

from dataclasses import replace

import pytest
from django.urls import reverse

from coordination.drafts.models import Draft, DraftFile
from coordination.parties.models import Role
from tests.drafts.lists import LOUD, QUIET, table_of
from tests.drafts.test_pages import upload, url
from tests.formats.itu.test_other_writers import file, notice
from tests.people import make_user

ENDING = "<NOTICE>\nt_action=SUPPRESS\nt_trg_adm_ref_id=LV-OLD\n</NOTICE>\n"


@pytest.fixture
def client(as_user, officer):
    return as_user(officer)


def ours(ref, *remarks, old="", new=""):
    text = notice(old, new, ref=ref).replace("+0260300", "+0260040").replace("+574900", "+574631")
    return text.replace("<ANTENNA>", "".join(f"t_remarks={each}\n" for each in remarks) + "<ANTENNA>")


def complete(client, draft, *refs, **stated):
    draft.refresh_from_db()
    ticks = {f"cell_{row.pk}": "on" for row in draft.cells.filter(ref__in=refs)}
    return client.post(url("complete", draft), {"edition": draft.edition, **ticks, **stated}, follow=True)


def systems(draft):
    cells = (row.assessment.cell for row in draft.cells.order_by("position"))
    return [(cell.technology, cell.pci, cell.synchronised) for cell in cells]


def test_the_uploaded_file_comes_back_byte_for_byte_and_only_to_its_party(client, as_user, hosted_est):
    page = upload(client, table_of(LOUD))
    address = url("file", Draft.objects.get(), DraftFile.objects.get())
    assert address in page.text
    assert client.get(address).content == table_of(LOUD)
    assert as_user(make_user(hosted_est, Role.OFFICER)).get(address).status_code == 404


def test_a_draft_keeps_each_file_from_which_it_still_has_cells(client):
    upload(client, table_of(LOUD))
    draft = Draft.objects.get()
    upload(client, table_of(QUIET), draft, keep_others="on")
    assert draft.files.count() == 2
    upload(client, table_of(LOUD, QUIET), draft)
    assert bytes(draft.files.get().data) == table_of(LOUD, QUIET)


def test_a_warning_that_every_cell_has_is_shown_once(client):
    cells = [replace(LOUD, ref=f"C{n}", height_m=30 + n, effective_height_m=None) for n in range(3)]
    text = upload(client, table_of(*cells, replace(cells[0], ref="UP", electrical_tilt_deg=-3))).text
    assert text.count("No effective height is given") == text.count("Polarisation is missing") == 1
    assert text.index("Warnings about every cell") < text.index(">UP<") < text.index("A negative tilt")


def test_every_notice_that_gives_no_cell_is_accounted_for_and_spoils_no_other(client):
    bad, other_band = ours("LV-2", old="t_hgt_agl=40"), ours("LV-3", old="=3600", new="=796")
    page = upload(client, file(ours("LV-1"), bad, other_band, ENDING))
    assert [row.ref for row in Draft.objects.get().cells.all()] == ["LV-1"]
    assert "One cell of cells.csv could not be read" in page.text
    (read,) = page.context["files"]
    assert [(each["ref"], each["error"]) for each in read.file.notices] == [
        ("LV-2", True),
        ("LV-3", False),
        ("LV-OLD", False),
    ]


@pytest.mark.parametrize(
    "text", [ours("LV-2", old="t_hgt_agl=40"), ours("LV-3", old="=3600", new="=796"), ENDING]
)
def test_notices_of_which_none_gives_a_cell_make_no_draft(client, text):
    assert "Nothing was stored" in upload(client, file(text)).text
    assert not Draft.objects.exists()


def test_suggestions_are_applied_only_to_the_cells_that_an_officer_ticks(client):
    notices = [ours("A", "NR TDD", "PCI 12, 13"), ours("B", "NR", "PCI 14"), ours("C", "LTE"), ours("D")]
    assert "The notices of 4 cells lack values" in upload(client, file(*notices)).text
    draft = Draft.objects.get()
    assert systems(draft) == [("other", (), False)] * 4
    assert "12 13" in client.get(url("complete", draft)).text
    assert "The notices of 2 cells lack values" in complete(client, draft, "A", "B", synchronised="yes").text
    assert systems(draft) == [("NR", (12, 13), True), ("NR", (14,), True), *[("other", (), False)] * 2]
    assert "Its notice says “Technology: LTE”" in complete(client, draft, "C", "D", technology="NR").text
    page = complete(client, draft, "C", "D", technology="NR", overrule="on")
    assert systems(draft)[2:] == [("NR", (), False)] * 2
    assert "Complete from the remarks" not in page.text
    assert "taken as “other”" not in page.text


def test_one_impossible_suggestion_changes_no_cell(client):
    upload(client, file(ours("A", "NR, PCI 12"), ours("B", "LTE, PCI 600")))
    draft = Draft.objects.get()
    assert "PCIs run from 0 to 503" in complete(client, draft, "A", "B").text
    assert systems(draft) == [("other", (), False)] * 2


def test_a_viewer_cannot_complete_cells(client, as_user, lva):
    upload(client, file(ours("A", "NR")))
    assert complete(as_user(make_user(lva, Role.VIEWER)), Draft.objects.get(), "A").status_code == 403


def test_a_value_for_all_cells_does_not_synchronise_one_whose_remarks_deny_it(client):
    upload(client, file(ours("A", "NR"), ours("B", "NR, not synchronised")))
    draft = Draft.objects.get()
    assert "Synchronised: no" in complete(client, draft, "A", "B", synchronised="yes").text
    assert systems(draft) == [("other", (), False)] * 2


def test_a_cell_whose_correction_cannot_be_read_loses_its_verdict_until_it_comes_again(client):
    quiet = {"old": "t_pwr_dbw=40", "new": "t_pwr_dbw=-25"}
    notices = [ours(ref, "technology=NR", "synchronised=yes", **quiet) for ref in ("A", "B")]
    assert "No cell needs a request" in upload(client, file(*notices)).text
    draft = Draft.objects.get()
    page = upload(client, file(notices[0], ours("B", old="t_hgt_agl=40")), draft, keep_others="on")
    assert [row.ref for row in draft.cells.all()] == ["A"]
    assert "not every cell is cleared" in page.text
    assert "could not be read" in client.post(reverse("requests:submit", args=[draft.pk])).text
    assert "could not be read" not in upload(client, file(notices[1]), draft, keep_others="on").text


def test_a_second_notice_with_the_same_ref_stays_unread_beside_the_first(client):
    assert "One cell of cells.csv could not be read" in upload(client, file(ours("A"), ours("A"))).text
