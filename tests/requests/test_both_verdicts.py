"""A cell that is sent for its PCI alone says so to whoever decides, and its private reason stays private."""

import io
import zipfile

import pytest
from django.urls import reverse
from openpyxl import load_workbook

from coordination.cases import evidence
from coordination.parties.models import Role
from coordination.requests import files, replies
from tests.drafts.lists import WRONG_PCI
from tests.people import make_user
from tests.requests.office import body, decisions, estonian, keys, letter, notice, on_day
from tests.workbench.making import pdf_text

VIOLATION = "PCI 200 is not preferential to Latvia"
REASON = "The operator has a confidential deal."


def words(text):
    return " ".join(text.split())


@pytest.fixture
def sent(office):
    return office.submit(WRONG_PCI, reason=REASON)


def test_every_letter_about_the_cell_names_the_violation(office, sent):
    for day in (0, 45, 66):
        office.sweep(day)
    for kind in ("request", "reminder", "notice"):
        [message] = office.sent(kind)
        assert VIOLATION in body(message)
        assert REASON not in body(message)


def test_the_summary_of_the_pdf_and_the_sheet_name_the_violation(sent):
    round = sent.rounds.get()
    summary = (
        words(pdf_text(files.export(round, "pdf").data)).partition("Annex 3 of")[2].partition("WGS 84.")[0]
    )
    assert "Within item 2.3" in summary
    assert "PCI violation" in summary
    assert VIOLATION in summary
    *_heading, row = load_workbook(io.BytesIO(files.export(round, "xlsx").data)).active.values
    assert any(str(value).startswith("PCI violation") for value in row)


def test_both_parties_see_the_violation_on_every_page(hosted_est, office, as_user):
    case = office.submit(WRONG_PCI, reason=REASON)
    estonian_officer = make_user(hosted_est, Role.OFFICER)
    pages = [
        reverse("requests:list"),
        reverse("register:list"),
        case.get_absolute_url(),
        reverse("requests:cell", args=[case.reference, *keys(case, WRONG_PCI.ref)]),
    ]
    to_answer = [reverse(f"requests:{name}", args=[case.reference]) for name in ("answer", "nearby")]
    for user, urls in ((office.officer, pages), (estonian_officer, pages + to_answer)):
        client = as_user(user)
        assert [url for url in urls if "PCI violation" not in client.get(url).text] == []
    assert REASON not in client.get(case.get_absolute_url()).text
    replies.answer(case, decisions(case, **{WRONG_PCI.ref: "agreed"}), by=estonian_officer, now=on_day(0))
    office.sweep()
    assert VIOLATION in body(office.sent("reply")[0])


def test_the_answer_form_shows_our_own_finding_on_a_request_by_mail(office, as_user):
    message = office.receive(letter(files={"n.txt": notice(estonian("A", pci=(12,), eirp_dbw=30))}))
    page = (
        as_user(office.officer)
        .get(reverse("requests:answer", args=[message.filings.get().case.reference]))
        .text
    )
    assert "Within item 2.3" in page
    assert "PCI 12 is not preferential to Estonia" in page


def test_the_evidence_names_the_violation_and_leaves_out_the_private_reason(office, sent, as_user):
    assert REASON in as_user(office.officer).get(sent.get_absolute_url()).text
    office.sweep()
    archive = zipfile.ZipFile(io.BytesIO(evidence.bundle(sent, office.party, on_day(1))))
    texts = {
        name: words(pdf_text(data) if name.endswith(".pdf") else data.decode("latin-1"))
        for name in archive.namelist()
        if (data := archive.read(name))
    }
    assert VIOLATION in texts[f"{sent}.pdf"]
    assert [name for name, text in texts.items() if "confidential" in text] == []
