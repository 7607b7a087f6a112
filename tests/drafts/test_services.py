from dataclasses import replace

import pytest
from django.core.exceptions import ValidationError

from coordination.arrangement.cell import Technology
from coordination.arrangement.check import Context
from coordination.arrangement.treaty import signed
from coordination.assessments.models import StoredAssessment
from coordination.assessments.storing import digest_of
from coordination.drafts import checking, editing, services, submitting
from coordination.drafts.models import Draft
from coordination.formats.exchange import Action, Entry
from coordination.formats.problems import BadInput
from coordination.register.models import RegisteredCell, Standing
from tests.drafts.lists import LOUD, NOW, QUIET, VALGA, WRONG_PCI, draft_of, enter, fates, submit

ACT = {"by": None, "now": NOW}
ESTONIAN_LTE = replace(VALGA, ref="EE-LTE", technology=Technology.LTE, synchronised=False)


def test_cells_of_the_other_country_are_all_named_and_nothing_is_stored(lva):
    with pytest.raises(BadInput) as refused:
        draft_of(lva, LOUD, VALGA, ESTONIAN_LTE)
    assert [problem.value for problem in refused.value.problems] == ["EE-VALGA-1", "EE-LTE"]
    assert not Draft.objects.exists()
    assert not StoredAssessment.objects.exists()


def test_a_notice_that_ends_a_cell_or_repeats_a_ref_is_refused(lva):
    entries = [Entry(ref="GONE", cell=None, action=Action.SUPPRESS), *[Entry(ref=LOUD.ref, cell=LOUD)] * 2]
    with pytest.raises(BadInput) as refused:
        services.create(lva, entries, name="Notices", **ACT)
    assert [problem.value for problem in refused.value.problems] == ["GONE", LOUD.ref]


def test_verdicts_decide_what_a_request_carries(lva):
    draft = draft_of(lva, LOUD, QUIET, WRONG_PCI)
    assert fates(draft) == {LOUD.ref: "carried", QUIET.ref: "freed", WRONG_PCI.ref: "blocked"}


def test_an_overridden_violation_is_carried_with_its_reason(lva):
    plan = submitting.plan(draft_of(lva, LOUD, WRONG_PCI), now=NOW, reason="Shared site")
    assert [(row.ref, row.reason) for row in plan.carried] == [(LOUD.ref, ""), (WRONG_PCI.ref, "Shared site")]


def test_a_blank_reason_overrides_nothing(lva):
    draft = draft_of(lva, WRONG_PCI)
    with pytest.raises(ValidationError, match=WRONG_PCI.ref):
        submit(draft, reason=" \n\0")
    assert Draft.objects.get().submitted_at is None


def test_a_reason_holds_only_for_the_parameters_it_was_given_for(lva):
    draft = draft_of(lva, WRONG_PCI)
    editing.mend_pcis(draft, {}, {WRONG_PCI.ref: "Shared site"}, **ACT)
    services.replace_cell(draft, WRONG_PCI.ref, WRONG_PCI, **ACT)
    assert fates(draft) == {WRONG_PCI.ref: "carried"}
    services.replace_cell(draft, WRONG_PCI.ref, replace(WRONG_PCI, pci=(201,)), **ACT)
    assert fates(draft) == {WRONG_PCI.ref: "blocked"}


def test_a_cell_without_allowance_is_carried_unless_left_out_with_a_reason(hosted_est):
    draft = draft_of(hosted_est, ESTONIAN_LTE)
    assert fates(draft) == {"EE-LTE": "carried"}
    with pytest.raises(ValidationError):
        editing.leave_out(draft, ["EE-LTE"], " ", **ACT)
    editing.leave_out(draft, ["EE-LTE"], "Indoors", **ACT)
    submit(draft)
    assert [(c.standing, str(c.note)) for c in RegisteredCell.objects.all()] == [("left_out", "Indoors")]
    assert fates(draft_of(hosted_est, ESTONIAN_LTE)) == {"EE-LTE": "unchanged"}
    assert fates(draft_of(hosted_est, replace(ESTONIAN_LTE, height_m=50))) == {"EE-LTE": "carried"}


def test_a_cell_that_exceeds_a_level_cannot_be_left_out(hosted_est):
    draft = draft_of(hosted_est, ESTONIAN_LTE, VALGA)
    with pytest.raises(ValidationError):
        editing.leave_out(draft, ["EE-LTE", VALGA.ref], "Indoors", **ACT)
    assert set(fates(draft).values()) == {"carried"}


def test_an_officer_can_add_a_cell_that_needs_no_coordination(lva):
    draft = draft_of(lva, QUIET)
    editing.include(draft, [QUIET.ref], **ACT)
    assert fates(draft) == {QUIET.ref: "carried"}
    editing.undo(draft, [QUIET.ref], **ACT)
    assert fates(draft) == {QUIET.ref: "freed"}
    assert fates(draft_of(lva, QUIET, added=True)) == {QUIET.ref: "carried"}


def test_closing_registers_the_freed_cells_and_binds_an_unknown_pci(lva):
    submit(draft_of(lva, LOUD, QUIET, replace(QUIET, ref="NO-PCI", pci=())))
    assert {(c.ref, c.standing, str(c.note)) for c in RegisteredCell.objects.all()} == {
        (QUIET.ref, "not_required", ""),
        ("NO-PCI", "not_required", "own preferential PCIs only"),
    }


def test_a_submitted_draft_is_read_only_even_through_a_stale_copy(lva):
    draft = draft_of(lva, QUIET)
    stale, stored = Draft.objects.get(), draft.cells.get().assessment
    assert services.open_draft_of(stored) == draft
    submit(draft)
    assert services.open_draft_of(stored) is None
    for change in (lambda: editing.remove(stale, [QUIET.ref], **ACT), lambda: editing.delete(stale)):
        with pytest.raises(ValidationError, match="submitted"):
            change()


def test_the_second_of_two_officers_is_told(lva, officer):
    draft = draft_of(lva, LOUD, QUIET)
    seen = draft.edition
    editing.include(draft, [QUIET.ref], edition=seen, by=officer, now=NOW)
    with pytest.raises(ValidationError, match="lva-officer changed"):
        editing.remove(draft, [QUIET.ref], edition=seen, **ACT)
    assert draft.cells.count() == 2


def test_a_cell_can_be_renamed_but_not_to_anothers_ref(lva):
    draft = draft_of(lva, LOUD, QUIET)
    with pytest.raises(ValidationError, match="already has"):
        services.replace_cell(draft, LOUD.ref, QUIET, **ACT)
    services.replace_cell(draft, LOUD.ref, replace(LOUD, ref="NEW"), **ACT)
    assert list(fates(draft)) == ["NEW", QUIET.ref]


def test_a_plan_checks_again_under_new_levels_and_keeps_the_old_evidence(lva, monkeypatch):
    draft = draft_of(lva, LOUD)
    old, edition = draft.cells.get().assessment, draft.edition
    assert (fates(draft), draft.edition) == ({LOUD.ref: "carried"}, edition)
    levels = tuple(replace(level, dbuv_m=level.dbuv_m + 10) for level in signed().levels)  # 9.19 dB over
    monkeypatch.setattr(checking, "context_on", lambda day: Context(replace(signed(), levels=levels)))
    assert (fates(draft), draft.edition) == ({LOUD.ref: "freed"}, edition + 1)
    assert StoredAssessment.objects.get(pk=old.pk).coordination == "required"


def test_deleting_a_draft_deletes_its_results(lva):
    editing.delete(draft_of(lva, LOUD))
    assert not StoredAssessment.objects.exists()


def test_equal_parameters_have_one_digest_however_they_are_written():
    assert digest_of(replace(LOUD, height_m=42.0, mechanical_tilt_deg=-0.0)) == digest_of(LOUD)
    assert digest_of(replace(LOUD, pci=(1, 2))) == digest_of(replace(LOUD, pci=(2, 1)))
    assert digest_of(replace(LOUD, azimuth_deg=0)) != digest_of(replace(LOUD, azimuth_deg=None))


@pytest.mark.parametrize(
    ("standing", "fate"),
    [
        (Standing.WAITING, "unchanged"),
        (Standing.QUESTION, "unchanged"),
        (Standing.AGREED, "unchanged"),
        (Standing.COORDINATED_BY_SILENCE, "unchanged"),
        (Standing.REFUSED, "unchanged"),
        (Standing.WITHDRAWN, "carried"),
        (Standing.OUT_OF_SERVICE, "carried"),
        (Standing.NOT_REQUIRED, "carried"),
        (Standing.NEEDS_COORDINATION, "carried"),
    ],
)
def test_an_unchanged_cell_is_not_sent_twice_unless_added(lva, standing, fate):
    enter(lva, LOUD, standing)
    assert fates(draft_of(lva, LOUD)) == {LOUD.ref: fate}
    assert fates(draft_of(lva, LOUD, added=True)) == {LOUD.ref: "carried"}


@pytest.mark.parametrize(
    ("change", "fate"),
    [
        ({"site": "Valka centrs"}, "unchanged"),
        ({"eirp_dbw": 44}, "unchanged"),
        ({"pci": (14,)}, "unchanged"),
        ({"eirp_dbw": 45.05}, "unchanged"),
        ({"eirp_dbw": 45.06}, "carried"),
        ({"eirp_dbw": 44, "bandwidth_mhz": 80}, "carried"),
        ({"eirp_dbw": 44, "frequency_mhz": 3460}, "carried"),
        ({"eirp_dbw": 44, "synchronised": False}, "carried"),
        ({"eirp_dbw": 44, "pci": (200,)}, "blocked"),
    ],
)
def test_a_changed_cell_stays_coordinated_only_within_what_was_agreed(lva, change, fate):
    enter(lva, LOUD, Standing.AGREED)
    plan = submitting.plan(draft_of(lva, replace(LOUD, **change)), now=NOW)
    assert [row.modifies for row in getattr(plan, fate)] == [True]


def test_a_rise_on_the_inner_line_alone_needs_a_new_request(lva):
    # Less downtilt and less power: weaker on the near border, stronger towards the horizon.
    agreed = enter(lva, replace(LOUD, electrical_tilt_deg=6, eirp_dbw=55), Standing.AGREED).assessment
    (row,) = submitting.plan(draft_of(lva, replace(LOUD, eirp_dbw=53.2)), now=NOW).carried
    assert row.assessment.assessment.border.worst.field_dbuv_m < agreed.assessment.border.worst.field_dbuv_m


def test_a_violation_that_was_agreed_is_in_order(lva):
    enter(lva, WRONG_PCI, Standing.AGREED)
    assert fates(draft_of(lva, replace(WRONG_PCI, eirp_dbw=44))) == {WRONG_PCI.ref: "unchanged"}


def test_changes_are_measured_against_the_agreed_field_and_not_the_last_one(lva):
    enter(lva, LOUD, Standing.AGREED_WITH_CONDITIONS, note="By day only", limits={"max_height_m": 50})
    submit(draft_of(lva, replace(LOUD, eirp_dbw=42)))
    cell = RegisteredCell.objects.get()
    assert (cell.standing, str(cell.note)) == ("agreed_with_conditions", "By day only")
    assert cell.since == cell.agreed.at
    assert (cell.assessment.cell.eirp_dbw, cell.agreed.assessment.cell.eirp_dbw) == (42, 45)
    assert fates(draft_of(lva, replace(LOUD, eirp_dbw=44))) == {LOUD.ref: "unchanged"}


def test_going_back_to_the_agreed_parameters_after_a_refusal_needs_no_request(lva):
    enter(lva, LOUD, Standing.AGREED)
    enter(lva, replace(LOUD, eirp_dbw=50), Standing.REFUSED, "LVA-2027-0002")
    submit(draft_of(lva, LOUD))
    assert RegisteredCell.objects.values_list("standing", "reference").get() == ("agreed", "LVA-2027-0001")


def test_an_agreed_cell_whose_second_request_was_withdrawn_stands_as_agreed_again(lva):
    enter(lva, LOUD, Standing.AGREED)
    enter(lva, LOUD, Standing.WITHDRAWN, "LVA-2027-0002")
    submit(draft_of(lva, LOUD))
    assert RegisteredCell.objects.get().standing == "agreed"


def test_the_neighbours_register_is_not_consulted(lva, hosted_est):
    enter(hosted_est, LOUD, Standing.AGREED)
    (row,) = submitting.plan(draft_of(lva, LOUD), now=NOW).carried
    assert not row.modifies
