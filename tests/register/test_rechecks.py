from dataclasses import replace

import numpy as np
import pytest
from django.urls import reverse
from django.utils import timezone

from coordination.arrangement import check
from coordination.arrangement.conditions import Limits
from coordination.assessments.models import StoredAssessment
from coordination.drafts.models import Draft
from coordination.parties.models import Role
from coordination.register.listing import cell_json
from coordination.register.models import ChangedVerdict, HistoryEntry, RegisteredCell
from coordination.register.rechecks import findings, sweeping
from coordination.requests import replies
from coordination.requests.decisions import Decision
from coordination.site import sweep, today
from tests.people import make_user
from tests.radio.awkward import write_hgt
from tests.requests.conftest import office  # noqa: F401
from tests.requests.office import DAY_0, shown, statuses
from tests.requests.outgoing.test_cover import LTE, hollow

PAGE = reverse("drafts:rechecks")


def border_field(one):
    return check.assess(one, check.Context()).border


# Free on level ground by 1 dB. A hill under the mast then puts it over the level, and a hollow further under.
QUIET = replace(LTE, eirp_dbw=LTE.eirp_dbw + (b := border_field(LTE)).limit_dbuv_m - b.worst.field_dbuv_m - 1)
LOUD = replace(QUIET, eirp_dbw=QUIET.eirp_dbw + 2)


@pytest.fixture(scope="module")
def ground(tmp_path_factory):
    shapes = {"hollow": hollow, "hill": lambda *place: 80 + 3 * (80 - hollow(*place))}
    folders = {name: tmp_path_factory.mktemp(name) for name in shapes}
    for name, (south, west) in ((name, corner) for name in shapes for corner in np.ndindex(2, 2)):
        write_hgt(folders[name], shapes[name], 57 + south, 25 + west)
    return folders


@pytest.fixture
def desk(office):  # noqa: F811
    return office


def recheck():
    sweeping.recheck(timezone.now())
    return RegisteredCell.objects.order_by("ref").first()


def first_page(party):
    return [str(task.title) for task in today.lines(party, timezone.now())]


def agree_up_to(desk, case, most):
    decision = Decision("agreed_with_conditions", limits=Limits(max_border_dbuv_m=most))
    replies.record_for(case, ["A"], decision, received_on=DAY_0.date(), **desk.acting)


def test_a_cell_that_an_earlier_method_freed_wrongly_needs_coordination(desk, monkeypatch, as_user):
    with monkeypatch.context() as earlier:
        earlier.setattr(check, "METHOD", "calculation 1")
        right = check.link_of
        earlier.setattr(check, "link_of", lambda *a: replace(right(*a), erp_dbw=right(*a).erp_dbw - 2))
        assert desk.submit(LOUD, replace(QUIET, ref="B")) is None
    client = as_user(desk.officer)
    assert "2 cells have not been checked again yet" in client.get(PAGE).text
    assert sweeping.recheck in sweep.STEPS.values()
    cell = recheck()
    assert (cell.standing, cell.assessment.coordination) == ("needs_coordination", "required")
    assert "The verdict of one registered cell has changed: A" in first_page(desk.party)
    text = client.get(PAGE).text
    assert "The method has changed." in text
    assert "not been checked again" not in text
    client.post(reverse("drafts:draft_rechecked"))
    assert list(Draft.objects.get(submitted_at=None).cells.values_list("ref", flat=True)) == ["A"]
    assert statuses(desk.submit(LOUD)) == {"A": "waiting"}


def test_new_terrain_is_followed_once_and_frees_no_cell_by_itself(desk, settings, ground):
    assert desk.submit(QUIET) is None
    assert (recheck().standing, StoredAssessment.objects.count()) == ("not_required", 1)
    settings.TERRAIN = ground["hill"]
    assert recheck().standing == "needs_coordination"
    recheck()
    assert (StoredAssessment.objects.count(), HistoryEntry.objects.count()) == (2, 2)
    settings.TERRAIN = None
    assert recheck().standing == "needs_coordination"
    assert ChangedVerdict.objects.get().after.coordination == "not_required"


def test_a_submission_that_frees_cells_on_terrain_in_doubt_says_so(desk, settings, tmp_path):
    write_hgt(tmp_path, lambda latitude, longitude: latitude * 0 + 8000, 57, 25)
    settings.TERRAIN = tmp_path
    assert desk.submit(replace(QUIET, eirp_dbw=0)) is None
    assert "N57E025.hgt lies above 8,000 m" in " ".join(map(str, Draft.objects.get().cautions))


def test_a_waiting_cell_is_listed_and_its_request_runs_on(desk, settings, ground):
    case = desk.submit(LOUD)
    desk.sweep()
    settings.TERRAIN = ground["hollow"]
    assert (recheck().standing, statuses(case)) == ("waiting", {"A": "waiting"})
    assert ChangedVerdict.objects.get().after.coordination == "not_required"
    settings.TERRAIN = None
    recheck()
    assert not ChangedVerdict.objects.exists()


@pytest.mark.parametrize("reply_comes_first", [True, False])
def test_a_limit_on_the_field_is_checked_again_without_a_list(desk, settings, ground, reply_comes_first):
    case = desk.submit(LTE)
    desk.sweep()
    most = border_field(LTE).worst.field_dbuv_m + 0.1
    settings.TERRAIN = ground["hill"]
    if not reply_comes_first:
        recheck()
    agree_up_to(desk, case, most)
    cell = recheck()
    assert (cell.standing, cell_json(cell)["conditions_met"]) == ("agreed_with_conditions", False)
    assert shown(case)["cells"][0]["conditions_met"] is False
    assert "does not meet its conditions" in str(ChangedVerdict.objects.get().consequence)
    settings.TERRAIN = None
    assert cell_json(recheck())["conditions_met"] is True


def test_our_limit_on_a_neighbours_field_is_checked_again(desk, settings, tmp_path):
    case = desk.take_request("A")
    cell = RegisteredCell.objects.get()
    mast, limits = cell.assessment.cell, Limits(max_border_dbuv_m=cell.assessment.border_dbuv_m + 0.1)
    decision = Decision("agreed_with_conditions", limits=limits)
    replies.answer(case, {case.rounds.get().cells.get().pk: decision}, **desk.acting)
    desk.sweep()
    assert cell_json(recheck())["conditions_met"] is True

    def rising_to_the_border(latitude, longitude):
        apart_km = np.hypot((latitude - mast.latitude) * 111.4, (longitude - mast.longitude) * 59.6)
        return np.interp(apart_km, [0.15, 0.3], [50, 85])

    write_hgt(tmp_path, rising_to_the_border, 57, 26)
    settings.TERRAIN = tmp_path
    after = recheck()
    assert after.assessment.assessment.basis.terrain
    assert after.standing == "agreed_with_conditions"
    assert cell_json(after)["conditions_met"] is (after.assessment.border_dbuv_m <= limits.max_border_dbuv_m)


def test_a_change_that_was_covered_only_on_the_old_ground_needs_coordination(desk, settings, ground):
    """On level ground, a lower effective height makes up for more power. Terrain takes no notice of it."""
    far = replace(LTE, latitude=57.6, longitude=25.7, effective_height_m=120, eirp_dbw=60)
    case = desk.submit(far)
    desk.sweep()
    desk.record(case, A="agreed")
    assert desk.submit(replace(far, effective_height_m=20, eirp_dbw=far.eirp_dbw + 1)) is None
    assert recheck().standing == "agreed"
    settings.TERRAIN = ground["hill"]
    cell = recheck()
    assert (cell.assessment.coordination, cell.standing) == ("required", "needs_coordination")


def test_a_list_that_comes_during_the_recheck_is_not_overwritten(desk, settings, ground, monkeypatch):
    desk.submit(QUIET)
    settings.TERRAIN, judge = ground["hill"], sweeping.judge

    def meanwhile(*arguments):
        desk.submit(QUIET)
        return judge(*arguments)

    monkeypatch.setattr(sweeping, "judge", meanwhile)
    assert recheck().standing == "waiting"


def test_the_work_goes_on_in_later_sweeps_and_past_a_cell_that_fails(desk, settings, ground, monkeypatch):
    desk.submit(*(replace(QUIET, ref=ref) for ref in "ABC"))
    settings.TERRAIN, judge = ground["hill"] / "unmounted", sweeping.judge
    assert recheck().standing == "not_required"
    settings.TERRAIN = ground["hill"]
    with monkeypatch.context() as hurried:
        hurried.setattr(sweeping, "SECONDS_A_SWEEP", -1)
        recheck()
    assert ChangedVerdict.objects.count() == 1
    monkeypatch.setattr(
        sweeping, "judge", lambda cell, *rest: judge(cell, *rest) if cell.ref != "B" else 1 / 0
    )
    with pytest.raises(ZeroDivisionError):
        recheck()
    assert [row.cell.ref for row in findings.unseen(desk.party)] == ["A", "C"]


def test_seen_verdicts_leave_the_first_page_and_are_private(desk, settings, ground, as_user, hosted_est):
    desk.submit(QUIET, replace(QUIET, ref="B"))
    settings.TERRAIN = ground["hill"]
    recheck()
    seen = reverse("drafts:rechecks_seen", args=[findings.unseen(desk.party).first().pk])
    neighbour = as_user(make_user(hosted_est, Role.OFFICER))
    neighbour.post(seen)
    assert "no changed verdict" in neighbour.get(PAGE).text
    assert as_user(make_user(desk.party, Role.VIEWER)).post(seen).status_code == 403
    assert findings.unseen(desk.party).count() == 2
    as_user(desk.officer).post(seen)
    assert "The verdict of one registered cell has changed: B" in first_page(desk.party)
    assert any("2 cells need coordination" in line for line in first_page(desk.party))
