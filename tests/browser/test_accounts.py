import time
from base64 import b32decode

import pytest
from playwright.sync_api import expect

from coordination.parties.models import Role
from tests.parties.signing_in import code_now
from tests.people import make_user

pytestmark = pytest.mark.browser


def press(page, name):
    page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name, exact=True)).click()


def test_admin_adds_an_officer_who_must_set_up_codes(lva, sign_in, time_machine):
    page = sign_in(make_user(lva, Role.ADMIN))
    page.goto("/settings/users/")
    press(page, "Add a user")
    page.get_by_label("User name").fill("liga")
    press(page, "Add the user")
    link = page.locator(".letter").inner_text()
    press(page, "Done")
    press(page, "Make codes compulsory")
    press(page, "Sign out")

    page.goto(link)
    page.get_by_label("New password").fill("three new words")
    page.get_by_label("The same again").fill("three new words")
    press(page, "Set the password")
    sign_in("liga", "three new words")
    assert page.get_by_alt_text("QR code").evaluate("image => image.decode().then(() => image.width)") > 100
    key = b32decode(page.locator("main code").inner_text().replace(" ", ""))
    page.get_by_label("One-time code").fill(code_now(key))
    press(page, "Turn on the codes")
    press(page, "Sign out")

    time_machine.move_to(time.time() + 30)
    page.get_by_label("User name").fill("liga")
    page.get_by_label("Password").fill("three new words")
    press(page, "Sign in")
    page.get_by_label("One-time code").fill(code_now(key))
    press(page, "Sign in")
    expect(page.get_by_role("heading", name="Today", exact=True)).to_be_visible()


def test_admin_mends_a_refused_address(lva, est, sign_in):
    page = sign_in(make_user(lva, Role.ADMIN))
    press(page, "Settings")
    press(page, "Edit Estonia")
    page.get_by_label("E-mail addresses").fill("coordination@lva.example")
    press(page, "Save")
    expect(page.get_by_text("cannot belong to both Parties")).to_be_visible()
    page.get_by_label("E-mail addresses").fill("Mari Tamm <mari@est.example>")
    press(page, "Save")
    expect(page.get_by_text("mari@est.example", exact=True)).to_be_visible()
