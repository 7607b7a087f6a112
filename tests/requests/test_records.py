import hashlib
import io
import json
import zipfile
from datetime import date

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from coordination.cases import evidence, timeline
from coordination.parties.models import Role
from coordination.requests import report
from tests.people import make_user
from tests.requests.office import letter, on_day


def unpacked(case, party):
    archive = zipfile.ZipFile(io.BytesIO(evidence.bundle(case, party, on_day(70))))
    return {name: archive.read(name) for name in archive.namelist()}


def test_the_evidence_holds_every_message_as_exchanged_with_checksums(office, case):
    office.go_to(10)
    reply = letter("LVA-2027-0001", files={"../../otsus ä.pdf": b"%PDF signed"})
    office.record(case, message=office.receive(reply), A="refused")
    timeline.add_note(case, "A private thought.", **office.acting)
    office.sweep(45)
    office.sweep(66)
    files = unpacked(case, office.party)
    assert [name for name in files if name.endswith(".eml")] == [
        "messages/001-2027-01-11-request-from-LVA.eml",
        "messages/002-2027-01-21-received.eml",
        "messages/003-2027-02-25-reminder-from-LVA.eml",
        "messages/004-2027-03-18-notice-from-LVA.eml",
    ]
    assert files["messages/002-2027-01-21-received.eml"] == reply
    assert files["messages/002-2027-01-21-received/1-otsus_a.pdf"] == b"%PDF signed"
    listed = dict(line.split("  ")[::-1] for line in files.pop("SHA256SUMS").decode().splitlines())
    assert listed == {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
    result = json.loads(files["calculations/001-round-1-A.json"])["result"]
    assert result["border"]["worst"]["field_dbuv_m"] == pytest.approx(101.20, abs=0.1)
    assert files["calculations/001-round-1-A.pdf"].startswith(b"%PDF")
    text = " ".join(page.extract_text() for page in PdfReader(io.BytesIO(files["LVA-2027-0001.pdf"])).pages)
    assert all(words in text for words in ("Refused", "Coordinated by silence", "18 Mar 2027, 00:00"))
    assert "private thought" not in text


def test_the_other_partys_evidence_holds_none_of_our_mail(office, hosted_est):
    case = office.submit("A")
    office.receive(letter("LVA-2027-0001", "For Latvia's eyes."))
    assert not any("received" in name for name in unpacked(case, hosted_est))


@pytest.fixture
def year(office, case):
    office.go_to(10)
    office.record(case, A="agreed")
    theirs = office.take_request("E", "F", "G")
    office.go_to(14)
    office.answer(theirs, E="refused")
    office.sweep()
    office.go_to(40)
    office.answer(theirs, F="agreed")
    office.sweep()
    office.sweep(66)
    office.record(case, B="refused")  # late


def test_the_report_counts_each_direction(year, lva, est):
    ours, theirs = (report.figures(party, date(2027, 1, 1), date(2027, 12, 31)) for party in (lva, est))
    assert (ours.requests, ours.days_to_reply, ours.silent_requests, ours.late_replies) == (1, [10], 1, 1)
    assert ours.statuses == {"agreed": 1, "coordinated_by_silence": 1}
    assert (theirs.statuses, theirs.days_to_reply) == ({"refused": 1, "agreed": 1, "waiting": 1}, [4, 30])


@pytest.mark.parametrize(("first", "last", "requests"), [(11, 11, 1), (1, 10, 0), (12, 31, 0)])
def test_a_request_belongs_to_the_period_of_its_receipt(case, lva, first, last, requests):
    assert report.figures(lva, date(2027, 1, first), date(2027, 1, last)).requests == requests


def test_the_report_downloads_as_a_workbook(year, lva, as_user):
    client = as_user(make_user(lva, Role.VIEWER))
    rows = list(load_workbook(io.BytesIO(client.get("/report/?xlsx=1").content)).active.values)
    assert ("Days to reply", "Median", 10, 17) in rows
    assert "ends before it begins" in client.get("/report/?first=2027-02-01&last=2027-01-01").text
