"""The outbox against a real SMTP server."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection

from coordination.formats.mime import Attachment
from coordination.mail import outbox, signals, smtp
from tests.formats.mime.build import NOTICE
from tests.mail.letters import NOW, OURS, THEIRS, fresh, queue
from tests.mailservers import MailServers

pytestmark = pytest.mark.usefixtures("clock")
SECOND = "second@est.example"


def after(**time):
    return NOW + timedelta(**time)


@pytest.mark.parametrize("scheme", ["smtp", "smtp+tls", "smtp+ssl"])
def test_message_arrives_once_and_byte_for_byte(lva, tmp_path, settings, scheme, changes):
    with MailServers(tmp_path, smtp=scheme) as mail:
        settings.EMAIL_URL = mail.smtp.url
        message = queue(lva, body=".\n..\nFrom Rīga", attachments=[Attachment("n.txt", "text/plain", NOTICE)])
        outbox.deliver(NOW)
        outbox.deliver(after(days=1))
    [delivery] = mail.smtp.messages
    assert (delivery.sender, delivery.recipients, delivery.raw) == (OURS, [THEIRS], message.raw)
    assert next(delivery.message.iter_attachments()).get_payload(decode=True) == NOTICE
    assert fresh(message).sent_at == NOW
    assert changes == [message]


def test_sending_is_dated_at_acceptance_and_not_at_the_start_of_the_sweep(lva, mail, clock):
    message = queue(lva)
    clock.shift(timedelta(seconds=90))
    outbox.deliver(NOW)
    assert fresh(message).sent_at == after(seconds=90)


def test_server_that_is_down_for_days_delays_mail_and_loses_none(lva, mail, changes):
    mail.smtp.stop()
    message = queue(lva)
    for hours in range(0, 72, 4):
        outbox.deliver(after(hours=hours))
        assert fresh(message).due_at <= after(hours=hours, minutes=15)
    assert (message.sent_at, message.bounced_at) == (None, None)
    assert "refused" in message.last_error
    assert changes == [message], "only the first failure is news"
    assert outbox.stuck(after(days=3))

    mail.smtp.start()
    outbox.deliver(after(days=3))
    assert [delivery.message["Message-ID"] for delivery in mail.smtp.messages] == [message.message_id]
    assert (fresh(message).sent_at, message.last_error) == (after(days=3), "")
    assert not outbox.stuck(after(days=3))


def test_pauses_between_tries_grow_to_a_quarter_of_an_hour(lva, mail):
    mail.smtp.refuse[THEIRS] = "451 4.7.1 Greylisted"
    message, tried = queue(lva), []
    for minute in range(60):
        before = mail.smtp.connections
        outbox.deliver(after(minutes=minute))
        tried += [minute] * (mail.smtp.connections - before)
    assert tried == [0, 1, 2, 5, 12, 27, 42, 57]
    assert fresh(message).unsent


def test_letter_written_after_an_outage_does_not_overtake_one_that_waited(lva, mail):
    mail.smtp.stop()
    queue(lva, kind="request")
    for minute in (0, 1, 2, 5):
        outbox.deliver(after(minutes=minute))
    mail.smtp.start()
    queue(lva, kind="withdrawal", now=after(minutes=6))
    outbox.deliver(after(minutes=6))
    assert [delivery.kind for delivery in mail.smtp.messages] == ["request", "withdrawal"]


@pytest.mark.parametrize(("stage", "connections"), [("greeting", 1), ("recipient", 2), ("data", 2)])
def test_hanging_server_does_not_cost_a_timeout_for_each_message(lva, mail, settings, stage, connections):
    settings.EMAIL_URL = mail.smtp.url_with(timeout=0.1)
    mail.smtp.hang_at = stage
    messages = [queue(lva) for _ in range(5)]
    outbox.deliver(NOW)
    assert mail.smtp.connections <= connections
    assert all(fresh(message).unsent for message in messages)
    assert "timed out" in messages[0].last_error

    settings.EMAIL_URL, mail.smtp.hang_at = mail.smtp.url, None
    outbox.deliver(after(minutes=1))
    assert len(mail.smtp.messages) == 5


def test_recipient_refused_for_now_is_retried_alone(lva, mail, changes):
    mail.smtp.refuse[SECOND] = "452 4.2.2 Mailbox full"
    message = queue(lva, to=[THEIRS, SECOND])
    outbox.deliver(NOW)
    mail.smtp.refuse.clear()
    outbox.deliver(after(minutes=1))
    assert [delivery.recipients for delivery in mail.smtp.messages] == [[THEIRS], [SECOND]]
    assert (fresh(message).sent_at, message.failed, message.due_at) == (NOW, {}, None)
    assert changes == [message]


def test_recipient_refused_for_good_is_named_and_the_others_get_the_message(lva, mail):
    mail.smtp.refuse[SECOND] = "550 5.1.1 User unknown in relay recipient table"
    message = queue(lva, to=[THEIRS, SECOND])
    outbox.deliver(NOW)
    assert fresh(message).failed == {SECOND: "550 5.1.1 User unknown in relay recipient table"}
    assert (message.sent_at, message.bounced_at, message.due_at) == (NOW, None, None)


@pytest.mark.parametrize("refusal", [{THEIRS: "550 5.1.1 No such user"}, {"data": "552 5.3.4 Too big"}])
def test_message_refused_for_good_for_all_has_bounced(lva, mail, changes, refusal):
    mail.smtp.refuse = refusal
    message = queue(lva)
    outbox.deliver(NOW)
    assert (fresh(message).sent_at, message.bounced_at, message.due_at) == (None, NOW, None)
    assert changes == [message]
    assert not outbox.stuck(after(days=1))


@pytest.mark.parametrize(
    "refusal",
    [
        {"sender": "550 5.7.1 Not allowed"},
        {THEIRS: "530 5.7.0 Must log in"},
        {THEIRS: "554 5.7.1 <coordination@est.example>: Relay access denied"},
        {THEIRS: "553 5.7.1 <coordination@lva.example>: Sender address rejected: not owned by user"},
        {THEIRS: "550 5.7.54 SMTP; Unable to relay recipient in non-accepted domain"},
        {"data": "554 5.2.252 SendAsDenied; service not allowed to send as coordination@lva.example"},
    ],
)
def test_refusal_of_our_login_or_sender_is_no_bounce(lva, mail, refusal):
    mail.smtp.refuse = refusal
    message = queue(lva)
    outbox.deliver(NOW)
    assert (fresh(message).bounced_at, message.failed) == (None, {})
    mail.smtp.refuse = {}
    outbox.deliver(after(minutes=1))
    assert fresh(message).sent_at == after(minutes=1)


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"password": "not-it"}, "535"), ({"password": "pāröle"}, "535"), ({"ca_file": ""}, "certificate")],
)
def test_wrong_password_or_untrusted_certificate_keeps_the_message(lva, mail, settings, options, cause):
    settings.EMAIL_URL = mail.smtp.url_with(**options)
    message = queue(lva)
    outbox.deliver(NOW)
    assert cause in fresh(message).last_error
    assert message.unsent
    assert not mail.smtp.messages


def test_server_that_offers_no_starttls_is_never_given_the_message(lva, tmp_path, settings):
    with MailServers(tmp_path, smtp="smtp") as mail:
        settings.EMAIL_URL = mail.smtp.url.replace("smtp:", "smtp+tls:")
        message = queue(lva)
        outbox.deliver(NOW)
    assert "STARTTLS" in fresh(message).last_error
    assert not mail.smtp.messages


def test_one_failing_message_does_not_stop_the_rest(lva, mail):
    mail.smtp.refuse[SECOND] = "421 4.3.0 Try later"
    refused, faulty, sound = queue(lva, to=[SECOND]), queue(lva), queue(lva)

    def fail(message, **_):
        assert message != faulty

    signals.changed.connect(fail)
    outbox.deliver(NOW)
    signals.changed.disconnect(fail)
    assert [bool(fresh(message).sent_at) for message in (refused, faulty, sound)] == [False, False, True]


def test_message_cancelled_while_the_server_accepts_it_counts_as_sent(lva, mail, monkeypatch):
    message, send = queue(lva), smtp.send
    monkeypatch.setattr(smtp, "send", lambda *args: outbox.cancel(message, NOW) and send(*args))
    outbox.deliver(NOW)
    assert (fresh(message).sent_at, message.cancelled_at) == (NOW, None)


def test_cancelled_message_never_leaves_and_a_sent_one_cannot_be_cancelled(lva, mail):
    cancelled, sent = queue(lva), queue(lva)
    assert outbox.cancel(cancelled, NOW)
    outbox.deliver(NOW)
    assert not outbox.cancel(sent, NOW)
    assert [delivery.raw for delivery in mail.smtp.messages] == [sent.raw]


def test_clock_that_steps_back_does_not_strand_a_message(lva, mail):
    queue(lva, now=after(days=30))
    outbox.deliver(NOW)
    assert len(mail.smtp.messages) == 1


def test_sweep_with_nothing_due_makes_one_query(mail, django_assert_num_queries):
    with django_assert_num_queries(1):
        outbox.deliver(NOW)
    assert mail.smtp.connections == 0


@pytest.mark.django_db(transaction=True)
def test_six_sweeps_at_once_send_each_message_once(lva, mail):
    messages = [queue(lva) for _ in range(12)]

    def sweep(_):
        outbox.deliver(NOW)
        connection.close()

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(sweep, range(6)))
    assert sorted(delivery.raw for delivery in mail.smtp.messages) == sorted(m.raw for m in messages)


def test_first_two_tries_wait_for_no_clock_and_nothing_leaves_before_it_was_written(lva, mail, clock):
    message = queue(lva)
    mail.smtp.stop()
    clock.move_to(NOW - timedelta(seconds=1), tick=False)
    outbox.deliver(NOW - timedelta(seconds=1))
    mail.smtp.start()
    clock.move_to(NOW - timedelta(seconds=2), tick=False)
    outbox.deliver(NOW - timedelta(seconds=2))
    assert (fresh(message).tries, message.sent_at) == (2, NOW)
