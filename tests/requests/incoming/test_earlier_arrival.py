"""A message that was uploaded with a late time, and is then found in the mailbox."""

from datetime import date

from coordination.requests.clock import receipt
from coordination.requests.models import Request
from tests.requests.office import estonian, events, letter, notice, on_day, shown, statuses


def uploaded_request(office):
    raw = letter("New cells", files={"t12.txt": notice(estonian("E"))})
    office.go_to(10)
    office.receive(raw)
    return raw, Request.objects.get()


def test_request_is_dated_at_its_earliest_arrival_and_acknowledged_once(office):
    raw, case = uploaded_request(office)
    for day in (3, 3, 5):
        office.receive(raw, arrived=on_day(day))
    office.sweep()
    assert (shown(case)["received_on"], shown(case)["last_day"]) == ("2027-01-14", "2027-03-20")
    assert (len(events(case, "corrected")), len(office.sent("acknowledgement"))) == (1, 1)


def test_officers_correction_outranks_an_earlier_arrival(office):
    raw, case = uploaded_request(office)
    receipt.correct(case.rounds.get(), date(2027, 1, 18), reason="The registry's stamp", **office.acting)
    office.receive(raw, arrived=on_day(3))
    assert shown(case)["received_on"] == "2027-01-18"
    assert "arrived on 14 Jan 2027" in str(events(case, "warning")[-1].text)


def test_reply_that_proves_to_be_timely_holds_the_mark(office, case):
    raw = letter(f"RE: {case}")
    office.go_to(67)
    office.receive(raw)
    office.receive(raw, arrived=on_day(65))
    office.sweep()
    assert (shown(case)["held"], set(statuses(case).values())) == (True, {"waiting"})


def test_officer_is_told_when_a_reply_recorded_as_late_proves_to_be_timely(office, case):
    raw = letter(f"RE: {case}")
    office.sweep(67)
    office.record(case, message=office.receive(raw), A="refused")
    office.receive(raw, arrived=on_day(65))
    assert "arrived on 17 Mar 2027, not on 19 Mar 2027" in str(events(case, "warning")[-1].text)
    office.record(case, date(2027, 3, 17), A="refused")
    assert statuses(case)["A"] == "refused"
