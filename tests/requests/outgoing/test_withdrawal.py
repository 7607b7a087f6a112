"""Taking back a change and giving up a cell: the letter and each register say the same."""

import re
from dataclasses import replace

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from coordination.formats.exchange import Action, Entry
from coordination.parties.models import Role
from coordination.register.earlier.importing import Earlier, import_coordinated
from coordination.register.models import RegisteredCell
from coordination.requests import replies
from coordination.requests.models import Request
from coordination.requests.outgoing import withdrawal
from tests.people import make_user
from tests.requests.office import body, decisions, estonian, keys, letter, notice, on_day, statuses
from tests.requests.rounds import actions, amend, kinds, lv, registered


@pytest.fixture
def client(office, as_user):
    return as_user(office.officer)


@pytest.fixture(params=["a new round", "a new request"])
def raised(request, office, case):
    """The request in which A waits at 50 dBW, after it was agreed at 45."""
    office.record(case, A="agreed")
    raised = (
        amend(office, case, eirp_dbw=50).request if request.param == "a new round" else office.submit(lv(50))
    )
    office.sweep()
    return raised


def withdraw_on_the_page(client, case, **fields):
    url = reverse("requests:withdraw", args=[case.reference])
    form = {"seen": Request.objects.get(pk=case.pk).edition, "cells": keys(case, "A"), **fields}
    previewed = re.search(r'name="previewed" value="(\w+)"', client.post(url, form).text)[1]
    assert client.post(url, form | {"send": "", "previewed": previewed}).status_code == 302


def out_of_service_url(ref="A", party="LVA"):
    return reverse("requests:out_of_service", args=[RegisteredCell.objects.get(party=party, ref=ref).pk])


def test_taking_back_a_change_leaves_the_earlier_agreement(office, client, case, raised):
    withdraw_on_the_page(client, raised)
    office.sweep()
    [sent] = office.sent("withdrawal")
    assert actions(sent) == [("WITHDRAW", "A")]
    assert f"The agreement of 11 Jan 2027 ({case}) stays in place." in body(sent)
    assert registered() == ("agreed", 45, 45)
    assert office.submit(lv(45)) is None


def test_giving_up_a_cell_ends_every_agreement(office, client, raised):
    withdraw_on_the_page(client, raised, act="SUPPRESS")
    office.sweep()
    [sent] = office.sent("withdrawal")
    assert actions(sent) == [("SUPPRESS", "A")]
    assert "This ends every agreement" in body(sent)
    assert (statuses(raised)["A"], registered()) == ("withdrawn", ("out_of_service", 50, None))
    assert office.submit(lv(45))


def test_a_cell_whose_change_was_taken_back_can_be_given_up_once(office, raised):
    withdrawal.withdraw(raised, keys(raised, "A"), **office.acting)
    withdrawal.give_up(raised, keys(raised, "A"), **office.acting)
    assert registered()[::2] == ("out_of_service", None)
    with pytest.raises(ValidationError, match="already been given up"):
        withdrawal.give_up(raised, keys(raised, "A"), **office.acting)


def test_the_letter_says_so_when_no_agreement_is_left(office, case):
    office.record(case, A="agreed")
    withdrawal.withdraw(case, keys(case, "A"), **office.acting)
    office.sweep()
    assert "No agreement holds for this cell." in body(office.sent("withdrawal")[0])
    assert registered() == ("withdrawn", 45, None)


def test_taking_back_an_unchanged_round_leaves_the_agreement(office, case):
    office.record(case, A="agreed")
    amend(office, case)
    withdrawal.withdraw(case, keys(case, "A"), **office.acting)
    assert registered() == ("agreed", 45, 45)


def test_giving_up_in_an_old_request_also_ends_the_running_one(office, case):
    office.record(case, A="agreed")
    running = office.submit(lv(50))
    office.sweep()
    withdrawal.give_up(case, keys(case, "A"), **office.acting)
    office.sweep(70)
    assert (statuses(running), registered()[::2]) == ({"A": "withdrawn"}, ("out_of_service", None))
    assert [actions(each) for each in office.sent("withdrawal")] == [[("WITHDRAW", "A")], [("SUPPRESS", "A")]]
    assert not any("stays in place" in body(each) for each in office.sent("withdrawal"))


def test_an_agreed_cell_that_is_given_up_before_its_change_left_is_still_announced(office, case):
    office.record(case, A="agreed")
    unsent = office.submit(lv(50))
    withdrawal.give_up(unsent, keys(unsent, "A"), **office.acting)
    office.sweep()
    assert actions(office.left[-1]) == [("SUPPRESS", "A")]


def test_a_second_withdrawal_does_not_keep_the_first_from_leaving(office, case):
    for ref in "AB":
        withdrawal.withdraw(case, keys(case, ref), **office.acting)
    office.sweep()
    assert [actions(each) for each in office.sent("withdrawal")] == [[("WITHDRAW", "A")], [("WITHDRAW", "B")]]


@pytest.mark.parametrize(
    ("act", "after"),
    [
        ("take back", ("agreed", 45, 45)),
        ("give up", ("out_of_service", 50, None)),
        ("take out of service", ("out_of_service", 45, None)),
    ],
)
def test_both_registers_agree_where_both_parties_are_hosted(hosted_est, office, client, act, after):
    case = office.submit("A")
    replies.answer(case, decisions(case, A="agreed"), by=make_user(hosted_est, Role.OFFICER), now=on_day(0))
    if act == "take out of service":
        client.post(out_of_service_url(), {"on": "2027-01-11", "reason": "Dismantled."})
    else:
        withdraw_on_the_page(
            client, office.submit(lv(50)), act="SUPPRESS" if act == "give up" else "WITHDRAW"
        )
    assert registered(party="LVA") == registered(party="EST") == after


def test_taking_a_coordinated_cell_out_of_service_tells_the_neighbour_and_not_why(office, client, case):
    office.record(case, A="agreed")
    assert "This ends every agreement" in client.get(out_of_service_url()).text
    assert registered() == ("agreed", 45, 45)
    client.post(out_of_service_url(), {"on": "2027-01-11", "reason": "The operator is bankrupt."})
    office.sweep()
    request, sent = office.left
    assert (actions(sent), sent["In-Reply-To"]) == ([("SUPPRESS", "A")], request["Message-ID"])
    assert "bankrupt" not in body(sent) + client.get(case.get_absolute_url()).text
    assert registered() == ("out_of_service", 45, None)


def test_an_imported_agreement_is_given_up_by_its_own_reference(office, client):
    import_coordinated(
        office.party, [Earlier(cell=lv(), on=on_day(-400).date(), reference="4-2/118")], **office.acting
    )
    client.post(out_of_service_url(), {"on": "2027-01-11", "reason": "Dismantled."})
    office.sweep()
    [sent] = office.left
    assert ("4-2/118" in sent["Subject"], actions(sent)) == (True, [("SUPPRESS", "A")])


def test_an_imported_cell_is_given_up_by_the_ref_that_the_other_party_knows(office, client):
    for each in (lv(), replace(lv(), latitude=57.6, operator="Another")):
        earlier = Earlier(cell=each, on=on_day(-400).date(), reference="4-2/118")
        import_coordinated(office.party, [earlier], **office.acting)
    suffixed = RegisteredCell.objects.exclude(ref="A").get().ref
    client.post(out_of_service_url(suffixed), {"on": "2027-01-11", "reason": "Dismantled."})
    office.sweep()
    [sent] = office.left
    assert (actions(sent), suffixed in body(sent)) == ([("SUPPRESS", "A")], False)


def test_no_letter_goes_for_a_cell_without_an_agreement_or_for_the_neighbours(office, client):
    office.submit(lv(20))
    office.answer(office.take_request("EE"), EE="agreed")
    office.sweep()
    before = kinds(office)
    for ref in ("A", "EE"):
        assert "No mail is sent" in client.get(out_of_service_url(ref)).text
        client.post(out_of_service_url(ref), {"on": "2027-01-11", "reason": "Dismantled."})
        assert registered(ref)[0] == "out_of_service"
    office.sweep()
    assert kinds(office) == before


@pytest.mark.parametrize("by_notice", [True, False])
@pytest.mark.parametrize(
    ("action", "after"),
    [(Action.WITHDRAW, ("agreed", 45, 45)), (Action.SUPPRESS, ("out_of_service", 50, None))],
)
def test_the_neighbours_two_acts_are_recorded_as_such(office, client, action, after, by_notice):
    case = office.take_request("A", reference="EST-2027-0007")
    office.answer(case, A="agreed")
    office.sweep()
    office.receive(
        letter(files={"n.txt": notice(estonian("A", eirp_dbw=50), reference=case.reference, round=2)})
    )
    url = reverse("requests:record_withdrawal", args=[case.reference])
    if by_notice:
        ending = notice(Entry(ref="A", cell=None, action=action, target_ref="A"), reference=case.reference)
        url += f"?message={office.receive(letter(files={'w.txt': ending})).pk}"
        form = client.get(url).context["form"]
        filled = {name: form[name].value() for name in ("seen", "cells", "act")}
    else:
        filled = {"seen": Request.objects.get().edition, "cells": keys(case, "A"), "act": action.value}
    client.post(url, filled)
    assert (statuses(case), registered()) == ({"A": "withdrawn"}, after)


def retire_many(client, between=lambda: None, **selection):
    form = client.post(reverse("register:act"), {"action": "retire", **selection}, follow=True)
    between()
    answers = {"on": "2027-01-11", "reason": "Dismantled.", "selection": form.context["selection"]}
    return form, client.post(form.redirect_chain[-1][0], answers, follow=True)


def standings():
    return dict(RegisteredCell.objects.values_list("ref", "standing"))


def import_agreed(office, *refs):
    day = on_day(-400).date()
    cells = [Earlier(cell=replace(lv(), ref=ref), on=day, reference="4-2/118") for ref in refs]
    import_coordinated(office.party, cells, **office.acting)


def test_many_cells_go_out_of_service_with_one_letter_for_each_agreement(office, client):
    case = office.submit(*(replace(lv(), ref=ref) for ref in "ABC"))
    office.sweep()
    office.record(case, A="agreed", B="agreed")
    import_agreed(office, "X", "Y")
    form, _ = retire_many(client, every="on")
    assert "One other cell stays as it is" in form.text
    office.sweep()
    assert sorted(sorted(actions(sent)) for sent in office.sent("withdrawal")) == [
        [("SUPPRESS", "A"), ("SUPPRESS", "B")],
        [("SUPPRESS", "X"), ("SUPPRESS", "Y")],
    ]
    assert standings() == dict.fromkeys("ABXY", "out_of_service") | {"C": "waiting"}


def test_only_the_ticked_cells_go_out_of_service(office, client):
    import_agreed(office, "X", "Y")
    retire_many(client, ticked=[RegisteredCell.objects.get(ref="X").pk])
    assert standings() == {"X": "out_of_service", "Y": "agreed"}
    assert "Tick at least one" in client.post(reverse("register:act"), {"action": "retire"}, follow=True).text


def test_a_cell_that_the_preview_did_not_show_is_not_given_up(office, client):
    import_agreed(office, "X")
    _, answer = retire_many(client, lambda: import_agreed(office, "Y"), every="on")
    assert "The register has changed" in answer.text
    assert standings() == {"X": "agreed", "Y": "agreed"}
