from dataclasses import replace

import pytest
from django.utils import timezone
from lxml import html

from coordination.assessments import antennas
from coordination.assessments.models import StoredAssessment
from coordination.formats.antennas.msi import read_pattern
from tests.workbench.making import drafted_cell, msi, stored_cell


def tried(web, stored, **changes):
    return web.get(stored.get_absolute_url() + "try/", changes)


def applied(web, stored, **changes):
    return web.post(stored.get_absolute_url() + "try/", changes, follow=True)


def test_a_trial_shows_the_changed_result_and_stores_nothing(web, lva):
    draft, stored = drafted_cell(lva)
    response = tried(web, stored, eirp_dbw="35,5")
    assert "Within item 2.3 at the border by 0.3 dB" in response.text  # 9.5 dB less, against 9.19 too much
    assert "e.i.r.p. from 45 dBW to 35.5 dBW" in response.text
    assert StoredAssessment.objects.get() == draft.cells.get().assessment == stored


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("eirp_dbw", "75"),
        ("eirp_dbw", "nan"),
        ("height_m", ""),
        ("pci", "1008"),
        ("pattern", "../x.msi"),
    ],
)
def test_a_bad_value_is_kept_and_refused_at_its_field(web, lva, name, text):
    draft, stored = drafted_cell(lva)
    for response in (tried(web, stored, **{name: text}), applied(web, stored, **{name: text})):
        form = response.context["form"]
        assert list(form.errors) == [name]
        assert form[name].value() == text
    assert draft.cells.get().assessment == stored


def test_every_piece_of_advice_leads_to_a_trial_that_needs_no_coordination(web, lva):
    page = html.fromstring(web.get(stored_cell(lva).get_absolute_url() + "advice/").text)
    table = page.find_class("advice")[0]
    assert "Reduce the e.i.r.p. by 9.5 dB" in table.text_content()
    outcomes = [web.get(link).context["result"].coordination.outcome for link in table.xpath(".//a/@href")]
    assert "Turn the antenna" in table.text_content()
    assert set(outcomes) == {"not_required"}


def test_advice_within_a_trial_keeps_the_changes_already_tried(web, lva):
    response = web.get(stored_cell(lva).get_absolute_url() + "advice/", {"eirp_dbw": "40"})
    changes = {option.kind: changes for option, changes in response.context["to_free"]}
    assert changes["power"] == {"eirp_dbw": "35.5"}
    assert changes["azimuth"].keys() == {"eirp_dbw", "azimuth_deg"}


def test_applying_changes_only_what_was_tried(web, lva):
    draft, stored = drafted_cell(
        lva, latitude=57.775212345, pattern=read_pattern(msi(), "Not in the library")
    )
    response = applied(web, stored, eirp_dbw="20", ref="other", latitude="57")
    now = draft.cells.get().assessment
    assert now.cell == replace(stored.cell, eirp_dbw=20)
    assert now.coordination == "not_required"
    assert response.context["stored"] == now


def test_applying_from_an_outdated_page_changes_nothing(web, lva):
    draft, stored = drafted_cell(lva)
    applied(web, stored, eirp_dbw="30")
    assert applied(web, stored, azimuth_deg="200").status_code == 200
    assert draft.cells.get().assessment.cell == replace(stored.cell, eirp_dbw=30)


def test_a_submitted_draft_takes_no_change(web, lva):
    draft, stored = drafted_cell(lva)
    draft.submitted_at = timezone.now()
    draft.save()
    assert "Apply" not in tried(web, stored, eirp_dbw="30").text
    assert "Nothing was changed" in applied(web, stored, eirp_dbw="30").text
    assert draft.cells.get().assessment == stored


def test_a_viewer_may_try_but_not_apply(as_user, viewer, lva):
    _, stored = drafted_cell(lva)
    web = as_user(viewer)
    assert tried(web, stored, eirp_dbw="30").context["result"].coordination.outcome == "not_required"
    assert "Apply" not in tried(web, stored, eirp_dbw="30").text
    assert "Apply" not in web.get(stored.get_absolute_url() + "advice/").text
    assert applied(web, stored, eirp_dbw="30").status_code == 403


def test_a_neighbours_cell_with_a_long_ref_can_be_tried_with_a_library_pattern(web, lva):
    antennas.add(lva, [("Panel.msi", msi())], by=None, now=timezone.now())
    stored = stored_cell(lva, ref="EE-0412-0412-0412-04/2", country="EST", longitude=26.0473)
    cell = tried(web, stored, pattern="Panel").context["cell"]
    assert cell == replace(stored.cell, pattern=read_pattern(msi(), "Panel"))
