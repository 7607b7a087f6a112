from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import timedelta
from email import message_from_bytes, policy

import pytest
from django.core.exceptions import ValidationError
from django.db import connection

from coordination.arrangement import check
from coordination.arrangement.check import assess
from coordination.assessments.context import context_on
from coordination.assessments.models import StoredAssessment
from coordination.assessments.storing import store
from coordination.drafts import after_lapse, submitting
from coordination.drafts import services as drafts
from coordination.formats.exchange import Entry
from coordination.mail.models import Outgoing
from coordination.operators import arrangements, rights, todo
from coordination.operators.models import OperatorArrangement
from coordination.register.lapses import exposure, reassessment
from coordination.register.lapses import todo as lapses_todo
from coordination.register.models import RegisteredCell, Standing
from coordination.register.rechecks import sweeping
from coordination.register.rejudging import judge_again
from coordination.register.standing import Change, record, under_round
from tests.operators.agreements import NOW, agree, at, give_right, on, register, standings, warnings
from tests.samples import cell

LOUD, QUIET = cell(ref="LOUD"), cell(ref="QUIET", eirp_dbw=30)
LAPSED = "“Valka–Valga” has lapsed: 1 cell now needs coordination"
EXPOSED = {"LOUD": "needs_coordination", "QUIET": "not_required"}
FREE = {"LOUD": "not_required", "QUIET": "not_required"}


@pytest.fixture
def right(both):
    return give_right(both[0], ends="2027-06-30")


@pytest.fixture
def arrangement(both, right, lva):
    arrangement = agree(both)
    register(lva, LOUD, QUIET)
    reassessment.review(NOW)
    return arrangement


def sweep_daily(first, last):
    """The days on which staff were mailed."""
    mailed = []
    for days in range((on(last) - on(first)).days + 1):
        day, before = on(first) + timedelta(days), len(warnings())
        reassessment.review(at(day, "00:00"))
        reassessment.review(at(day, "23:59"))
        mailed += [str(day)] * (len(warnings()) - before)
    return mailed


def titles(party, day):
    return [
        (task.title, task.urgent)
        for task in (*lapses_todo.tasks(party, at(day)), *todo.tasks(party, at(day)))
    ]


def test_staff_are_warned_90_30_7_and_1_days_before_a_right_expires(right):
    assert sweep_daily("2027-03-30", "2027-07-02") == ["2027-04-01", "2027-05-31", "2027-06-23", "2027-06-29"]
    assert set(warnings()) == {"Example Mobile LV's right to 3400–3500 MHz ends on 30 Jun 2027"}


def test_warnings_missed_in_downtime_come_as_one(right):
    assert sweep_daily("2027-06-25", "2027-06-28") == ["2027-06-25"]


def test_right_that_has_expired_is_not_warned_of(right):
    assert sweep_daily("2027-07-01", "2027-07-01") == []


@pytest.mark.parametrize(
    ("renewal", "warned"),
    [
        ({"starts": "2027-07-01"}, 0),
        ({"starts": "2027-07-02"}, 1),
        ({"starts": "2027-07-01", "high": 3450}, 1),
        ({"starts": "2027-07-01", "exclusive": False}, 1),
    ],
)
def test_only_a_full_renewal_stops_the_warnings(right, lva, renewal, warned):
    give_right(right.operator, **renewal)
    reassessment.review(at("2027-06-01"))
    assert len(warnings()) == len(titles(lva, "2027-06-01")) == warned


def test_prolonged_right_is_warned_of_anew(right):
    reassessment.review(at("2027-06-29"))
    give_right(right.operator, ends="2028-06-30", replaces=right)
    assert sweep_daily("2028-03-31", "2028-04-02") == ["2028-04-01"]


def test_neighbour_is_warned_of_a_right_only_if_an_arrangement_rests_on_it(hosted_est, both, right):
    reassessment.review(at("2027-04-01"))
    assert warnings(hosted_est) == titles(hosted_est, "2027-04-01") == []
    agree(both)
    reassessment.review(at("2027-05-31"))
    assert len(warnings(hosted_est)) == len(titles(hosted_est, "2027-05-31")) == 1


def test_staff_are_warned_before_an_arrangement_ends(licensed):
    agree(licensed, ends_on=on("2027-06-30"))
    reassessment.review(at("2027-03-31"))
    assert warnings() == []
    reassessment.review(at("2027-04-01"))
    assert warnings() == ["The operators' arrangement “Valka–Valga” ends on 30 Jun 2027"]


def test_cells_are_assessed_again_from_the_first_minute_after_the_right_expires(arrangement, lva):
    old = RegisteredCell.objects.get(ref="LOUD").assessment
    reassessment.review(at("2027-06-30", "23:59"))
    assert standings(lva) == FREE
    reassessment.review(at("2027-07-01", "00:00"))
    assert standings(lva) == EXPOSED
    new = RegisteredCell.objects.get(ref="LOUD").assessment.assessment
    assert str(new.coordination.sentence) == "Exceeds item 2.3 at the border by 9.2 dB"
    assert RegisteredCell.objects.get(ref="QUIET").assessment.assessment.deviation is None
    assert StoredAssessment.objects.get(pk=old.pk).result == old.result


def test_staff_get_the_list_once_by_mail_and_on_the_first_page(arrangement, lva):
    assert sweep_daily("2027-09-01", "2027-09-03") == ["2027-09-01"]
    mail = message_from_bytes(bytes(Outgoing.objects.get().raw), policy=policy.default)
    text = mail.get_body(("plain",)).get_content()
    assert mail["Subject"] == LAPSED
    assert "LOUD: Exceeds item 2.3 at the border by 9.2 dB" in text
    assert "QUIET" not in text
    assert "Its exclusive right ended on 30 Jun 2027" in text
    assert titles(lva, "2027-09-03") == [(LAPSED, True)]


@pytest.mark.parametrize("cause", ["shared", "removed", "ended"])
def test_arrangement_lapses_at_the_next_sweep_whatever_the_cause(arrangement, right, lva, cause):
    if cause == "shared":
        give_right(right.operator, exclusive=False, replaces=right)
    elif cause == "removed":
        rights.remove_right(right, by=None, now=NOW)
    else:
        arrangements.end(arrangement, day=NOW.date(), reason="Consent withdrawn", by=None, now=NOW)
    reassessment.review(NOW)
    assert standings(lva) == EXPOSED


@pytest.mark.parametrize("name", ["2027", "null", 'A "quoted" name'])
def test_lapse_is_found_though_no_sweep_ever_saw_it_in_force(licensed, lva, name):
    agree(licensed, name=name, ends_on=on("2027-01-11"))
    register(lva, LOUD, QUIET)
    register(lva, cell(ref="OTHER", operator="Another", eirp_dbw=30))
    reassessment.review(at("2027-01-12"))
    assert standings(lva) == EXPOSED | {"OTHER": "not_required"}
    assert StoredAssessment.objects.count() == 5


def test_successor_takes_the_cells_over(licensed, lva):
    agree(licensed, ends_on=on("2027-06-30"))
    agree(licensed, name="Second", starts_on=on("2027-07-01"))
    register(lva, LOUD)
    reassessment.review(at("2027-07-01"))
    known = RegisteredCell.objects.get()
    assert (known.standing, known.assessment.assessment.deviation.name) == ("not_required", "Second")


def test_renewed_right_frees_the_cells_again(arrangement, right, lva):
    reassessment.review(at("2027-07-01"))
    give_right(right.operator, starts="2027-07-05", now=at("2027-07-02"))
    reassessment.review(at("2027-07-04"))
    assert standings(lva) == EXPOSED
    reassessment.review(at("2027-07-05"))
    assert standings(lva) == FREE
    assert titles(lva, "2027-07-05") == []


def test_cell_that_was_coordinated_earlier_falls_back_on_that_agreement(both, right, lva):
    register(lva, cell(ref="LOUD", eirp_dbw=46), standing=Standing.AGREED, reference="LVA-2027-0001")
    agree(both)
    register(lva, LOUD)
    reassessment.review(at("2027-07-01"))
    assert RegisteredCell.objects.values_list("standing", "reference").get() == ("agreed", "LVA-2027-0001")


def test_each_hosted_party_hears_only_of_its_own_cells(hosted_est, arrangement, lva):
    reassessment.review(at("2027-07-01"))
    (theirs,) = Outgoing.objects.filter(party=hosted_est)
    assert b"LOUD" not in bytes(theirs.raw)
    assert (warnings(lva), titles(hosted_est, "2027-07-01")) == ([LAPSED], [])


def test_draft_of_the_exposed_cells_sends_them_and_is_made_once(arrangement, lva):
    now = at("2027-07-01")
    with pytest.raises(ValidationError, match="None of your cells"):
        after_lapse.draft_exposed(arrangement, lva, by=None, now=NOW)
    reassessment.review(now)
    draft = after_lapse.draft_exposed(arrangement, lva, by=None, now=now)
    assert [row.ref for row in submitting.plan(draft, now=now).carried] == ["LOUD"]
    assert after_lapse.draft_exposed(arrangement, lva, by=None, now=now) == draft


def test_review_that_fails_is_tried_again(arrangement, lva, settings, tmp_path):
    settings.TERRAIN = str(tmp_path / "missing")
    with pytest.raises(ValidationError):
        reassessment.review(at("2027-07-01"))
    settings.TERRAIN = ""
    reassessment.review(at("2027-07-01"))
    assert standings(lva) == EXPOSED


def test_clock_that_steps_back_undoes_no_lapse(arrangement, lva):
    reassessment.review(at("2027-07-01", "00:01"))
    reassessment.review(at("2027-06-30", "23:59"))
    assert (standings(lva), warnings()) == (EXPOSED, [LAPSED])


def test_review_with_nothing_due_only_asks(arrangement, django_assert_num_queries):
    with django_assert_num_queries(3):
        reassessment.review(NOW)


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(("day", "assessments"), [("2027-06-01", 2), ("2027-07-01", 4)])
def test_racing_sweeps_act_once(arrangement, day, assessments):
    def sweep(_):
        try:
            reassessment.review(at(day))
        finally:
            connection.close()

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(sweep, range(6)))
    assert (len(warnings()), StoredAssessment.objects.count()) == (1, assessments)


def test_large_lapse_is_stored_in_parts_and_a_broken_review_still_ends_in_one_full_list(
    arrangement, lva, monkeypatch
):
    register(lva, cell(ref="LOUD-2"))
    monkeypatch.setattr(reassessment, "CELLS_AT_ONCE", 1)
    with monkeypatch.context() as patch:
        patch.setattr(
            reassessment,
            "judge_again",
            lambda stored, context: judge_again(stored, context) if stored.cell.ref == "LOUD" else 1 / 0,
        )
        with pytest.raises(ZeroDivisionError):
            reassessment.review(at("2027-07-01"))
    assert (standings(lva), warnings()) == (EXPOSED | {"LOUD-2": "not_required"}, [])
    reassessment.review(at("2027-07-01"))
    assert warnings() == ["“Valka–Valga” has lapsed: 2 cells now need coordination"]


def test_cell_that_is_sent_while_a_lapse_judges_it_keeps_its_new_standing(arrangement, lva, monkeypatch):
    def overtaken(stored, context):
        if stored.cell.ref == "LOUD":
            register(lva, LOUD, standing=Standing.WAITING, reference="LVA-2027-0001")
        return judge_again(stored, context)

    monkeypatch.setattr(reassessment, "judge_again", overtaken)
    reassessment.review(at("2027-07-01"))
    assert standings(lva)["LOUD"] == "waiting"


def changed_under_agreement(party, agreed, changed, **conditions):
    """Enters an agreement, and then parameters that it covers while the operators' arrangement holds."""
    context = context_on(NOW.date())
    first, second = store(party, [(each, assess(each, context)) for each in (agreed, changed)], NOW)
    standing = Standing.AGREED_WITH_CONDITIONS if conditions else Standing.AGREED
    agreement = Change(assessment=first, standing=standing, at=NOW, reference="LVA-2026-0001", **conditions)
    record(party, [agreement], NOW)
    record(party, [replace(agreement, assessment=second, within_agreed=True)], NOW)


def test_a_lapse_asks_again_whether_an_agreement_covers_a_changed_cell(arrangement, lva):
    changed_under_agreement(lva, cell(ref="TURNED"), cell(ref="TURNED", azimuth_deg=20))
    changed_under_agreement(lva, cell(ref="LOWER"), cell(ref="LOWER", eirp_dbw=44), note="Keep it low.")
    reassessment.review(at("2027-07-01"))
    assert standings(lva) == EXPOSED | {"TURNED": "needs_coordination", "LOWER": "agreed_with_conditions"}
    assert not exposure.relying_on(arrangement, lva).exists()


@pytest.mark.parametrize("conditions", [{"note": "Keep it low."}, {"limits": {"max_eirp_dbw": 40}}])
def test_a_lapse_puts_no_cell_back_under_conditions_that_it_may_not_meet(arrangement, lva, conditions):
    changed_under_agreement(lva, cell(ref="A"), cell(ref="A"), **conditions)
    register(lva, cell(ref="A", eirp_dbw=44))
    reassessment.review(at("2027-07-01"))
    assert standings(lva)["A"] == "needs_coordination"


@pytest.mark.parametrize("wrong_days", [["2027-03-01"], ["2028-01-21", "2028-01-22"]])
def test_review_and_warnings_go_on_after_a_clock_that_was_ahead(arrangement, lva, wrong_days):
    for day in wrong_days:
        reassessment.review(at(day))
    reassessment.fall_due_again(at("2027-01-22"))
    reassessment.review(at("2027-01-22"))
    assert standings(lva) == FREE
    assert OperatorArrangement.objects.get().review_on == on("2027-01-23")
    assert sweep_daily("2027-06-22", "2027-07-01") == ["2027-06-22", "2027-06-23", "2027-06-29", "2027-07-01"]
    assert standings(lva) == EXPOSED


@pytest.mark.parametrize(("azimuth_deg", "after"), [(80, "agreed"), (20, "needs_coordination")])
def test_a_change_that_a_waiting_round_covered_only_by_the_lapsed_levels_is_exposed(
    both, right, lva, azimuth_deg, after
):
    agree(both)
    [asked] = register(lva, cell(eirp_dbw=47), standing=Standing.WAITING, reference="LVA-2027-0001")
    changed = Entry(ref=asked.cell.ref, cell=cell(azimuth_deg=azimuth_deg))
    draft = drafts.create(lva, [changed], name="List", by=None, now=NOW)
    submitting.close(draft, submitting.plan(draft, now=NOW), by=None, now=NOW)
    assert list(standings(lva).values()) == ["waiting"]
    reassessment.review(NOW)
    sweep_daily("2027-07-01", "2027-07-03")
    later = at("2027-07-04")
    record(
        lva, [Change(assessment=asked, standing=Standing.AGREED, reference="LVA-2027-0001", at=later)], later
    )
    known = RegisteredCell.objects.get()
    assert (known.standing, known.assessment.cell) == (after, changed.cell)


@pytest.mark.parametrize("standing", [Standing.NOT_REQUIRED, Standing.WAITING])
def test_a_cell_that_needs_the_arrangement_only_since_a_recheck_is_exposed_by_its_lapse(
    both, right, lva, monkeypatch, standing
):
    with monkeypatch.context() as earlier:
        earlier.setattr(check, "METHOD", "one that was 15 dB low")
        link = check.link_of
        earlier.setattr(check, "link_of", lambda *a: replace(link(*a), erp_dbw=link(*a).erp_dbw - 15))
        if standing == Standing.WAITING:  # asked for with less power, and raised within the levels
            register(lva, replace(LOUD, eirp_dbw=40), standing=standing, reference="LVA-2027-0001")
            [raised] = store(lva, [(LOUD, assess(LOUD, context_on(NOW.date())))], NOW)
            record(lva, [under_round(RegisteredCell.objects.get(), raised, NOW, None)], NOW)
        else:
            register(lva, LOUD)
    agree(both)
    reassessment.review(NOW)
    sweeping.recheck(NOW)
    assert standings(lva) == {"LOUD": standing}
    reassessment.review(at("2027-07-01"))
    assert standings(lva) == {"LOUD": "needs_coordination"}
