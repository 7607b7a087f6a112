"""What follows the restore of an old backup. tests/site/backups runs the real commands."""

from datetime import date, timedelta

import pytest
from django.db import transaction
from django.utils import timezone

from coordination.cases import references
from coordination.interference.models import Complaint
from coordination.mail import outbox
from coordination.parties.models import Role
from coordination.requests.clock import confirmations_todo, gaps, releasing
from coordination.requests.models import Request
from tests.people import make_user
from tests.requests.office import events, on_day, shown, statuses


def restore(office, made_on, on):
    office.go_to(on)
    assert gaps.open_after_restore(on_day(made_on), timezone.now())


def confirm(office):
    gaps.confirm(note="Checked the mailbox.", **office.acting)


def test_running_request_is_held_until_an_officer_confirms_the_gap(office, case, as_user):
    restore(office, 10, 70)
    assert shown(case)["held"]
    office.sweep()
    assert (set(statuses(case).values()), office.sent("notice")) == ({"waiting"}, [])
    client = as_user(office.officer)
    assert "/confirm/#gap" in client.get("/").text
    office.record(case, date(2027, 1, 31), A="refused")
    client.post("/confirm/", {"gap": "", "note": "Found the refusal."})
    office.sweep()
    assert statuses(case) == {"A": "refused", "B": "coordinated_by_silence"}
    assert [(event.by, event.reason) for event in events(case, "confirmed")] == [
        (office.officer, "Found the refusal.")
    ]


@pytest.mark.parametrize(("minutes", "held"), [(0, False), (60, False), (61, True), (-600, True)])
def test_backup_restored_within_the_hour_goes_on_as_before(office, case, minutes, held):
    assert gaps.open_after_restore(on_day(0) - timedelta(minutes=minutes), on_day(0)) == held
    assert shown(case)["held"] == held
    assert office.submit("C").reference == ("LVA-2027-0102" if held else "LVA-2027-0002")


def test_reminders_warnings_and_new_requests_go_on(office, case):
    theirs = office.take_request("E")
    restore(office, 10, 44)
    new = office.submit("C")
    office.sweep()
    office.sweep(45)
    assert (len(office.sent("reminder")), shown(new)["held"], shown(theirs)["held"]) == (1, False, False)
    assert any("our answer is due" in message["Subject"] for message in office.sent("warning"))


def test_letter_that_was_unsent_waits_and_is_not_stuck(office):
    case = office.submit("A")
    restore(office, 0, 5)
    office.sweep()
    assert (office.sent("request"), outbox.stuck(on_day(6))) == ([], False)
    confirm(office)
    office.sweep(6)
    assert (len(office.sent("request")), shown(case)["received_on"]) == (1, "2027-01-17")


def test_letter_that_left_in_the_gap_is_recorded_and_not_sent_again(office):
    case = office.submit("A")
    restore(office, 0, 5)
    [waiting] = gaps.paused_letters(office.party)
    assert outbox.may_go_by_hand(waiting)
    outbox.record_sent(waiting, on=date(2027, 1, 11), **office.acting)
    confirm(office)
    office.sweep()
    assert (office.sent("request"), shown(case)["received_on"]) == ([], "2027-01-11")


def test_correction_does_not_overtake_the_notice_that_waits(office, case):
    office.server_up = False
    office.sweep(66)
    office.server_up = True
    restore(office, 66, 70)
    office.record(case, date(2027, 3, 1), A="refused")
    office.sweep()
    confirm(office)
    office.sweep()
    assert [each["Subject"].split(":")[0] for each in office.sent("notice")] == [
        "Coordinated by silence",
        "Correction",
    ]


def test_one_request_can_be_released_with_a_reason(office, case):
    other = office.submit("C")
    office.sweep()
    restore(office, 10, 70)
    releasing.release_hold(case, reason="Estonia confirms by phone that it sent nothing.", **office.acting)
    office.sweep()
    assert (statuses(case)["A"], statuses(other)) == ("coordinated_by_silence", {"C": "waiting"})


def test_each_hosted_party_confirms_its_own_gap(office, hosted_est):
    case = office.submit("A")
    restore(office, 10, 70)
    gaps.confirm(note="", by=make_user(hosted_est, Role.OFFICER), now=on_day(70))
    office.sweep()
    assert statuses(case) == {"A": "waiting"}
    assert [len(list(confirmations_todo.tasks(each, on_day(70)))) for each in (office.party, hosted_est)] == [
        1,
        0,
    ]


def test_numbering_skips_in_every_series_and_year_that_the_gap_touches(office, case, est):
    restore(office, 300, 370)
    with transaction.atomic():
        issued = [
            references.issue(Request.KIND, office.party, on_day(370)),
            references.issue(Complaint.KIND, office.party, on_day(370)),
            references.issue(Request.KIND, est, on_day(370)),
            references.issue(Request.KIND, est, on_day(370), theirs="EST-2028-0003"),
            references.issue(Request.KIND, office.party, on_day(740)),
        ]
    assert issued == ["LVA-2028-0101", "LVA-2028-C101", "EST-2028-0101", "EST-2028-0003", "LVA-2029-0001"]
