import csv
import io
from dataclasses import replace
from datetime import date

import pytest
from django.urls import reverse
from django.utils import timezone

from coordination.mail.models import Outgoing
from coordination.parties.models import Role
from coordination.register import listing, views
from coordination.register.models import HistoryEntry, RegisteredCell, Standing
from tests.drafts.lists import LOUD, QUIET, VALGA, as_file, draft_of, enter, fates, table_of, towns
from tests.people import make_user
from tests.samples import DATA


@pytest.fixture
def client(as_user, officer):
    return as_user(officer)


def import_file(client, data, **fields):
    terms = {"on": "2023-05-04", "reference": "4-1/123", "standing": "agreed"}
    return client.post(reverse("register:import"), {"file": as_file(data), **terms, **fields}, follow=True)


def found(client, **query):
    return [cell.ref for cell in client.get(reverse("register:list"), query).context["page"]]


def test_the_register_is_searched_and_filtered(client, lva, hosted_est):
    enter(lva, replace(LOUD, site="Rūjiena"), Standing.COORDINATED_BY_SILENCE)
    enter(lva, replace(QUIET, pci=(112, 120)), Standing.NOT_REQUIRED, "")
    enter(lva, VALGA, Standing.WAITING, "EST-2027-0009")
    enter(hosted_est, replace(VALGA, ref="PRIVATE"), Standing.NOT_REQUIRED)
    assert found(client) == [VALGA.ref, LOUD.ref, QUIET.ref]
    for query in ({"q": "rujiena"}, {"q": "RŪJ valka-1"}, {"standing": "coordinated"}, {"pci": 12}):
        assert found(client, **query) == [LOUD.ref]
    for query in ({"q": "EST-2027-0009"}, {"country": "EST"}, {"mhz": 3520}, {"standing": "waiting"}):
        assert found(client, **query) == [VALGA.ref]
    assert len(found(client, pci="1e999", mhz="nan", sort="x")) == 3


def test_a_long_register_is_not_counted_to_its_end(client, lva, monkeypatch):
    monkeypatch.setattr(views, "COUNTED", 1)
    for one in (LOUD, QUIET, VALGA):
        enter(lva, one, Standing.WAITING)
    assert "Download all of these" in client.get(reverse("register:list")).text


def test_the_export_gives_present_and_agreed_figures(client, lva):
    enter(lva, LOUD, Standing.AGREED)
    enter(lva, replace(LOUD, eirp_dbw=48), Standing.WAITING, "LVA-2027-0002")
    enter(lva, VALGA, Standing.WAITING)
    data = client.get(reverse("register:export", args=["csv"]), {"country": "LVA"}).content
    (row,) = csv.DictReader(io.StringIO(data.decode("utf-8-sig")))
    assert (row["standing"], row["agreed_in"], row["coordinated_on"]) == (
        "waiting",
        "LVA-2027-0001",
        "2027-01-11",
    )
    figures = [float(row[name]) for name in ("agreed_border_dbuv_m", "border_field_dbuv_m")]
    assert figures == pytest.approx([101.2, 104.2], abs=0.1)


def test_cells_become_json_in_a_fixed_number_of_queries(lva, django_assert_num_queries):
    for one in (LOUD, QUIET):
        enter(lva, one, Standing.AGREED)
    enter(lva, VALGA, Standing.WAITING)
    with django_assert_num_queries(4):
        valga, loud, _ = map(listing.cell_json, listing.with_results(listing.register_of(lva)))
    assert (valga["agreed"], loud["agreed"]["parameters"]["eirp_dbw"]) == (None, 45)


def test_a_cells_page_has_its_history_and_its_parameters_as_agreed(client, lva):
    enter(lva, LOUD, Standing.AGREED_WITH_CONDITIONS, note="<b>By day</b>")
    cell = enter(lva, replace(LOUD, eirp_dbw=48), Standing.REFUSED, "LVA-2027-0002")
    page = client.get(cell.get_absolute_url())
    assert ("e.i.r.p.", "48 dBW", "45 dBW") in page.context["parameters"]
    assert "e.i.r.p. (dBW): 45 → 48" in page.text
    assert "&lt;b&gt;By day" in page.text


def test_the_neighbour_cannot_open_our_registers_cell(as_user, lva, hosted_est):
    cell = enter(lva, VALGA, Standing.AGREED)
    neighbour = as_user(make_user(hosted_est, Role.OFFICER))
    assert neighbour.get(cell.get_absolute_url()).status_code == 404
    assert neighbour.post(reverse("requests:out_of_service", args=[cell.pk])).status_code == 404


@pytest.mark.parametrize(
    ("standing", "on", "after"),
    [
        (Standing.AGREED, "2024-01-01", "out_of_service"),
        (Standing.AGREED, "2999-01-01", "agreed"),
        (Standing.WAITING, "2024-01-01", "waiting"),
    ],
)
def test_a_cell_goes_out_of_service_only_in_the_past_and_outside_a_request(client, lva, standing, on, after):
    cell = enter(lva, LOUD, standing)
    client.post(reverse("requests:out_of_service", args=[cell.pk]), {"on": on, "reason": "Dismantled"})
    assert RegisteredCell.objects.get().standing == after


def test_cells_of_either_country_are_imported_once_and_without_mail(client, lva):
    assert "Cells imported: 2" in import_file(client, table_of(LOUD, VALGA)).text
    assert "Already in the register: 2" in import_file(client, table_of(LOUD, VALGA)).text
    assert {(e.country, e.reference, timezone.localdate(e.at)) for e in HistoryEntry.objects.all()} == {
        (country, "4-1/123", date(2023, 5, 4)) for country in ("LVA", "EST")
    }
    assert HistoryEntry.objects.count() == 2
    assert not Outgoing.objects.exists()
    assert fates(draft_of(lva, LOUD)) == {LOUD.ref: "unchanged"}
    assert ">4-1/123</a>" not in client.get(RegisteredCell.objects.first().get_absolute_url()).text


def test_a_row_may_have_its_own_date_and_reference(client):
    header, one, two, _ = towns("LV-VALKA").decode().splitlines()
    data = f"{header},Coordinated on,request_reference\n{one},01.02.2020,Old 7\n{two},,".encode()
    refused = import_file(client, data, on="").context["refusal"]["problems"]
    assert [(str(problem.place), problem.column) for problem in refused] == [("row 3", "coordinated_on")]
    assert "not known" not in import_file(client, data).text
    assert [
        (cell.reference, timezone.localdate(cell.since)) for cell in RegisteredCell.objects.order_by("ref")
    ] == [
        ("Old 7", date(2020, 2, 1)),
        ("4-1/123", date(2023, 5, 4)),
    ]


def test_a_notice_file_can_be_imported(client):
    assert "Cells imported: 3" in import_file(client, (DATA / "foreign-notice.txt").read_bytes()).text


@pytest.mark.parametrize(
    ("standing", "on", "cause"),
    [
        (Standing.WAITING, "2023-05-04", "still open"),
        (Standing.AGREED, "2023-05-04", "coordinated since"),
        (Standing.NOT_REQUIRED, "2999-05-04", "in the future"),
    ],
)
def test_an_import_that_contradicts_the_register_stores_nothing(client, lva, standing, on, cause):
    enter(lva, LOUD, standing)
    assert cause in import_file(client, table_of(QUIET, LOUD), on=on).text
    assert HistoryEntry.objects.count() == 1
