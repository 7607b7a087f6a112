"""Every page: axe-core, the keyboard and a narrow window."""

from dataclasses import replace

import pytest
from django.test import Client
from django.utils import timezone
from django_otp.plugins.otp_totp.models import TOTPDevice

from coordination.parties import accounts
from coordination.site import demo
from coordination.site.demo.cast import user
from tests.browser.accessibility import NARROW, faults
from tests.browser.stops import act_on_rows, add_what_the_demo_lacks, send_forms, visit_rare_pages
from tests.browser.tour import Tour, crawl, get_routes
from tests.drafts.lists import VALGA, draft_of

pytestmark = pytest.mark.browser

# The routes that give data or a file, and that no link on the tour leads to.
NO_PAGE = {
    "health/",
    "calendar/<slug:secret>.ics",
    "cases/<slug:reference>/documents/<int:pk>/",
    "cells/<int:pk>/layers.json",
    "drafts/<int:pk>/map.json",
    "drafts/<int:pk>/progress/",
    "drafts/<int:pk>/send/progress/",
    "login/sso/",
    "login/sso/callback/",
    "map/cells.json",
    "map/layers.json",
    "operators/letters/<int:pk>/",
    "requests/<slug:reference>/map.json",
    "requests/<slug:reference>/nearby/",  # an older address of the page to decide on
    "requests/<slug:reference>/review/progress/",
    "settings/geography/<int:pk>/file/",
}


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
    visit_rare_pages(tour, page, admin.party)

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
    missed = set(get_routes(client)) - tour.routes
    assert missed == NO_PAGE, "\n".join(sorted(missed ^ NO_PAGE))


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
