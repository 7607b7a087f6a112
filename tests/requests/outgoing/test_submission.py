from dataclasses import replace
from datetime import datetime

import pytest
from django.core.exceptions import ValidationError

from coordination.arrangement.check import Context
from coordination.assessments.models import StoredAssessment
from coordination.drafts import services as drafts
from coordination.drafts.models import Draft
from coordination.formats.exchange import Entry
from coordination.formats.reader import read_cells
from coordination.mail.models import Outgoing
from coordination.register.models import RegisteredCell
from coordination.requests import files
from coordination.requests.models import Request
from coordination.requests.outgoing import submission, withdrawal
from tests.requests.office import RIGA, THEIRS, body, events, keys, shown, statuses
from tests.samples import cell

QUIET = cell(ref="QUIET", eirp_dbw=20)
FOREIGN_PCI = cell(ref="PCI", eirp_dbw=30, pci=(200,))  # 86.2 at the border: between 74.01 and 92.01


def standings(party):
    return dict(RegisteredCell.objects.filter(party=party).values_list("ref", "standing"))


def test_a_request_carries_only_the_cells_that_need_coordination(office):
    case = office.submit("A", QUIET)
    assert statuses(case) == {"A": "waiting"}
    assert standings("LVA") == {"A": "waiting", "QUIET": "not_required"}
    assert b"QUIET" not in files.export(case.rounds.get(), "itu").data


def test_no_request_is_made_when_no_cell_needs_one(office):
    assert office.submit(QUIET) is None
    assert not Outgoing.objects.exists()


def test_a_pci_violation_stores_nothing_until_a_reason_is_given(office):
    with pytest.raises(ValidationError, match="PCI"):
        office.submit("A", FOREIGN_PCI)
    assert [model.objects.count() for model in (Draft, StoredAssessment, Request)] == [0, 0, 0]
    case = office.submit("A", FOREIGN_PCI, reason="The operators have agreed on it.")
    assert list(statuses(case)) == ["A", "PCI"]
    assert events(case, "reason")[0].reason == "The operators have agreed on it."


def test_references_are_numbered_by_party_and_year(office):
    references = [
        office.submit("A").reference,
        office.take_request("E").reference,
        office.submit("B").reference,
    ]
    office.clock.move_to(datetime(2028, 1, 1, 0, 30, tzinfo=RIGA))  # still 2027 in UTC
    references.append(office.submit("C").reference)
    assert references == ["LVA-2027-0001", "EST-2027-0001", "LVA-2027-0002", "LVA-2028-0001"]


def test_a_double_click_sends_once(office):
    draft = drafts.create(office.party, [Entry(ref="A", cell=cell(ref="A"))], name="a", **office.acting)
    stale_copy = Draft.objects.get(pk=draft.pk)
    assert submission.submit(draft, **office.acting) == submission.submit(stale_copy, **office.acting)
    assert Outgoing.objects.count() == 1


def test_the_request_leaves_with_its_four_files(office, case):
    [message] = office.sent("request")
    assert (message["To"], message["Auto-Submitted"]) == (THEIRS, None)
    assert "LVA-2027-0001" in message["Subject"]
    attached = {part.get_filename(): part.get_payload(decode=True) for part in message.iter_attachments()}
    exported = [files.export(case.rounds.get(), form) for form in ("itu", "itu-xml", "xlsx", "pdf")]
    assert attached == {file.name: file.data for file in exported}


@pytest.mark.parametrize("form", ["itu", "itu-xml", "xlsx"])
def test_a_request_file_reads_back_to_the_same_cells(case, form):
    read = read_cells(files.export(case.rounds.get(), form).data, context=Context())
    assert [entry.cell for entry in read.entries] == [cell(ref="A"), cell(ref="B")]
    assert read.entries[0].stated.border_dbuv_m == pytest.approx(101.20, abs=0.1)


def test_a_request_to_a_party_without_an_address_stores_nothing(office, est):
    est.addresses = []
    est.save()
    with pytest.raises(ValidationError, match="no e-mail address"):
        office.submit("A")
    assert (Request.objects.count(), RegisteredCell.objects.count()) == (0, 0)


def test_an_amended_cell_starts_a_new_round_and_the_others_keep_their_clock(office, case):
    office.go_to(10)
    office.record(case, A="question")
    office.go_to(20)
    draft = submission.start_amendment(case, keys(case, "A"), **office.acting)
    drafts.replace_cell(draft, "A", replace(cell(ref="A"), eirp_dbw=42), **office.acting)
    submission.submit(draft, note="We have lowered the power.", **office.acting)
    office.sweep()
    now = shown(case)
    assert [(c["ref"], c["status"], c["round"], c["last_day"]) for c in now["cells"]] == [
        ("A", "waiting", 2, "2027-04-06"),
        ("B", "waiting", 1, "2027-03-17"),
    ]
    assert now["last_day"] == "2027-03-17"
    first, second = office.sent("request")
    assert second["In-Reply-To"] == first["Message-ID"]
    assert "We have lowered the power." in body(second)
    assert b"t_action=MODIFY" in files.export(case.rounds.last(), "itu").data
    assert case.rounds.first().cells.get(ref="A").status == "question"
    office.sweep(66)
    assert statuses(case) == {"A": "waiting", "B": "coordinated_by_silence"}
    assert shown(case)["last_day"] == "2027-04-06"


def test_a_withdrawn_cell_is_never_coordinated(office, case):
    withdrawal.withdraw(case, keys(case, "A"), **office.acting)
    office.sweep(45)
    office.sweep(66)
    assert statuses(case) == standings("LVA") == {"A": "withdrawn", "B": "coordinated_by_silence"}
    [attached] = office.sent("withdrawal")[0].iter_attachments()
    assert b"t_action=WITHDRAW" in attached.get_payload(decode=True)
    assert "  A (" not in body(office.sent("reminder")[0])


def test_a_request_withdrawn_before_it_left_never_leaves(office):
    case = office.submit("A")
    assert withdrawal.withdraw(case, keys(case, "A"), **office.acting) is None
    office.sweep()
    assert office.left == []
