"""A system clock that jumps ahead or stands behind decides nothing."""

from datetime import date

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from coordination.cases import resending
from coordination.mail import smtp
from coordination.parties.models import Role
from coordination.register.models import RegisteredCell
from coordination.requests.clock import confirmations_todo, receipt, releasing, setbacks
from tests.people import make_user
from tests.replay import replayed
from tests.requests.office import OURS, THEIRS, body, events, letter, on_day, shown, statuses

WAITING = {"A": "waiting", "B": "waiting"}
SILENT = {"A": "coordinated_by_silence", "B": "coordinated_by_silence"}


def confirm_date(office):
    setbacks.confirm_date(timezone.localdate(), **office.acting)


def to_confirm(office):
    return [task.title for task in confirmations_todo.tasks(office.party, timezone.now())]


def notices(office):
    return [message["Subject"].split(":")[0] for message in office.sent("notice")]


def warnings(office, words):
    return sum(words in message["Subject"] for message in office.sent("warning"))


@pytest.fixture
@replayed
def marked_early(office, case):
    """One sweep ran with the clock a year ahead on day 10, and it is now day 11."""
    office.sweep(375)
    assert statuses(case) == SILENT
    office.sweep(11)
    return case


def test_mark_made_a_year_ahead_does_not_stand(office, marked_early):
    assert (statuses(marked_early), shown(marked_early)["held"]) == (WAITING, True)
    assert set(RegisteredCell.objects.values_list("standing", "agreed")) == {("waiting", None)}
    assert (warnings(office, "too early"), warnings(office, "stepped back")) == (1, 1)
    assert to_confirm(office) == ["Confirm today's date"]
    office.sweep(12)
    assert (warnings(office, "too early"), warnings(office, "stepped back")) == (1, 1)


def test_round_stays_held_and_the_other_party_is_not_told_until_the_date_is_confirmed(office, marked_early):
    office.sweep(45)
    office.sweep(70)
    assert (statuses(marked_early), len(office.sent("reminder"))) == (WAITING, 1)
    assert notices(office) == ["Coordinated by silence"]


def test_once_the_correction_has_left_the_clock_runs_as_ever(office, marked_early):
    confirm_date(office)
    office.sweep()
    assert notices(office) == ["Coordinated by silence", "Correction"]
    assert "The last day for a reply is 17 Mar 2027" in body(office.sent("notice")[1])
    assert (shown(marked_early)["held"], to_confirm(office)) == (False, [])
    office.sweep(65, "23:59")
    assert statuses(marked_early) == WAITING
    office.sweep(66, "00:00")
    assert statuses(marked_early) == SILENT


def test_round_is_held_until_the_correction_has_left(office, marked_early):
    confirm_date(office)
    office.server_up = False
    office.sweep(66)
    with pytest.raises(ValidationError, match="cannot be released"):
        releasing.release_hold(marked_early, reason="Sure.", **office.acting)
    assert statuses(marked_early) == WAITING
    office.server_up = True
    office.sweep(67)
    assert statuses(marked_early) == SILENT


def test_correction_that_reached_only_our_own_staff_has_not_left(office, marked_early, monkeypatch):
    confirm_date(office)
    with monkeypatch.context() as patch:
        patch.setattr(
            smtp, "send", lambda *_: smtp.SendResult(accepted=[OURS], refused={THEIRS: "550 Unknown"})
        )
        office.sweep()
    office.sweep(66)
    assert statuses(marked_early) == WAITING
    correction = marked_early.rounds.get().doubts.get().correction
    resending.send_again(marked_early, correction, reason="Address mended.", **office.acting)
    office.sweep()
    assert statuses(marked_early) == SILENT


def test_release_given_under_a_clock_that_was_ahead_does_not_excuse_an_unread_mailbox(office, case, settings):
    settings.IMAP_URL = "imap://me:secret@127.0.0.1:1"  # configured, and never read
    office.sweep(375)
    releasing.release_hold(case, reason="I have looked through the mailbox.", **office.acting)
    assert statuses(case) == SILENT
    office.sweep(11)
    confirm_date(office)
    office.sweep()
    office.sweep(66)
    assert (statuses(case), shown(case)["held"]) == (WAITING, True)


def test_early_notice_that_has_not_left_never_does(office, case):
    office.server_up = False
    office.sweep(375)
    office.server_up = True
    office.sweep(11)
    assert notices(office) == []


def test_true_mark_comes_back_after_the_clock_has_stood_behind(office, case):
    office.sweep(45)
    office.sweep(66)
    office.sweep(-300)
    assert statuses(case) == WAITING
    with pytest.raises(ValidationError, match="The system clock says 17 Mar 2026"):
        setbacks.confirm_date(date(2027, 3, 19), **office.acting)
    office.sweep(67)
    assert notices(office) == ["Coordinated by silence"]
    confirm_date(office)
    office.sweep()
    assert {cell["decided_at"] for cell in shown(case)["cells"]} == {"2027-03-18T00:00:00+02:00"}
    assert len(office.sent("reminder")) == 1


@pytest.mark.parametrize("confirmed", [False, True])
def test_reminder_sent_by_a_clock_that_was_ahead_is_sent_again_on_day_45(office, case, confirmed):
    office.sweep(50)
    office.sweep(11)
    if confirmed:
        confirm_date(office)
    office.sweep(45, "08:59")
    assert len(office.sent("reminder")) == 1
    office.sweep(45, "09:00")
    office.sweep(51)
    assert len(office.sent("reminder")) == 2
    office.sweep(66)
    assert "The reminder was sent on 25 Feb 2027" in body(office.sent("notice")[0])


@pytest.mark.parametrize("wrong_day", [60, 375])
def test_warnings_of_a_request_to_us_go_on(office, wrong_day):
    case = office.take_request("E")
    office.sweep(wrong_day)
    office.sweep(11)
    assert (statuses(case), shown(case)["held"]) == ({"E": "waiting"}, False)
    before = warnings(office, "our answer is due")
    for count, day in enumerate((31, 38, 44, 51, 58, 64), start=1):
        office.sweep(day)
        assert warnings(office, "our answer is due") == before + count
    office.sweep(66)
    assert (statuses(case), notices(office)) == ({"E": "coordinated_by_silence"}, [])


def test_retry_that_was_put_off_a_year_falls_due_again(office):
    case = office.submit("A")
    office.server_up = False
    for _ in range(4):
        office.sweep(375)
    office.server_up = True
    office.sweep(1)
    assert shown(case)["received_on"] == "2027-01-12"


def test_sweep_with_the_clock_behind_holds_no_request_that_it_did_not_date(office, case):
    office.sweep(-300)
    office.sweep(66, "00:00")
    assert statuses(case) == SILENT


def test_clock_that_stands_behind_does_not_make_older_mail_hold_a_request(office):
    office.receive(letter("Greetings"))
    office.go_to(5)
    case = office.submit("A")
    office.sweep()
    for day in (71, -300, 72):
        office.sweep(day)
    confirm_date(office)
    office.sweep()
    assert statuses(case) == {"A": "coordinated_by_silence"}


def test_day_0_from_a_clock_that_stood_behind_holds_until_it_is_corrected(office, case):
    office.go_to(-100)
    backdated = office.submit("C")
    office.sweep()
    office.sweep(1)
    assert (statuses(backdated), shown(backdated)["held"], shown(case)["held"]) == (
        {"C": "waiting"},
        True,
        False,
    )
    confirm_date(office)
    office.sweep()
    assert to_confirm(office) == [f"Confirm day 0 of {backdated}"]
    receipt.correct(backdated.rounds.get(), date(2027, 1, 11), reason="From the log.", **office.acting)
    assert (shown(backdated)["held"], to_confirm(office)) == (False, [])


def test_day_0_in_doubt_can_be_confirmed_and_none_is_once_the_date_has_been(office, marked_early):
    before = office.submit("C")
    office.sweep()
    confirm_date(office)
    after = office.submit("D")
    office.sweep()
    assert (shown(before)["held"], shown(after)["held"]) == (True, False)
    receipt.confirm_day_0([before.rounds.get().pk], **office.acting)
    office.sweep(77)
    assert statuses(before) == {"C": "coordinated_by_silence"}


def test_day_0_between_hosted_parties_is_doubted_too_and_only_the_requester_confirms(office, hosted_est):
    office.submit("A")
    office.go_to(-100)
    case = office.submit("B")
    office.sweep(1)
    theirs = make_user(hosted_est, Role.OFFICER)
    receipt.confirm_day_0([case.rounds.get().pk], by=theirs, now=on_day(1))
    assert (statuses(case), shown(case)["held"]) == ({"B": "waiting"}, True)
    receipt.correct(case.rounds.get(), date(2027, 1, 11), reason="From the log.", **office.acting)
    assert not receipt.can_be_corrected(case.rounds.get())


def test_request_to_us_dated_a_year_ahead_is_brought_back_and_put_in_doubt(office):
    office.go_to(375)
    case = office.take_request("E")
    office.sweep()
    office.sweep(11)
    confirm_date(office)
    assert (shown(case)["received_on"], to_confirm(office)) == ("2027-01-22", [f"Confirm day 0 of {case}"])


def test_request_of_ours_sent_a_year_ahead_gets_a_clock_that_a_refusal_holds(office):
    office.go_to(375)
    case = office.submit("A")
    office.sweep()
    office.sweep(11)
    office.receive(letter(answering=case.rounds.get().letter))
    confirm_date(office)
    receipt.correct(case.rounds.get(), date(2027, 1, 21), reason="From the log.", **office.acting)
    office.sweep(76)
    assert (shown(case)["last_day"], statuses(case)) == ("2027-03-27", {"A": "waiting"})


@pytest.mark.parametrize("in_thread", [True, False])
def test_message_dated_by_a_clock_that_was_ahead_holds_after_all(office, case, in_thread):
    office.sweep(375)
    office.receive(letter("We refuse", answering=case.rounds.get().letter if in_thread else None))
    office.sweep(11)
    confirm_date(office)
    office.sweep()
    office.sweep(66)
    assert (statuses(case), shown(case)["held"]) == (WAITING, True)


def test_refusal_recorded_under_a_clock_that_was_ahead_is_timely_after_all(office, case):
    office.sweep(375)
    office.record(case, A="refused")
    office.sweep(11)
    confirm_date(office)
    assert statuses(case) == {"A": "refused", "B": "waiting"}


def test_officer_confirms_the_date_with_one_action_from_the_first_page(office, marked_early, as_user):
    client, viewer = as_user(office.officer), as_user(make_user(office.party, Role.VIEWER))
    assert "/confirm/#date" in client.get("/").text
    assert "Yes, today is 22 Jan 2027" in client.get("/confirm/").text
    assert viewer.post("/confirm/", {"today": "2027-01-22"}).status_code == 403
    for stale in ("2027-01-21", "soon"):
        assert client.post("/confirm/", {"today": stale}).url == "/confirm/"
    assert client.post("/confirm/", {"today": "2027-01-22"}).url == "/"
    assert "already been confirmed" in client.post("/confirm/", {"today": "2027-01-22"}, follow=True).text
    assert [event.by for event in events(marked_early, "confirmed")] == [office.officer]
