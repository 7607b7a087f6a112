"""Against a real OpenID Connect provider on the loopback."""

import time

import oidc_provider_mock
import pytest
import requests
from django.core.management import call_command
from playwright.sync_api import expect

from coordination.parties.models import Binding, LogEntry, Role, User
from tests.browser.accessibility import faults
from tests.people import PASSWORD, make_user

pytestmark = pytest.mark.browser

ADDRESS = "liga@lva.example"


@pytest.fixture
def provider(settings, page, monkeypatch):
    """Gives a function that signs on as a subject, with the claims that the provider then has for it."""
    monkeypatch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")  # for the provider, which has no certificate
    page.route("https://**", lambda route: route.abort())  # its page asks a CDN for a stylesheet
    with oidc_provider_mock.run_server_in_thread(require_nonce=True) as server:
        settings.OIDC_ISSUER = f"http://localhost:{server.server_port}"
        settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET = "coordination", "secret"

        def sign_on(subject="s-1", **claims):
            claims = {"email": ADDRESS, "email_verified": True} | claims
            given = {name: value for name, value in claims.items() if value is not None}
            requests.put(f"{settings.OIDC_ISSUER}/users/{subject}", json=given, timeout=10).raise_for_status()
            page.context.clear_cookies()
            page.goto("/register/")
            page.get_by_role("link", name="Use single sign-on").click()
            page.get_by_placeholder("sub").fill(subject)
            page.get_by_role("button", name="Authorize").click()
            page.locator(".masthead").wait_for()

        yield sign_on


@pytest.fixture
def liga(lva):
    user = make_user(lva, Role.VIEWER)
    user.email = "Liga@lva.example"
    user.save()
    return user


def assert_turned_away(page, words):
    expect(page.get_by_role("status")).to_contain_text(words)
    page.goto("/register/")
    expect(page.get_by_role("heading", level=1)).to_have_text("Sign in")


def test_an_added_user_is_bound_and_keeps_their_party_and_role(page, provider, liga):
    provider(role="admin", roles=["admin"], party="EST")
    assert page.url.endswith("/register/")
    expect(page.locator(".account")).to_contain_text("Latvia · Viewer")
    assert (Binding.objects.get().user, Binding.objects.get().subject) == (liga, "s-1")

    provider(email="married-name@lva.example")
    expect(page.locator(".account")).to_contain_text(str(liga))

    provider("somebody-else")
    assert_turned_away(page, "bound to another identity")
    assert faults(page) == []


def test_entra_ids_user_name_counts_and_its_unverified_address_does_not(page, provider, liga):
    provider(email_verified=None, tid="tenant", preferred_username="guest@elsewhere.example")
    assert_turned_away(page, "No user has the e-mail address guest@elsewhere.example")
    provider(email_verified=None, tid="tenant", email=None, preferred_username=ADDRESS)
    assert Binding.objects.get().user == liga


@pytest.mark.parametrize(
    ("claims", "words"),
    [
        ({"email": "stranger@lva.example"}, "No user has the e-mail address"),
        (
            {"email_verified": None, "email": None, "preferred_username": ADDRESS},
            "no verified e-mail address",
        ),
        ({"email_verified": None, "tid": "tenant"}, "no verified e-mail address"),
        ({"email_verified": False, "preferred_username": ADDRESS}, "no verified e-mail address"),
    ],
)
def test_nobody_is_added_or_bound_without_a_verified_address(page, provider, liga, claims, words):
    provider(**claims)
    assert_turned_away(page, words)
    assert (User.objects.count(), Binding.objects.count()) == (1, 0)


@pytest.mark.parametrize(
    ("claims", "logged"),
    [
        ({"aud": ["another-client"], "azp": "coordination"}, "aud"),
        ({"exp": int(time.time()) - 300}, "expired"),
        ({"iss": "https://elsewhere.example"}, "iss"),
        ({"nonce": "of-another-sign-on"}, "nonce"),
    ],
)
def test_a_well_signed_token_with_a_wrong_claim_is_refused(
    page, provider, liga, monkeypatch, caplog, claims, logged
):
    told = oidc_provider_mock._app.OpenIDCode.generate_user_info
    monkeypatch.setattr(
        oidc_provider_mock._app.OpenIDCode, "generate_user_info", lambda *given: told(*given) | claims
    )
    provider()
    assert_turned_away(page, "did not confirm who you are")
    assert [each for each in caplog.messages if "Single sign-on failed" in each and logged in each]
    assert not Binding.objects.exists()


def test_a_switched_off_user_is_refused_although_bound(page, provider, liga):
    provider()
    User.objects.update(is_active=False)
    provider()
    assert_turned_away(page, "may not sign in")
    assert "may not sign in" in str(LogEntry.objects.latest("pk").text)


def test_when_compulsory_only_the_command_line_lets_a_password_in(page, provider, sign_in, liga, as_user):
    User.objects.update(role=Role.ADMIN)
    by_password = as_user(liga)
    sign_in(liga.username).goto("/settings/users/")
    page.get_by_role("button", name="Make single sign-on compulsory").click()
    expect(page.get_by_role("status")).to_contain_text("First sign in by single sign-on yourself")

    provider()
    page.goto("/settings/users/")
    page.get_by_role("button", name="Make single sign-on compulsory").click()
    expect(page.get_by_role("status")).to_contain_text("now compulsory")
    assert faults(page) == []
    assert by_password.get("/").status_code == 302
    typed = {"username": liga.username, "password": PASSWORD}
    assert "not by password" in by_password.post("/login/", typed).text

    call_command("allow_passwords", party="LVA")
    assert by_password.post("/login/", typed).url == "/"
    page.goto("/login/")
    page.goto("/")
    page.goto("/help/officers/clock")


def test_an_admin_removes_a_binding_so_that_a_new_identity_can_take_its_place(page, provider, liga):
    User.objects.update(role=Role.ADMIN)
    provider()
    page.goto(f"/settings/users/{liga.pk}/")
    page.get_by_role("button", name="Remove the binding").click()
    provider("s-2")
    assert Binding.objects.get().subject == "s-2"
