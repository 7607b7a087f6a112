import io
import math
import re

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser.accessibility import NARROW, faults
from tests.drafts.lists import LOUD, QUIET, WRONG_PCI, draft_of
from tests.interference import complaints
from tests.requests.office import estonian
from tests.samples import cell
from tests.workbench.making import stored_cell

pytestmark = pytest.mark.browser

MARKUP = "<img src=x onerror=alert(1)>"


def opened(page, url):
    page.goto(url)
    page.locator(".map[aria-busy=false]").wait_for()
    return page.locator(".map-canvas"), page.get_by_role("region", name="Chosen on the map")


def towards(canvas, azimuth, pixels):
    """A point of the map, from its centre."""
    box, turn = canvas.bounding_box(), math.radians(azimuth)
    return {"x": box["width"] / 2 + pixels * math.sin(turn), "y": box["height"] / 2 - pixels * math.cos(turn)}


def chosen(panel):
    return panel.locator("[aria-current] strong")


def test_the_sectors_of_a_mast_are_wedges_along_their_azimuths(sign_in, officer):
    upper_band = cell(ref="LV-VALKA-4", frequency_mhz=3650)
    page = sign_in(officer)
    canvas, panel = opened(
        page, draft_of(officer.party, LOUD, QUIET, WRONG_PCI, upper_band).get_absolute_url()
    )
    picture = Image.open(io.BytesIO(canvas.screenshot())).convert("RGB")
    colours = {80: (184, 106, 0), 200: (27, 122, 70), 290: (196, 40, 28)}  # carried, freed, blocked
    for azimuth, colour in colours.items():
        assert picture.getpixel(tuple(towards(canvas, azimuth + 20, 21).values())) == colour
    assert picture.getpixel(tuple(towards(canvas, 140, 21).values())) not in colours.values()

    for azimuth, pixels, number in [(80, 18, 1), (200, 18, 2), (290, 18, 3), (80, 32, 4)]:
        canvas.click(position=towards(canvas, azimuth, pixels))
        expect(chosen(panel)).to_have_text(f"LV-VALKA-{number}")
    for name in ("LATVIA", "ESTONIA", "Valga"):
        expect(canvas.get_by_text(name, exact=True)).to_be_visible()


def test_the_keyboard_leads_from_the_table_to_the_map_and_back(sign_in, officer):
    page = sign_in(officer)
    page.set_viewport_size(NARROW)
    canvas, panel = opened(
        page, draft_of(officer.party, LOUD, QUIET, cell(ref="X", site=MARKUP)).get_absolute_url()
    )
    page.get_by_role("button", name="Show on the map: LV-VALKA-2").press("Enter")
    expect(panel).to_be_focused()
    expect(panel).to_contain_text("Azimuth 200°")
    expect(page.locator(".map-field")).to_contain_text("92.0 dB(µV/m)")
    assert faults(page) == []

    panel.press("Escape")
    expect(canvas).to_be_focused()
    expect(panel).to_be_hidden()
    page.keyboard.press("Enter")
    panel.get_by_role("button", name="X", exact=True).press("Enter")
    expect(panel).to_contain_text(MARKUP)
    panel.get_by_role("button", name="Show in the table").press("Enter")
    expect(page.get_by_role("button", name="Show on the map: X")).to_be_focused()
    expect(page.locator("tr.map-chosen")).to_contain_text(MARKUP)


def test_a_crowded_place_is_one_group_until_it_is_opened(sign_in, officer):
    town = [cell(ref=f"LV-{n}", longitude=26.011 - n / 200) for n in range(2)]
    page = sign_in(officer)
    canvas, panel = opened(page, draft_of(officer.party, *town).get_absolute_url())
    grouped = page.get_by_role("list", name="Legend").get_by_text("Several sites")
    expect(grouped).to_be_visible()
    expect(canvas.get_by_text("LV-0")).to_have_count(0)
    canvas.press("Enter")
    expect(grouped).to_be_hidden()
    expect(canvas.get_by_text("LV-0")).to_be_visible()
    expect(canvas.get_by_text("LV-1")).to_be_visible()
    expect(panel).to_be_hidden()


def test_a_cell_on_another_page_of_the_table_is_reached_from_the_map(sign_in, officer):
    page = sign_in(officer)
    url = draft_of(officer.party, *(cell(ref=f"LV-{n}") for n in range(10, 61))).get_absolute_url()
    canvas, panel = opened(page, f"{url}?sort=ref")
    canvas.press("Enter")
    panel.get_by_role("button", name="LV-60").click()
    panel.get_by_role("link", name="Show in the table").click()
    expect(page.get_by_role("button", name="Show on the map: LV-60")).to_be_focused()
    expect(page).to_have_url(re.compile(r"sort=ref&page=2"))


def test_a_complaints_readings_and_sources_are_linked_to_their_tables(sign_in, officer):
    complaints.register(officer.party, estonian("EE-1"))
    page = sign_in(officer)
    _canvas, panel = opened(page, complaints.report(officer).get_absolute_url())
    for name in ("Reading 2", "EE-1"):
        button = page.get_by_role("button", name=f"Show on the map: {name}")
        button.click()
        expect(chosen(panel)).to_have_text(name)
        panel.get_by_role("button", name="Show in the table").click()
        expect(button).to_be_focused()


def test_a_cells_map_draws_its_contours_and_a_trial_adds_those_before(sign_in, officer):
    page, url = sign_in(officer), stored_cell(officer.party).get_absolute_url()
    canvas, panel = opened(page, url)
    outlines = canvas.locator(".leaflet-field-pane path")
    expect(outlines).to_have_count(2)
    expect(canvas.get_by_text("74.0")).to_be_visible()
    expect(panel).to_be_hidden()

    opened(page, f"{url}try/?eirp_dbw=35")
    expect(outlines).to_have_count(4)
    expect(page.locator(".map-field")).to_contain_text("Before: 92.0 dB(µV/m)")
    with page.expect_download() as download:
        page.get_by_role("link", name="Contours (GeoJSON)").click()
    assert download.value.path().read_text().count('"state": "after"') == 2


def test_a_map_says_so_when_its_cells_or_its_field_cannot_be_fetched(sign_in, officer):
    page = sign_in(officer)
    page.route(re.compile(r"/(map|contours)\.json"), lambda route: route.abort())
    opened(page, draft_of(officer.party, LOUD).get_absolute_url())
    expect(page.get_by_role("alert")).to_contain_text("The map could not be loaded")
    opened(page, stored_cell(officer.party).get_absolute_url())
    expect(page.locator(".map-field")).to_contain_text("The field could not be drawn")
