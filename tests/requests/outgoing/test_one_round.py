"""A cell of ours is in one running round at a time."""

from datetime import date

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from coordination.cases import resending
from coordination.mail import smtp
from coordination.register.models import RegisteredCell
from coordination.requests import replies, standing
from coordination.requests.clock import releasing
from coordination.requests.decisions import Decision
from coordination.requests.models import Reply, Request
from coordination.requests.outgoing import replacement, withdrawal
from tests.requests.office import body, failure_report, keys, on_day, shown, statuses
from tests.requests.rounds import actions, amend, draft_of, kinds, lv, registered, send_anyway

LATER = date(2027, 9, 1)


@pytest.fixture
def side_by_side(office, monkeypatch):
    """Sends a cell without replacing its running round, as release 1.0.0 did."""

    def send(*cells):
        with monkeypatch.context() as patch:
            patch.setattr(replacement, "replace", lambda *args, **options: [])
            return send_anyway(office, *cells)

    return send


def test_a_change_that_the_running_round_would_cover_is_recorded_and_the_clock_runs_on(office, case):
    office.go_to(10)
    assert office.submit(lv(43)) is None
    assert registered() == ("waiting", 43, None)
    office.sweep(66)
    assert registered() == ("coordinated_by_silence", 43, 45)
    assert kinds(office) == ["request", "notice"]


def test_a_recorded_change_is_measured_by_what_was_asked(office, case):
    assert [office.submit(lv(power)) for power in (41, 44)] == [None, None]
    assert office.submit(lv(46))


def test_a_recorded_change_has_not_been_asked_for_when_the_round_is_refused(office, case):
    office.submit(lv(43))
    office.record(case, A="refused")
    assert registered() == ("refused", 45, None)
    assert office.submit(lv(43))


@pytest.mark.parametrize("changed", [lv(47), lv(azimuth_deg=20), lv(frequency_mhz=3550)])
def test_any_other_change_replaces_the_round_and_the_withdrawal_leaves_first(office, case, changed):
    office.go_to(10)
    new = office.submit(changed)
    office.sweep()
    assert kinds(office) == ["request", "withdrawal", "request"]
    first, withdrawn, _second = office.left
    assert withdrawn["In-Reply-To"] == first["Message-ID"]
    assert f"Our request {new} follows in its place" in body(withdrawn)
    assert actions(withdrawn) == [("WITHDRAW", "A")]
    assert shown(case)["cells"][0]["text"] == f"Replaced by {new}."
    office.sweep(66)
    assert statuses(case) == {"A": "withdrawn", "B": "coordinated_by_silence"}
    assert (statuses(new), registered()[0]) == ({"A": "waiting"}, "waiting")


def test_going_back_to_agreed_figures_that_the_running_round_would_not_cover_replaces_it(office, case):
    office.record(case, A="agreed")
    turned = office.submit(lv(azimuth_deg=20))
    office.sweep()
    back = office.submit(lv())
    assert (statuses(turned), statuses(back)) == ({"A": "withdrawn"}, {"A": "waiting"})
    assert registered() == ("waiting", 45, 45)


def test_the_new_request_waits_for_a_withdrawal_whose_first_try_fails(office, case, monkeypatch):
    accept, busy = smtp.send, [smtp.SendResult(error="451 Try again later")]
    monkeypatch.setattr(smtp, "send", lambda *args: busy.pop() if busy else accept(*args))
    new = office.submit(lv(47))
    office.sweep(1)
    assert (kinds(office), shown(new)["received_on"]) == (["request"], None)
    office.sweep(2)
    assert kinds(office) == ["request", "withdrawal", "request"]
    assert shown(new)["received_on"] == "2027-01-13"


def test_a_withdrawal_waits_for_its_own_request(office, monkeypatch):
    accept, busy = smtp.send, [smtp.SendResult(error="451 Try again later")]
    monkeypatch.setattr(smtp, "send", lambda *args: busy.pop() if busy else accept(*args))
    office.submit("A", "B")
    office.submit(lv(47))
    office.sweep()
    office.sweep(1)
    assert kinds(office) == ["request", "withdrawal", "request"]


def test_a_request_that_is_replaced_before_it_left_never_leaves(office):
    office.submit("A")
    new = office.submit(lv(47))
    office.sweep()
    assert [message["X-Coordination-Reference"] for message in office.left] == [new.reference]


def test_cells_from_two_requests_are_withdrawn_in_each_thread(office, case):
    other = office.submit("C")
    office.sweep()
    office.submit(lv(47), lv(47, "C"))
    office.sweep()
    assert [actions(each) for each in office.sent("withdrawal")] == [[("WITHDRAW", "A")], [("WITHDRAW", "C")]]
    assert statuses(other) == {"C": "withdrawn"}


def test_an_amendment_replaces_the_cell_in_another_request(office, case):
    office.record(case, A="refused")
    other = office.submit(lv(43))
    office.sweep()
    amend(office, case, eirp_dbw=42)
    assert (statuses(other), statuses(case)["A"]) == ({"A": "withdrawn"}, "waiting")


def test_a_cell_with_an_open_question_is_replaced_whatever_the_change(office, case):
    office.record(case, A="question")
    assert office.submit(lv(43))
    assert statuses(case)["A"] == "withdrawn"


def test_replacing_ends_no_earlier_agreement(office, case):
    office.record(case, A="agreed")
    office.submit(lv(47))
    office.sweep()
    office.submit(lv(49))
    office.sweep()
    assert registered() == ("waiting", 49, 45)
    assert f"({case}) stays in place" in body(office.sent("withdrawal")[0])


def test_a_period_that_ended_before_the_sweep_saw_it_is_an_agreement_and_not_replaced(office, case):
    office.go_to(66)
    office.submit(lv(47))
    assert (statuses(case)["A"], registered()) == ("coordinated_by_silence", ("waiting", 47, 45))


def test_the_preview_says_what_will_be_replaced_and_changes_nothing(office, case, as_user):
    page = as_user(office.officer).get(reverse("requests:submit", args=[draft_of(office, lv(47)).pk])).text
    assert "This request replaces cells" in page
    assert case.get_absolute_url() in page
    assert statuses(case)["A"] == "waiting"


def test_the_old_request_links_to_the_new_one(office, case, as_user):
    new = office.submit(lv(47))
    assert f'href="{new.get_absolute_url()}"' in as_user(office.officer).get(case.get_absolute_url()).text


def test_the_cells_of_a_request_that_was_too_large_are_sent_in_parts(office, monkeypatch):
    with monkeypatch.context() as patch:
        too_large = "552 5.3.4 Message size exceeds fixed limit"
        patch.setattr(smtp, "send", lambda *args: smtp.SendResult(refused=dict.fromkeys(args[2], too_large)))
        whole = office.submit("A", "B", "C")
        office.sweep()
    first = office.submit("A")
    assert statuses(whole) == {"A": "withdrawn", "B": "waiting", "C": "waiting"}
    assert not resending.can_be_sent_again(whole, whole.rounds.get().letter, office.officer)
    second = office.submit("A", "B", "C")
    office.sweep(1)
    assert (statuses(first), statuses(second)) == ({"A": "waiting"}, {"B": "waiting", "C": "waiting"})
    assert Request.objects.get(pk=whole.pk).stage == "closed"
    # The neighbour could only apply a notice to some earlier request for the cell.
    assert [actions(message) for message in office.sent("withdrawal")] == [[], []]


def test_a_bounced_round_runs_again_once_its_letter_is_sent_again(office, case):
    letter = case.rounds.get().letter
    office.receive(failure_report(letter))
    resending.send_again(case, letter, reason="The address is mended.", **office.acting)
    office.sweep(1)
    assert office.submit("A", "B") is None


def test_refused_parameters_are_not_coordinated_by_the_round_that_they_replaced(office, case):
    office.go_to(10)
    lower = send_anyway(office, lv(43))
    office.sweep()
    office.record(lower, A="refused")
    office.sweep(67)
    assert (statuses(case)["A"], registered()) == ("withdrawn", ("refused", 43, None))
    assert office.submit(lv(43, in_service=LATER))
    assert registered() == ("waiting", 43, None)


@pytest.mark.parametrize("by_amendment", [False, True])
def test_a_silence_does_not_cover_parameters_that_were_refused_after_it(office, case, by_amendment):
    office.sweep(66)
    lower = amend(office, case, eirp_dbw=43).request if by_amendment else send_anyway(office, lv(43))
    office.sweep()
    office.sweep(140)
    office.record(lower, on_day(80).date(), A="refused")
    assert office.submit(lv(43, in_service=LATER))
    assert registered()[0] == "waiting"


def test_a_refusal_of_more_leaves_a_silence_in_place(office, case):
    office.sweep(66)
    higher = office.submit(lv(50))
    office.sweep()
    office.record(higher, A="refused")
    assert office.submit(lv(44)) is None
    assert registered() == ("coordinated_by_silence", 44, 45)


def test_a_refusal_that_turns_up_after_an_amendment_undoes_the_silence_of_its_own_round(office, case):
    office.sweep(66)
    amend(office, case, eirp_dbw=50)
    office.sweep()
    office.record(case, on_day(60).date(), A="refused")
    assert [round.cells.get(ref="A").status for round in case.rounds.all()] == ["refused", "waiting"]
    withdrawal.withdraw(case, keys(case, "A"), **office.acting)
    assert registered() == ("withdrawn", 50, None)


def test_a_refusal_can_be_recorded_after_the_amendment_was_taken_back(office, case, as_user):
    office.sweep(66)
    amend(office, case, eirp_dbw=50)
    withdrawal.withdraw(case, keys(case, "A"), **office.acting)
    [key] = keys(case, "A")
    form = {f"outcome_{key}": "refused", f"text_{key}": "No.", "received_on": on_day(60).date()}
    url = reverse("requests:record_reply", args=[case.reference])
    as_user(office.officer).post(url, form | {"seen": Request.objects.get().edition})
    assert registered()[::2] == ("withdrawn", None)


def test_a_refusal_that_crosses_the_replacement_is_led_to_the_new_request(office, case):
    new = office.submit(lv(47))
    with pytest.raises(ValidationError, match=new.reference):
        replies.record(
            case,
            {keys(case, "A")[0]: Decision("refused", "No.")},
            received_on=on_day(0).date(),
            **office.acting,
        )


@pytest.mark.parametrize(("refused_dbw", "after"), [(43, "waiting"), (50, "coordinated_by_silence")])
def test_a_cell_in_two_requests_is_not_marked_over_a_refusal(office, case, side_by_side, refused_dbw, after):
    office.go_to(10)
    second = side_by_side(lv(refused_dbw))
    office.sweep()
    office.record(second, A="refused")
    office.sweep(66)
    office.sweep(67)
    assert statuses(case) == {"A": after, "B": "coordinated_by_silence"}
    assert shown(case)["held"] == (after == "waiting")
    assert registered()[:2] == ("refused", refused_dbw)


def test_a_refusal_in_the_older_of_two_requests_holds_the_newer(office, case, side_by_side):
    second = side_by_side(lv(50))
    office.sweep()
    office.go_to(5)
    office.record(case, A="refused")
    office.sweep(66)
    assert (statuses(second), shown(second)["held"]) == ({"A": "waiting"}, True)


def test_a_refusal_before_the_sending_holds_nothing(office, case):
    office.record(case, A="refused")
    again = send_anyway(office, lv(45))
    office.sweep()
    office.sweep(66)
    assert statuses(again) == {"A": "coordinated_by_silence"}


def test_the_hold_of_a_refusal_cannot_be_released(office, case, side_by_side):
    second = side_by_side(lv(43), lv(43, "B"))
    office.sweep()
    office.record(second, A="refused", B="refused")
    office.sweep(66)
    with pytest.raises(ValidationError, match="cannot be released"):
        releasing.release_hold(case, reason="No reply came.", **office.acting)


def test_a_round_that_runs_again_beside_a_newer_one_is_on_the_first_page(office, case, as_user):
    office.record(case, A="refused")
    office.submit(lv(43))
    office.sweep()
    replies.retract(Reply.objects.get(), reason="It was about another cell.", **office.acting)
    assert "wait in more than one request: A" in as_user(office.officer).get("/").text


def test_a_letter_is_not_repeated_while_a_newer_request_has_its_cell(office, case):
    office.sweep(66)
    office.submit(lv(50))
    letter = case.rounds.get().letter
    office.receive(failure_report(letter))
    with pytest.raises(ValidationError, match="cannot be sent again"):
        resending.send_again(case, letter, reason="It bounced.", **office.acting)


def test_the_upgrade_lets_the_cells_of_an_old_bounce_be_sent_again(office, case, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(standing, "follow_bounce", lambda *args: None)  # as release 1.0.0 left it
        office.receive(failure_report(case.rounds.get().letter))
    assert office.submit("A") is None
    for _twice in range(2):
        standing.enter_bounces(on_day(0))
    assert RegisteredCell.objects.get(ref="A").history().count() == 2
    assert office.submit("A")
