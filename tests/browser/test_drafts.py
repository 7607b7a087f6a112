from dataclasses import replace

import pytest
from playwright.sync_api import expect

from coordination.drafts import background
from coordination.drafts.models import Draft
from tests.drafts.lists import LOUD, WRONG_PCI, draft_of, fates, table_of, towns

pytestmark = pytest.mark.browser


def upload(page, data):
    page.get_by_label("List of cells").set_input_files(
        {"name": "cells.csv", "mimeType": "text/csv", "buffer": data}
    )
    page.get_by_role("button", name="Upload and check").click()


def test_an_officer_uploads_a_list_and_mends_its_pci_violation(sign_in, officer):
    page = sign_in(officer.username)
    page.get_by_role("link", name="Check cells").first.click()
    upload(page, towns())
    expect(page.get_by_role("alert")).to_contain_text("14 in Latvia and 10 in Estonia")
    page.get_by_label("Skip the rows in Estonia").check()
    upload(page, towns())
    expect(page.get_by_text("Exceeds item 2.3 at the border by 9.2 dB")).to_be_visible()

    page.get_by_role("link", name="Mend the list").click()
    page.get_by_role("link", name="Type PCIs or reasons yourself").click()
    page.get_by_label("PCIs of LV-VALKA-3").fill("201")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Choose from 0–167")).to_be_visible()
    page.get_by_label("PCIs of LV-VALKA-3").fill("14")
    page.keyboard.press("Enter")
    expect(page.get_by_role("link", name="Preview the request")).to_be_visible()

    page.get_by_role("button", name="Send anyway LV-KOLKA-1").click()
    expect(
        page.get_by_text("One cell needs no agreement, and is sent at an officer’s choice")
    ).to_be_visible()
    assert fates(Draft.objects.get())["LV-VALKA-3"] == "freed"


def test_the_progress_bar_moves_and_gives_way_to_the_results(sign_in, officer, monkeypatch):
    monkeypatch.setattr(background, "CHUNK_CELLS", 5)
    monkeypatch.setattr(background, "prompt", lambda: None)
    page = sign_in(officer.username)
    page.goto("/drafts/")
    upload(page, table_of(*(replace(LOUD, ref=f"C{n}") for n in range(10))))
    expect(page.get_by_text("0 of 10 are done")).to_be_visible()
    now = Draft.objects.get().created_at
    background.work(now)
    expect(page.get_by_text("5 of 10 are done")).to_be_visible()
    background.work(now)
    expect(page.get_by_text("10 cells need the agreement of Estonia")).to_be_visible()


def test_an_officer_ticks_rows_and_accepts_one_of_their_changes(sign_in, officer, lva):
    draft = draft_of(lva, LOUD, replace(LOUD, ref="SECOND", pci=(15,)), WRONG_PCI)
    page = sign_in(officer.username)
    page.goto(draft.get_absolute_url())
    page.get_by_label("Tick every cell on this page").check()
    page.get_by_label("Tick SECOND").uncheck()
    page.get_by_label("Action on several cells").select_option("mend")
    page.get_by_role("button", name="Apply to the ticked").click()
    page.get_by_label("Free PCI").uncheck()
    page.get_by_label("Reduce the e.i.r.p. by 9.5 dB").check()
    page.get_by_role("button", name="Accept the chosen changes").click()
    expect(page.get_by_text("45 → 35.5")).to_be_visible()
    assert fates(draft) == {LOUD.ref: "freed", "SECOND": "carried", WRONG_PCI.ref: "blocked"}
