"""What an operators' arrangement does to requests."""

import io
from email import message_from_bytes, policy

import openpyxl

from coordination.drafts import services as drafts
from coordination.formats.exchange import Entry, Submission
from coordination.mail.models import Outgoing
from coordination.operators import todo
from coordination.register.lapses import reassessment
from coordination.register.lapses import todo as lapses_todo
from coordination.requests.outgoing import submission
from tests.operators.agreements import NOW, agree, at, on, standings
from tests.samples import cell


def send(party, each, now):
    listed = Submission(entries=(Entry(ref=each.ref, cell=each),))
    return submission.submit_cells(party, listed, name="cells.csv", by=None, now=now)


def test_request_names_the_arrangement_whose_level_a_cell_exceeds(licensed, lva):
    agree(licensed, border_dbuv_m=85)
    send(lva, cell(), NOW)
    mail = message_from_bytes(bytes(Outgoing.objects.get(kind="request").raw), policy=policy.default)
    (sheet,) = (part for part in mail.iter_attachments() if part.get_filename().endswith(".xlsx"))
    book = openpyxl.load_workbook(io.BytesIO(sheet.get_content()))
    assert any("Valka–Valga" in str(value) for page in book for row in page.values for value in row)


def test_cell_that_a_lapse_exposed_is_sent_though_it_is_unchanged(licensed, lva):
    agree(licensed, ends_on=on("2027-01-31"))
    assert send(lva, cell(), NOW) is None
    reassessment.review(at("2027-02-01"))
    assert send(lva, cell(), at("2027-02-01"))
    assert (
        standings(lva),
        [*lapses_todo.tasks(lva, at("2027-02-01")), *todo.tasks(lva, at("2027-02-01"))],
    ) == ({"LV-VALKA-1": "waiting"}, [])


def test_draft_that_was_checked_before_a_lapse_is_sent_by_item_2_3(licensed, lva):
    agree(licensed, ends_on=on("2027-01-31"))
    draft = drafts.create(lva, [Entry(ref="LV-VALKA-1", cell=cell())], name="cells.csv", by=None, now=NOW)
    submission.submit(draft, by=None, now=at("2027-02-01", "00:00"))
    assert standings(lva) == {"LV-VALKA-1": "waiting"}
