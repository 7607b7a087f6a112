from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.test import Client
from django.utils import timezone

from coordination.parties.models import Role
from tests.parties.signing_in import is_signed_in, logged, sign_in
from tests.people import PASSWORD, make_user


def lock(name):
    return [sign_in(name, "wrong").status_code for _ in range(5)]


def test_signing_in_and_out_is_logged(officer):
    client = sign_in("lva-officer").client
    assert is_signed_in(client)
    client.post("/logout/")
    assert not is_signed_in(client)
    assert logged() == ["Signed in from 192.0.2.1.", "Signed out."]


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [
        ("/account/", "/account/"),
        ("https://elsewhere.example/", "/"),
        ("//elsewhere.example/", "/"),
        ("x", "/"),
    ],
)
def test_login_leads_only_to_our_own_pages(officer, wanted, reached):
    assert sign_in("lva-officer", path=f"/login/?next={wanted}").url == reached


def test_fifth_wrong_password_locks_out_the_right_one(officer):
    assert lock("lva-officer") == [200, 200, 200, 200, 429]
    refused = sign_in("lva-officer")
    assert "locked for up to 15 minutes" in refused.text
    assert not is_signed_in(refused.client)
    assert logged() == ["Failed to sign in from 192.0.2.1."] * 4 + [
        "Failed to sign in from 192.0.2.1, and is locked there."
    ]


def test_lock_spares_colleagues_at_that_address_and_the_name_elsewhere(officer, lva):
    make_user(lva, Role.VIEWER)
    lock("lva-officer")
    assert is_signed_in(sign_in("lva-viewer").client)
    assert sign_in("lva-officer").status_code == 429
    assert is_signed_in(sign_in("lva-officer", address="192.0.2.2").client)


def test_lock_ends_after_fifteen_minutes_however_often_it_is_tried(officer, time_machine):
    time_machine.move_to(timezone.now())
    lock("lva-officer")
    time_machine.shift(timedelta(minutes=14))
    assert sign_in("lva-officer").status_code == 429
    time_machine.shift(timedelta(minutes=2))
    assert is_signed_in(sign_in("lva-officer").client)


def test_admin_sees_a_lock_and_lifts_it(officer, as_admin):
    lock("lva-officer")
    assert "Locked" in as_admin.get("/settings/users/").text
    as_admin.post(f"/settings/users/{officer.pk}/unlock/")
    assert is_signed_in(sign_in("lva-officer").client)


def test_password_typed_as_a_name_is_not_logged(officer, caplog):
    sign_in("my secret words", "x")
    assert logged() == ["Failed to sign in from 192.0.2.1 with an unknown name."]
    assert "secret words" not in caplog.text
    assert "secret words" not in str(AccessAttempt.objects.values().get())


def test_unknown_name_is_locked_like_a_users(officer):
    assert lock("nobody") == [200, 200, 200, 200, 429]
    assert sign_in("nobody else").status_code == 200


@pytest.mark.parametrize("name", ["", "a\0b", "x" * 5000, "<b>"])
def test_odd_names_are_refused_in_words(officer, name):
    response = sign_in(name)
    assert response.status_code == 200
    assert response.context["form"].errors


def test_session_ends_ten_hours_after_the_login_even_when_in_use(officer, time_machine):
    time_machine.move_to(timezone.now())
    client = sign_in("lva-officer").client
    time_machine.shift(timedelta(hours=9, minutes=59))
    session = client.session
    session["anything"] = 1
    session.save()
    assert is_signed_in(client)
    time_machine.shift(timedelta(minutes=2))
    assert not is_signed_in(client)


def test_form_without_its_token_gets_an_explanation(officer):
    client = Client(enforce_csrf_checks=True)
    response = client.post("/login/", {"username": "lva-officer", "password": PASSWORD})
    assert response.status_code == 403
    assert "This form has expired" in response.text
