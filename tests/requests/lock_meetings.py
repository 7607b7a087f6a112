"""Two transactions that are made to meet at the worst moment.

Only PostgreSQL lets them overlap, so test_locks.py runs this file on one.
"""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

import pytest
from django.db import connection, transaction
from django.utils import timezone

from coordination.cases import timeline
from coordination.cases.models import Letter
from coordination.mail import outbox
from coordination.mail.models import Outgoing
from coordination.requests.clock import deadlines
from coordination.requests.models import Request
from tests.processes import wait_for
from tests.requests.office import events, shown

pytestmark = pytest.mark.django_db(transaction=True)


def another_waits():
    with connection.connection.cursor() as cursor:
        cursor.execute("SELECT pg_stat_clear_snapshot()")
        waiting = (
            "SELECT 1 FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND datname = current_database()"
        )
        return cursor.execute(waiting).fetchone()


@contextmanager
def interrupted(after, other):
    """After the first statement that begins with `after`, runs `other` until it ends or has to wait."""
    started = []

    def run():
        try:
            other()
        finally:
            connection.close()

    def interrupt(execute, sql, *args):
        result = execute(sql, *args)
        if not started and sql.startswith(after):
            started.append(pool.submit(run))
            wait_for(lambda: started[0].done() or another_waits())
        return result

    with ThreadPoolExecutor(1) as pool, connection.execute_wrapper(interrupt):
        yield
    started[0].result()


def fail_once(office):
    """Leaves a delay that the case has yet to note."""
    office.server_up = False
    outbox.deliver(timezone.now())
    office.server_up = True
    Letter.objects.filter(message__sent_at=None).update(has_news=True)


def test_letter_accepted_while_a_sweep_notes_its_delay_is_sent_once(office, monkeypatch, caplog):
    case = office.submit("A")
    with monkeypatch.context() as patch:
        patch.setattr(transaction, "on_commit", lambda *_, **__: None)
        fail_once(office)
    with interrupted('UPDATE "cases_letter"', partial(outbox.deliver, timezone.now())):
        deadlines.advance(case, timezone.now())
    office.sweep(1)
    assert (len(office.sent("request")), shown(case)["received_on"]) == (1, "2027-01-11")
    assert len(events(case, "received")) == 1
    assert "deadlock" not in caplog.text


def test_reminder_accepted_while_a_sweep_recalls_it_is_on_record(office, case, caplog):
    office.go_to(65, "23:59")
    deadlines.advance(case, timezone.now())
    fail_once(office)
    office.go_to(66, "00:00")
    with interrupted('UPDATE "cases_letter"', partial(outbox.deliver, timezone.now())):
        deadlines.advance(case, timezone.now())
    assert Outgoing.objects.filter(kind="reminder").exclude(sent_at=None).count() == len(
        office.sent("reminder")
    )
    assert "deadlock" not in caplog.text


def test_two_changes_may_take_two_cases_in_opposite_orders(office, case):
    other = office.submit("C")

    @transaction.atomic
    def change(*cases):
        for each in cases:
            timeline.begin_change(Request.objects.get(pk=each.pk), None)

    with interrupted('UPDATE "cases_case"', partial(change, other, case)):
        change(case, other)
    assert list(Request.objects.values_list("edition", flat=True)) == [2, 2]
