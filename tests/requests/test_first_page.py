"""The first page shows one line for one matter, and a refusal or a condition until it is seen to."""

from datetime import date

import pytest
from django.urls import reverse
from django.utils import timezone

from coordination.parties.models import Role
from coordination.requests import replies, todo
from coordination.requests.models import Request
from coordination.requests.outgoing import adverse_replies, withdrawal
from coordination.site import today
from tests.people import make_user
from tests.requests.office import decisions, events, failure_report, keys, letter


def lines(office):
    found = today.lines(office.party, timezone.now())
    return [" ".join(map(str, [line.title, line.detail, *line.asides])) for line in found]


def see_to(client, case, seen=None):
    seen = Request.objects.get(pk=case.pk).edition if seen is None else seen
    return client.post(reverse("requests:see_to", args=[case.reference]), {"seen": seen})


def test_a_request_to_be_sent_by_hand_is_one_line(office, settings):
    settings.EMAIL_URL = ""
    case = office.submit("A")
    [line] = lines(office)
    assert (line.count(case.reference), "sent by hand" in line) == (1, True)


def test_a_request_that_the_mail_server_does_not_take_is_one_line(office):
    office.server_up = False
    office.submit("A")
    office.sweep()
    office.sweep(1)
    [line] = lines(office)
    assert "A letter has not left" in line


def test_a_request_to_us_and_its_unsent_acknowledgement_are_one_line(office, settings):
    settings.EMAIL_URL = ""
    case = office.take_request("A")
    [line] = today.lines(office.party, timezone.now())
    assert (line.title, line.due, line.urgent) == (f"Answer {case}", date(2027, 2, 25), True)


def test_a_held_request_and_its_messages_are_one_line(office, case):
    for _ in range(3):
        office.receive(letter(answering=case.rounds.get().letter))
    office.sweep(66)
    [line] = lines(office)
    assert line.startswith(f"{case} is held")
    assert "3 messages need reading" in line


def test_a_message_in_the_queue_and_the_requests_that_it_holds_are_one_line(office, case):
    other = office.submit("C")
    office.sweep()
    office.receive(letter("Hello", "We do not agree."))
    [line] = lines(office)
    assert line.endswith(f"It holds {case}, {other}.")


@pytest.mark.parametrize(
    ("outcome", "words"),
    [("refused", "Estonia has refused A."), ("agreed_with_conditions", "Estonia has set conditions for A.")],
)
def test_the_other_hosted_partys_refusal_or_condition_stays_until_it_is_seen_to(
    office, hosted_est, as_user, outcome, words
):
    case, estonian, client = (
        office.submit("A", "B"),
        make_user(hosted_est, Role.OFFICER),
        as_user(office.officer),
    )
    replies.answer(case, decisions(case, A=outcome, B="agreed"), by=estonian, now=timezone.now())
    client.get(case.get_absolute_url())
    assert words in client.get("/").text
    assert today.lines(hosted_est, timezone.now()) == []
    see_to(as_user(estonian), case)
    see_to(as_user(make_user(office.party, Role.VIEWER)), case)
    assert len(lines(office)) == 1
    see_to(client, case)
    assert lines(office) == []
    assert [(event.by, event.private_to) for event in events(case, "seen_to")] == [
        (office.officer, office.party)
    ]


def test_a_refusal_that_came_after_the_page_was_opened_is_not_seen_to(office, case, as_user):
    office.record(case, A="refused")
    seen = Request.objects.get().edition
    office.record(case, B="refused")
    see_to(as_user(office.officer), case, seen)
    assert lines(office) == [f"See to the reply to {case} Estonia has refused A, B."]


def test_withdrawing_a_refused_cell_sees_to_it(office, case):
    office.record(case, A="refused", B="agreed")
    withdrawal.withdraw(case, keys(case, "A"), **office.acting)
    office.sweep()
    assert lines(office) == []


def test_the_upgrade_leaves_only_recent_refusals_on_the_first_page(office, case):
    office.record(case, A="refused")
    office.go_to(40)
    office.record(case, B="refused")
    adverse_replies.pass_over_old(timezone.now())
    assert lines(office) == [f"See to the reply to {case} Estonia has refused B."]


def test_a_bounced_request_is_one_line(office, case):
    office.receive(failure_report(case.rounds.get().letter))
    office.sweep()
    [line] = lines(office)
    assert line.startswith(f"{case} has not been delivered")


def test_a_held_request_that_was_also_delayed_is_one_line(office, case):
    sent = case.rounds.get().letter
    office.receive(failure_report(sent).replace(b"failed\nStatus: 5.1.1", b"delayed\nStatus: 4.4.1"))
    office.receive(letter(answering=sent))
    [line] = lines(office)
    assert (line.startswith(f"{case} is held"), "delayed" in line) == (True, True)


def test_a_long_queue_says_how_much_is_left_out(office, monkeypatch):
    monkeypatch.setattr(todo, "AT_MOST", 2)
    for _ in range(3):
        office.receive(letter("Hello"))
    *_, rest = today.lines(office.party, timezone.now())
    assert (rest.title, rest.urgent) == ("1 more message waits in the queue", True)
