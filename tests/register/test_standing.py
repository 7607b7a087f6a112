from dataclasses import replace

import pytest

from coordination.register.models import Standing
from coordination.register.standing import Change, record
from tests.drafts.lists import LOUD, NOW, VALGA, checked, enter

LOUDER = replace(LOUD, eirp_dbw=50)
SECOND = "LVA-2027-0002"


def powers(cell):
    """The present and the agreed one."""
    return cell.assessment.cell.eirp_dbw, cell.agreed and cell.agreed.assessment.cell.eirp_dbw


def test_every_change_is_kept_in_the_history(lva):
    stored = checked(lva, LOUD)
    steps = [Standing.WAITING, Standing.QUESTION, Standing.WAITING]
    record(
        lva,
        [Change(assessment=stored, standing=step, at=NOW, reference="LVA-2027-0001") for step in steps],
        NOW,
    )
    cell = enter(lva, stored, Standing.AGREED)
    assert [entry.standing for entry in cell.history()] == ["agreed", "waiting", "question", "waiting"]
    assert (cell.standing, powers(cell)) == ("agreed", (45, 45))


@pytest.mark.parametrize("reference", ["LVA-2027-0001", SECOND])
@pytest.mark.parametrize("later", [Standing.WAITING, Standing.REFUSED])
def test_a_later_request_does_not_erase_what_was_agreed(lva, later, reference):
    enter(lva, LOUD, Standing.AGREED)
    cell = enter(lva, LOUDER, later, reference)
    assert (cell.standing, powers(cell)) == (later, (50, 45))


@pytest.mark.parametrize("reference", ["LVA-2027-0001", SECOND])
def test_taking_back_a_change_leaves_the_cell_as_it_was_agreed(lva, reference):
    enter(lva, LOUD, Standing.AGREED)
    raised = enter(lva, LOUDER, Standing.WAITING, reference).assessment
    cell = enter(lva, raised, Standing.WITHDRAWN, reference)
    assert (cell.standing, cell.reference, powers(cell)) == ("agreed", "LVA-2027-0001", (45, 45))


@pytest.mark.parametrize(
    ("later", "agreed"), [(Standing.WAITING, 45), (Standing.WITHDRAWN, 45), (Standing.REFUSED, None)]
)
def test_only_a_refusal_of_the_same_parameters_in_a_new_round_ends_their_agreement(lva, later, agreed):
    enter(lva, LOUD, Standing.AGREED)
    assert powers(enter(lva, LOUD, later)) == (45, agreed)


@pytest.mark.parametrize("order", [1, -1])
def test_silence_does_not_coordinate_what_was_refused_after_the_round_was_sent(lva, order):
    rounds = [(checked(lva, LOUD), "LVA-2027-0001"), (checked(lva, replace(LOUD, site="Valka 2")), SECOND)]
    for stored, reference in rounds:
        enter(lva, stored, Standing.WAITING, reference)
    refused, silent = rounds[::order]
    enter(lva, refused[0], Standing.REFUSED, refused[1])
    cell = enter(lva, silent[0], Standing.COORDINATED_BY_SILENCE, silent[1])
    assert (cell.standing, cell.reference, cell.agreed) == ("refused", refused[1], None)


def test_silence_coordinates_what_was_refused_before_the_round_was_sent(lva):
    enter(lva, LOUD, Standing.REFUSED)
    assert powers(enter(lva, LOUD, Standing.COORDINATED_BY_SILENCE, SECOND)) == (45, 45)


@pytest.mark.parametrize(
    ("outcome", "terms", "expected"),
    [
        (Standing.AGREED, {}, ("agreed", (43, 45))),
        (Standing.COORDINATED_BY_SILENCE, {}, ("coordinated_by_silence", (43, 45))),
        (Standing.REFUSED, {}, ("refused", (45, None))),
        (Standing.WITHDRAWN, {}, ("withdrawn", (45, None))),
        (Standing.AGREED_WITH_CONDITIONS, {"note": "By day only"}, ("needs_coordination", (43, 45))),
        (
            Standing.AGREED_WITH_CONDITIONS,
            {"limits": {"max_eirp_dbw": 44}},
            ("agreed_with_conditions", (43, 45)),
        ),
    ],
)
def test_a_change_recorded_while_a_cell_waits_shares_only_an_outcome_that_covers_it(
    lva, outcome, terms, expected
):
    asked = enter(lva, LOUD, Standing.WAITING).assessment
    assert powers(enter(lva, replace(LOUD, eirp_dbw=43), Standing.WAITING, within_agreed=True)) == (43, None)
    cell = enter(lva, asked, outcome, **terms)
    assert (cell.standing, powers(cell)) == expected


def test_a_round_from_before_a_cell_was_given_up_stays_dead_when_it_returns(lva):
    stored = enter(lva, LOUD, Standing.COORDINATED_BY_SILENCE).assessment
    enter(lva, stored, Standing.OUT_OF_SERVICE, "")
    enter(lva, LOUDER, Standing.WAITING, SECOND)
    assert powers(enter(lva, stored, Standing.AGREED)) == (50, None)


@pytest.mark.parametrize("undoing", [Standing.WAITING, Standing.REFUSED, Standing.QUESTION])
def test_a_mark_by_silence_that_is_undone_is_no_agreement(lva, undoing):
    marked = enter(lva, LOUD, Standing.COORDINATED_BY_SILENCE)
    assert powers(enter(lva, marked.assessment, undoing)) == (45, None)


def test_undoing_a_mark_brings_back_the_agreement_before_it(lva):
    enter(lva, LOUD, Standing.AGREED)
    marked = enter(lva, LOUDER, Standing.COORDINATED_BY_SILENCE, SECOND)
    assert powers(marked) == (50, 50)
    assert powers(enter(lva, marked.assessment, Standing.REFUSED, SECOND)) == (50, 45)


def test_undoing_a_mark_also_undoes_a_change_that_relied_on_it(lva):
    marked = enter(lva, LOUD, Standing.COORDINATED_BY_SILENCE)
    enter(lva, replace(LOUD, eirp_dbw=44), Standing.COORDINATED_BY_SILENCE, within_agreed=True)
    cell = enter(lva, marked.assessment, Standing.REFUSED)
    assert (cell.standing, cell.agreed) == ("refused", None)


@pytest.mark.parametrize("reference", ["LVA-2027-0001", SECOND])
def test_an_earlier_round_that_runs_on_is_agreed_without_replacing_newer_parameters(lva, reference):
    first = enter(lva, LOUD, Standing.WAITING).assessment
    enter(lva, LOUDER, Standing.WAITING, reference)
    cell = enter(lva, first, Standing.COORDINATED_BY_SILENCE)
    assert (cell.standing, cell.reference, powers(cell)) == ("waiting", reference, (50, 45))


def test_the_later_request_holds_whichever_is_agreed_first(lva):
    first = enter(lva, LOUD, Standing.WAITING).assessment
    enter(lva, LOUDER, Standing.AGREED, SECOND)
    assert powers(enter(lva, first, Standing.COORDINATED_BY_SILENCE)) == (50, 50)


def test_a_cell_out_of_service_loses_its_agreement_and_no_old_request_revives_it(lva):
    stored = enter(lva, LOUD, Standing.COORDINATED_BY_SILENCE).assessment
    enter(lva, stored, Standing.OUT_OF_SERVICE, "")
    cell = enter(lva, stored, Standing.AGREED)
    assert (cell.standing, cell.agreed) == ("out_of_service", None)


def test_a_notice_under_an_earlier_request_still_takes_a_cell_out_of_service(lva):
    first = enter(lva, LOUD, Standing.AGREED).assessment
    enter(lva, LOUDER, Standing.REFUSED, SECOND)
    assert enter(lva, first, Standing.OUT_OF_SERVICE).standing == "out_of_service"


def test_one_ref_in_both_countries_is_two_cells(lva):
    ours = enter(lva, LOUD, Standing.AGREED)
    theirs = enter(lva, replace(VALGA, ref=LOUD.ref), Standing.WAITING)
    assert (ours.history().count(), theirs.agreed) == (1, None)
