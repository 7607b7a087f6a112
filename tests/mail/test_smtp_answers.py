"""Which of a server's refusals "for good" are about us, and so are tried again."""

from datetime import timedelta

import pytest

from coordination.mail import outbox, smtp
from coordination.mail.models import OtherId
from tests.mail.letters import NOW, queue
from tests.samples import DATA

MICROSOFT_365 = (DATA / "mail" / "smtp-answers.txt").read_text().splitlines()


def bounces(answer):
    outcome = smtp.SendResult()
    outcome.refuse(["a@est.example"], int(answer[:3]), answer[4:].encode())
    assert bool(outcome.refused) != bool(outcome.error)
    return bool(outcome.refused)


@pytest.mark.parametrize("answer", MICROSOFT_365)
@pytest.mark.parametrize("stage", ["data", "coordination@est.example"])
def test_letter_leaves_once_our_quota_is_renewed(lva, mail, clock, stage, answer):
    mail.smtp.refuse[stage] = answer
    message = queue(lva)
    outbox.deliver(NOW)
    message.refresh_from_db()
    assert (message.unsent, message.failed, message.last_error) == (True, {}, answer)
    mail.smtp.refuse.clear()
    outbox.deliver(NOW + timedelta(minutes=1))
    assert len(mail.smtp.messages) == 1


@pytest.mark.parametrize(
    "answer",
    [
        "550 5.4.5 Daily user sending limit exceeded",
        "550 5.4.5 Daily SMTP relay limit exceeded for user",
        "554 Transaction failed: Daily message quota exceeded",
        "550 5.1.90 You have reached your daily limit for message recipients",
        "550 5.7.233 Your tenant has exceeded its daily limit for sending email to external recipients",
        "550 5.7.705 Access denied, tenant has exceeded threshold",
        "550 Domain lva.example has exceeded the max emails per hour (200/200) allowed",
        "550 User has sent too many messages this hour",
        "554 5.7.1 <coordination@est.example>: Recipient address rejected: Rate limit reached",
        "554 5.7.1 <coordination@est.example>: Recipient address rejected: Policy rejection: Quota exceeded",
        "552 5.2.2 Sender mailbox is over quota",
        "550 5.7.1 Account is over quota for sending",
        "554 5.2.2 mailbox full; STOREDRV.Submission.Exception:QuotaExceededException; Cannot get size 12",
    ],
)
def test_complaint_about_our_own_quota_is_no_bounce(answer):
    assert not bounces(answer)


@pytest.mark.parametrize(
    "answer",
    [
        "552 5.2.2 Mailbox full",
        "552 5.2.2 <coordination@est.example>: Quota exceeded",
        "552 The email account that you tried to reach is over quota",
        "552 Requested mail action aborted: exceeded storage allocation",
        "552 5.3.4 Message size exceeds fixed limit",
        "552 5.3.4 Your message exceeded the size limits for sending",
        "554 5.2.0 STOREDRV.Submission.Exception:MessageSubmissionExceededException",
        "554 5.4.14 Hop count exceeded",
        "550 5.1.1 <rate.limit@est.example>: User unknown",
        "554 5.7.1 Rejected as spam",
    ],
)
def test_refusal_of_the_recipient_or_of_the_message_itself_is_a_bounce(answer):
    assert bounces(answer)


def test_message_id_that_the_server_names_in_its_answer_is_kept(lva, mail, clock, monkeypatch):
    answer = (250, b"2.0.0 OK <AM9PR01@EUR.prod.example> [Hostname=AM9PR01] for <coordination@est.example>")
    send = smtp._data
    monkeypatch.setattr(smtp, "_data", lambda *args: send(*args) and answer)
    message = queue(lva)
    outbox.deliver(NOW)
    assert list(OtherId.objects.values_list("message", "value")) == [
        (message.pk, "<am9pr01@eur.prod.example>")
    ]
