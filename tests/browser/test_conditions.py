import pytest
from django.utils import timezone
from playwright.sync_api import expect

from coordination.formats.exchange import Entry, Submission
from coordination.requests.outgoing.submission import submit_cells
from tests.samples import cell

pytestmark = pytest.mark.browser


def test_an_officer_records_limits_and_finds_the_cell_that_misses_them_on_the_first_page(officer, sign_in):
    listed = Submission(entries=tuple(Entry(ref=ref, cell=cell(ref=ref)) for ref in ("LV-1", "LV-2", "LV-3")))
    case = submit_cells(officer.party, listed, name="cells.csv", by=officer, now=timezone.now()).request
    page = sign_in(officer.username)
    page.goto(case.get_absolute_url())
    page.get_by_role("link", name="Record a reply").click()
    page.get_by_label("Answer", exact=True).select_option("agreed_with_conditions")
    page.get_by_text("Limits for all waiting cells").click()
    page.get_by_label("Range of azimuths").first.fill("350-90")
    row = page.get_by_role("row", name="LV-2")
    row.get_by_label("Answer for LV-2").select_option("agreed_with_conditions")
    row.get_by_text("Limits for LV-2").click()
    row.get_by_label("Highest e.i.r.p.").fill("70 dBm")
    page.get_by_role("button", name="Record the reply").click()
    expect(row).to_contain_text("This is in dBm. Give it in dBW.")
    row.get_by_label("Highest e.i.r.p.").fill("40")
    page.get_by_role("button", name="Record the reply").click()
    expect(page.get_by_text("Conditions not met")).to_have_count(1)

    page.goto("/")
    expect(page.get_by_role("main")).to_contain_text("LV-2 does not meet its conditions")
    page.get_by_role("link", name="Register", exact=True).click()
    page.get_by_role("link", name="LV-2").click()
    expect(page.locator(".notice")).to_contain_text("Its e.i.r.p. is 45 dBW, and the limit is 40 dBW.")
