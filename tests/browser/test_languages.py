"""The product in Latvian and Estonian, with the catalogues that it ships."""

import re
from functools import partial

import pytest
from django.utils import timezone, translation
from playwright.sync_api import expect

from coordination.applications.models import Application
from coordination.drafts.models import Draft
from coordination.interference.models import Complaint
from coordination.parties.models import User
from coordination.register.models import RegisteredCell
from coordination.requests.models import Request
from coordination.site import demo
from coordination.site.demo.cast import user
from tests.applications.planners import free, over, pdf_text, table
from tests.browser.accessibility import NARROW
from tests.browser.tour import Tour
from tests.installation import ADDRESSES, Installation
from tests.mailservers import MailServers
from tests.people import PASSWORD
from tests.requests.office import letter

pytestmark = pytest.mark.browser

LETTERHEAD = "Electronic Communications Office of the Republic of Latvia"  # until an admin sets one
PLANNER = "planner@mobile.example"
LATVIAN_LETTER = re.compile("[āčēģīķļņšūž]")
ENGLISH_WORD = re.compile(r"\b(the|of|and|is|your|cells?)\b", re.IGNORECASE)


def in_latvian(english):
    with translation.override("lv"):
        latvian = translation.gettext(english)
    assert latvian != english
    return latvian


def click(page, role, english):
    with page.expect_navigation():
        page.get_by_role(role, name=in_latvian(english), exact=True).first.click()


def texts_of(delivery):
    """A letter's subject with its body, and each of its PDFs."""
    message = delivery.message
    files = [
        each.get_content() for each in message.iter_attachments() if each.get_filename().endswith(".pdf")
    ]
    return [f"{message['Subject']} {message.get_body().get_content()}", *map(pdf_text, files)]


def test_from_an_empty_installation_to_a_first_request_in_latvian(browser, tmp_path):
    with (
        MailServers(tmp_path) as mail,
        Installation(tmp_path, EMAIL_URL=mail.smtp.url, IMAP_URL=mail.imap.url(ADDRESSES["LVA"])) as latvia,
    ):
        admin = latvia.init("LVA").adduser("LVA", "admin")
        with browser.new_context(base_url=latvia.serve().url, locale="lv-LV") as context:
            page = context.new_page()
            press = partial(click, page)
            page.goto("/")
            page.get_by_label(in_latvian("Password")).fill(PASSWORD)
            page.fill("[name=username]", admin)
            press("button", "Sign in")
            expect(page.locator("html")).to_have_attribute("lang", "lv")

            page.locator("main a[href='/operators/']").first.click()  # one of the first steps
            press("link", "Add an operator")
            page.fill("[name=name]", "Example Mobile")
            press("button", "Add")
            press("link", "Change the contacts")
            page.fill("[name=contacts]", PLANNER)
            page.get_by_label(in_latvian("Language of our letters")).select_option("lv")
            press("button", "Save")

            cells = table(over("LV-VALKA-1"), free("LV-VALKA-2", pci=(13,), frequency_mhz=3650))
            listed = letter("Saraksts", "Pielikumā.", sender=PLANNER, files={"saraksts.csv": cells})
            mail.imap.append(ADDRESSES["LVA"], listed, arrived=timezone.now())
            latvia.run("tick")
            page.goto("/")
            page.get_by_role("link", name="Example Mobile").first.click()
            expect(page.locator("main")).to_contain_text("9,2 dB")
            press("link", "Open the draft")
            press("link", "Preview the request")
            press("button", "Send")
            latvia.run("tick")
            press("link", "Tell the operator")
            press("button", "Send")
        latvia.run("tick")

    sent = {each.kind: each for each in mail.smtp.messages}
    request, findings = sent["request"], sent["findings"]
    assert (request.recipients, findings.recipients) == ([ADDRESSES["EST"]], [PLANNER])
    body, pdf = texts_of(request)
    assert "we ask for your agreement to" in body
    assert "57.7752" in pdf or "57°46" in pdf
    assert not LATVIAN_LETTER.search(body + pdf)
    body, pdf = texts_of(findings)
    for text in (body, pdf):
        assert "LV-VALKA-1" in text
        assert LATVIAN_LETTER.search(text)
        assert not ENGLISH_WORD.search(text.replace(LETTERHEAD, "")), text


def main_pages(party):
    draft = Draft.objects.filter(party=party, submitted_at=None, name__contains="next quarter").get()
    ours, theirs = (Request.objects.filter(**{side: party}).latest("pk") for side in ("sender", "recipient"))
    cell = RegisteredCell.objects.filter(party=party).earliest("pk")
    records = (
        draft,
        ours,
        theirs,
        cell,
        Application.objects.earliest("pk"),
        Complaint.objects.earliest("pk"),
    )
    return [
        *("/", "/drafts/", "/register/", "/requests/", "/settings/parties/", f"/cells/{cell.assessment_id}/"),
        f"{draft.get_absolute_url()}mend/",
        f"{theirs.get_absolute_url()}review/",
        *(record.get_absolute_url() for record in records),
    ]


def test_the_main_pages_suit_axe_and_a_narrow_window_in_latvian_and_estonian(page, sign_in):
    demo.populate(timezone.now())
    admin, tour = user("lva-admin"), Tour(page)
    page.set_viewport_size(NARROW)
    sign_in(admin.username, demo.PASSWORD)
    for language in ("lv", "et"):
        User.objects.update(language=language)
        for url in main_pages(admin.party):
            assert page.goto(url).status == 200, url
            expect(page.locator("html")).to_have_attribute("lang", language)
            tour.check()
    assert tour.faults == []
