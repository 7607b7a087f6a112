from dataclasses import replace
from datetime import date

import pytest

from coordination.register.models import HistoryEntry, RegisteredCell, Standing
from tests.drafts.lists import LOUD, enter, table_of, towns
from tests.register.test_pages import import_file
from tests.requests.test_conditions import STORED, TYPED

CONDITIONS = "agreed_with_conditions"


@pytest.fixture
def client(as_user, officer):
    return as_user(officer)


def test_limits_in_the_form_are_enough_and_a_changed_limit_corrects_the_import(client):
    for dbw, met in (("40", False), ("45", True)):
        page = import_file(client, table_of(LOUD), standing=CONDITIONS, max_eirp_dbw=dbw).text
        assert ("Cells imported: 1" in page, 'bad">Conditions not met' not in page) == (True, met)


def test_a_row_may_have_its_own_conditions_and_every_limit(client):
    header, one, two, _ = towns("LV-VALKA").decode().splitlines()
    names, texts = ",".join(f"condition_{n}" for n in TYPED), ",".join(f'"{t}"' for t in TYPED.values())
    data = f"{header},conditions,{names}\n{one},At night,{texts}\n{two},{',' * len(TYPED)}".encode()
    refused = import_file(client, data, standing=CONDITIONS).context["refusal"]["problems"]
    assert [(str(problem.place), problem.column) for problem in refused] == [("row 3", "conditions")]
    import_file(client, data)
    cells = RegisteredCell.objects.order_by("ref")
    assert [(c.standing, str(c.note), c.limits, c.assessment.cell.eirp_dbw) for c in cells] == [
        (CONDITIONS, "At night", STORED, 45),
        ("agreed", "", {}, 45),
    ]


def test_limits_are_refused_on_an_agreement_without_conditions(client):
    assert "Limits go with" in import_file(client, table_of(LOUD), max_eirp_dbw="40").text
    assert not HistoryEntry.objects.exists()


@pytest.mark.parametrize(
    ("change", "terms", "standing"),
    [
        ({"eirp_dbw": 43}, {}, "agreed"),
        ({"eirp_dbw": 47}, {}, "needs_coordination"),
        ({"azimuth_deg": 20}, {}, "needs_coordination"),
        ({"eirp_dbw": 43}, {"standing": CONDITIONS, "max_eirp_dbw": "40"}, "needs_coordination"),
        ({"eirp_dbw": 43}, {"standing": CONDITIONS, "conditions": "Low."}, "needs_coordination"),
        ({"eirp_dbw": 20, "frequency_mhz": 3550}, {}, "not_required"),
    ],
)
def test_a_cell_keeps_its_later_parameters_and_is_coordinated_only_if_covered(
    client, lva, change, terms, standing
):
    present = replace(LOUD, **change)
    enter(lva, present, Standing.NEEDS_COORDINATION, reference="")
    import_file(client, table_of(LOUD), **terms)
    cell = RegisteredCell.objects.get()
    assert (cell.standing, cell.assessment.cell, cell.agreed.assessment.cell.eirp_dbw) == (
        standing,
        present,
        45,
    )
    assert "Already in the register: 1" in import_file(client, table_of(LOUD), **terms).text


def test_a_refusal_stands_over_an_older_agreement_that_does_not_cover_it(client, lva):
    enter(lva, replace(LOUD, eirp_dbw=50), Standing.REFUSED)
    import_file(client, table_of(LOUD))
    cell = RegisteredCell.objects.get()
    assert (cell.standing, cell.reference, cell.agreed.at.year) == ("refused", "LVA-2027-0001", 2023)


def test_another_mast_with_the_same_ref_is_imported_beside_it(client, lva):
    enter(lva, LOUD, Standing.WAITING)
    import_file(client, table_of(replace(LOUD, operator="B", latitude=57.578, longitude=27.025)))
    assert list(RegisteredCell.objects.order_by("pk").values_list("standing", flat=True)) == [
        "waiting",
        "agreed",
    ]


def test_an_import_does_not_revive_an_agreement_that_has_been_ended(client, lva):
    enter(lva, LOUD, Standing.OUT_OF_SERVICE, reference="")
    assert "taken out of service since" in import_file(client, table_of(LOUD), on=date(2023, 5, 4)).text


@pytest.mark.parametrize("refused_dbw", [45, 43])
def test_an_import_does_not_overturn_a_later_refusal(client, lva, refused_dbw):
    enter(lva, replace(LOUD, eirp_dbw=refused_dbw), Standing.REFUSED)
    assert "refused since, in LVA-2027-0001" in import_file(client, table_of(LOUD)).text
    assert RegisteredCell.objects.get().standing == "refused"
