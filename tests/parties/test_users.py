from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from coordination.parties import accounts, audit
from coordination.parties.models import Role, User
from coordination.words import say
from tests.parties.signing_in import is_signed_in, logged, sign_in
from tests.people import PASSWORD, make_user

NEW = {"password": "ābols bumbieris õun", "again": "ābols bumbieris õun"}


@pytest.fixture
def link(officer, as_admin):
    return as_admin.post(f"/settings/users/{officer.pk}/link/").context["link"]


def test_new_user_chooses_a_password_by_a_link_that_works_once(as_admin, client):
    link = as_admin.post("/settings/users/add/", {"username": "liga", "role": "officer"}).context["link"]
    assert User.objects.get(username="liga").party_id == "LVA"
    assert client.post(link, NEW).url == "/login/"
    assert client.get(link).status_code == 410
    assert is_signed_in(sign_in("liga", NEW["password"]).client)
    assert not any(link.split("/")[-2] in line for line in logged())


def test_link_expires_after_a_day(link, client, time_machine):
    time_machine.move_to(timedelta(hours=23))
    assert client.get(link).status_code == 200
    time_machine.shift(timedelta(hours=2))
    assert client.post(link, NEW).status_code == 410


def test_link_is_for_one_user(link, officer, admin, client):
    assert client.post(link.replace(f"/{officer.pk}/", f"/{admin.pk}/"), NEW).status_code == 410


@pytest.mark.parametrize(
    ("password", "again", "words"),
    [("short", "short", "too short"), ("password", "password", "too common"), (PASSWORD, "other", "differ")],
)
def test_poor_or_mistyped_password_is_refused(link, client, password, again, words):
    assert words in client.post(link, {"password": password, "again": again}).text


def test_changing_the_password_takes_the_old_one_and_ends_other_sessions(officer, as_user):
    here, elsewhere = as_user(officer), as_user(officer)
    assert "not your present password" in here.post("/account/password/", NEW | {"current": "x"}).text
    here.post("/account/password/", NEW | {"current": PASSWORD})
    assert (is_signed_in(here), is_signed_in(elsewhere)) == (True, False)
    assert not is_signed_in(sign_in("lva-officer").client)


def test_user_changes_their_details_but_not_their_role(lva, as_user):
    viewer = make_user(lva, Role.VIEWER)
    details = {"name": "Līga", "email": "liga@lva.example", "role": "admin", "current": PASSWORD}
    as_user(viewer).post("/account/details/", details)
    viewer.refresh_from_db()
    assert (viewer.name, viewer.email, viewer.role) == ("Līga", "liga@lva.example", "viewer")


@pytest.mark.parametrize(("name", "words"), [("LVA-Admin", "is taken"), ("two words", "valid username")])
def test_unusable_name_is_refused_at_its_field(as_admin, name, words):
    form = as_admin.post("/settings/users/add/", {"username": name, "role": "viewer"}).context["form"]
    assert words in form.errors["username"][0]


def test_user_who_leaves_is_signed_out_at_once(officer, link, as_admin, as_user):
    client = as_user(officer)
    as_admin.post(f"/settings/users/{officer.pk}/", {"role": "officer", "email": officer.email})
    assert not is_signed_in(client)
    assert client.get(link).status_code == 410
    assert logged()[-1] == "Changed the user lva-officer: may sign in from yes to no."


@pytest.mark.parametrize("change", [{"role": "officer", "is_active": "on"}, {"role": "admin"}])
def test_party_keeps_its_last_admin(admin, as_admin, change):
    assert "only admin" in as_admin.post(f"/settings/users/{admin.pk}/", change).text
    admin.refresh_from_db()
    assert admin.is_active
    assert admin.is_admin


@pytest.mark.parametrize("action", ["", "link/", "unlock/", "remove-codes/"])
def test_admin_cannot_reach_the_other_partys_users(as_admin, hosted_est, action):
    theirs = make_user(hosted_est, Role.OFFICER)
    assert as_admin.post(f"/settings/users/{theirs.pk}/{action}", {"role": "admin"}).status_code == 404
    assert "est-officer" not in as_admin.get("/settings/users/").text


def test_log_shows_our_own_and_the_installations_entries_as_text(admin, as_admin, hosted_est):
    now = timezone.now()
    audit.record(admin, "Ours <b>\nforged\0", now)
    audit.record(make_user(hosted_est, Role.ADMIN), "Theirs", now)
    audit.record(None, "Everyone's", now)
    page = as_admin.get("/settings/log/")
    assert [str(entry.text) for entry in page.context["page"]] == ["Everyone's", "Ours <b> forged "]
    assert "Ours &lt;b&gt;" in page.text
    assert len(as_admin.get("/settings/log/?q=lva-admin+ours").context["page"]) == 1


def test_user_name_is_taken_in_any_letter_case_of_any_script(lva):
    details = {"party": lva, "role": Role.VIEWER, "by": None, "now": timezone.now()}
    accounts.add_user("Õie", **details)
    with pytest.raises(ValidationError, match="is taken"):
        accounts.add_user("õie", **details)


@pytest.mark.parametrize(
    ("words", "found"),
    [("UNLOCKED the Āris", 1), ("lva-admin user", 2), ("unlocked nobody", 0), ("facts", 0)],
)
def test_log_is_searched_in_the_words_that_it_shows(lva, as_user, words, found):
    admin, now = make_user(lva, Role.ADMIN), timezone.now()
    audit.record(admin, say("account.unlocked", name="āris"), now)
    audit.record(admin, "Added the user ilze as viewer.", now)  # as release 1.0.0 stored it
    assert len(as_user(admin).get("/settings/log/", {"q": words}).context["page"]) == found
