import pytest
import time_machine
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from coordination.operators.models import OperatorArrangement
from coordination.parties.models import Role
from coordination.register.lapses import reassessment
from tests.operators.agreements import NOW, agree, at, enter, give_right, on, register
from tests.people import make_user
from tests.samples import cell


@pytest.fixture(autouse=True)
def _today():
    with time_machine.travel(NOW):
        yield


def typed(operators, **changes):
    values = {"name": "<b>Valka</b>", "starts_on": "2027-01-11", "border_dbuv_m": 90, "inner_dbuv_m": 65}
    values |= {"edition": 1, "document": SimpleUploadedFile("līgums.edoc", b"PK\0signed")}
    for n, operator in enumerate(operators):
        values |= {f"share{n}-operator": operator.pk, f"share{n}-low_mhz": 3400, f"share{n}-high_mhz": 3500}
    return values | changes


def test_officer_enters_an_arrangement_whose_document_comes_back_whole(both, officer, as_user):
    client = as_user(officer)
    page = client.post(reverse("operators:enter"), typed(both), follow=True).text
    assert "&lt;b&gt;Valka" in page
    assert "Example Mobile LV holds no exclusive right over 3400–3500 MHz." in page
    saved = client.get(reverse("operators:document", args=[OperatorArrangement.objects.get().pk]))
    assert (saved.content, saved["Content-Disposition"][:10]) == (b"PK\0signed", "attachment")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"share1-high_mhz": ""}, "This field is required"),
        ({"share1-high_mhz": "3.5"}, "must lie in 3400–3800 MHz"),
        ({"border_dbuv_m": "nan"}, "Enter a number"),
        ({"inner_dbuv_m": 91}, "above the level at the border"),
        ({"ends_on": "9999-12-31"}, "Check the year"),
        ({"document": ""}, "This field is required"),
        ({"name": "\u200b"}, "Give it a name"),
    ],
)
def test_faulty_arrangement_is_explained_and_not_stored(both, officer, as_user, change, words):
    assert words in as_user(officer).post(reverse("operators:enter"), typed(both, **change)).text
    assert not OperatorArrangement.objects.exists()


def test_emptied_row_takes_its_operator_out(both, officer, as_user):
    client = as_user(officer)
    third = {"share2-operator": both[0].pk, "share2-low_mhz": 3600, "share2-high_mhz": 3700}
    client.post(reverse("operators:enter"), typed(both, **third))
    arrangement = OperatorArrangement.objects.get()
    assert arrangement.participants.count() == 3
    client.post(reverse("operators:correct", args=[arrangement.pk]), typed(both, document=""))
    assert arrangement.participants.count() == 2


def test_second_officer_to_change_a_right_is_told(latvian, officer, as_user):
    client, right = as_user(officer), give_right(latvian)
    url = reverse("operators:right", args=[latvian.pk, right.pk])
    values = {
        "low_mhz": 3400,
        "starts_on": "2025-01-01",
        "seen": client.get(url).context["form"]["seen"].value(),
    }
    assert client.post(url, values | {"high_mhz": 3450}).status_code == 302
    assert "Someone else has just changed" in client.post(url, values | {"high_mhz": 3600}).text


def test_other_hosted_party_reads_rights_but_changes_nothing_and_sees_no_cell(
    hosted_est, licensed, lva, as_user
):
    arrangement, latvian = agree(licensed, ends_on=on("2027-01-11")), licensed[0]
    register(lva, cell(ref="PRIVATE"))
    reassessment.review(at("2027-01-12"))
    client = as_user(make_user(hosted_est, Role.OFFICER))
    assert "PRIVATE" not in client.get(arrangement.get_absolute_url()).text
    page = client.get(latvian.get_absolute_url()).text
    assert "3400–3500 MHz" in page
    assert "has no cell under its names" in page
    right = latvian.rights.get()
    routes = {"rename": [], "remove": [], "add_right": [], "right": [right.pk], "remove_right": [right.pk]}
    urls = [reverse(f"operators:{name}", args=[latvian.pk, *more]) for name, more in routes.items()]
    urls.append(reverse("operators:consent", args=[arrangement.pk, "LVA"]))
    assert {client.post(url).status_code for url in urls} == {404}


def test_viewer_is_offered_no_action(licensed, lva, as_user):
    client = as_user(make_user(lva, Role.VIEWER))
    for url in (
        reverse("operators:list"),
        enter(licensed).get_absolute_url(),
        licensed[0].get_absolute_url(),
    ):
        assert 'class="button' not in client.get(url).text


def test_list_makes_as_many_queries_for_many_arrangements_as_for_one(licensed, officer, as_user):
    client, counts = as_user(officer), []
    for names in ("A", "BCD"):
        for name in names:
            agree(licensed, name=name)
        with CaptureQueriesContext(connection) as queries:
            client.get(reverse("operators:list"))
        counts.append(len(queries))
    assert counts[1] <= counts[0]
