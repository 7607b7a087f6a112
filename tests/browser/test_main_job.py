"""What a new officer does first, against `serve --demo` as its own process."""

import pytest
from playwright.sync_api import expect

from coordination.arrangement.check import Context
from coordination.formats.reader import read_cells
from coordination.site import demo
from tests.installation import Installation
from tests.samples import DATA

pytestmark = pytest.mark.browser


def test_an_officer_uploads_mends_the_pcis_sends_and_downloads_the_itu_file(browser, tmp_path):
    header, *rows = (DATA / "towns.csv").read_text(encoding="utf-8").splitlines()
    table = tmp_path / "latvia.csv"
    table.write_text("\n".join([header, *(row for row in rows if ",LVA," in row)]), encoding="utf-8")

    with Installation(tmp_path) as installation, browser.new_context() as context:
        page = context.new_page()
        page.goto(installation.serve("--demo").url)
        page.fill("[name=username]", "lva-officer")
        page.fill("[name=password]", demo.PASSWORD)
        page.keyboard.press("Enter")
        page.get_by_role("link", name="Check an operator's cells").click()
        page.get_by_label("List of cells").set_input_files(table)
        page.get_by_role("button", name="Upload and check").click()

        page.get_by_role("link", name="Mend the list").click()
        page.get_by_role("button", name="Accept the PCIs and propose the rest").click()
        page.get_by_role("link", name="Preview the request").click()
        expect(page.locator(".letter")).to_contain_text("we ask for your agreement to 3 cells")
        page.get_by_role("button", name="Send", exact=True).dblclick()

        expect(page.get_by_role("heading", name="Day 0 of 65")).to_be_visible()
        with page.expect_download() as download:
            page.get_by_role("link", name="ITU T12 notice, text").click()
        notice = read_cells(download.value.path().read_bytes(), context=Context())

    assert [entry.ref for entry in notice.entries] == ["LV-VALKA-1", "LV-AINAZI-1", "LV-APE-1"]
