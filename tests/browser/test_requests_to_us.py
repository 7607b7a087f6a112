import pytest
from playwright.sync_api import expect

from coordination.requests.models import Request
from tests.browser.test_requests import arrive
from tests.requests.office import estonian, letter, notice
from tests.samples import DATA

pytestmark = pytest.mark.browser


def test_an_officer_completes_many_cells_at_once_and_one_that_could_not_be_checked(officer, sign_in):
    over_the_edge = notice(estonian("EE-0500", frequency_mhz=3790))
    arrive(
        letter("Cells", files={"a.txt": (DATA / "foreign-notice.txt").read_bytes(), "b.txt": over_the_edge})
    )
    arrive(letter("More cells", sender="engineer@est.example", files={"c.txt": notice(estonian("EE-0600"))}))
    case = Request.objects.get()
    page = sign_in(officer.username)
    expect(page.locator(".urgent li")).to_have_count(2)

    page.get_by_role("link", name=f"Answer {case}").click()
    expect(page.get_by_text("One cell is not checked.")).to_be_visible()
    page.get_by_role("link", name="Complete cells").click()
    expect(page.get_by_label("Complete EE-0500")).not_to_be_checked()
    page.locator("[name=technology]").select_option("NR")
    page.locator("[name=synchronised]").select_option("yes")
    page.get_by_role("button", name="Check the ticked cells again").click()
    expect(page.get_by_text("3 cells are completed")).to_be_visible()
    assert case.cells().get(ref="EE-0412/2").review.cell.pci == (170, 171)

    page.get_by_role("link", name="Complete it").click()
    page.locator("[name=frequency_mhz]").fill("3750")
    page.get_by_role("button", name="Check", exact=True).click()
    expect(page.locator("main")).to_contain_text("An officer completed this cell")
