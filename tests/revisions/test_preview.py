from dataclasses import replace

import pytest
from django.core.cache import cache

from coordination.arrangement.treaty import LineTerms, signed
from coordination.assessments.models import StoredAssessment
from coordination.register import rejudging
from coordination.register.models import RegisteredCell, Standing
from coordination.revisions import preview
from tests.operators.agreements import at, on, register, revise, with_border_level
from tests.samples import cell

# At 45 dBW the sample cell is 9.19 dB over the border's level, and 11.92 dB under the inner line's.
NEAR, FAR = cell(ref="NEAR", eirp_dbw=35), cell(ref="FAR", eirp_dbw=20)


@pytest.fixture(autouse=True)
def _nothing_remembered():
    cache.clear()


def found(party, treaty):
    return preview.preview(party, signed(), treaty, on("2027-03-01"))


def shifts(party, treaty):
    changed = found(party, treaty).changed
    return {
        each.ref: [(shift.before.outcome, shift.after.outcome) for shift in each.shifts] for each in changed
    }


def test_new_levels_are_previewed_without_a_calculation_and_store_nothing(lva, monkeypatch):
    register(lva, NEAR, FAR)
    monkeypatch.delattr(rejudging, "assess")
    assert shifts(lva, with_border_level(78)) == {"NEAR": [("not_required", "required")]}
    assert shifts(lva, with_border_level(78.5)) == {}
    assert StoredAssessment.objects.count() == 2


def test_pci_set_that_changes_hands_is_previewed(lva):
    register(lva, NEAR, cell(ref="SET-B", eirp_dbw=35, pci=(100,)))
    sets = signed().pci_sets | {"A": replace(signed().pci_sets["A"], party="EST")}
    assert shifts(lva, replace(signed(), pci_sets=sets)) == {"NEAR": [("preferential_ok", "violation")]}


def test_new_lines_are_calculated_anew(lva):
    # Kolka faces the sea border at 18 km, and the land border is more than 100 km away.
    kolka = cell(ref="KOLKA", latitude=57.748, longitude=22.589, azimuth_deg=340, eirp_dbw=60)
    register(lva, kolka, standing=Standing.AGREED)
    changed = shifts(lva, replace(signed(), lines=LineTerms(inner_km=6, sea_border=False)))
    assert changed["KOLKA"][0] == ("required", "not_required")


def test_preview_holds_only_own_cells_in_service(hosted_est, lva):
    register(hosted_est, NEAR)
    register(lva, cell(ref="THEIRS", country="EST", latitude=57.78, longitude=26.05))
    register(lva, NEAR, standing=Standing.OUT_OF_SERVICE)
    assert found(lva, with_border_level(70)).total == found(hosted_est, with_border_level(70)).total == 0


def test_long_preview_goes_on_where_it_stopped(lva, monkeypatch):
    register(lva, NEAR, FAR)
    monkeypatch.setattr(preview, "SECONDS_A_CALL", -1)
    calls = [found(lva, with_border_level(78)) for _ in range(2)]
    assert [(each.checked, each.complete) for each in calls] == [(1, False), (2, True)]
    assert [each.ref for each in calls[1].changed] == ["NEAR"]


def test_preview_follows_a_change_in_the_register(lva):
    register(lva, NEAR)
    assert shifts(lva, with_border_level(78))
    register(lva, replace(NEAR, eirp_dbw=30))
    assert not shifts(lva, with_border_level(78))


def test_old_assessments_keep_their_version_and_new_ones_get_the_new(lva):
    register(lva, NEAR)
    revise(lva, with_border_level(78), day="2027-03-01")
    (new,) = register(lva, replace(NEAR, ref="NEW"), now=at("2027-03-01"))
    old = RegisteredCell.objects.get(ref="NEAR").assessment
    assert [(each.assessment.basis.treaty_version, each.coordination) for each in (old, new)] == [
        (1, "not_required"),
        (2, "required"),
    ]
