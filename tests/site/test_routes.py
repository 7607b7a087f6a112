"""Every route, opened by nobody and by every role of both Parties."""

import re

import pytest
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve

from coordination.parties.models import Role
from tests.people import make_user

# A route that needs no login must be entered here, with what protects it.
PUBLIC = {
    "health": "names its checks, and nothing else",
    "forgotten-password": "answers alike for every name",
    "requests:calendar_feed": "a secret in its path",
    "help": "the manual, which is the same everywhere",
    "parties:language": "shows nothing",
    "parties:sso": "leads to the provider",
    "parties:sso-callback": "the provider's signed token",
    "parties:login": "the password",
    "parties:login-code": "the password, then the code",
    "parties:logout": "shows nothing",
    "parties:choose-password": "a secret in its path",
}
API = "api-v1"  # its operations take a token in place of a login
# A viewer changes nothing but their own account.
VIEWERS_MAY_POST = {
    "api:tokens",
    "api:revoke",
    "requests:calendar",
    "parties:account",
    "parties:details",
    "parties:password",
    "parties:codes-on",
    "parties:codes-off",
}
RANK = {Role.VIEWER: 0, Role.OFFICER: 1, Role.ADMIN: 2}
EXAMPLES = {"uuid": "00000000-0000-0000-0000-000000000001"}


def all_routes(patterns, prefix=""):
    for entry in patterns:
        if isinstance(entry, URLResolver):
            yield from all_routes(entry.url_patterns, f"{prefix}{entry.pattern}")
        else:
            yield f"{prefix}{entry.pattern}"


@pytest.fixture(scope="module")
def routes():
    """A path to each route, and what it resolves to."""
    found = {}
    for route in all_routes(get_resolver().url_patterns):
        path = "/" + re.sub(r"<(?:(\w+):)?\w+>", lambda part: EXAMPLES.get(part[1], "1"), route)
        found[path] = resolve(path)
        assert found[path].route == route, f"{path} does not reach {route}; add to EXAMPLES"
    assert {"/", "/login/", "/settings/users/1/"} <= set(found)
    return found


def private(routes):
    pages = {path: match for path, match in routes.items() if match.namespace != API}
    return {path: match.func.rule for path, match in pages.items() if match.view_name not in PUBLIC}


def test_every_route_declares_a_rule(routes):
    assert [path for path, match in routes.items() if not hasattr(match.func, "rule")] == []


def test_route_without_a_rule_is_closed_even_to_an_admin(lva, as_user, monkeypatch):
    monkeypatch.delattr(resolve("/account/").func, "rule")
    assert as_user(make_user(lva, Role.ADMIN)).get("/account/").status_code == 403


def test_only_the_listed_routes_are_public(routes):
    assert {
        match.view_name
        for match in routes.values()
        if match.func.rule.read is None and match.namespace != API
    } == set(PUBLIC)


def test_api_answers_nobody_without_a_token(routes, lva, as_user):
    operations = [path for path, match in routes.items() if match.namespace == API]
    assert operations
    for client in (Client(), as_user(make_user(lva, Role.ADMIN))):
        for path in operations:
            assert {client.get(path).status_code, client.post(path).status_code} - {405} == {401}, path


def test_viewers_post_only_to_the_listed_routes(routes):
    assert {
        match.view_name for match in routes.values() if match.func.rule.post == Role.VIEWER
    } == VIEWERS_MAY_POST


def test_only_admins_change_settings(routes):
    assert {rule.post for path, rule in private(routes).items() if path.startswith("/settings/")} == {
        Role.ADMIN
    }


@pytest.mark.parametrize("method", ["GET", "HEAD", "POST", "PUT", "DELETE"])
def test_no_login_leads_to_the_login(routes, lva, client, method):
    for path in private(routes):
        response = client.generic(method, path)
        assert (response.status_code, response.get("Location")) == (302, f"/login/?next={path}"), path


def test_public_routes_bear_an_empty_request(routes, lva):
    for path in set(routes) - set(private(routes)):
        assert (
            max(Client().get(path).status_code, Client().post(path).status_code) < 500 or path == "/health/"
        )


@pytest.mark.usefixtures("statuses_only")
@pytest.mark.parametrize("role", Role)
@pytest.mark.parametrize("party", ["lva", "hosted_est"])
def test_each_role_is_refused_exactly_where_the_rule_says(routes, party, role, as_user, request):
    client = as_user(make_user(request.getfixturevalue(party), role))
    for path, rule in private(routes).items():
        for method, least in ((client.get, rule.read), (client.post, rule.post)):
            status = method(path).status_code
            assert status < 500, path
            assert (status == 403) == (RANK[role] < RANK[least]), f"{method.__name__} {path} gave {status}"
