from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from coordination.register.lapses import reassessment
from tests.operators.agreements import register
from tests.samples import cell

pytestmark = pytest.mark.browser

PDF = {"name": "signed.pdf", "mimeType": "application/pdf", "buffer": b"%PDF signed"}


def press(page, name, role="link"):
    page.get_by_role("main").get_by_role(role, name=name, exact=True).click()


def add_operator(page, name, country):
    page.goto("/operators/")
    press(page, "Add an operator")
    page.get_by_label("Name").fill(name)
    page.get_by_label(country).check()
    press(page, "Add", "button")
    press(page, "Add a right")
    page.get_by_label("From, MHz").fill("3400")
    page.get_by_label("To, MHz").fill("3500")
    page.get_by_label("First day").fill("2020-01-01")
    press(page, "Save", "button")
    expect(page.get_by_role("rowheader")).to_contain_text("3400–3500 MHz")


def test_arrangement_frees_a_cell_until_it_lapses(lva, officer, sign_in):
    page, today = sign_in(officer.username), timezone.localdate()
    add_operator(page, "Example Mobile LV", "Latvia")
    add_operator(page, "Example Mobile EE", "Estonia")

    page.goto("/operators/")
    press(page, "Enter an arrangement")
    page.get_by_label("Name").fill("Valka–Valga")
    page.get_by_label("First day").fill(str(today))
    page.get_by_label("At the border").fill("90")
    page.get_by_label("On the inner line").fill("65")
    for row, operator in enumerate(["Example Mobile LV (Latvia)", "Example Mobile EE (Estonia)"]):
        page.get_by_label("Operator", exact=True).nth(row).select_option(label=operator)
        page.get_by_label("From, MHz").nth(row).fill("3400")
        page.get_by_label("To, MHz").nth(row).fill("3500")
    page.get_by_label("Signed document").set_input_files(PDF)
    press(page, "Save", "button")
    expect(page.get_by_text("Estonia has not consented.")).to_be_visible()

    press(page, "Consent")
    press(page, "Consent for Latvia", "button")
    press(page, "Record its consent")
    page.get_by_label("Letter", exact=True).set_input_files(PDF)
    page.get_by_label("Date on which").fill(str(today))
    press(page, "Record Estonia's consent", "button")
    expect(page.get_by_role("heading", level=1)).to_contain_text("In force")

    (stored,) = register(lva, cell(), now=timezone.localtime())
    assert stored.coordination == "not_required"
    reassessment.review(timezone.now())

    press(page, "Example Mobile EE")
    press(page, "Change")
    page.get_by_label("Last day").fill(str(today - timedelta(1)))
    press(page, "Save", "button")
    expect(page.get_by_text("Expired")).to_be_visible()
    reassessment.review(timezone.now())

    page.goto("/")
    press(page, "“Valka–Valga” has lapsed: 1 cell now needs coordination")
    expect(page.get_by_role("listitem").first).to_contain_text("Example Mobile EE holds no exclusive right")
    expect(page.get_by_text("Exceeds item 2.3 at the border by 9.2 dB")).to_be_visible()
    press(page, "Make a draft of them", "button")
    expect(page.get_by_role("heading", level=1)).to_contain_text("After the lapse of Valka–Valga")
    expect(page.get_by_role("row").filter(has_text="LV-VALKA-1")).to_contain_text("In the request")
