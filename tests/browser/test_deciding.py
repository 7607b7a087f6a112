"""Estonia asks and Latvia decides. Each runs its own installation, and they share nothing but mail."""

import math
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from tests.drafts.lists import LOUD, VALGA, table_of
from tests.installation import Installation
from tests.mailservers import MailServers
from tests.people import PASSWORD
from tests.requests.office import OURS, THEIRS, on_day

pytestmark = pytest.mark.browser

REFERENCE = "EST-2027-0001"
NOW = on_day(0)

TOO_LOUD = [
    replace(VALGA, ref=f"LOUD-{n:02}", azimuth_deg=220 + 3 * n, eirp_dbw=46 + n % 3, pci=(170 + n,))
    for n in range(21)
]
ON_OUR_PCIS = [replace(VALGA, ref=f"PCI-{n}", eirp_dbw=30, pci=(12 + n,)) for n in range(3)]
WITHOUT_LEVEL = [replace(VALGA, ref=f"FREE-{n}", synchronised=False, pci=(200 + n,)) for n in range(3)]


def signed_in(context, installation, login, at):
    page = context.new_page()
    page.goto(installation.serve(at=at).url)
    page.fill("[name=username]", login)
    page.fill("[name=password]", PASSWORD)
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Sign out").wait_for()
    return page


def by_ref(installation, *command):
    return {cell["ref"]: cell for cell in installation.json(*command, "--json", at=NOW)["cells"]}


def test_27_cells_are_answered_in_five_clicks_and_the_requester_sees_which_miss_their_limits(
    browser, tmp_path
):
    with (
        MailServers(tmp_path) as mail,
        Installation(tmp_path / "LVA", EMAIL_URL=mail.smtp.url, IMAP_URL=mail.imap.url(OURS)) as latvia,
        Installation(tmp_path / "EST", EMAIL_URL=mail.smtp.url, IMAP_URL=mail.imap.url(THEIRS)) as estonia,
        browser.new_context() as in_riga,
        browser.new_context() as in_tallinn,
    ):
        mail.smtp.arrival = on_day(0, "10:30")
        for installation, code, cells in (
            (latvia, "LVA", [replace(LOUD, eirp_dbw=35)]),
            (estonia, "EST", TOO_LOUD + ON_OUR_PCIS + WITHOUT_LEVEL),
        ):
            (table := installation.folder / "cells.csv").write_bytes(table_of(*cells))
            installation.init(code, at=NOW).adduser(code, "officer")
            installation.run("submit", table, "--from", code, "--reason", "Planned so", at=NOW)
        for installation in (estonia, latvia):
            installation.run("tick", at=on_day(0, "11:00"))

        mail.smtp.arrival = on_day(1, "11:00")
        page = signed_in(in_riga, latvia, "lva-officer", on_day(1))
        clicks = [
            page.get_by_role("link", name=f"Answer {REFERENCE}"),
            page.get_by_role("link", name="Decide"),
            page.get_by_role("link", name="Accept all 27 suggestions"),
            page.get_by_role("button", name="Preview the letter"),
            page.get_by_role("button", name="Send", exact=True),
        ]
        for each in clicks:
            each.click(timeout=120_000)  # one waits for the work in the background
        expect(page.get_by_role("heading", name=REFERENCE, level=1)).to_be_visible()

        for installation in (latvia, estonia):
            installation.run("tick", at=on_day(1, "11:30"))
        page = signed_in(in_tallinn, estonia, "est-officer", on_day(1, "12:00"))
        page.get_by_role("link", name=f"{REFERENCE} is held").click()
        page.get_by_role("link", name="It is a reply: record it").click()
        page.get_by_role("button", name="Record the reply").click()

        expect(page.get_by_role("row").filter(has_text="Conditions not met")).to_have_count(24)
        given, recorded = (by_ref(each, "show", REFERENCE) for each in (latvia, estonia))
        assert {ref: (cell["status"], cell["limits"]) for ref, cell in recorded.items()} == {
            ref: (cell["status"], cell["limits"]) for ref, cell in given.items()
        }
        checked = by_ref(estonia, "assess", table)
        for cell in TOO_LOUD:
            margin_db = checked[cell.ref]["verdicts"]["coordination"]["margin_db"]
            highest = math.floor(2 * (cell.eirp_dbw + margin_db)) / 2
            assert recorded[cell.ref]["limits"] == {"max_eirp_dbw": highest}
            expect(page.get_by_role("row", name=cell.ref)).to_contain_text(f"the limit is {highest:g} dBW")
        assert all(list(recorded[cell.ref]["limits"]) == ["allowed_pcis"] for cell in ON_OUR_PCIS)
        assert {recorded[cell.ref]["status"] for cell in WITHOUT_LEVEL} == {"question"}
        unmet = {ref for ref, cell in by_ref(estonia, "register").items() if cell["conditions_met"] is False}
        assert unmet == {cell.ref for cell in TOO_LOUD + ON_OUR_PCIS}
