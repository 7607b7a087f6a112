"""A planning tool's export reaches its verdicts with no editing of the file."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from coordination.drafts.models import Draft
from tests.browser.accessibility import faults
from tests.drafts.lists import fates
from tests.formats.files import saved, workbook

pytestmark = pytest.mark.browser

# The three Valka cells of towns.csv. 53 dBm + 23.5 dBi − 1.5 dB are their 45 dBW.
SECTORS = [(1, 80, 3, 0, 12), (2, 200, 6, 2, 13), (3, 290, 6, 0, 200)]
TRANSMITTER = [
    *("Site", "Transmitter", "Height (m)", "Azimuth (°)", "Electrical Tilt (°)", "Mechanical Downtilt (°)"),
    *("Antenna Gain (dBi)", "Transmission Losses (dB)", "Horizontal Beamwidth (°)", "Vertical Beamwidth (°)"),
]
EXPORT = saved(
    workbook(
        Sites=[["Name", "Longitude", "Latitude", "Altitude (m)"], ["Valka", 26.011, 57.7752, 51]],
        Transmitters=[
            TRANSMITTER,
            *(["Valka", f"Valka_{n}", 42, az, e, m, 23.5, 1.5, 65, 10] for n, az, e, m, _ in SECTORS),
        ],
        Cells=[
            [
                "Transmitter",
                "Name",
                "Centre Frequency (MHz)",
                "Bandwidth (MHz)",
                "Max Power (dBm)",
                "Physical Cell ID",
            ],
            *([f"Valka_{n}", f"LV-VALKA-{n}", 3450, 100, 53, pci] for n, *_, pci in SECTORS),
            ["Valka_1", "LV-VALKA-700", 783, 10, 46, 1],
        ],
    )
)


def test_a_three_sheet_export_reaches_its_verdicts_unedited(sign_in, officer):
    page = sign_in(officer.username)
    page.goto("/drafts/")
    file = {"name": "export.xlsx", "mimeType": "application/octet-stream", "buffer": EXPORT}
    page.get_by_label("List of cells").set_input_files(file)
    page.get_by_role("button", name="Upload and check").click()

    expect(page.get_by_text("The table has no column technology")).to_be_visible()
    assert faults(page) == []
    page.get_by_label("Technology", exact=True).select_option("NR")
    page.get_by_label("Synchronised", exact=True).select_option("yes")
    page.get_by_label("Remember this for the operator").fill("Example Mobile")
    page.get_by_role("button", name="Check the cells").click()

    expect(page.get_by_text("Exceeds item 2.3 at the border by 9.2 dB")).to_be_visible()
    assert fates(Draft.objects.get()) == {
        "LV-VALKA-1": "carried",
        "LV-VALKA-2": "freed",
        "LV-VALKA-3": "blocked",
    }
    page.get_by_role("link", name="See how it was read").click()
    account = page.locator("section", has_text="How export.xlsx was read")
    for text in ("Sheet “Sites”", "Sheet “Transmitters”", "Sheet “Cells”", "= 45.0 dBW", "Row 5:"):
        expect(account).to_contain_text(text)
    assert faults(page) == []
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the uploaded file").click()
    assert Path(download.value.path()).read_bytes() == EXPORT
