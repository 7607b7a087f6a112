import pytest
from django.utils import timezone
from playwright.sync_api import expect

from coordination.drafts import services as drafts
from coordination.formats.exchange import Entry
from coordination.parties.models import Party
from coordination.requests.outgoing import background
from tests.samples import cell

pytestmark = pytest.mark.browser


def test_an_officer_sends_a_large_list_in_parts_and_the_page_follows_it(officer, sign_in, monkeypatch):
    monkeypatch.setattr(background, "LARGE_FROM", 1)
    monkeypatch.setattr(background, "prompt", lambda: None)
    Party.objects.filter(code="EST").update(largest_message_mb=0.1)
    entries = [Entry(ref=f"LV-{n}", cell=cell(ref=f"LV-{n}", pci=(n,))) for n in range(12)]
    draft = drafts.create(officer.party, entries, name="network.csv", by=officer, now=timezone.now())
    page = sign_in(officer.username)
    page.goto(draft.get_absolute_url())
    page.get_by_role("link", name="Preview the request").click()
    expect(page.locator("#preview")).to_contain_text("This list goes as 2 requests.")
    page.locator("#preview summary").last.click()
    page.get_by_role("button", name="Send them all").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    background.work(timezone.now())
    expect(page.get_by_role("link", name="Open the request")).to_have_count(2, timeout=30_000)
