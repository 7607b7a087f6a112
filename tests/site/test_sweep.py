from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from coordination.mail import outbox
from coordination.site import sweep, tasks
from coordination.site.models import Heartbeat
from tests.processes import free_port


def test_mail_is_read_before_deadlines_are_judged_and_sent_after_every_step_that_queues_any():
    assert [
        f"{step.__module__}.{step.__name__}".removeprefix("coordination.") for step in sweep.STEPS.values()
    ] == [
        "site.upgrades.finish",
        "requests.clock.setbacks.check",
        "site.sweep.read_mailbox",
        "requests.incoming.opening.try_again",
        "cases.filing.file_new",
        "requests.incoming.possible_requests.warn_due",
        "requests.clock.deadlines.advance_due",
        "register.lapses.reassessment.review",
        "drafts.background.resume",
        "requests.outgoing.background.resume",
        "mail.outbox.deliver",
        "register.rechecks.sweeping.recheck",  # which queues no mail
    ]


def test_failing_step_is_reported_and_stops_no_other(lva, monkeypatch, caplog):
    done = []
    monkeypatch.setattr(sweep, "STEPS", {"dividing": lambda now: 1 / 0, "noting": done.append})
    with pytest.raises(CommandError, match="failed at dividing"):
        call_command("tick")
    assert len(done) == 1
    assert Heartbeat.objects.get().failed == ["dividing"]
    assert "ZeroDivisionError" in caplog.text


def test_each_step_gets_the_time_at_which_it_starts(db, monkeypatch, time_machine):
    time_machine.move_to(timezone.now(), tick=False)
    times = []

    def slow(now):
        times.append(now)
        time_machine.shift(100)

    monkeypatch.setattr(sweep, "STEPS", {"first": slow, "second": slow})
    assert sweep.run() == []
    assert times[1] - times[0] == Heartbeat.objects.get().at - times[1] == timedelta(seconds=100)


def test_backlog_of_prompts_makes_one_sweep(db, monkeypatch, time_machine):
    time_machine.move_to(timezone.now(), tick=False)
    sweeps = []
    monkeypatch.setattr(sweep, "STEPS", {"noting": sweeps.append})
    for seconds, expected in ((0, 1), (1, 1), (59, 2), (-3600, 3)):
        time_machine.shift(seconds)
        tasks.run_sweep()
        assert len(sweeps) == expected


def test_mail_servers_that_are_down_are_a_warning(lva, settings, caplog):
    settings.EMAIL_URL = f"smtp://127.0.0.1:{free_port()}"
    settings.IMAP_URL = f"imap://me:secret@127.0.0.1:{free_port()}"
    outbox.queue(lva, to=["a@est.example"], subject="Hello", body="", kind="test", now=timezone.now())
    call_command("tick")
    assert Heartbeat.objects.get().failed == []
    assert {record.levelname for record in caplog.records} == {"WARNING"}
