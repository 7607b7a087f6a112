"""What a login was given dies when it is switched off, and stays dead when it is switched on again."""

import pytest
from django.test import Client
from django.utils import timezone

from coordination.api import tokens
from coordination.parties import accounts
from coordination.parties.models import Role
from coordination.requests import subscriptions
from tests.parties.signing_in import is_signed_in, sign_in
from tests.people import make_user


def keys_of(user):
    """Gives a function that says which of a new session, token, calendar link and password link work."""
    now, client = timezone.now(), sign_in(user.username).client
    user.refresh_from_db()
    token, calendar = tokens.issue(user, "a script", now), subscriptions.subscribe(user, now)
    link = accounts.password_link(user)
    return lambda: [
        is_signed_in(client),
        tokens.user_of(token, now) == user,
        subscriptions.feed(calendar, now) is not None,
        Client().get(link).status_code == 200,
    ]


@pytest.fixture
def change(lva, officer):
    admin = make_user(lva, Role.ADMIN)
    return lambda **details: accounts.change_user(officer, by=admin, now=timezone.now(), **details)


def test_login_that_is_switched_on_again_revives_nothing(officer, change):
    old = keys_of(officer)
    change(is_active=False)
    change(is_active=True)
    assert old() == [False] * 4
    assert keys_of(officer)() == [True] * 4


def test_other_changes_to_a_login_end_nothing(officer, change):
    old = keys_of(officer)
    change(name="Ilze", is_active=True)
    assert old() == [True] * 4
