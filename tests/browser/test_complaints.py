import pytest
from playwright.sync_api import expect

from coordination.parties.models import Role
from tests.interference.complaints import register
from tests.people import make_user
from tests.readings import in_town, table
from tests.requests.office import estonian
from tests.samples import cell

pytestmark = pytest.mark.browser


def send(page):
    page.get_by_role("button", name="Preview the letter").click()
    page.get_by_role("button", name="Send", exact=True).click()


def test_a_complaint_goes_from_readings_to_its_closing(officer, hosted_est, sign_in):
    theirs = make_user(hosted_est, Role.OFFICER)
    for party in (officer.party, hosted_est):
        register(party, cell(), estonian("EE-EAST", azimuth_deg=60, pci=(171,)), estonian("EE-WEST"))

    page = sign_in(officer.username)
    page.get_by_role("link", name="Complaints").click()
    page.get_by_role("link", name="New complaint").click()
    page.get_by_label("Frequency (MHz)").fill("3450")
    page.get_by_label("Our cell that suffers").fill("LV-VALKA-1")
    page.get_by_label("Nature of the interference").fill("Noise in the uplink.")
    page.get_by_role("button", name="Save the draft").click()

    page.get_by_role("link", name="Add a reading").click()
    page.get_by_label("Latitude").fill("57,77706")
    page.get_by_label("Longitude").fill("26,02586")
    page.get_by_label("Field strength").fill("90")
    page.get_by_role("button", name="Add", exact=True).click()
    expect(page.get_by_text("The readings that count are from 1 point.")).to_be_visible()
    page.get_by_role("link", name="Upload a table").click()
    file = {"name": "readings.csv", "mimeType": "text/csv", "buffer": table(in_town()[1:])}
    page.get_by_label("Table of readings").set_input_files(file)
    page.get_by_role("button", name="Upload").click()
    expect(page.get_by_role("heading", name="Admissible under item 3.4", exact=True)).to_be_visible()
    expect(page.locator(".stats")).to_contain_text("86.5")
    expect(page.locator(".map-mark")).to_have_count(3)  # the readings: cells are drawn as wedges
    expect(page.locator("figure").get_by_text("Reading", exact=True)).to_be_visible()
    expect(page.locator("#sources tbody tr").first).to_contain_text("EE-WEST")
    page.get_by_role("button", name="Name in the report EE-WEST").click()
    page.get_by_role("link", name="Send the report").click()
    send(page)
    expect(page.get_by_text("Probably EE-WEST")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name="Appendix 10 report (PDF)").click()
    assert download.value.path().read_bytes().startswith(b"%PDF")

    sign_in(theirs.username).get_by_role("link", name="Acknowledge the complaint").click()
    expect(page.get_by_role("heading", name="Likely sources among our cells")).to_be_visible()
    page.get_by_role("link", name="Acknowledge", exact=True).click()
    send(page)
    page.get_by_role("link", name="Report measures").click()
    page.get_by_label("What was found").fill("EE-WEST is tilted down.")
    send(page)

    sign_in(officer.username).get_by_role("link", name="Measures were taken").click()
    expect(page.locator(".timeline")).to_contain_text("EE-WEST is tilted down.")
    page.get_by_role("link", name="Close the complaint").click()
    send(page)
    expect(page.get_by_role("heading", level=1)).to_contain_text("Closed")
