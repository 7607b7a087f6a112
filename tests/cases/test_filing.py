import pytest
from django.core.exceptions import ValidationError

from coordination.cases import triage
from coordination.cases.models import Filing
from coordination.mail import mailbox
from coordination.requests import files, todo
from coordination.requests.clock import releasing
from coordination.requests.models import Request
from tests.requests.office import OURS, THEIRS, events, letter, on_day, shown, statuses

STRANGER = "someone@elsewhere.example"
SILENT = {"A": "coordinated_by_silence", "B": "coordinated_by_silence"}
WAITING = {"A": "waiting", "B": "waiting"}


@pytest.fixture
def ours(case):
    return case.rounds.get().letter


def acknowledgement(ours, stated, **options):
    headers = {
        "X-Coordination-Kind": "acknowledgement",
        "X-Coordination-Received-On": stated,
        "Auto-Submitted": "auto-generated",
    }
    return letter(answering=ours, headers=headers, **options)


def test_a_persons_reply_holds_the_mark_until_it_is_classified(office, case, ours):
    office.go_to(65, "23:59")
    office.receive(letter(answering=ours))
    office.sweep(66)
    office.sweep(80)
    assert (statuses(case), shown(case)["held"]) == (WAITING, True)
    assert ["held" in str(event.text) for event in events(case, "warning")] == [True]
    triage.classify(Filing.objects.get(), "other", **office.acting)
    office.sweep()
    assert (statuses(case), shown(case)["held"]) == (SILENT, False)
    assert shown(case)["cells"][0]["decided_at"] == "2027-03-18T00:00:00+02:00"


def test_recording_a_partial_reply_ends_the_hold_for_the_other_cells(office, case, ours):
    office.record(case, message=office.receive(letter(answering=ours)), A="refused")
    office.sweep(66)
    assert statuses(case) == {"A": "refused", "B": "coordinated_by_silence"}


def test_a_message_that_arrives_after_day_65_holds_nothing_whatever_its_date(office, case, ours):
    office.go_to(66, "00:00")
    office.receive(letter(answering=ours, headers={"Date": "Mon, 01 Feb 2027 10:00:00 +0200"}))
    office.sweep()
    assert statuses(case) == SILENT


def test_out_of_office_message_does_not_stop_the_clock(office, case, ours):
    away = letter(
        "Automatic reply: LVA-2027-0001", answering=ours, headers={"Auto-Submitted": "auto-replied"}
    )
    assert office.receive(away).state == "filed"
    office.sweep(66)
    assert statuses(case) == SILENT


@pytest.mark.parametrize(
    "message",
    [
        {"subject": "Vastus: lva-2027-0001"},
        {"text": "Regarding your LVA–2027–0001, we object."},
        {"subject": "LVA-2027-0001", "sender": "COORDINATION@EST.Example"},
    ],
)
def test_the_neighbours_message_finds_its_case_by_reference(office, case, message):
    office.receive(letter(**message))
    assert shown(case)["held"]


def test_a_longer_number_is_another_reference(office, case):
    assert office.receive(letter("LVA-2027-00012")).state == "queued"


def test_a_message_that_names_two_cases_holds_both(office, case):
    other = office.submit("C")
    office.sweep()
    office.receive(letter("LVA-2027-0001 and LVA-2027-0002"))
    assert shown(case)["held"]
    assert shown(other)["held"]


def test_a_reply_in_one_thread_also_holds_a_running_request_that_it_names(office, case, ours):
    other, closed = office.submit("C"), office.submit("D")
    office.sweep()
    office.record(closed, D="agreed")
    message = office.receive(letter("We refuse LVA-2027-0002 too, unlike LVA-2027-0003", answering=ours))
    assert {filed.case_id for filed in message.filings.all()} == {case.pk, other.pk}
    assert (shown(case)["held"], shown(other)["held"]) == (True, True)


def test_a_strangers_message_holds_nothing_but_the_officer_is_warned(office, case):
    message = office.receive(letter("We refuse LVA-2027-0001", sender=STRANGER))
    office.sweep()
    assert (message.state, shown(case)["held"]) == ("queued", False)
    assert office.officer.email in office.left[-1]["To"]
    assert [task.urgent for task in todo.tasks(office.party, on_day(1))] == [True]
    triage.file_under(message, case, **office.acting)
    assert shown(case)["held"]


def test_a_stranger_in_our_thread_holds_the_mark(office, case, ours):
    office.receive(letter(sender=STRANGER, answering=ours))
    office.sweep(66)
    assert statuses(case) == WAITING


def test_the_requesters_own_mail_to_a_hosted_neighbour_holds_nothing(office, hosted_est):
    case = office.submit("A", "B")
    office.receive(
        letter("Any news of LVA-2027-0001?", sender=OURS).replace(
            b"To: " + OURS.encode(), b"To: " + THEIRS.encode()
        )
    )
    office.sweep(66)
    assert statuses(case) == SILENT


def test_a_dismissed_message_leaves_the_first_page_and_is_kept(office):
    message = office.receive(letter("Newsletter", sender=STRANGER))
    triage.dismiss(message, **office.acting)
    message.refresh_from_db()
    assert (message.state, todo.tasks(office.party, on_day(0))) == ("dismissed", [])


def test_our_own_notice_sent_back_with_a_refusal_opens_nothing(office, case):
    attached = {form: files.export(case.rounds.get(), form).data for form in ("itu", "xlsx")}
    office.receive(letter("Refusal of LVA-2027-0001", files=attached))
    assert Request.objects.count() == 1
    assert (statuses(case), shown(case)["held"]) == (WAITING, True)


def test_a_reply_holds_even_if_its_attachments_break_the_reader(office, case, ours, monkeypatch):
    monkeypatch.setattr("coordination.requests.incoming.notices.in_message", lambda *_: 1 / 0)
    assert office.receive(letter(answering=ours)).state == "queued"
    assert shown(case)["held"]


def test_the_mark_is_held_while_the_mailbox_is_unread_until_an_officer_releases_it(office, case, monkeypatch):
    monkeypatch.setattr(mailbox, "read_since", lambda moment: False)
    office.sweep(65)
    assert not shown(case)["held"]
    office.sweep(66)
    assert (statuses(case), shown(case)["held"]) == (WAITING, True)
    with pytest.raises(ValidationError):
        releasing.release_hold(case, reason=" ", **office.acting)
    releasing.release_hold(case, reason="I read the mailbox in Outlook.", **office.acting)
    assert statuses(case) == SILENT


def test_a_release_does_not_cover_a_later_message(office, case, ours):
    office.receive(letter(answering=ours))
    releasing.release_hold(case, reason="It is only a greeting.", **office.acting)
    assert not shown(case)["held"]
    office.receive(letter(answering=ours, text="We refuse."))
    assert shown(case)["held"]


@pytest.mark.parametrize(
    ("stated", "options", "received"),
    [
        ("2027-01-13", {}, "2027-01-13"),
        ("2027-01-14", {}, "2027-01-11"),  # after its own arrival
        ("2027-01-10", {}, "2027-01-11"),
        ("soon", {}, "2027-01-11"),
        ("2027-01-13", {"sender": STRANGER}, "2027-01-11"),
    ],
)
def test_an_acknowledgement_can_only_delay_day_0_up_to_its_own_arrival(
    office, case, ours, stated, options, received
):
    office.go_to(2)
    office.receive(acknowledgement(ours, stated, **options))
    office.sweep()
    assert shown(case)["received_on"] == received
    assert any("receipt has moved" in message["Subject"] for message in office.left) == (
        received != "2027-01-11"
    )
    assert office.sent("acknowledgement") == []
