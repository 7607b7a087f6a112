import pytest
from django.test import Client

from coordination.parties.models import Role
from coordination.site import today
from tests.people import make_user


def test_upload_past_the_limit_gets_a_page_that_says_so(officer, as_user):
    response = as_user(officer).post("/account/details/", CONTENT_LENGTH=str(65 * 1024 * 1024))
    assert response.status_code == 413
    assert "no form takes more than 64.0\xa0MB" in response.text


@pytest.mark.parametrize("path", ["/login/?next=%00", "/a%00b/"])
def test_nul_in_an_address_is_refused(db, client, path):
    response = client.get(path)
    assert response.status_code == 400
    assert "could not be understood" in response.text


def test_unknown_host_is_refused(db, client):
    assert client.get("/login/", HTTP_HOST="elsewhere.example").status_code == 400


def test_missing_page_keeps_the_navigation(officer, as_user):
    page = as_user(officer).get("/nowhere/").text
    assert "There is no such page" in page
    assert "Sign out" in page


@pytest.mark.parametrize("role", [Role.VIEWER, Role.OFFICER])
def test_refused_page_says_why_and_keeps_the_navigation(lva, as_user, role):
    response = as_user(make_user(lva, role)).get("/settings/users/")
    assert response.status_code == 403
    assert "Your role does not allow this" in response.text
    assert "Sign out" in response.text


def test_crash_shows_no_detail(officer, monkeypatch):
    monkeypatch.setattr(today, "render", lambda *_: 1 / 0)
    client = Client(raise_request_exception=False)
    client.force_login(officer)
    response = client.get("/")
    assert response.status_code == 500
    assert "Something went wrong" in response.text
    assert "ZeroDivision" not in response.text


def test_pages_run_only_our_own_scripts_and_are_not_shared_by_caches(officer, as_user):
    headers = as_user(officer).get("/account/").headers
    policy = set(headers["Content-Security-Policy"].split("; "))
    assert {"default-src 'none'", "script-src 'self'", "style-src 'self'", "frame-ancestors 'none'"} <= policy
    assert "private" in headers["Cache-Control"]
