import pytest
from django.utils import timezone
from playwright.sync_api import expect

from coordination.parties.models import Role
from tests.operators.agreements import register
from tests.people import make_user
from tests.samples import cell

pytestmark = pytest.mark.browser


def test_revision_is_previewed_proposed_and_agreed(hosted_est, lva, officer, sign_in):
    register(lva, cell(eirp_dbw=35), now=timezone.localtime())
    page = sign_in(officer.username)
    page.get_by_role("link", name="Arrangement", exact=True).click()
    page.get_by_label("Look up a PCI").fill("200")
    page.get_by_role("button", name="Look up").click()
    expect(page.get_by_text("NR PCI 200 is in set C, preferential to Estonia.")).to_be_visible()

    page.get_by_role("link", name="Propose a revision").click()
    page.get_by_label("In force from").fill(str(timezone.localdate()))
    page.get_by_label("Synchronised: no coordination at the border, Latvia", exact=True).fill("75")
    page.get_by_label("Set A, LTE").fill("0-90")
    page.get_by_role("button", name="Preview the revision").click()
    expect(page.get_by_role("alert")).to_contain_text("Sets A and B overlap at LTE PCI 84–90.")
    page.get_by_label("Set B, LTE").fill("91-167")
    page.get_by_role("button", name="Preview the revision").click()
    expect(page.get_by_role("row").filter(has_text="LV-VALKA-1")).to_contain_text(
        "Exceeds item 2.3 at the border by 3.2 dB"
    )

    page.get_by_role("link", name="Change the terms").click()
    expect(page.get_by_label("Set B, LTE")).to_have_value("91-167")
    page.get_by_role("button", name="Preview the revision").click()
    page.get_by_label("Reason").fill("Denser networks")
    page.get_by_role("button", name="Propose the revision").click()
    expect(page.get_by_text("Nothing changes until Estonia consents.")).to_be_visible()

    sign_in(make_user(hosted_est, Role.OFFICER).username)
    page.get_by_role("link", name="Latvia's revision of the Arrangement").click()
    expect(page.get_by_role("row").filter(has_text="79 dB")).to_contain_text("75 dB")
    expect(page.get_by_text("LV-VALKA-1")).to_have_count(0)
    page.get_by_role("link", name="Consent", exact=True).click()
    page.get_by_role("button", name="Consent").click()
    page.get_by_role("link", name="See version 2").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("version 2 In force")
    expect(page.get_by_role("cell", name="75", exact=True)).to_be_visible()
