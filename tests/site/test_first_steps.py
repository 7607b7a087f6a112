import pytest
from django.utils import timezone

from coordination.mail import checks
from coordination.operators import contacts, rights
from coordination.parties.models import LogEntry, Role, Stationery
from coordination.site import first_steps
from coordination.site.backups import last_made
from tests.mailservers import MailServers
from tests.people import make_user


@pytest.fixture
def admin(lva, settings, tmp_path):
    settings.HOME = tmp_path
    return make_user(lva, Role.ADMIN)


def lacking(party):
    return [step.key for step in first_steps.listed(party, timezone.now()) if not step.done]


def test_a_new_installation_tells_its_admin_what_it_lacks(admin, as_user):
    assert lacking(admin.party) == [
        *("sending", "reading", "letterhead", "colleagues", "operators"),
        *("earlier", "terrain", "border", "backup"),
    ]
    page = as_user(admin).get("/").text
    assert "No mail server is set" in page
    assert "Nothing needs you today" not in page


def test_every_step_leads_to_a_page(admin, as_user):
    client = as_user(admin)
    assert {client.get(step.url).status_code for step in first_steps.steps(admin.party, timezone.now())} == {
        200
    }


def test_a_step_is_done_by_doing_it(admin, settings, tmp_path):
    acting = {"by": admin, "now": timezone.now()}
    make_user(admin.party, Role.OFFICER)
    Stationery.objects.create(party=admin.party, signatory="The director")
    operator = rights.add_operator(admin.party, "Example Mobile", **acting)
    assert "operators" in lacking(admin.party)
    contacts.save(operator, contacts=[("", "radio@mobile.example")], **acting)
    settings.TERRAIN = tmp_path
    last_made.note()
    assert lacking(admin.party) == ["sending", "reading", "earlier", "border"]


def test_a_missing_address_is_a_step(admin, est):
    est.addresses = []
    est.save()
    assert lacking(admin.party)[0] == "addresses"


def test_a_mail_server_counts_only_once_it_has_taken_a_test_message(admin, settings, tmp_path):
    with MailServers(tmp_path) as mail:
        settings.EMAIL_URL = mail.smtp.url
        assert "sending" in lacking(admin.party)
        checks.try_sending(by=admin, now=timezone.now())
    assert "sending" not in lacking(admin.party)


def test_the_list_goes_when_the_rest_is_dismissed_and_only_for_that_party(admin, hosted_est, as_user):
    client = as_user(admin)
    for key in lacking(admin.party):
        client.post(f"/first-steps/{key}/dismiss/")
    assert "Nothing needs you today" in client.get("/").text
    assert str(LogEntry.objects.latest("pk").text) == "Dismissed the step “Make a backup”."
    assert "backup" in lacking(hosted_est)
    assert client.post("/first-steps/unknown/dismiss/").status_code == 404


def test_an_officer_neither_sees_nor_dismisses_the_steps(officer, as_user):
    client = as_user(officer)
    assert "First steps" not in client.get("/").text
    assert client.post("/first-steps/backup/dismiss/").status_code == 403
