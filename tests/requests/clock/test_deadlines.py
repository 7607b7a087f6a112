from dataclasses import replace
from datetime import date

import pytest
from django.core.exceptions import ValidationError

from coordination.arrangement.treaty import signed
from coordination.cases import resending
from coordination.cases.models import Event
from coordination.mail import outbox
from coordination.parties.models import Role
from coordination.register.models import RegisteredCell
from coordination.requests import replies
from coordination.requests.clock import deadlines, receipt, silence
from coordination.requests.models import Reply
from tests.people import make_user
from tests.requests.office import (
    OURS,
    THEIRS,
    body,
    decisions,
    events,
    failure_report,
    on_day,
    shown,
    statuses,
)

SILENT = {"A": "coordinated_by_silence", "B": "coordinated_by_silence"}
WAITING = {"A": "waiting", "B": "waiting"}


def dates(case):
    return [shown(case)[name] for name in ("received_on", "reminder_on", "last_day")]


def correct(office, case, to):
    receipt.correct(case.rounds.get(), to, reason="They say so.", **office.acting)


def test_exactly_one_reminder_on_day_45_and_coordination_from_the_first_minute_of_day_66(office, case):
    assert dates(case) == ["2027-01-11", "2027-02-25", "2027-03-17"]
    for day in range(1, 70):
        for at in ("00:00", "08:59", "09:00", "23:59"):
            office.sweep(day, at)
            assert len(office.sent("reminder")) == ((day, at) >= (45, "09:00"))
            assert statuses(case) == (SILENT if day >= 66 else WAITING)
    assert shown(case)["cells"][0]["decided_at"] == "2027-03-18T00:00:00+02:00"
    [notice] = office.sent("notice")
    assert {each.addr_spec for each in notice["To"].addresses} == {THEIRS, OURS, office.officer.email}
    assert "The reminder was sent on 25 Feb 2027." in body(notice)
    assert notice["Auto-Submitted"] == office.sent("reminder")[0]["Auto-Submitted"] is not None


def test_there_is_no_clock_until_the_mail_server_accepts_the_request(office):
    office.server_up = False
    case = office.submit("A", "B")
    office.sweep(100)
    assert (dates(case), statuses(case)) == ([None] * 3, WAITING)
    assert len(events(case, "warning")) == 1
    office.server_up = True
    office.sweep(101)
    assert dates(case)[0] == "2027-04-22"


def test_without_a_mail_server_the_clock_starts_on_the_day_that_an_officer_records(office, settings):
    settings.EMAIL_URL = ""
    case = office.submit("A", "B")
    office.sweep(5)
    assert dates(case) == [None] * 3
    outbox.record_sent(case.rounds.get().letter, on=date(2027, 1, 13), **office.acting)
    office.sweep()
    assert dates(case) == ["2027-01-13", "2027-02-27", "2027-03-19"]


def test_after_downtime_the_mark_is_dated_at_its_deadline_and_no_reminder_is_sent(office, case):
    office.sweep(200)
    assert events(case, "silence")[0].at == on_day(66, "00:00")
    assert office.sent("reminder") == []
    assert "No reminder was sent." in body(office.sent("notice")[0])


def test_a_late_reminder_does_not_move_the_last_day(office, case):
    office.sweep(60)
    office.sweep(66, "00:00")
    assert statuses(case) == SILENT
    assert "The reminder was sent on 12 Mar 2027." in body(office.sent("notice")[0])


def test_a_reminder_still_in_the_outbox_after_day_65_never_leaves(office, case):
    office.server_up = False
    office.sweep(45)
    office.server_up = True
    office.sweep(66)
    assert office.sent("reminder") == []
    assert "No reminder was sent." in body(office.sent("notice")[0])


def test_the_switch_guarantees_twenty_days_after_the_reminder_has_left(office, case, monkeypatch):
    treaty = replace(signed(), periods=replace(signed().periods, late_reminder_extends=True))
    monkeypatch.setattr("coordination.requests.models.request.treaty_version", lambda number: treaty)
    office.sweep(70)
    assert len(office.sent("reminder")) == 1
    office.sweep(90, "23:59")
    assert statuses(case) == WAITING
    office.sweep(91, "00:00")
    assert statuses(case) == SILENT


@pytest.mark.parametrize("outcome", ["agreed", "agreed_with_conditions", "refused", "question"])
def test_a_reply_stops_only_that_cells_clock(office, case, outcome):
    office.go_to(65, "23:59")
    office.record(case, A=outcome)
    office.sweep(66)
    assert statuses(case) == {"A": outcome, "B": "coordinated_by_silence"}
    assert RegisteredCell.objects.get(ref="A").standing == outcome


def test_no_reminder_goes_when_every_cell_is_answered(office, case):
    office.record(case, A="agreed", B="refused")
    office.sweep(45)
    office.sweep(66)
    assert [message["X-Coordination-Kind"] for message in office.left] == ["request"]


def test_anything_but_plain_agreement_needs_its_text(office, case):
    bare = {key: replace(decision, text=" ") for key, decision in decisions(case, A="refused").items()}
    with pytest.raises(ValidationError, match="A: give"):
        replies.record(case, bare, received_on=date(2027, 1, 11), **office.acting)


@pytest.mark.parametrize("swept", [True, False])
def test_a_late_reply_is_flagged_and_undoes_nothing(office, case, swept):
    office.go_to(66, "00:00")
    if swept:
        office.sweep()
    office.record(case, A="refused")
    office.sweep()
    assert statuses(case) == SILENT
    assert Reply.objects.get().late
    assert len(events(case, "late")) == 1


def test_a_timely_reply_recorded_late_undoes_the_mark_and_both_parties_are_told(office, case):
    office.sweep(70)
    office.record(case, date(2027, 3, 17), A="refused")
    office.sweep()
    assert statuses(case) == {"A": "refused", "B": "coordinated_by_silence"}
    assert RegisteredCell.objects.get(ref="A").agreed is None
    assert THEIRS in office.sent("notice")[1]["To"]
    assert OURS in office.sent("notice")[1]["To"]
    assert (len(events(case, "silence")), len(events(case, "silence_undone"))) == (1, 1)


def test_of_two_records_for_one_day_the_later_is_the_last_word(office, case):
    office.record(case, A="agreed")
    office.go_to(1)
    office.record(case, date(2027, 1, 11), A="refused")
    assert statuses(case)["A"] == "refused"


def test_a_reply_recorded_by_mistake_is_taken_back_and_the_clock_runs_on(office, case):
    office.record(case, A="refused")
    replies.retract(Reply.objects.get(), reason="It was about another cell.", **office.acting)
    office.sweep(66)
    assert statuses(case) == SILENT
    assert (len(events(case, "reply")), len(events(case, "retracted"))) == (1, 1)


def test_a_request_sent_again_gets_a_reminder_of_its_own(office, case):
    office.sweep(45)
    resending.send_again(case, case.rounds.get().letter, reason="It never came.", **office.acting)
    office.sweep(46)
    office.sweep(46 + 45)
    assert len(office.sent("reminder")) == 2


def test_a_failure_report_for_another_address_stops_nothing_but_warns(office, case):
    office.receive(failure_report(case.rounds.get().letter, "forwarded@est.example"))
    assert (dates(case)[0], len(events(case, "warning"))) == ("2027-01-11", 1)


def test_a_bounce_stops_the_clock_and_undoes_the_mark(office, case):
    office.sweep(66)
    office.receive(failure_report(case.rounds.get().letter))
    office.sweep(67)
    assert (dates(case), statuses(case)) == ([None] * 3, WAITING)
    assert len(events(case, "silence_undone")) == 1
    assert "did not reach" in str(events(case, "warning")[0].text)


def test_a_request_sent_again_after_a_bounce_has_a_new_day_0(office, case):
    office.receive(failure_report(case.rounds.get().letter))
    office.sweep(3)
    resending.send_again(case, case.rounds.get().letter, reason="The address is mended.", **office.acting)
    office.sweep()
    assert dates(case)[0] == "2027-01-14"
    first, second = ([part.get_content() for part in m.iter_attachments()] for m in office.sent("request"))
    assert first == second


def test_a_bounce_from_one_of_two_recipients_leaves_the_clock_running_and_holds(office, est):
    est.addresses.append("second@est.example")
    est.save()
    case = office.submit("A", "B")
    office.sweep()
    office.receive(failure_report(case.rounds.get().letter, "second@est.example"))
    office.sweep(66)
    assert (shown(case)["last_day"], shown(case)["held"]) == ("2027-03-17", True)
    assert any("second@est.example" in str(event.text) for event in events(case, "warning"))


@pytest.mark.parametrize("to", [date(2027, 1, 10), date(2027, 1, 22)])
def test_a_receipt_is_neither_before_the_sending_nor_in_the_future(office, case, to):
    office.go_to(10)
    with pytest.raises(ValidationError):
        correct(office, case, to)


def test_a_correction_that_moves_day_65_to_today_undoes_the_mark(office, case):
    office.sweep(45)
    office.sweep(70)
    correct(office, case, date(2027, 1, 16))
    office.sweep(70, "23:59")
    assert statuses(case) == WAITING
    office.sweep(71, "00:00")
    assert shown(case)["cells"][0]["decided_at"] == "2027-03-23T00:00:00+02:00"
    assert len(office.sent("reminder")) == 1


def test_a_correction_that_leaves_day_65_in_the_past_redates_the_mark(office, case):
    office.sweep(70)
    correct(office, case, date(2027, 1, 15))
    assert shown(case)["cells"][0]["decided_at"] == "2027-03-22T00:00:00+02:00"
    assert events(case, "silence_undone") == []


def test_a_correction_can_make_a_late_reply_timely(office, case):
    office.sweep(67)
    office.record(case, A="refused")
    office.go_to(80)
    correct(office, case, date(2027, 1, 13))
    assert statuses(case) == {"A": "refused", "B": "coordinated_by_silence"}


def test_a_system_clock_that_steps_back_by_less_than_a_day_undoes_and_repeats_nothing(office, case):
    office.sweep(45)
    office.sweep(66)
    office.go_to(65, "00:00")
    deadlines.advance(case, on_day(65, "00:00"))
    assert statuses(case) == SILENT
    office.sweep(65)
    office.sweep(67)
    assert (len(office.sent("reminder")), len(office.sent("notice"))) == (1, 1)


def test_an_open_question_warns_weekly(office, case):
    office.record(case, A="question", B="agreed")
    for day in range(1, 22):
        office.sweep(day)
        assert len(events(case, "warning")) == day // 7


def test_one_failing_case_does_not_stop_the_others(office, case, monkeypatch):
    other = office.submit("C")
    office.sweep()
    mark = silence.mark
    monkeypatch.setattr(
        silence, "mark", lambda round, *rest: 1 / 0 if round.request == case else mark(round, *rest)
    )
    with pytest.raises(ExceptionGroup):
        office.sweep(66)
    assert (statuses(case), statuses(other)) == (WAITING, {"C": "coordinated_by_silence"})


def test_events_cannot_be_changed_or_deleted(case):
    with pytest.raises(TypeError):
        Event.objects.update(text="")
    with pytest.raises(TypeError):
        Event.objects.all().delete()


class TestBothPartiesHosted:
    @pytest.fixture
    def case(self, hosted_est, office, settings):
        settings.EMAIL_URL = ""
        return office.submit("A", "B")

    def test_the_receipt_is_the_submission_and_nobody_can_change_it(self, office, case):
        assert dates(case)[0] == "2027-01-11"
        office.go_to(5)
        with pytest.raises(ValidationError, match="cannot be changed"):
            correct(office, case, date(2027, 1, 12))

    def test_only_the_other_partys_officer_gives_the_reply(self, office, case, hosted_est):
        with pytest.raises(ValidationError):
            office.record(case, A="agreed")
        with pytest.raises(ValidationError):
            office.answer(case, A="agreed")
        office.officer = make_user(hosted_est, Role.OFFICER)
        office.answer(case, A="refused")
        office.sweep(45)
        office.sweep(66)
        expected = {"A": "refused", "B": "coordinated_by_silence"}
        assert statuses(case) == expected
        assert dict(RegisteredCell.objects.filter(party="EST").values_list("ref", "standing")) == expected
        assert len(events(case, "reminder")) == 1


def test_a_receipt_is_not_corrected_to_the_date_that_it_has(office, case):
    with pytest.raises(ValidationError, match="already"):
        correct(office, case, date(2027, 1, 11))
    assert events(case, "corrected") == []


def test_a_reminder_to_a_hosted_party_stays_on_record_after_its_reply(office, hosted_est, settings):
    settings.EMAIL_URL = ""
    case = office.submit("A")
    office.sweep(45)
    replies.answer(case, decisions(case, A="agreed"), by=make_user(hosted_est, Role.OFFICER), now=on_day(45))
    assert case.rounds.get().reminder.cancelled_at is None
