from datetime import date

import pytest
from django.core.exceptions import ValidationError

from coordination.cases.arrival import Arrival
from coordination.formats import itu
from coordination.formats.annex3 import sheet
from coordination.formats.exchange import Action, Entry, Submission
from coordination.formats.reply.answer import read_answer
from coordination.register.models import RegisteredCell
from coordination.requests import todo
from coordination.requests.decisions import Decision, suggested
from coordination.requests.incoming import cell_matching, entering, notices
from coordination.requests.models import Request
from coordination.requests.outgoing import withdrawal
from tests.replay import replayed
from tests.requests.office import (
    OURS,
    THEIRS,
    body,
    estonian,
    events,
    failure_report,
    keys,
    letter,
    notice,
    on_day,
    shown,
    statuses,
)
from tests.samples import DATA

FOREIGN = (DATA / "foreign-notice.txt").read_bytes()


@pytest.fixture
@replayed
def case(office):
    return office.take_request("A", "B")


def to_them(office):
    return [message["X-Coordination-Kind"] for message in office.left if THEIRS in message["To"]]


def test_a_notice_from_the_neighbour_opens_a_request_dated_at_its_arrival_and_is_acknowledged_once(office):
    office.go_to(3)
    raw = letter("Uued tugijaamad", files={"notice.txt": FOREIGN})
    message = office.receive(raw, arrived=on_day(1, "23:30"))
    office.receive(raw)
    office.sweep()
    case = Request.objects.get()
    assert (shown(case)["from"], shown(case)["received_on"]) == ("EST", "2027-01-12")
    assert list(statuses(case)) == ["EE-0412/1", "EE-0412/2", "EE-0413"]
    [acknowledgement] = office.sent("acknowledgement")
    assert acknowledgement["In-Reply-To"] == message.message_id
    assert acknowledgement["Auto-Submitted"]
    assert "12 Jan 2027" in body(acknowledgement)


def test_a_strangers_notice_opens_nothing(office):
    assert office.receive(letter(sender="x@elsewhere.example", files={"n.txt": FOREIGN})).state == "queued"
    assert not Request.objects.exists()


def test_the_same_cells_in_several_attachments_count_once(office):
    listed = Submission(
        entries=(Entry(ref="A", cell=estonian("A")),), sender="EST", reference="EST-2027-0042"
    )
    attached = {
        "a.txt": itu.write_text(listed),
        "a.xml": itu.write_xml(listed),
        "a.xlsx": sheet.write_xlsx(listed),
    }
    office.receive(letter(files=attached))
    case = Request.objects.get()
    assert (case.reference, statuses(case)) == ("EST-2027-0042", {"A": "waiting"})


def test_their_notice_attached_again_to_a_reminder_opens_nothing(office):
    office.receive(letter(files={"n.txt": FOREIGN}))
    office.sweep(45)
    message = office.receive(letter("Meeldetuletus", files={"again.txt": FOREIGN}))
    office.sweep()
    case = Request.objects.get()
    assert (case.rounds.count(), shown(case)["received_on"], shown(case)["held"]) == (1, "2027-01-11", False)
    assert message.filings.get().case_id == case.pk
    assert to_them(office) == ["acknowledgement"]


def test_a_new_request_sent_in_an_old_thread_is_a_new_request(office, case):
    office.receive(letter(answering=case.rounds.get().message, files={"n.txt": notice(estonian("C"))}))
    assert [list(statuses(each)) for each in Request.objects.order_by("pk")] == [["A", "B"], ["C"]]


def test_a_request_that_cannot_be_read_is_urgent(office):
    message = office.receive(letter(files={"n.txt": FOREIGN[:-60]}))
    [task] = todo.tasks(office.party, on_day(0))
    assert (message.state, task.urgent, "clock is running" in task.title) == ("queued", True, True)
    assert "n.txt" in str(message.unmatched.reason)


def test_a_modify_notice_starts_a_new_round_for_its_cell(office, case):
    office.go_to(10)
    changed = Entry(ref="A-new", cell=estonian("A-new", eirp_dbw=40), action=Action.MODIFY, target_ref="A")
    office.receive(letter(files={"n.txt": notice(changed)}))
    office.receive(letter("Reminder", files={"old.txt": notice(estonian("A"), estonian("B"))}))
    assert [(c["ref"], c["round"], c["received_on"]) for c in shown(case)["cells"]] == [
        ("A", 2, "2027-01-21"),
        ("B", 1, "2027-01-11"),
    ]
    assert case.cells().get(ref="A").previous.submitted.cell.eirp_dbw == 45


def test_rounds_that_arrive_out_of_order_end_with_the_later_one(office):
    for number, power in ((2, 40), (1, 45)):
        attached = notice(estonian("A", eirp_dbw=power), reference="EST-2027-0007", round=number)
        office.receive(letter(files={"n.txt": attached}))
    assert Request.objects.get().cells().get().submitted.cell.eirp_dbw == 40


def test_a_withdraw_notice_finds_its_cells_and_an_officer_confirms_it(office):
    office.receive(letter(files={"n.txt": FOREIGN}))
    case = Request.objects.get()
    removal = Entry(ref="EE-0412", cell=None, action=Action.WITHDRAW, target_ref="EE-0412")
    message = office.receive(letter("Tühistamine", files={"w.txt": notice(removal)}))
    assert set(statuses(case).values()) == {"waiting"}
    assert message.filings.get().case_id == case.pk
    named = cell_matching.removal_targets(notices.in_message(message, case.sender), case.sender)
    withdrawal.record(case, [cell.pk for cell in named], message=message, **office.acting)
    assert list(statuses(case).values()) == ["withdrawn", "withdrawn", "waiting"]


def test_a_suppressed_cell_goes_out_of_service_and_its_agreement_stays_on_record(office, case):
    office.answer(case, A="agreed")
    office.sweep()
    withdrawal.record(case, keys(case, "A"), out_of_service=keys(case, "A"), **office.acting)
    office.sweep(66)
    assert (statuses(case)["A"], RegisteredCell.objects.get(ref="A").standing) == ("agreed", "out_of_service")


def test_staff_are_warned_14_7_and_1_days_before_days_45_and_65(office, case):
    for day in range(1, 70):
        office.sweep(day)
    assert [(event.at - on_day(0)).days for event in events(case, "warning")] == [31, 38, 44, 51, 58, 64]
    assert set(statuses(case).values()) == {"coordinated_by_silence"}
    assert to_them(office) == ["acknowledgement"]  # the reminder and the notice are the requester's business


def test_after_downtime_staff_are_warned_only_once(office, case):
    office.sweep(52)
    office.sweep(53)
    assert len(events(case, "warning")) == 1


def test_no_hold_applies_to_a_request_to_us(office, case):
    office.receive(letter(answering=case.rounds.get().message))
    office.sweep(66)
    assert set(statuses(case).values()) == {"coordinated_by_silence"}


def test_our_reply_stops_the_clock_only_once_it_has_left(office, case):
    office.server_up = False
    office.answer(case, A="refused", B="agreed")
    office.sweep(31)
    assert set(statuses(case).values()) == {"waiting"}
    assert any("silence is consent" in str(event.text) for event in events(case, "warning"))
    office.server_up = True
    office.sweep(32)
    assert statuses(case) == {"A": "refused", "B": "agreed"}
    [reply] = office.sent("reply")
    assert (reply["In-Reply-To"], reply["Auto-Submitted"]) == (case.rounds.get().message.message_id, None)
    answer = read_answer(next(reply.iter_attachments()).get_content())
    assert [(c.ref, c.outcome) for c in answer.cells] == [("A", "refused"), ("B", "agreed")]


def test_a_reply_that_leaves_after_day_65_is_late(office, case):
    office.server_up = False
    office.answer(case, A="refused")
    office.sweep(65)
    office.server_up = True
    office.sweep(66)
    assert statuses(case)["A"] == "coordinated_by_silence"
    assert len(events(case, "late")) == 1


def test_our_timely_reply_by_other_means_undoes_the_mark(office, case):
    office.sweep(67)
    office.record(case, date(2027, 2, 10), A="refused")
    office.sweep()
    assert statuses(case) == {"A": "refused", "B": "coordinated_by_silence"}
    assert to_them(office) == ["acknowledgement"]


@pytest.mark.parametrize("sender", [THEIRS, OURS])
def test_a_partys_message_that_matches_nothing_is_urgent(office, sender):
    office.receive(letter("Coordination request", sender=sender, files={"annex-3.pdf": b"%PDF-1.4"}))
    assert [task.urgent for task in todo.tasks(office.party, on_day(0))] == [True]


def test_a_bounce_of_our_reply_starts_the_clock_and_the_warnings_again(office, case):
    sent = office.answer(case, A="refused", B="refused")
    office.sweep(1)
    office.receive(failure_report(sent))
    office.sweep(31)
    assert set(statuses(case).values()) == {"waiting"}
    assert len(events(case, "warning")) == 2


def test_their_answer_to_our_question_starts_a_new_round(office, case):
    office.answer(case, A="question")
    office.sweep()
    office.go_to(20)
    message = office.receive(letter(answering=case.rounds.get().message, text="It is synchronised."))
    arrival = Arrival(sender=case.sender, on=date(2027, 1, 31), message=message, by=office.officer)
    entering.restart(case, keys(case, "A"), arrival, now=on_day(20))
    assert [(c["status"], c["round"], c["last_day"]) for c in shown(case)["cells"]] == [
        ("waiting", 2, "2027-04-06"),
        ("waiting", 1, "2027-03-17"),
    ]


def test_a_letter_is_entered_once_and_is_found_by_their_reference(office, est):
    listed = entering.notices_of(Submission(entries=(Entry(ref="A", cell=estonian("A")),)), est)
    arrival = Arrival(sender=est, on=date(2027, 1, 4), by=office.officer)
    case = entering.enter(listed, arrival, their_reference="17-5/27/0123", now=on_day(0)).request
    with pytest.raises(ValidationError, match="already waiting"):
        entering.enter(listed, arrival, now=on_day(0))
    assert shown(case)["last_day"] == "2027-03-10"
    assert office.receive(letter("Meie kiri 17-5/27/0123")).filings.get().case_id == case.pk


def test_a_reply_attachment_fills_in_the_form_and_decides_nothing(office):
    case = office.submit("A", "B")
    office.sweep()
    cells = '[{"ref": "A", "round": 1, "outcome": "agreed"}, {"ref": "B", "round": 7, "outcome": "agreed"}]'
    attached = f'{{"reference": "LVA-2027-0001", "cells": {cells}}}'.encode()
    message = office.receive(letter("LVA-2027-0001", files={"reply.json": attached}))
    assert suggested(case, message) == ({keys(case, "A")[0]: Decision("agreed")}, ["B"])
    assert set(statuses(case).values()) == {"waiting"}
