import io
import re
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from coordination.cases import evidence
from coordination.interference.models import Complaint, Draft
from coordination.mail.models import Incoming
from coordination.parties.models import Role
from tests.interference.complaints import draft, register, report, stage
from tests.people import make_user
from tests.readings import in_town, table
from tests.requests.office import estonian, letter
from tests.samples import cell


@pytest.fixture
def client(office, as_user):
    return as_user(office.officer)


def url(name, *args):
    return reverse(f"interference:{name}", args=args)


def confirm(client, address, **values):
    preview = client.post(address, values).text
    digest = re.search(r'name="previewed" value="(\w+)"', preview)[1]
    return client.post(address, values | {"previewed": digest, "send": ""})


def test_a_draft_is_private_even_when_both_parties_are_hosted(office, estonian_officer, as_user):
    prepared, theirs = draft(office.officer, nature="Secret so far"), as_user(estonian_officer)
    for name in ("complaint", "particulars", "add_reading", "upload_readings", "send", "discard"):
        assert theirs.get(url(name, prepared.reference)).status_code == 404
    for name in ("remove_reading", "name_source"):
        assert theirs.post(url(name, prepared.reference)).status_code == 404
    assert theirs.get(url("file", prepared.reference, "pdf")).status_code == 404
    assert "Secret so far" not in theirs.get(url("list")).text
    assert "draft complaint" not in theirs.get("/").text


def test_a_partys_ranking_is_its_own(office, estonian_officer, client, as_user):
    register(estonian_officer.party, estonian("EE-private"))
    page = report(office.officer).get_absolute_url()
    assert "EE-private" in as_user(estonian_officer).get(page).text
    assert "EE-private" not in client.get(page).text


def test_a_viewer_reads_and_is_offered_nothing(office, complaint, as_user):
    register(office.party, estonian("EE-1"))
    viewer, prepared = as_user(make_user(office.party, Role.VIEWER)), draft(office.officer)
    for address in (url("list"), complaint.get_absolute_url(), prepared.get_absolute_url()):
        main = viewer.get(address).text.partition("<main")[2]
        offered = re.findall(r'class="button[^"]*" href="([^"]*)"', main)
        assert all(viewer.get(each).status_code == 200 for each in offered)
        assert 'method="post"' not in main
    assert viewer.post(url("take", complaint.reference, "close")).status_code == 403


def test_a_table_with_errors_stores_nothing_and_keeps_what_was_typed(client):
    file = SimpleUploadedFile("r.csv", table(in_town()) + b"26.02,57.77,3,80\n")
    page = client.post(
        url("start"), {"nature": "Crackle", "frequency_mhz": "3.45", "victim": "X", "table": file}
    )
    assert set(page.context["form"].errors) == {"__all__", "frequency_mhz", "victim"}
    assert "row 5" in page.text
    assert "Crackle" in page.text
    assert not Draft.objects.exists()


def test_a_persons_text_stays_text(office, client):
    register(office.party, cell(site="<i>site</i>"), estonian("<i>ref</i>"))
    client.post(
        url("start"),
        {
            "nature": "<i>noise</i>",
            "victim": "lv-valka-1",
            "table": SimpleUploadedFile("r.csv", table(in_town())),
        },
    )
    prepared = Draft.objects.get()
    for address in (url("list"), prepared.get_absolute_url(), url("particulars", prepared.reference)):
        text = client.get(address).text
        assert "&lt;i&gt;" in text
        assert "<i>" not in text


def test_removing_a_reading_from_an_old_page_removes_nothing(office, client):
    prepared = draft(office.officer)
    for _click in range(2):
        page = client.post(url("remove_reading", prepared.reference), {"number": 1, "seen": 0}, follow=True)
    assert "was changed after you opened" in page.text
    assert Draft.objects.get().judgement.readings == in_town()[1:]


def test_a_preview_sends_nothing_and_a_double_click_sends_once(office, client):
    address = url("send", draft(office.officer).reference)
    assert "Report of harmful interference LVA-2027-C001" in client.post(address, {"seen": 0}).text
    assert not Complaint.objects.exists()
    first = confirm(client, address, seen=0)
    assert (
        client.post(address, {"seen": 0, "send": ""}).url
        == first.url
        == Complaint.objects.get().get_absolute_url()
    )


def test_a_draft_can_be_deleted(office, client):
    address = url("discard", draft(office.officer).reference)
    assert "Delete the draft?" in client.get(address).text
    client.post(address)
    assert not Draft.objects.exists()


def test_a_complaint_from_outlook_is_entered_once_with_the_readings_it_carries(office, client):
    register(office.party, cell())
    files = {"mõõtmised.csv": table(in_town()), "notes.txt": b"Not a table"}
    message = office.receive(letter("Häired Valgas", "Terminals lose service.", files=files))
    address = f"{url('enter')}?message={message.pk}"
    assert "Terminals lose service." in client.get(address).text
    values = {"received_on": "2027-01-11", "their_reference": "17-6/27/114", "frequency_mhz": "3450"}
    page = client.post(address, values, follow=True)
    assert "Likely sources among our cells" in page.text
    assert "LV-VALKA-1" in page.text
    assert "entered as EST-2027-C001" in client.post(address, values | {"their_reference": ""}).text
    case = Complaint.objects.get()
    assert (case.median_dbuv_m, Incoming.objects.get().state) == (84, "filed")
    assert "Acknowledge the complaint EST-2027-C001" in client.get("/").text

    confirm(client, url("take", case.reference, "acknowledge"), seen=0)
    office.sweep()
    [sent] = office.sent("acknowledgement")
    assert (sent["In-Reply-To"], "17-6/27/114" in sent["Subject"]) == (message.message_id, True)

    closing = office.receive(letter("Re: 17-6/27/114", "All is well now."))
    record = f"{url('record', case.reference, 'close')}?message={closing.pk}"
    assert record in client.get(url("message", case.reference, closing.pk)).text
    assert "All is well now." in client.get(record).text
    client.post(record, {"seen": 1, "received_on": "2027-01-11"})
    assert stage(case) == "closed"


def test_the_neighbours_complaint_opens_without_readings_and_can_be_completed(client):
    page = client.post(url("enter"), {"received_on": "2027-01-11"}, follow=True)
    assert "Not admissible under item 3.4" in page.text
    assert "entered as EST-2027-C001" in client.post(url("enter"), {"received_on": "2027-01-11"}).text
    client.post(
        url("upload_readings", "EST-2027-C001"), {"table": SimpleUploadedFile("r.csv", table(in_town()))}
    )
    client.post(url("particulars", "EST-2027-C001"), {"seen": 1, "nature": "Noise", "pci": "12 13"})
    case = Complaint.objects.get()
    assert (case.admissible, case.emission.pci, case.stated) == (True, (12, 13), {"nature": "Noise"})
    with zipfile.ZipFile(io.BytesIO(evidence.bundle(case, case.recipient, timezone.now()))) as bundle:
        copies = [bundle.read(name).decode() for name in bundle.namelist() if "as-entered" in name]
    assert [("57.777060" in copy, "Noise" in copy) for copy in copies] == [
        (False, False),
        (True, False),
        (True, True),
    ]


def test_only_the_right_party_has_a_page_for_a_step(complaint, client):
    for name, step in (("take", "acknowledge"), ("record", "close"), ("take", "other")):
        assert client.get(url(name, complaint.reference, step)).status_code == 404
    assert client.get(url("particulars", complaint.reference)).status_code == 404


def test_the_list_makes_the_same_queries_however_long_it_is(office, client):
    counts = []
    for _more in range(2):
        report(office.officer), draft(office.officer)
        with CaptureQueriesContext(connection) as queries:
            client.get(url("list"), {"direction": "out", "stage": "reported", "q": "lva"})
        counts.append(len(queries))
    assert counts[0] == counts[1]
    assert "LVA-2027-C001" not in client.get(url("list"), {"direction": "in"}).text
