import pytest
from django.utils import timezone
from playwright.sync_api import expect

from coordination.drafts.models import Draft
from coordination.parties.models import Role
from coordination.register.models import RegisteredCell, Standing
from coordination.register.standing import Change, record
from coordination.site.demo import workbench as demo
from tests.people import make_user
from tests.workbench.making import border_moved, msi, stored_cell

pytestmark = pytest.mark.browser

MARKUP = "<img src=x onerror=alert(1)>"


def test_following_the_advice_takes_a_failing_cell_to_no_coordination_needed(sign_in, officer):
    demo.populate(timezone.now())
    draft = Draft.objects.get()
    page = sign_in(officer)
    page.goto(draft.get_absolute_url())
    page.get_by_role("link", name="LV-APE-7", exact=True).click()
    expect(page.get_by_text("Needs coordination")).to_be_visible()
    expect(page.get_by_role("list", name="Legend")).to_contain_text("Over the limit")

    page.get_by_role("link", name="Try: Turn the antenna").first.click()
    expect(page.get_by_text("Trial, not stored")).to_be_visible()
    expect(page.get_by_role("list", name="Legend")).to_contain_text("Worst point")
    expect(page.get_by_role("list", name="Legend")).not_to_contain_text("Over the limit")
    assert draft.cells.get().assessment.coordination == "required"

    page.get_by_role("button", name="Apply to the draft").click()
    expect(page.get_by_text("Applied to the draft: Azimuth from 330°")).to_be_visible()
    page.get_by_role("link", name="Back to the draft").click()
    expect(page.get_by_role("row", name="LV-APE-7")).to_contain_text("No coordination needed")
    assert draft.cells.get().assessment.coordination == "not_required"


def test_an_officer_uploads_patterns_and_tries_one_on_a_cell(sign_in, officer):
    page = sign_in(officer)
    page.goto("/antennas/")
    files = [{"name": name, "mimeType": "text/plain", "buffer": msi()} for name in ("A.msi", "B.pln")]
    page.get_by_label("Pattern files").set_input_files(files)
    page.get_by_role("button", name="Upload").click()
    expect(page.get_by_text("Added 2 patterns.")).to_be_visible()
    page.goto(stored_cell(officer.party).get_absolute_url())
    page.get_by_label("Antenna pattern").select_option("B")
    page.get_by_role("button", name="Try these values").click()
    expect(page.get_by_role("img", name="Horizontal cut of B")).to_be_visible()


def test_the_map_holds_ten_thousand_cells_and_finds_one(sign_in, officer):
    now, stored = timezone.now(), stored_cell(officer.party, site=MARKUP)
    record(officer.party, [Change(assessment=stored, standing=Standing.REFUSED, at=now)], now)
    same = {"party": officer.party, "assessment": stored, "country": "LVA", "low_mhz": 3400, "high_mhz": 3500}
    RegisteredCell.objects.bulk_create(
        RegisteredCell(
            ref=f"LV-{n}",
            standing=Standing.AGREED,
            latitude=57 + n % 100 / 200,
            longitude=24.5 + n / 4000,
            **same,
        )
        for n in range(10_000)
    )
    page = sign_in(officer)
    page.goto("/map/")
    expect(page.get_by_role("list", name="Legend")).to_contain_text("Agreed (10,000)")
    assert page.locator(".map-canvas *").count() < 200

    page.get_by_label("Standing").select_option("refused")
    page.get_by_role("button", name="Filter").click()
    expect(page.get_by_role("list", name="Legend")).not_to_contain_text("Agreed")
    expect(page.get_by_role("list", name="Legend")).to_contain_text("Refused (1)")
    page.get_by_role("group", name="Map of the register").click()  # its centre is the one cell
    expect(page.locator(".map-panel")).to_contain_text(MARKUP)
    page.get_by_role("link", name="LV-VALKA-1").click()
    expect(page.get_by_role("heading", name="LV-VALKA-1")).to_be_visible()


def test_base_map_tiles_are_fetched_only_where_they_are_set(sign_in, officer, settings, live_server):
    page, asked = sign_in(officer), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto("/map/")
    expect(page.get_by_role("list", name="Legend")).to_contain_text("Border")
    assert all(url.startswith((live_server.url, "data:")) for url in asked)

    settings.MAP_TILES, settings.MAP_TILES_CREDIT = "/tiles/{z}/{x}/{y}.png", MARKUP
    page.route("**/tiles/**", lambda route: route.abort())
    with page.expect_request("**/tiles/*/*/*.png"):
        page.reload()
    expect(page.get_by_role("group", name="Map of the register")).to_contain_text(MARKUP)


def test_an_admin_replaces_the_border_after_a_preview(sign_in, lva):
    page = sign_in(make_user(lva, Role.ADMIN))
    page.goto("/settings/geography/")
    file = {"name": "survey.geojson", "mimeType": "application/geo+json", "buffer": border_moved(300)}
    page.get_by_label("Border in GeoJSON").set_input_files(file)
    page.get_by_role("button", name="Check and preview").click()
    expect(page.get_by_role("list", name="Legend")).to_contain_text("The new border")
    page.get_by_role("button", name="Use this border").click()
    expect(page.get_by_role("row", name="survey.geojson")).to_contain_text("In use")
