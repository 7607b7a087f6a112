"""The cells that can be read open a request. The others wait beside them, and are completed or answered."""

import io
import zipfile
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from coordination.cases.arrival import Arrival
from coordination.parties.models import Role
from coordination.register.models import RegisteredCell
from coordination.requests import files
from coordination.requests.incoming import entering
from coordination.requests.models import Request, Round
from coordination.requests.outgoing import withdrawal
from tests.people import make_user
from tests.requests.office import body, estonian, events, keys, letter, notice, on_day, shown, statuses
from tests.samples import DATA

FOREIGN = (DATA / "foreign-notice.txt").read_bytes()
ONE_OVER_THE_EDGE = notice(estonian("A"), estonian("B", frequency_mhz=3790))
TABLE = (
    b"ref,latitude,longitude,frequency_mhz,bandwidth_mhz,technology,height_m,eirp_dbw\n"
    b"T-1,57.7769,26.0473,3475,100,NR,38,46\n"
    b"T-2,57.7769,26.0473,3475,100,NR,tall,46\n"
)


@pytest.fixture
def client(office, as_user):
    return as_user(office.officer)


def take(office, data):
    office.receive(letter("New cells", files={"n.txt": data}))
    return Request.objects.latest("pk")


@pytest.fixture
def case(office):
    return take(office, ONE_OVER_THE_EDGE)


def test_a_notice_for_another_band_is_named_and_the_good_cell_opens_the_request(office, client):
    case = take(office, (DATA / "notices" / "one-out-of-band.txt").read_bytes())
    assert statuses(case) == {"EE-1": "waiting"}
    [event] = events(case, "unchecked")
    assert [word for word in ("Not checked", "EE-2", "796") if word not in str(event.text)] == []


def test_a_cell_that_leaves_the_band_is_listed_as_not_checked_with_its_cause(case, client):
    good, bad = shown(case)["cells"]
    assert (good["not_checked"], bad["status"], bad["last_day"]) == (None, "waiting", "2027-03-17")
    assert "3800" in bad["not_checked"]
    page = client.get(case.get_absolute_url()).text
    assert "One cell is not checked" in page
    assert "1 cell is not checked" in client.get("/").text


def test_every_page_and_file_of_the_request_bears_a_cell_that_is_not_checked(office, case, client):
    [pk] = keys(case, "B")
    pages = ("answer", "nearby", "record_reply", "record_withdrawal", "complete_cells")
    urls = [reverse(f"requests:{name}", args=[case.reference]) for name in pages]
    urls += [reverse("cases:evidence", args=[case.reference])]
    urls += [reverse(f"requests:{name}", args=[case.reference, pk]) for name in ("cell", "complete")]
    urls += [reverse("requests:file", args=[case.reference, 1, form]) for form in files.FORMATS]
    urls += [reverse("requests:list"), reverse("requests:report")]
    assert [url for url in urls if client.get(url).status_code != 200] == []
    office.answer(case, A="agreed", B="agreed_with_conditions")
    office.sweep()
    assert [url for url in urls if client.get(url).status_code != 200] == []


def test_a_cell_that_is_not_checked_keeps_the_clock_and_the_warnings_running(office, case):
    office.answer(case, A="agreed")
    office.sweep()
    office.sweep(31)
    assert "our answer for B." in str(events(case, "warning")[0].text)
    office.sweep(66)
    assert statuses(case) == {"A": "agreed", "B": "coordinated_by_silence"}


def test_a_cell_that_is_not_checked_can_be_answered(office, case):
    office.answer(case, B="refused")
    office.sweep()
    assert statuses(case) == {"A": "waiting", "B": "refused"}
    assert "B: Refused" in body(office.sent("reply")[0])


def test_a_cell_that_is_not_checked_can_be_asked_about_sent_again_and_withdrawn(office, case):
    office.answer(case, B="question")
    office.sweep(5)
    arrival = Arrival(sender=case.sender, on=date(2027, 1, 16), by=office.officer)
    entering.restart(case, keys(case, "B"), arrival, now=on_day(5))
    again = shown(case)["cells"][1]
    assert (again["round"], again["status"], "3800" in again["not_checked"]) == (2, "waiting", True)
    withdrawal.record(case, keys(case, "B"), **office.acting)
    assert statuses(case)["B"] == "withdrawn"


def complete_b(client, case):
    url = reverse("requests:complete", args=[case.reference, *keys(case, "B")])
    given = {name: text for name, text in client.get(url).context["form"].initial.items() if text}
    return client.post(url, given | {"frequency_mhz": "3750"})


def test_completing_starts_from_what_could_be_read_and_keeps_the_clock(office, case, as_user):
    office.go_to(10)
    client = as_user(office.officer)
    assert complete_b(client, case).status_code == 302
    completed = shown(case)["cells"][1]
    assert (completed["not_checked"], completed["round"], completed["last_day"]) == (None, 1, "2027-03-17")
    assert case.cells().get(ref="B").cell == estonian("B", frequency_mhz=3750)
    assert RegisteredCell.objects.get(ref="B").standing == "waiting"


@pytest.mark.parametrize("completed", [False, True])
def test_a_reminder_with_the_same_bad_notice_starts_no_round(office, case, client, completed):
    if completed:
        complete_b(client, case)
    office.go_to(45)
    take(office, ONE_OVER_THE_EDGE)
    assert Round.objects.count() == 1


def test_a_corrected_notice_starts_a_new_round_of_the_cell(office, case):
    office.go_to(5)
    take(office, notice(estonian("B", frequency_mhz=3750)))
    assert [(c["round"], c["not_checked"]) for c in shown(case)["cells"]] == [(1, None), (2, None)]


def test_two_cells_with_one_ref_in_a_file_each_wait(office):
    case = take(office, notice(estonian("A"), estonian("A", latitude=57.879, longitude=24.383)))
    assert statuses(case) == {"A": "waiting", "A(2)": "waiting"}


def test_the_file_from_which_a_request_was_entered_is_on_its_timeline_and_in_its_evidence(client):
    uploads = {
        "table": SimpleUploadedFile("cells.csv", TABLE),
        "document": SimpleUploadedFile("a.pdf", b"scan"),
    }
    client.post("/requests/enter/", {"received_on": "2027-01-08", **uploads})
    case = Request.objects.get()
    assert [bool(cell["not_checked"]) for cell in shown(case)["cells"]] == [False, True]
    assert ">cells.csv</a>" in client.get(case.get_absolute_url()).text
    evidence = zipfile.ZipFile(
        io.BytesIO(client.get(reverse("cases:evidence", args=[case.reference])).content)
    )
    kept = [evidence.read(name) for name in evidence.namelist() if name.startswith("documents/")]
    assert kept == [b"scan", TABLE]


def test_a_file_without_a_good_cell_is_refused_with_its_causes(client):
    table = SimpleUploadedFile("cells.csv", TABLE.replace(b",38,", b",tall,"))
    response = client.post("/requests/enter/", {"received_on": "2027-01-08", "table": table})
    assert ("tall" in response.text, Request.objects.count()) == (True, 0)


def complete_many(client, case, refs, **values):
    ticks = {f"tick_{pk}": "on" for pk in keys(case, *refs)}
    url = reverse("requests:complete_cells", args=[case.reference])
    return client.post(url, {"seen": Request.objects.get(pk=case.pk).edition, **ticks, **values})


def checked_as(case):
    cells = [each.review.cell for each in case.cells()]
    return [(cell.technology, cell.synchronised, cell.pci) for cell in cells]


def test_remarks_are_only_suggested(office, client):
    case = take(office, FOREIGN)
    rows = client.get(reverse("requests:complete_cells", args=[case.reference])).context["form"].rows()
    assert list(next(rows).suggested.values()) == ["NR", "170 171"]
    assert checked_as(case) == [("other", False, ())] * 3


def test_many_cells_are_completed_at_once_and_what_is_typed_goes_before_a_suggestion(office, client):
    case = take(office, FOREIGN)
    typed = {"synchronised": "yes", f"pci_{keys(case, 'EE-0412/2')[0]}": "171"}
    complete_many(client, case, ["EE-0412/1", "EE-0412/2"], suggestions="on", **typed)
    assert checked_as(case) == [("NR", True, (170, 171)), ("NR", True, (171,)), ("other", False, ())]
    assert {each.cell.technology for each in case.cells()} == {"other"}  # what was sent stays
    assert RegisteredCell.objects.count() == 3


def test_a_value_for_all_cells_overrules_remarks_only_where_their_suggestions_are_declined(office, client):
    case = take(office, FOREIGN)
    assert (
        "Technology: NR"
        in complete_many(client, case, ["EE-0412/1"], suggestions="on", technology="LTE").text
    )
    assert checked_as(case)[0] == ("other", False, ())
    complete_many(client, case, ["EE-0412/1"], technology="LTE")
    assert checked_as(case)[0] == ("LTE", False, ())


def test_one_bad_value_completes_no_cell_and_is_named_at_its_row(office, client):
    case = take(office, FOREIGN)
    field = f"pci_{keys(case, 'EE-0413')[0]}"
    response = complete_many(client, case, statuses(case), technology="LTE", **{field: "900"})
    assert list(response.context["form"].errors) == [field]
    assert checked_as(case) == [("other", False, ())] * 3


def test_a_viewer_completes_nothing(office, case, as_user):
    viewer = as_user(make_user(office.party, Role.VIEWER))
    assert complete_many(viewer, case, ["A"], technology="LTE").status_code == 403


def test_entering_a_table_asks_about_a_column_that_is_not_understood(client):
    table = SimpleUploadedFile("cells.csv", TABLE.replace(b"height_m", b"Zork"))
    form = client.post("/requests/enter/", {"received_on": "2027-01-08", "table": table}).context["form"]
    answers = {field.name: field.value() or "" for field, _samples in form.columns.rows()}
    answers |= {field.name: "height_m" for field, _samples in form.columns.rows() if field.label == "Zork"}
    client.post("/requests/enter/", {"received_on": "2027-01-08", "held": form.held.pk, **answers})
    case = Request.objects.get()
    assert case.cells().get(ref="T-1").cell.height_m == 38
    assert ">cells.csv</a>" in client.get(case.get_absolute_url()).text


def test_a_round_with_no_checked_cell_still_has_its_files(office, client):
    take(office, notice(estonian("A")))
    case = take(office, ONE_OVER_THE_EDGE)
    assert list(statuses(case)) == ["B"]
    urls = [reverse("requests:file", args=[case.reference, 1, form]) for form in files.FORMATS]
    assert [url for url in urls if client.get(url).status_code != 200] == []
