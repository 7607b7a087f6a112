from base64 import b32decode
from datetime import timedelta

import pytest
from django.utils import timezone

from coordination.parties import codes
from coordination.parties.models import Role
from tests.parties.signing_in import code_now, is_signed_in, logged, sign_in
from tests.people import PASSWORD, make_user


@pytest.fixture(autouse=True)
def still_clock(time_machine):
    time_machine.move_to(timezone.now(), tick=False)


def set_up_codes(client):
    key = b32decode(client.get("/account/codes/").context["key"].replace(" ", ""))
    assert client.post("/account/codes/", {"code": code_now(key)}).url == "/account/"
    return key


@pytest.fixture
def key(officer, as_user, time_machine):
    key = set_up_codes(as_user(officer))
    time_machine.shift(30)
    return key


def give(code, client=None):
    return (client or sign_in("lva-officer").client).post("/login/code/", {"code": code})


def test_password_alone_opens_nothing(key):
    response = sign_in("lva-officer", path="/login/?next=/account/")
    assert response.url == "/login/code/"
    assert not is_signed_in(response.client)
    code = code_now(key)
    assert give(f"{code[:3]} {code[3:]}", response.client).url == "/account/"
    assert is_signed_in(response.client)


def test_code_alone_opens_nothing(key, client):
    assert give(code_now(key), client).url == "/login/"
    assert not is_signed_in(client)


def test_code_works_once(key):
    assert is_signed_in(give(code_now(key)).client)
    assert not is_signed_in(give(code_now(key)).client)


def test_wrong_code_delays_the_next_try(key, time_machine):
    assert "That code is wrong" in give("abc").text
    assert "Too many wrong codes" in give(code_now(key)).text
    time_machine.shift(2)
    assert is_signed_in(give(code_now(key)).client)
    assert "Gave a wrong one-time code." in logged()


def test_code_must_follow_the_password_within_ten_minutes(key, time_machine):
    client = sign_in("lva-officer").client
    time_machine.shift(timedelta(minutes=11))
    assert give(code_now(key), client).url == "/login/"


def test_key_that_was_never_confirmed_does_not_count(officer, as_user):
    as_user(officer).post("/account/codes/", {"code": "1"})
    assert is_signed_in(sign_in("lva-officer").client)


def test_confirmed_key_is_never_shown_again(key, officer, as_user):
    assert as_user(officer).get("/account/codes/").url == "/account/"


def test_removing_ones_own_codes_takes_the_password(key, officer, as_user):
    as_user(officer).post("/account/codes/remove/", {"current": "wrong"})
    assert codes.in_use(officer)
    as_user(officer).post("/account/codes/remove/", {"current": PASSWORD})
    assert not codes.in_use(officer)


def test_admin_recovers_a_user_who_lost_the_phone(key, officer, as_admin):
    as_admin.post(f"/settings/users/{officer.pk}/remove-codes/")
    assert is_signed_in(sign_in("lva-officer").client)
    assert "Removed the one-time codes of lva-officer." in logged()


def test_compulsory_codes_bind_open_sessions_of_that_party_only(officer, as_admin, as_user, hosted_est):
    client = as_user(officer)
    as_admin.post("/settings/users/codes/", {"required": "yes"})
    assert client.get("/").url == client.post("/account/password/").url == "/account/codes/"
    assert is_signed_in(as_user(make_user(hosted_est, Role.OFFICER)))
    set_up_codes(client)
    assert is_signed_in(client)
