"""What an officer sees and does after the upgrade."""

from dataclasses import replace

import pytest
from django.urls import reverse

from coordination.drafts.models import Draft
from coordination.parties.models import Role
from coordination.register.identity import Name, remember
from coordination.register.models import HistoryEntry, RegisteredCell, Standing
from coordination.register.upgrade.cover import judge_changes
from coordination.requests.register_upgrade import correct_histories
from tests.drafts.lists import LOUD, NOW, checked, draft_of, enter, fates
from tests.people import make_user

OF_A = replace(LOUD, operator="Operator A")
OF_B = replace(LOUD, operator="Operator B", latitude=57.578, longitude=27.025, azimuth_deg=45, eirp_dbw=41)
SECOND = "LVA-2027-0002"


def by_ref_alone(party, cell, standing, reference="LVA-2027-0001", **more):
    """An entry as release 1.0.0 made it."""
    stored = checked(party, cell)
    remember([(stored, Name(cell.ref, cell.ref))])
    enter(party, stored, standing, reference, **more)
    stored.known_as.delete()
    return stored


def upgrade():
    correct_histories(NOW)
    judge_changes(NOW)


def standings():
    return dict(RegisteredCell.objects.values_list("ref", "standing"))


@pytest.fixture
def desk(client, officer):
    client.force_login(officer)
    return client


def test_a_wrongly_covered_cell_is_on_the_first_page_and_one_action_drafts_it(desk, lva):
    enter(lva, OF_A, Standing.AGREED)
    by_ref_alone(lva, OF_B, Standing.AGREED, within_agreed=True)
    upgrade()
    assert "One cell needs coordination, and none has been asked for: LV-VALKA-1(2)" in desk.get("/").text
    assert "It has no agreement of its own in LVA-2027-0001." in desk.get(reverse("drafts:review")).text
    desk.post(reverse("drafts:draft_uncovered"))
    assert fates(Draft.objects.get()) == {"LV-VALKA-1(2)": "carried"}


def test_a_round_that_was_running_at_the_upgrade_decides_its_own_cell(lva):
    enter(lva, OF_A, Standing.AGREED)
    waiting = by_ref_alone(lva, OF_B, Standing.WAITING, SECOND)
    upgrade()
    enter(lva, waiting, Standing.REFUSED, SECOND)
    assert standings() == {"LV-VALKA-1": "agreed", "LV-VALKA-1(2)": "refused"}
    assert [entry.standing for entry in RegisteredCell.objects.get(ref="LV-VALKA-1").history()] == ["agreed"]


def test_a_cell_that_was_listed_under_anothers_agreement_goes_back_to_its_own(lva):
    enter(lva, OF_A, Standing.AGREED)
    by_ref_alone(lva, replace(OF_B, eirp_dbw=65), Standing.AGREED, SECOND)
    by_ref_alone(lva, replace(OF_A, eirp_dbw=44), Standing.AGREED, SECOND, within_agreed=True)
    upgrade()
    assert set(RegisteredCell.objects.values_list("operator", "standing", "reference")) == {
        ("Operator A", "agreed", "LVA-2027-0001"),
        ("Operator B", "agreed", SECOND),
    }


def test_a_cell_that_the_letter_withdrew_is_asked_for_again_when_it_is_next_listed(lva):
    enter(lva, LOUD, Standing.AGREED)
    enter(lva, replace(LOUD, eirp_dbw=50), Standing.WITHDRAWN)
    upgrade()
    assert standings() == {LOUD.ref: "withdrawn"}
    assert fates(draft_of(lva, LOUD)) == {LOUD.ref: "carried"}


@pytest.fixture
def listed(lva):
    for ref in ("KEPT", "UNMET"):
        cell = replace(LOUD, ref=ref)
        enter(lva, cell, Standing.AGREED_WITH_CONDITIONS, note="At most 43 dBW")
        changed = replace(cell, eirp_dbw=43 if ref == "KEPT" else 44)
        enter(lva, changed, Standing.AGREED_WITH_CONDITIONS, note="At most 43 dBW", within_agreed=True)
    upgrade()
    return {cell.ref: cell.doubts.get().pk for cell in RegisteredCell.objects.all()}


def test_an_officer_settles_the_list_in_one_action(desk, listed):
    assert "changed under conditions in text: KEPT, UNMET" in desk.get("/").text
    assert "At most 43 dBW" in desk.get(reverse("drafts:review")).text
    for _click in range(2):
        desk.post(reverse("drafts:settle_doubts"), {"unmet": [listed["UNMET"], "x"]})
    assert standings() == {"KEPT": "agreed_with_conditions", "UNMET": "needs_coordination"}
    assert HistoryEntry.objects.get(vouched=True).ref == "KEPT"
    first_page = desk.get("/").text
    assert "The upgrade found" not in first_page
    assert "more than one request" not in first_page


def test_the_list_is_private_to_its_party(client, est, listed):
    est.hosted = True
    est.save()
    client.force_login(make_user(est, Role.OFFICER))
    assert "KEPT" not in client.get(reverse("drafts:review")).text
    client.post(reverse("drafts:settle_doubts"), {"unmet": list(listed.values())})
    assert (
        RegisteredCell.objects.filter(doubts__settled_at=None, standing="agreed_with_conditions").count() == 2
    )
