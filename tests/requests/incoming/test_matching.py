"""Notices that come again, changed, rounded or sent back."""

import re

import pytest

from coordination.formats.exchange import Action, Entry
from coordination.register.models import RegisteredCell
from coordination.requests import files
from coordination.requests.incoming import cell_matching, notices
from coordination.requests.models import Request, RequestedCell, Round
from coordination.requests.outgoing import withdrawal
from tests.requests.office import body, estonian, events, keys, letter, notice, on_day, shown, statuses
from tests.samples import DATA

FOREIGN = (DATA / "foreign-notice.txt").read_bytes()


def modify(ref, **changes):
    return Entry(ref=ref, cell=estonian(ref, **changes), action=Action.MODIFY, target_ref=ref)


def send(office, *attached, arrived=None):
    return office.receive(
        letter("Cells", files={f"{n}.txt": data for n, data in enumerate(attached)}), arrived
    )


def power(ref):
    return Request.objects.get().cells().get(ref=ref).submitted.cell.eirp_dbw


@pytest.mark.parametrize(
    ("old", "new", "rounds"),
    [
        (b"2027-06-01", b"2027-07-01", 1),
        (b"43.85", b"43.9", 1),
        (b"+580532", b"+580533", 1),
        (b"43.85", b"44.85", 2),
        (b"+580532", b"+580540", 2),
    ],
)
def test_only_a_change_beyond_rounding_puts_our_deadline_off(office, old, new, rounds):
    send(office, FOREIGN)
    office.go_to(45)
    send(office, FOREIGN.replace(old, new))
    assert (Request.objects.count(), Round.objects.count()) == (1, rounds)


def test_a_notice_without_our_remarks_repeats_the_same_cell(office):
    send(office, notice(estonian("A")))
    send(office, re.sub(rb"t_remarks.*\n", b"", notice(estonian("A"))))
    assert Round.objects.count() == 1


@pytest.mark.parametrize("order", [1, -1])
def test_a_modify_goes_before_the_old_notice_attached_beside_it(office, order):
    old = notice(estonian("A"))
    send(office, old)
    send(office, *[old, notice(modify("A", eirp_dbw=55))][::order])
    assert power("A") == 55


def test_files_that_disagree_about_a_cell_are_urgent(office):
    message = send(office, notice(estonian("A")), notice(estonian("A", eirp_dbw=55)))
    assert (message.unmatched.is_request, Request.objects.count()) == (True, 1)


def test_an_earlier_round_sent_again_gets_a_clock_and_ends_none(office):
    second = notice(modify("A", eirp_dbw=50), reference="EST-2027-0007", round=2)
    send(office, notice(estonian("A"), reference="EST-2027-0007", round=1))
    send(office, second)
    send(office, notice(modify("A", eirp_dbw=40), reference="EST-2027-0007", round=3))
    send(office, second)
    cells = [case.cells().get() for case in Request.objects.order_by("pk")]
    assert [(cell.cell.eirp_dbw, cell.status) for cell in cells] == [(40, "waiting"), (50, "waiting")]


def test_a_reminder_with_the_first_notice_does_not_revive_a_withdrawn_cell(office):
    case = office.take_request("A", "B")
    withdrawal.record(case, keys(case, "A"), **office.acting)
    message = send(office, notice(estonian("A"), estonian("B")))
    assert statuses(case) == {"A": "withdrawn", "B": "waiting"}
    assert (message.state, message.unmatched.is_request) == ("queued", True)  # it may ask for A again


def test_a_ref_used_again_at_another_site_ends_no_clock(office):
    case = office.take_request("A")
    office.go_to(30)
    send(office, notice(estonian("A", latitude=57.879, longitude=24.383)))
    assert (Request.objects.count(), shown(case)["last_day"]) == (2, "2027-03-17")


def test_notices_without_refs_do_not_replace_each_other(office):
    unnamed = re.sub(rb"t_adm_ref_id.*\n", b"", FOREIGN)
    send(office, unnamed, unnamed.replace(b"+580532", b"+580632").replace(b"+580444", b"+580544"))
    send(office, unnamed)
    assert (Round.objects.count(), Request.objects.get().cells().count()) == (1, 6)


def test_a_modify_with_one_antenna_less_finds_its_first_cell(office):
    send(office, FOREIGN)
    send(office, notice(modify("EE-0412", eirp_dbw=40)))
    assert power("EE-0412/1") == 40


def test_our_copy_of_their_request_sent_back_opens_nothing(office):
    send(office, FOREIGN)
    send(office, files.export(Round.objects.get(), "itu").data)
    assert Round.objects.count() == 1


def test_an_earlier_arrival_of_the_same_cells_warns_staff(office):
    office.go_to(45)
    send(office, FOREIGN)
    send(office, FOREIGN, arrived=on_day(0))
    assert "11 Jan 2027" in str(events(Request.objects.get(), "warning")[0].text)


def test_a_period_that_ended_during_downtime_is_marked_before_a_modify_replaces_it(office):
    case = office.take_request("A")
    office.go_to(70)
    send(office, notice(modify("A", eirp_dbw=55)))
    assert [round.cells.get().status for round in case.rounds.all()] == ["coordinated_by_silence", "waiting"]


@pytest.mark.parametrize("form", ["itu", "xlsx"])
def test_our_notice_sent_back_in_a_fresh_mail_holds_its_request(office, case, form):
    send(office, files.export(case.rounds.get(), form).data)
    assert (Request.objects.count(), shown(case)["held"]) == (1, True)


IKLA = {"latitude": 57.879, "longitude": 24.383, "site": "Ikla"}


def decide(office, ref, outcome):
    office.answer(RequestedCell.objects.filter(ref=ref).last().round.request, **{ref: outcome})
    office.sweep()


def registered():
    cells = RegisteredCell.objects.order_by("pk")
    return [(cell.ref, cell.given_ref, round(cell.longitude), cell.standing) for cell in cells]


def test_figures_that_an_earlier_round_refused_get_a_clock_again(office):
    send(office, notice(estonian("A"), estonian("B", eirp_dbw=50)))
    decide(office, "B", "refused")
    send(office, notice(modify("B", eirp_dbw=44)))
    decide(office, "B", "agreed")
    office.go_to(20)
    send(office, notice(modify("A", eirp_dbw=48), estonian("B", eirp_dbw=50)))
    cells = shown(Request.objects.get())["cells"]
    assert [(c["status"], c["received_on"]) for c in cells] == [("waiting", "2027-01-31")] * 2


def test_leaving_out_the_azimuth_is_no_repeat(office):
    send(office, notice(estonian("A")))
    send(office, notice(estonian("A", azimuth_deg=None, h_beamwidth_deg=None)))
    assert Round.objects.count() == 2


def test_an_earlier_request_keeps_its_clock_when_another_asks_for_the_cell(office):
    first = office.take_request("A", reference="EST-2027-0001")
    office.go_to(20)
    send(office, notice(modify("A", eirp_dbw=40), reference="EST-2027-0002"))
    send(office, notice(estonian("A"), reference="EST-2027-0001"))  # a reminder of the first
    office.sweep(31)
    assert (statuses(first), shown(first)["last_day"]) == ({"A": "waiting"}, "2027-03-17")
    assert (len(events(first, "warning")), Round.objects.count()) == (1, 2)
    assert "EST-2027-0002 asks again for A" in str(events(first, "asked_again")[0].text)


def test_an_older_message_that_is_taken_in_later_ends_no_clock(office):
    office.go_to(10)
    case = office.take_request("A")
    send(office, notice(estonian("A", eirp_dbw=55)), arrived=on_day(2))
    assert [shown(each)["received_on"] for each in Request.objects.order_by("pk")] == [
        "2027-01-21",
        "2027-01-13",
    ]
    assert statuses(case) == {"A": "waiting"}


def test_repeats_beside_new_cells_are_named_on_the_request(office):
    first = office.take_request("A")
    send(office, notice(estonian("A"), estonian("C")))
    second = Request.objects.exclude(pk=first.pk).get()
    assert list(statuses(second)) == ["C"]
    assert f"A (round 1 of {first})" in str(events(second, "repeated")[0].text)


def test_a_refused_notice_that_comes_again_is_warned_of_until_an_officer_decides(office):
    office.take_request("A")
    decide(office, "A", "refused")
    message = send(office, notice(estonian("A")))
    assert (message.state, message.unmatched.is_request, Round.objects.count()) == ("queued", True, 1)


def test_an_add_of_a_known_ref_elsewhere_is_another_cell_and_our_letter_uses_their_ref(office):
    office.take_request("A")
    decide(office, "A", "agreed")
    send(office, notice(estonian("A", **IKLA)))
    decide(office, "A", "agreed")
    assert registered() == [("A", "A", 26, "agreed"), ("A(2)", "A", 24, "agreed")]
    assert "- A: Agreed" in body(office.sent("reply")[1])
    assert RequestedCell.objects.last().previous is None


def test_a_namesake_in_a_new_round_does_not_take_the_other_cells_place(office):
    first = office.take_request("A", reference="EST-2027-0007", round=1)
    send(office, notice(estonian("A", **IKLA), reference="EST-2027-0007", round=2))
    assert (first.cells().get().site, Request.objects.count()) == ("Valga", 2)


def test_a_modify_moves_the_known_cell(office):
    case = office.take_request("A")
    send(office, notice(modify("A", **IKLA)))
    assert (case.rounds.count(), registered()) == (2, [("A", "A", 24, "waiting")])


def test_a_modify_finds_its_own_of_two_namesakes(office):
    valga = office.take_request("A")
    send(office, notice(estonian("A", **IKLA)))
    send(office, notice(modify("A", eirp_dbw=40)))
    assert (valga.rounds.count(), Round.objects.count()) == (2, 3)


def by_position(data):
    target = b"t_trg_freq_assgn=3450\r\nt_trg_lat=+574637\r\nt_trg_long=+0260250\r\n"
    return re.sub(rb"t_trg_adm_ref_id.*\n", target, data)


def test_a_modify_that_names_its_cell_by_position_starts_a_round_of_that_cell(office):
    case = office.take_request("A")
    send(office, by_position(notice(modify("NEW-NAME", eirp_dbw=40))))
    assert (case.rounds.count(), power("A")) == (2, 40)


def removed(office, data):
    sender = office.party.neighbour()
    found = notices.in_message(send(office, data), sender)
    return [cell.site for cell in cell_matching.removal_targets(found, sender)]


def test_a_suppress_is_offered_for_both_namesakes_unless_its_position_chooses(office):
    send(office, notice(estonian("A")))
    send(office, notice(estonian("A", **IKLA)))
    suppress = notice(Entry(ref="A", cell=None, action=Action.SUPPRESS, target_ref="A"))
    assert removed(office, suppress) == ["Valga", "Ikla"]
    assert removed(office, by_position(suppress)) == ["Valga"]


def test_withdrawing_a_request_that_we_do_not_have_touches_no_agreement(office):
    office.take_request("A")
    decide(office, "A", "agreed")
    withdraw = Entry(ref="A", cell=None, action=Action.WITHDRAW, target_ref="A")
    assert removed(office, notice(withdraw, reference="EST-2027-0099")) == []
