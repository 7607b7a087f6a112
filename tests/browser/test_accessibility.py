"""Every page: axe-core, the keyboard and a narrow window."""

from dataclasses import replace

import pytest
from django.test import Client
from django.utils import timezone
from django_otp.plugins.otp_totp.models import TOTPDevice

from coordination.cases import filing
from coordination.interference.models import Complaint
from coordination.mail import inbox, outbox
from coordination.operators import arrangements, rights
from coordination.parties import accounts
from coordination.parties.models import Party
from coordination.requests import replies
from coordination.requests.models import Request
from coordination.revisions import services as revisions
from coordination.site import demo
from coordination.site.demo.cast import user
from coordination.treaty.models import Proposal
from tests.browser.accessibility import NARROW, faults
from tests.browser.tour import Tour, crawl, get_routes
from tests.drafts.lists import VALGA, WRONG_PCI, draft_of
from tests.drafts.test_files import ours
from tests.formats.itu.test_other_writers import file
from tests.interference import complaints
from tests.operators import agreements
from tests.requests.office import decisions, letter
from tests.samples import DATA
from tests.workbench.making import border_moved

pytestmark = pytest.mark.browser

# The routes that give data or a file, and that no link on the tour leads to.
NO_PAGE = {
    "health/",
    "calendar/<slug:secret>.ics",
    "cases/<slug:reference>/documents/<int:pk>/",
    "cells/<int:pk>/layers.json",
    "drafts/<int:pk>/map.json",
    "drafts/<int:pk>/files/<int:file>/",
    "drafts/<int:pk>/progress/",
    "map/cells.json",
    "map/layers.json",
    "operators/letters/<int:pk>/",
    "requests/<slug:reference>/map.json",
    "requests/<slug:reference>/nearby/",  # an older address of the page to decide on
    "requests/<slug:reference>/review/progress/",
    "settings/geography/<int:pk>/file/",
}


def arrive(raw):
    inbox.receive(raw, arrived_at=timezone.now(), now=timezone.now())
    filing.file_new(timezone.now())


def add_what_the_demo_lacks(admin):
    """Estonia is now reached by e-mail, and some records are at a stage that the demo leaves out."""
    Party.objects.filter(code="EST").update(hosted=False)
    today, acting = timezone.localdate(), {"by": admin, "now": timezone.now()}

    arrive(letter("Uued tugijaamad", files={"t12.txt": (DATA / "foreign-notice.txt").read_bytes()}))
    theirs = Request.objects.latest("pk")
    outbox.record_sent(theirs.letters.get().message, on=today, **acting)  # the acknowledgement
    replies.record(theirs, decisions(theirs, **{"EE-0413": "refused"}), received_on=today, **acting)
    arrive(letter(f"RE: {Complaint.objects.filter(sender=admin.party).latest('pk')}"))
    arrive(letter("Our cells", sender="new@operator.example", files={"cells.csv": b"ref"}))
    complaints.report(admin)
    complaints.draft(admin)

    operators = [rights.add_operator(party, "New Mobile", **acting) for party in Party.objects.all()]
    for operator in operators:
        agreements.give_right(operator, now=timezone.now())
    arrangements.enter(agreements.terms(operators), agreements.DOCUMENT, **acting)
    rights.add_operator(admin.party, "Entered by mistake", **acting)
    revisions.withdraw(Proposal.objects.get(), paper=agreements.paper(today.isoformat()), **acting)
    revisions.propose_cancellation(admin.party, day=today, reason="No longer needed.", **acting)


def send_forms(tour, page):
    """The pages that only a form leads to, and a form with errors."""
    page.goto("/drafts/")
    tour.upload("List of cells", "cells.csv", b"Nr,Mast\n1,Valka\n")
    tour.submit("Upload and check")
    page.goto("/drafts/")
    tour.upload("List of cells", "notices.txt", file(ours("LV-1", "NR, PCI 12"), ours("LV-2", old="=100M")))
    tour.submit("Upload and check")
    page.get_by_role("link", name="Complete from the remarks").click()
    tour.check()
    page.goto("/drafts/new/")
    tour.submit("Save and check")

    page.goto("/inbox/upload/")
    tour.upload("Message", "message.eml", letter())
    tour.submit("Continue")

    page.goto("/settings/geography/")
    tour.upload("Border in GeoJSON", "survey.geojson", border_moved(300))
    tour.submit("Check and preview")

    theirs = Request.objects.latest("pk").get_absolute_url()
    page.goto(theirs)
    page.get_by_text("Add a note or a file").click()
    tour.submit("Add note")

    page.goto(f"{theirs}answer/")
    page.get_by_label("Answer", exact=True).select_option("agreed")
    tour.submit("Preview the letter")

    page.goto("/account/tokens/")
    page.get_by_label("What is it for?").fill("Licensing")
    tour.submit("Make the token")


def act_on_rows(tour, page, party):
    """The pages of the actions on ticked rows."""
    draft = draft_of(party, replace(WRONG_PCI, ref="TICKED")).get_absolute_url()
    for start, action in ((draft, "set"), (draft, "keep_pcis"), (draft, "remove"), ("/register/", "retire")):
        page.goto(start)
        page.get_by_label("Tick every cell on this page").check()
        page.get_by_label("Action on several cells").select_option(action)
        tour.submit("Apply to the ticked")


def test_every_page_suits_axe_the_keyboard_and_a_narrow_window(page, sign_in, as_user, settings):
    demo.populate(timezone.now())
    admin, estonian, tour = user("lva-admin"), user("est-officer"), Tour(page)
    page.set_viewport_size(NARROW)

    # Only an Estonian cell can have no level, and so be left out of its request.
    no_level = draft_of(estonian.party, replace(VALGA, synchronised=False))
    sign_in(estonian.username, demo.PASSWORD)
    tour.follow_links(as_user(estonian), no_level.get_absolute_url())

    sign_in(admin.username, demo.PASSWORD)
    client = as_user(admin)
    tour.follow_links(client)
    add_what_the_demo_lacks(admin)
    TOTPDevice.objects.update_or_create(user=admin, defaults={"confirmed": True})
    tour.follow_links(client)
    send_forms(tour, page)
    act_on_rows(tour, page, admin.party)

    page.context.clear_cookies()
    settings.EMAIL_URL = "smtp://mail.example"  # offers "Forgotten your password?"; nothing is sent
    tour.follow_links(Client(), "/login/")
    page.goto(accounts.password_link(user("lva-viewer")))
    tour.check()
    page.goto("/login/")
    page.get_by_label("User name").fill(admin.username)
    page.get_by_label("Password").fill(demo.PASSWORD)
    tour.submit("Sign in")

    assert tour.faults == []
    assert set(get_routes(client)) - tour.routes == NO_PAGE


def test_a_viewer_is_offered_no_link_that_is_closed_to_them(db, as_user):
    demo.populate(timezone.now())
    answers = {url: response.status_code for url, _, response in crawl(as_user(user("lva-viewer")))}
    assert "/register/" in answers
    assert {url: status for url, status in answers.items() if status >= 400} == {}


def test_each_kind_of_fault_is_noticed(page):
    page.set_viewport_size(NARROW)
    page.set_content(
        '<p style="width: 500px; margin-left: -8px"><input></p>'
        '<button tabindex="-1">Skipped</button><button style="outline: none">Unmarked</button>'
    )
    assert {
        "axe, label: <input>",
        "scrolls sideways by 125 px",
        'Tab does not reach <button tabindex="-1"></button>',
        'no visible focus on <button style="outline: none"></button>',
    } <= set(faults(page))
