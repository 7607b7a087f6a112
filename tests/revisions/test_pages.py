from urllib.parse import urlencode

import pytest
import time_machine
from django.core.cache import cache
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from coordination.parties.models import Role
from coordination.register.models import Standing
from coordination.revisions import preview, services
from coordination.treaty.models import Proposal
from tests.drafts.lists import enter
from tests.operators.agreements import NOW, at, on, paper, propose, register, revise, typed_terms
from tests.people import make_user
from tests.samples import cell


@pytest.fixture(autouse=True)
def _today():
    with time_machine.travel(NOW):
        yield


def review_url(**changes):
    return f"{reverse('revisions:revise')}?{urlencode(typed_terms(**changes))}"


def test_page_shows_the_version_in_force_and_keeps_the_earlier(lva, as_user):
    client = as_user(make_user(lva, Role.VIEWER))
    revise(lva, day="2027-01-11")
    page = client.get(reverse("revisions:current"), {"pci": 504}).text
    assert ">70<" in page
    assert "NR PCI 504 is in set A, preferential to Latvia." in page
    assert 'class="button' not in page
    earlier = client.get(reverse("revisions:version", args=[1])).text
    assert ">79<" in earlier
    assert "has been replaced" in earlier
    assert client.get(reverse("revisions:version", args=[3])).status_code == 404


def test_terms_are_previewed_before_anything_is_stored(lva, officer, as_user):
    register(lva, cell(eirp_dbw=35))
    client, url = as_user(officer), review_url(levels_synchronised_border_LVA=70)
    assert "Exceeds item 2.3 at the border by 8.2 dB" in client.get(url).text
    assert not Proposal.objects.exists()
    client.post(url, {"party": "LVA", "reason": "Denser networks"})
    assert [level.dbuv_m for level in Proposal.objects.get().treaty.levels] == [32, 70, 79, 61]


def test_faulty_terms_cannot_be_posted_past_the_preview(officer, as_user):
    page = as_user(officer).post(review_url(set_A_LTE="0-90"), {"party": "LVA", "reason": "More"}).text
    assert "Sets A and B overlap at LTE PCI 84–90." in page
    assert not Proposal.objects.exists()


def test_unfinished_preview_says_so_and_reloads_when_asked(lva, officer, as_user, monkeypatch):
    cache.clear()
    register(lva, *(cell(ref=ref) for ref in "ABC"))
    monkeypatch.setattr(preview, "SECONDS_A_CALL", -1)
    client, url = as_user(officer), reverse("revisions:proposal", args=[propose(lva).pk])
    assert "Only 1 of your 3 cells" in client.get(url).text
    assert ["Refresh" in client.get(url, {"finish": 1}) for _ in range(2)] == [True, False]


def test_each_party_sees_only_its_own_cells_and_answers(hosted_est, lva, officer, as_user):
    register(lva, cell(ref="PRIVATE", eirp_dbw=35))
    proposal = propose(lva)
    ours, theirs = as_user(officer), as_user(make_user(hosted_est, Role.OFFICER))
    pages = [client.get(reverse("revisions:proposal", args=[proposal.pk])) for client in (ours, theirs)]
    assert ["PRIVATE" in page.text for page in pages] == [True, False]
    assert [list(page.context["answers"]) for page in pages] == [["withdraw"], ["consent", "decline"]]
    assert ours.post(reverse("revisions:consent", args=[proposal.pk])).status_code == 404


def test_recorded_consent_keeps_its_letter(lva, officer, as_user):
    client, proposal = as_user(officer), propose(lva)
    url = reverse("revisions:consent", args=[proposal.pk])
    assert "Attach the letter from Estonia" in client.post(url).text
    assert "Give the date" in client.post(url, {"paper": SimpleUploadedFile("kiri.pdf", b"jah")}).text
    client.post(url, {"paper": SimpleUploadedFile("kiri.pdf", b"jah"), "dated": "2027-01-10"})
    assert client.get(reverse("revisions:paper", args=[proposal.events.last().pk])).content == b"jah"


def test_declined_terms_can_start_a_new_revision(lva, officer, as_user):
    proposal = services.decline(propose(lva), paper=paper(), by=None, now=NOW)
    form = as_user(officer).get(reverse("revisions:again", args=[proposal.pk])).context["form"]
    assert (form["levels_synchronised_border_LVA"].value(), form["base_version"].value()) == (70, 1)


def test_short_notice_is_refused_at_its_date(hosted_est, lva, as_user):
    values = {"kind": "notice", "day": "2028-01-10", "reason": "Notice"}
    form = as_user(make_user(lva, Role.ADMIN)).post(reverse("revisions:cancel"), values).context["form"]
    assert form.errors == {
        "day": ["Item 5.2 needs at least 12 months' notice. Choose 11 Jan 2028 or a later day."]
    }


def test_records_stay_readable_after_cancellation(lva, officer, as_user):
    waiting = propose(lva)
    notice = services.give_notice(lva, day=on("2028-01-11"), reason="Notice", paper=paper(), by=None, now=NOW)
    with time_machine.travel(at("2028-01-12")):
        client = as_user(officer)
        assert "Its last day in force was 11 Jan 2028" in client.get(reverse("revisions:current")).text
        assert [
            client.get(reverse("revisions:proposal", args=[each.pk])).context["answers"]
            for each in (waiting, notice)
        ] == [
            {},
            {},
        ]
        assert "has been cancelled" in client.get(review_url(inner_km=7, day="2028-02-01")).text


def test_the_preview_names_a_cell_that_its_agreement_covers_only_under_the_present_level(
    lva, officer, as_user
):
    # Turned this far, its field rises only where it stays under 79.
    agreed, turned = cell(), cell(azimuth_deg=140, eirp_dbw=37.5)
    enter(lva, agreed, Standing.AGREED)
    enter(lva, turned, Standing.AGREED, within_agreed=True)
    client = as_user(officer)
    assert "Not covered by" not in client.get(review_url(levels_synchronised_border_LVA=78.9)).text
    assert "Not covered by its agreement" in client.get(review_url(levels_synchronised_border_LVA=70)).text
