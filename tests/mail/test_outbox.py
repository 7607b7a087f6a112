from datetime import date, timedelta

import pytest
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from coordination.mail import outbox, signals, staff
from coordination.mail.models import Outgoing
from tests.mail.letters import NOW, OURS, THEIRS, fresh, queue

LATER = NOW + timedelta(days=5)


def test_message_is_announced_only_if_its_transaction_commits(lva, django_capture_on_commit_callbacks):
    heard = []

    def hear(message, **_):
        heard.append(message)

    signals.queued.connect(hear)
    with django_capture_on_commit_callbacks(execute=True):
        with transaction.atomic():
            queue(lva)
            transaction.set_rollback(True)
        kept = queue(lva)
        assert not heard
    signals.queued.disconnect(hear)
    assert heard == list(Outgoing.objects.all()) == [kept]


def test_recipient_who_is_named_twice_gets_one_message(lva):
    assert len(queue(lva, to=[THEIRS, THEIRS.upper()]).recipients) == 1


@pytest.mark.parametrize(
    ("ours", "to", "refusal"),
    [
        ([], [THEIRS], "Latvia has no e-mail address"),
        ([OURS], [], "other Party has no e-mail address"),
        ([OURS], ["a@b.ee\nBcc: c@d.ee"], "is not an e-mail address"),
    ],
)
def test_missing_or_wrong_address_is_refused(lva, ours, to, refusal):
    lva.addresses = ours
    with pytest.raises(ValidationError, match=refusal):
        queue(lva, to=to)


@pytest.mark.parametrize("day", [11, 13, 16])
def test_message_sent_by_hand_is_dated_as_the_officer_records(lva, officer, changes, day):
    message = queue(lva, now=NOW + timedelta(hours=5))
    outbox.record_sent(message, on=date(2027, 1, day), by=officer, now=LATER)
    assert timezone.localdate(fresh(message).sent_at) == date(2027, 1, day)
    assert message.created_at <= message.sent_at <= LATER
    assert (message.sent_by_hand, message.recorded_by, changes) == (True, officer, [message])
    assert not outbox.unsent().exists()


@pytest.mark.parametrize(("day", "refusal"), [(10, "only written on 11 Jan 2027"), (17, "in the future")])
def test_receipt_is_neither_before_the_writing_nor_in_the_future(lva, officer, day, refusal):
    with pytest.raises(ValidationError, match=refusal):
        outbox.record_sent(queue(lva), on=date(2027, 1, day), by=officer, now=LATER)


def test_second_officer_who_records_the_receipt_is_told(lva, officer):
    message = queue(lva)
    same = Outgoing.objects.get()
    outbox.record_sent(message, on=date(2027, 1, 12), by=officer, now=LATER)
    with pytest.raises(ValidationError, match="no longer waiting"):
        outbox.record_sent(same, on=date(2027, 1, 13), by=officer, now=LATER)


def test_without_a_server_nothing_is_stuck_and_internal_mail_is_not_kept_for_later(lva):
    request = queue(lva)
    queue(lva, internal=True)
    staff.warn(lva, subject="Warning", body="Text", now=NOW)
    outbox.deliver(LATER)
    assert list(outbox.unsent()) == [request]
    assert not Outgoing.objects.filter(kind="warning").exists()
    assert not outbox.stuck(LATER)


def test_officers_unusable_address_does_not_stop_a_warning(lva, officer, settings):
    settings.EMAIL_URL, officer.email = "smtp://127.0.0.1", '"j b"@lva.example'
    staff.warn(lva, subject="Warning", body="Text", now=NOW, officer=officer)
    assert Outgoing.objects.get().recipients == [OURS]
