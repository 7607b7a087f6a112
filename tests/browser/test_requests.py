import re

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from coordination.cases import filing
from coordination.mail import inbox
from coordination.requests.models import Request
from tests.requests.office import letter, statuses
from tests.samples import DATA

pytestmark = pytest.mark.browser


def arrive(raw):
    inbox.receive(raw, arrived_at=timezone.now(), now=timezone.now())
    filing.file_new(timezone.now())


def send_by_hand(page):
    page.get_by_role("link", name="Download and record").first.click()
    page.locator("main form button").click()


def test_an_officer_files_an_unmatched_message_and_answers_an_incoming_request(officer, sign_in):
    arrive(letter("Uued tugijaamad", files={"t12.txt": (DATA / "foreign-notice.txt").read_bytes()}))
    arrive(letter("One more thing", "<b>The masts are 40 m high.</b>", sender="engineer@elsewhere.example"))
    case = Request.objects.get()
    page = sign_in(officer.username)

    page.get_by_role("link", name="File or dismiss a message").click()
    expect(page.get_by_text("<b>The masts are 40 m high.</b>")).to_be_visible()
    page.get_by_label("Reference of the case").fill(case.reference)
    page.get_by_role("button", name="File", exact=True).click()
    page.get_by_role("button", name="It decides nothing").click()
    expect(page.locator(".timeline")).to_contain_text("One more thing")
    send_by_hand(page)  # the acknowledgement

    page.get_by_role("link", name="EE-0412/1").click()
    page.get_by_role("link", name="Complete the cell").click()
    expect(page.get_by_text("PCI 170, 171")).to_be_visible()
    page.locator("[name=technology]").select_option("NR")
    page.locator("[name=synchronised]").select_option("yes")
    page.locator("[name=pci]").fill("170")
    page.get_by_role("button", name="Check again").click()
    expect(page.locator("main")).to_contain_text(re.compile(r"Exceeds item 2\.3"))

    page.goto(case.get_absolute_url())
    page.get_by_role("link", name="Answer", exact=True).click()
    page.get_by_label("Answer", exact=True).select_option("agreed")
    page.get_by_label("Answer for EE-0413").select_option("refused")
    page.get_by_role("button", name="Preview the letter").click()
    expect(page.get_by_text("Give the conditions, the reason or the question.")).to_be_visible()
    page.get_by_label("Text for EE-0413").fill("It must be synchronised.")
    page.get_by_role("button", name="Preview the letter").click()
    expect(page.locator(".letter")).to_contain_text("EE-0413: Refused. It must be synchronised.")
    page.get_by_role("button", name="Send").click()
    expect(page.get_by_text("The reply has not been sent.")).to_be_visible()
    assert set(statuses(case).values()) == {"waiting"}
    send_by_hand(page)
    expect(page.get_by_role("heading", level=1)).to_contain_text("Closed")
    assert statuses(case) == {"EE-0412/1": "agreed", "EE-0412/2": "agreed", "EE-0413": "refused"}
