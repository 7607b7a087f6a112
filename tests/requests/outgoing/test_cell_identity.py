"""Two cells with one ref, from the list to the letter and the register."""

import json
from dataclasses import replace

import pytest
from django.core.management import CommandError, call_command

from coordination.drafts import services as drafts
from coordination.formats.exchange import Action, Entry
from coordination.operators.models import Operator
from coordination.register.models import RegisteredCell
from coordination.requests.models import Request
from coordination.requests.outgoing import submission
from tests.drafts.lists import table_of
from tests.requests.office import body, estonian, keys, letter, notice
from tests.samples import cell

OF_A = cell(ref="LV-1", operator="Operator A")
OF_B = replace(OF_A, operator="Operator B", latitude=57.578, longitude=27.025, azimuth_deg=45, eirp_dbw=41)
IN_IKLA = {"site": "Ikla", "latitude": 57.8762, "longitude": 24.3812, "azimuth_deg": 170}


def registered(party="LVA"):
    cells = RegisteredCell.objects.filter(party=party)
    return {each.ref: (each.given_ref, each.standing, each.latitude) for each in cells}


@pytest.fixture
def agreed(office):
    case = office.submit(OF_A)
    office.sweep()
    office.record(case, **{"LV-1": "agreed"})
    return case


@pytest.fixture
def command(capsys):
    def run(*arguments):
        call_command(*map(str, arguments))
        return capsys.readouterr()

    return run


def test_another_operators_cell_with_the_same_ref_is_requested_and_both_are_registered(office, agreed):
    [asked] = office.submit(OF_B).cells()
    office.sweep()
    assert (asked.ref, asked.action, asked.submitted.cell.ref) == ("LV-1(2)", "ADD", "LV-1(2)")
    assert "LV-1(2)" in body(office.sent("request")[-1])
    assert registered() == {"LV-1": ("LV-1", "agreed", 57.7752), "LV-1(2)": ("LV-1", "waiting", 57.578)}


def test_the_next_list_from_either_operator_finds_its_own_cell(office, agreed):
    office.record(office.submit(OF_B), **{"LV-1(2)": "agreed"})
    assert [office.submit(each) for each in (OF_A, OF_B, replace(OF_B, eirp_dbw=40))] == [None] * 3
    [asked] = office.submit(replace(OF_B, eirp_dbw=44)).cells()
    assert (asked.ref, asked.action) == ("LV-1(2)", "MODIFY")
    assert registered() == {"LV-1": ("LV-1", "agreed", 57.7752), "LV-1(2)": ("LV-1", "waiting", 57.578)}


def test_a_ref_that_is_changed_in_an_amendment_takes_over_no_other_cell(office):
    case = office.submit("A", cell(ref="B", latitude=57.578, longitude=27.025, azimuth_deg=45))
    draft = submission.start_amendment(case, keys(case, "A"), **office.acting)
    drafts.replace_cell(draft, "A", cell(ref="B"), **office.acting)
    submission.submit(draft, **office.acting)
    places = dict(RegisteredCell.objects.values_list("ref", "latitude"))
    assert places == {"A": 57.7752, "B": 57.578, "B(2)": 57.7752}


def test_an_operator_is_known_by_each_of_its_names(office, agreed):
    Operator.objects.create(party=office.party, name="Tet", other_names="Lattelecom\nOPERATOR-A")
    [asked] = office.submit(replace(OF_A, operator="lattelecom", frequency_mhz=3550)).cells()
    assert (asked.ref, asked.action) == ("LV-1", "MODIFY")


def test_a_list_without_operators_does_not_open_a_cell_to_another_operator(office, agreed):
    assert office.submit(replace(OF_A, operator="")) is None
    [asked] = office.submit(replace(OF_A, operator="Operator B", frequency_mhz=3550)).cells()
    assert asked.ref == "LV-1(2)"


def take(office, entry):
    message = office.receive(letter("New cells", files={"t12.txt": notice(entry)}))
    case = Request.objects.get(filings__message=message)
    office.answer(case, **{entry.ref: "agreed"})
    office.sweep()


def test_the_neighbour_adds_a_second_cell_with_a_ref_and_is_answered_by_that_ref(office):
    take(office, estonian("EE-A"))
    take(office, estonian("EE-A", **IN_IKLA))
    assert {ref: facts[:2] for ref, facts in registered().items()} == {
        "EE-A": ("EE-A", "agreed"),
        "EE-A(2)": ("EE-A", "agreed"),
    }
    assert [each.latitude for each in RegisteredCell.objects.order_by("ref")] == pytest.approx(
        [57.7769, 57.8762], abs=0.001
    )
    assert not any(b"EE-A(2)" in message.as_bytes() for message in office.left)


def test_a_modify_notice_moves_the_neighbours_cell(office):
    take(office, estonian("EE-A"))
    take(office, Entry(ref="EE-A", cell=estonian("EE-A", **IN_IKLA), action=Action.MODIFY, target_ref="EE-A"))
    assert registered() == {"EE-A": ("EE-A", "agreed", pytest.approx(57.8762, abs=0.001))}


def test_a_hosted_neighbour_registers_both_cells_by_the_refs_that_it_was_given(office, est, command):
    est.hosted = True
    est.save()
    office.submit(OF_A)
    office.submit(OF_B)
    assert registered("EST") == {
        "LV-1": ("LV-1", "waiting", 57.7752),
        "LV-1(2)": ("LV-1(2)", "waiting", 57.578),
    }
    with pytest.raises(CommandError, match="--party"):
        command("register")
    cells = json.loads(command("register", "--json", "--party", "est").out)["cells"]
    assert [each["given_ref"] for each in cells] == ["LV-1", "LV-1(2)"]


def test_the_commands_tell_of_a_clash_and_list_both_cells(office, agreed, command, tmp_path):
    (tmp_path / "b.csv").write_bytes(table_of(OF_B))
    said = command("submit", tmp_path / "b.csv", "--from", "LVA")
    assert said.out == "LVA-2027-0002\n"
    assert "LV-1 is another cell than the registered LV-1 of Operator A, 64." in said.err
    cells = json.loads(command("register", "--json").out)["cells"]
    assert [(c["ref"], c["given_ref"], c["standing"], c["conditions_met"]) for c in cells] == [
        ("LV-1", "LV-1", "agreed", None),
        ("LV-1(2)", "LV-1", "waiting", None),
    ]
    assert "LV-1(2)" in command("register").out
    with pytest.raises(CommandError, match="EST is not hosted"):
        command("register", "--party", "EST")


def test_submit_warns_of_colliding_pcis(office, command, tmp_path):
    (tmp_path / "a.csv").write_bytes(table_of(OF_A, replace(OF_A, ref="TWIN")))
    said = command("submit", tmp_path / "a.csv", "--from", "LVA")
    assert "collides with that of TWIN, on the same mast." in said.err


def test_submit_says_that_an_unchanged_cell_is_still_refused(office, command, tmp_path):
    office.record(office.submit(OF_A), **{"LV-1": "refused"})
    (tmp_path / "a.csv").write_bytes(table_of(OF_A))
    said = command("submit", tmp_path / "a.csv", "--from", "LVA")
    assert said.out == ""
    assert "LV-1 was refused in LVA-2027-0001, and is not sent again." in said.err
