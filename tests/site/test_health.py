from copy import deepcopy
from datetime import timedelta

import pytest
from django.db import OperationalError
from django.utils import timezone

from coordination.mail import outbox
from coordination.site import health, sweep
from coordination.site.models import Heartbeat
from tests.processes import free_port


@pytest.fixture(autouse=True)
def with_banners(settings, time_machine):
    templates = deepcopy(settings.TEMPLATES)
    templates[0]["OPTIONS"]["context_processors"].append("coordination.site.health.banners")
    settings.TEMPLATES = templates
    time_machine.move_to(timezone.now(), tick=False)


@pytest.fixture
def seen(client, officer, as_user):
    """The checks that monitoring sees failing, and the page that staff see."""

    def seen():
        response = client.get("/health/")
        failing = [name for name, passed in response.json()["checks"].items() if not passed]
        assert response.status_code == (503 if failing else 200)
        page = as_user(officer).get("/account/").text
        assert page.count("Tell your IT department") == len(failing)
        return failing, page

    return seen


def test_installation_is_unhealthy_until_its_first_sweep(seen):
    assert seen()[0] == ["sweep"]
    sweep.run()
    assert seen()[0] == []


@pytest.mark.parametrize(("seconds", "failing"), [(299, []), (301, ["sweep"]), (-301, ["sweep"])])
def test_sweep_is_stale_after_five_minutes(seen, time_machine, seconds, failing):
    sweep.run()
    time_machine.shift(seconds)
    assert seen()[0] == failing


def test_failed_step_is_named_until_a_sweep_succeeds(seen, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setitem(sweep.STEPS, "dividing", lambda now: 1 / 0)
        sweep.run()
    assert "failed at dividing" in seen()[1]
    sweep.run()
    assert seen()[0] == []


def test_mail_that_cannot_leave_is_noticed(seen, lva, settings, time_machine):
    settings.EMAIL_URL = f"smtp://127.0.0.1:{free_port()}"
    outbox.queue(lva, to=["a@est.example"], subject="Hello", body="", kind="test", now=timezone.now())
    time_machine.shift(timedelta(hours=1))
    sweep.run()
    assert seen()[0] == ["outbox"]


def test_only_staff_learn_why_the_mailbox_is_unread(seen, settings, client):
    settings.IMAP_URL = f"imap://me:secret@127.0.0.1:{free_port()}"
    sweep.run()
    failing, page = seen()
    assert failing == ["mailbox"]
    assert "127.0.0.1" in page
    assert "127.0.0.1" not in client.get("/health/").text + client.get("/login/").text


def test_unusable_database_fails_the_check(client, monkeypatch):
    def down(now):
        raise OperationalError

    monkeypatch.setattr(health, "problems", down)
    response = client.get("/health/")
    assert (response.status_code, response.json()) == (503, {"healthy": False, "checks": {"database": False}})


def test_beat_is_healthy_while_sweeps_take_place_even_if_a_step_fails(db):
    now = timezone.now()
    Heartbeat.objects.create(at=now, failed=["filing mail"])
    assert health.sweep_stopped(now) == ""
    assert "filing mail" in health.sweep_problem(now)
