"""From an operator's mailed list to its decision letter, counting the clicks."""

from collections import Counter

import pytest
from playwright.sync_api import expect

from coordination.cases import correspondence
from coordination.requests.models import Request
from tests.applications.planners import Planner, over, parts
from tests.requests.office import Office

pytestmark = pytest.mark.browser


def network():
    """Of 300 cells, 40 are over a level, 30 others use an Estonian PCI at the border, and 230 lie far off."""
    loud = [over(f"OVER-{n}", pci=(n,), azimuth_deg=70 + n / 2) for n in range(40)]
    violating = [over(f"PCI-{n}", pci=(170 + n,), eirp_dbw=30, frequency_mhz=3650) for n in range(30)]
    far = [
        over(f"FAR-{n}", pci=(n,), latitude=56.6, longitude=24 + n / 200, site="Inland") for n in range(230)
    ]
    return [*loud, *violating, *far]


def test_a_mailed_list_takes_12_clicks_to_its_findings_and_3_more_to_its_decision(
    transactional_db, officer, settings, monkeypatch, sign_in
):
    office = Office(officer, settings, None, monkeypatch)
    # A second thread would check some of the cells, and SQLite in memory has one connection for all.
    monkeypatch.setattr("coordination.drafts.background.prompt", lambda *_: None)
    application = Planner(office, "Example Mobile LV", "planner@mobile.example").mail(*network())
    verdicts = Counter(
        application.drafts().get().cells.values_list("assessment__coordination", "assessment__pci")
    )
    assert verdicts == {
        ("required", "preferential_ok"): 40,
        ("not_required", "violation"): 30,
        ("not_required", "any"): 230,
    }
    page, clicks = sign_in(officer), []

    def click(role, name):
        page.get_by_role(role, name=name).first.click()
        clicks.append(name)

    click("link", "Check the list of Example Mobile LV")
    click("link", "Mend the list")
    click("button", "Accept the PCIs and propose the rest")
    click("link", "Preview the request")
    click("button", "Send")
    expect(page.get_by_role("link", name="Tell the operator")).to_be_visible()
    office.sweep()
    click("link", "Tell the operator")
    click("button", "Send")
    expect(page.get_by_text("The letter is in the outbox")).to_be_visible()
    office.sweep()
    assert len(clicks) <= 12

    case, findings = Request.objects.get(), parts(correspondence.letters(application)[-1])["text"]
    assert (len(office.sent("request")), len(office.sent("findings")), case.cells().count()) == (1, 1, 40)
    sections = ("With the neighbour (40)", "Free, only with our values (30)", "Free (230)")
    assert all(words in findings for words in (*sections, "may reply until"))
    assert (findings.count("in place of your"), "Our proposal" in findings) == (30, True)

    office.record(case, **{f"OVER-{n}": "agreed" for n in range(40)})
    clicks.clear()
    click("link", "Today")
    click("link", "Tell the operator")
    click("button", "Send")
    expect(page.get_by_text("The letter is in the outbox")).to_be_visible()
    office.sweep()
    assert len(clicks) <= 3
    assert "Coordinated (40)" in parts(correspondence.letters(application)[-1])["pdf"]
    assert len(office.sent("decision")) == 1
    page.goto("/")
    expect(page.get_by_role("link", name="Tell the operator")).to_have_count(0)
