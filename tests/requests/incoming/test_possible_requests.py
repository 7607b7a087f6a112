"""Whatever may be a request to us has a clock from its arrival, however little of it could be read."""

import pytest

from coordination.cases import triage
from coordination.cases.arrival import Arrival
from coordination.cases.models import Unmatched
from coordination.formats import itu
from coordination.formats.exchange import Entry, Submission
from coordination.mail import inbox
from coordination.parties import administrations
from coordination.requests import todo
from coordination.requests.incoming import entering, notices, opening
from coordination.requests.models import Request
from tests.radio.awkward import hills, write_hgt
from tests.requests.office import OURS, THEIRS, body, estonian, letter, notice, on_day, shown, statuses
from tests.samples import DATA, cell

FOREIGN = (DATA / "foreign-notice.txt").read_bytes()
WARNING_DAYS = [31, 38, 44, 51, 58, 64]
ENGINEER = "engineer@est.example"


def days_warned(office, days):
    """The days on which a sweep mails our staff that an answer is due."""
    warned = []
    for day in days:
        before = len(office.left)
        office.sweep(day)
        warned += [day for mail in office.left[before:] if "answer is due by" in mail["Subject"]]
    return warned


def to_them(office):
    return [mail for mail in office.left if THEIRS in mail["To"]]


def enter(office, message):
    sender = office.party.neighbour()
    arrival = Arrival(sender=sender, on=message.arrived_at.date(), message=message, by=office.officer)
    return entering.enter(notices.in_message(message, sender), arrival, now=office.acting["now"]).request


def test_a_notice_from_an_address_that_is_not_configured_is_urgent_and_gets_the_warnings(office):
    message = office.receive(letter(sender=ENGINEER, files={"n.txt": FOREIGN}))
    [task] = todo.tasks(office.party, on_day(0))
    assert (message.state, task.urgent, task.due) == ("queued", True, on_day(45).date())
    office.sweep()
    assert days_warned(office, range(1, 70)) == WARNING_DAYS
    assert "After 17 Mar 2027, silence is consent" in " ".join(body(office.left[-1]).split())
    assert (Request.objects.count(), to_them(office)) == (0, [])


@pytest.mark.parametrize(
    ("sender", "files"),
    [
        (THEIRS, {"annex-3.pdf": b"%PDF-1.4"}),
        (THEIRS, {"cut.txt": FOREIGN[:-60]}),
        (THEIRS, {"all-bad.txt": FOREIGN.replace(b"t_hgt_agl", b"t_other")}),
        (ENGINEER, {}),
        ("someone@radio.est.example", {}),
        ("consultant@elsewhere.example", {"n.txt": FOREIGN}),
        ("consultant@elsewhere.example", {"cut.txt": FOREIGN[:-60]}),
        (OURS, {"forwarded.txt": FOREIGN}),
    ],
)
def test_whatever_may_be_a_request_is_warned_of(office, sender, files):
    office.receive(letter("Hello", sender=sender, files=files))
    office.sweep()
    assert days_warned(office, [30, 31, 32]) == [31]
    assert not Request.objects.exists()


def test_a_strangers_mail_without_the_neighbours_cells_has_no_clock(office):
    ours = itu.write_text(Submission(entries=(Entry(ref="A", cell=cell(ref="A")),), sender="LVA"))
    for files in ({}, {"ours.txt": ours}):
        office.receive(letter("Hello", sender="operator@elsewhere.example", files=files))
    assert days_warned(office, [31, 64]) == []


def test_a_notice_in_the_thread_of_our_request_keeps_its_clock(office, case):
    raw = letter(sender=ENGINEER, answering=case.rounds.get().letter, files={"n.txt": FOREIGN})
    assert office.receive(raw).filings.get().case_id == case.pk
    assert days_warned(office, [31]) == [31]


def test_a_configured_domain_opens_a_request_by_itself(office, est):
    est.domains = ["est.example"]
    est.save()
    office.receive(letter(sender=ENGINEER, files={"n.txt": FOREIGN}))
    assert shown(Request.objects.get())["received_on"] == "2027-01-11"


def test_after_downtime_the_queue_warns_only_once(office):
    office.receive(letter(sender=ENGINEER))
    assert days_warned(office, [0, 52, 53, 58]) == [52, 58]


def test_the_queues_warnings_go_on_after_the_system_clock_was_ahead(office):
    office.receive(letter(sender=ENGINEER))
    office.sweep(375)
    office.sweep(11)
    assert days_warned(office, range(12, 70)) == WARNING_DAYS


def test_dismissing_a_message_ends_its_warnings(office):
    triage.dismiss(office.receive(letter(sender=ENGINEER)), **office.acting)
    assert days_warned(office, [31, 64]) == []


def test_entering_a_message_hands_its_clock_to_the_request(office):
    message = office.receive(letter(sender=ENGINEER, files={"n.txt": FOREIGN}))
    office.sweep(20)
    assert shown(enter(office, message))["last_day"] == "2027-03-17"
    assert days_warned(office, [31, 38]) == [31, 38]


def test_a_request_that_met_a_damaged_tile_opens_once_it_is_mended_dated_at_its_arrival(
    office, settings, tmp_path
):
    settings.TERRAIN = str(tmp_path)
    (tmp_path / "N57E026.hgt").write_bytes(b"damaged")
    message = office.receive(letter(files={"n.txt": notice(estonian("A"))}))
    assert "N57E026.hgt" in str(message.unmatched.reason)
    assert days_warned(office, [1, 31]) == [31]
    assert not Request.objects.exists()
    write_hgt(tmp_path, hills, 57, 26)
    office.sweep(32)
    case = Request.objects.get()
    assert (shown(case)["received_on"], statuses(case)) == ("2027-01-11", {"A": "waiting"})
    assert (len(office.sent("acknowledgement")), Unmatched.objects.count()) == (1, 0)


def test_a_dismissed_message_is_not_tried_again(office, settings, tmp_path):
    settings.TERRAIN = str(tmp_path / "unmounted")
    triage.dismiss(office.receive(letter(files={"n.txt": FOREIGN})), **office.acting)
    settings.TERRAIN = ""
    office.sweep(1)
    assert not Request.objects.exists()


def set_up(day):
    administrations.set_up(["LVA"], {"LVA": [OURS, f"day-{day}@lva.example"]}, on_day(day))


def test_a_request_older_than_the_installation_waits_in_the_queue_unacknowledged(office):
    set_up(0)
    message = office.receive(letter(files={"n.txt": FOREIGN}), arrived=on_day(-80))
    office.sweep()
    office.sweep(1)
    assert (message.state, Request.objects.count()) == ("queued", 0)
    assert "before this installation was set up" in str(message.unmatched.reason)
    assert [mail["X-Coordination-Kind"] for mail in office.left] == ["warning"]
    enter(office, message)
    office.sweep()
    assert to_them(office) == []


@pytest.mark.parametrize(
    ("at", "by_hand", "opened"), [("09:59", False, 0), ("10:00", False, 1), ("09:59", True, 1)]
)
def test_only_mailbox_mail_from_before_the_moment_of_set_up_opens_nothing(office, at, by_hand, opened):
    set_up(0)
    raw = letter(files={"n.txt": FOREIGN})
    inbox.receive(raw, arrived_at=on_day(0, at), now=on_day(0), by_hand=by_hand)
    office.sweep()
    assert (Request.objects.count(), len(office.sent("acknowledgement"))) == (opened, opened)


def test_an_installation_was_set_up_when_it_first_was(office):
    set_up(-100)
    set_up(0)
    office.receive(letter(files={"n.txt": FOREIGN}), arrived=on_day(-10))
    assert shown(Request.objects.get())["received_on"] == "2027-01-01"


def test_the_upgrade_starts_the_clock_of_what_was_already_in_the_queue(office):
    office.receive(letter(sender=ENGINEER))
    office.receive(letter(sender="consultant@elsewhere.example", files={"n.txt": FOREIGN}))
    office.receive(letter(sender="newsletter@elsewhere.example"))
    Unmatched.objects.update(is_request=False)
    opening.start_clocks(on_day(0))
    assert days_warned(office, [40, 41]) == [40, 40]


def test_a_part_that_cannot_be_opened_keeps_a_clock_beside_the_request_that_opens(office):
    message = office.receive(letter(files={"n.txt": FOREIGN, "more.zip": b"PK\x03\x04 damaged"}))
    assert (Request.objects.count(), message.state, message.unmatched.is_request) == (1, "queued", True)


def test_filing_a_message_with_notices_under_a_case_does_not_end_its_clock(office, case):
    message = office.receive(letter(sender="consultant@elsewhere.example", files={"n.txt": FOREIGN}))
    triage.file_under(message, case, **office.acting)
    assert days_warned(office, [31]) == [31]


def test_clearing_the_messages_that_hold_our_request_does_not_dismiss_one_with_notices(office, case):
    asking = office.receive(letter(sender=ENGINEER, files={"n.txt": FOREIGN}))
    greeting = office.receive(letter("Greetings", sender=ENGINEER))
    triage.clear(case, [asking, greeting], everywhere=True, **office.acting)
    assert (shown(case)["held"], days_warned(office, [31])) == (False, [31])


def test_their_mail_has_a_clock_although_a_list_has_put_its_own_address_in_from(office):
    office.receive(letter(sender="list@elsewhere.example", headers={"Reply-To": THEIRS}))
    assert days_warned(office, [31]) == [31]


def test_mail_in_the_queue_gets_its_clock_when_its_sender_is_configured(office, est):
    office.receive(letter(sender="desk@renamed.example", files={"annex-3.pdf": b"%PDF-1.4"}))
    assert days_warned(office, [31]) == []
    est.addresses = ["desk@renamed.example"]
    est.save()
    office.sweep(32)
    assert "arrived on 11 Jan 2027" in " ".join(body(office.left[-1]).split())
    assert days_warned(office, [33, 38]) == [38]


def test_the_first_page_says_when_the_last_day_of_a_queued_message_has_passed(office):
    office.receive(letter(sender=ENGINEER))
    titles = [todo.tasks(office.party, on_day(day))[0].title for day in (65, 66)]
    assert ["has passed" in title for title in titles] == [False, True]
