"""Our messages, from the transaction that writes one to the server that accepts it."""

import logging
import uuid
from collections.abc import Mapping, Sequence
from datetime import UTC, date, datetime, time, timedelta
from smtplib import SMTP

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from coordination.formats import mime
from coordination.formats.text import one_line
from coordination.mail import signals, smtp
from coordination.mail.models import OtherId, Outgoing
from coordination.mail.servers import Server, parse_smtp
from coordination.parties.models import Party, User
from coordination.words import say

LONGEST_PAUSE = timedelta(minutes=15)
CLAIM = timedelta(minutes=10)  # after this, the sweep that took a message is taken to have died
STUCK_AFTER = timedelta(minutes=30)
AT_ONCE = datetime(2000, 1, 1, tzinfo=UTC)  # due whatever the clock of the next sweep says

log = logging.getLogger(__name__)


def configured() -> bool:
    return bool(settings.EMAIL_URL)


def require_addresses(party: Party, to: Sequence[str]) -> None:
    if not party.addresses:
        raise ValidationError(str(say("outbox.no_sender", country=party)))
    if not to:
        raise ValidationError(_("The other Party has no e-mail address. An admin can add one."))


def queue(
    party: Party,
    *,
    to: Sequence[str],
    subject: str,
    body: str,
    kind: str,
    now: datetime,
    attachments: Sequence[mime.Attachment] = (),
    thread: Sequence[str] = (),
    details: Mapping[str, str] = {},
    automatic: bool = False,
    internal: bool = False,
    follows: Sequence[Outgoing] = (),
) -> Outgoing:
    """Stores a message from `party` in the caller's transaction. `thread` holds Message-IDs, oldest first.

    It does not leave while one of the messages that it `follows` is unsent.
    """
    require_addresses(party, to)
    sender = party.addresses[0]
    recipients = list({address.lower(): address for address in to}.values())
    message_id = f"<{uuid.uuid4().hex}@{sender.rpartition('@')[2].lower()}>"
    try:
        raw = mime.compose(
            sender=sender,
            sender_name=party.administration,
            to=recipients,
            subject=subject,
            body=body,
            message_id=message_id,
            date=timezone.localtime(now),
            attachments=attachments,
            thread=thread,
            details={**details, "kind": kind},
            automatic=automatic,
        )
    except ValueError as error:
        raise ValidationError(str(error)) from error
    message = Outgoing.objects.create(
        party=party,
        kind=kind,
        sender=sender,
        message_id=message_id,
        subject=one_line(subject),
        recipients=recipients,
        waiting=recipients,
        raw=raw,
        internal=internal,
        created_at=now,
        # A server that is set up later must not send what its readers saw here long ago.
        due_at=None if internal and not configured() else AT_ONCE,
    )
    message.follows.add(*follows)
    transaction.on_commit(lambda: signals.queued.send(Outgoing, message=message, now=now), robust=True)
    return message


def unsent() -> QuerySet[Outgoing]:
    return Outgoing.objects.filter(due_at__isnull=False, sent_at=None).defer("raw")


def overdue(now: datetime) -> QuerySet[Outgoing]:
    long_ago_or_misdated = Q(created_at__lte=now - STUCK_AFTER) | Q(created_at__gt=now + STUCK_AFTER)
    return unsent().filter(long_ago_or_misdated, paused=False)


def stuck(now: datetime) -> bool:
    return configured() and overdue(now).exists()


def cancel(message: Outgoing, now: datetime) -> bool:
    """Keeps a message from leaving, if it has not left. One that is leaving just now still goes."""
    rows = Outgoing.objects.filter(pk=message.pk, sent_at=None, bounced_at=None, cancelled_at=None)
    cancelled = rows.update(cancelled_at=now, due_at=None)
    message.refresh_from_db(fields=["cancelled_at", "due_at", "sent_at"])
    return bool(cancelled)


def waits_for(message: Outgoing) -> Outgoing | None:
    """An unsent message that must leave before this one."""
    earlier = Outgoing.follows.through.objects.filter(from_outgoing=message)
    keys = list(earlier.values_list("to_outgoing", flat=True))
    return unsent().filter(pk__in=keys).order_by("pk").first() if keys else None


def may_go_by_hand(message: Outgoing) -> bool:
    """Whether to offer it: there is no mail server, or the server does not take the message."""
    no_other_way = bool(message.last_error or message.paused or not configured())
    return message.unsent and not message.internal and no_other_way and not waits_for(message)


@transaction.atomic
def record_sent(message: Outgoing, *, on: date, by: User | None, now: datetime) -> None:
    """Records the day on which a message that was sent by hand was received."""
    message.refresh_from_db(from_queryset=Outgoing.objects.select_for_update(no_key=True))
    written_on = timezone.localdate(message.created_at)
    if message.internal or not message.unsent:
        raise ValidationError(_("This message is no longer waiting to be sent."))
    if earlier := waits_for(message):
        raise ValidationError(_("Send “{subject}” first.").format(subject=earlier.subject))
    if on < written_on <= timezone.localdate(now):  # a clock that was ahead may have dated it
        raise ValidationError(
            {"on": _("The message was only written on {day}.").format(day=date_format(written_on))}
        )
    if on > timezone.localdate(now):
        raise ValidationError({"on": _("This date is in the future.")})
    noon = datetime.combine(on, time(12), timezone.get_default_timezone())
    message.sent_at = now if on == timezone.localdate(now) else max(noon, message.created_at)
    message.recorded_by, message.recorded_at = by, now
    message.waiting, message.due_at, message.last_error = [], None, ""
    message.save()
    signals.changed.send(Outgoing, message=message, now=now)


def deliver(now: datetime) -> None:
    """Sends what is due, oldest first. A crash may repeat a message, and never loses one."""
    if not configured() or not _due(_present(now)).exists():
        return
    server = parse_smtp(settings.EMAIL_URL)
    # What waited only for the server goes as soon as anything does, so that no letter overtakes another.
    ready = _due(_present(now)) | Outgoing.objects.filter(due_at__isnull=False, awaits_server=True)
    batch = list(ready.filter(paused=False).defer("raw").order_by("pk"))
    # One message may break a connection. After a second break, the rest wait for the next sweep.
    for _connection in range(2):
        try:
            with smtp.connect(server) as session:
                while batch and _try(batch.pop(0), session, server, now):
                    pass
        except Exception as error:
            log.warning("The mail server cannot be used: %s", server.explain(error))
            for message in batch:
                _try(message, error, server, now)
            return
        if not batch:
            return


def _present(now: datetime) -> datetime:
    """A sweep's `now` is its start, and midnight may pass while a server takes its time."""
    return max(now, timezone.now())


def _due(now: datetime) -> QuerySet[Outgoing]:
    # No pause is as long as the second condition asks, unless the system clock has stepped back.
    return Outgoing.objects.filter(Q(due_at__lte=now) | Q(due_at__gt=now + 2 * LONGEST_PAUSE), paused=False)


def _claim(message: Outgoing, now: datetime) -> bool:
    """Of the sweeps that read the same row, one wins."""
    unchanged = Outgoing.objects.filter(pk=message.pk, due_at=message.due_at, tries=message.tries)
    return bool(unchanged.update(due_at=now + CLAIM, tries=F("tries") + 1, awaits_server=False))


def _try(message: Outgoing, session: SMTP | Exception, server: Server, now: datetime) -> bool:
    """Makes one try and records it. Returns whether the connection can still be used."""
    usable = True
    try:
        if waits_for(message) or not _claim(message, _present(now)):
            return True
        if isinstance(session, Exception):
            outcome = smtp.SendResult(error=server.explain(session))
        else:
            try:
                outcome = smtp.send(session, message.sender, message.waiting, bytes(message.raw))
            except OSError as error:
                outcome, usable = smtp.SendResult(error=server.explain(error)), False
        _record(message.pk, outcome, _present(now), awaits_server=isinstance(session, Exception))
    except Exception:
        log.exception("Message %s (%s) will be tried again", message.pk, message.subject)
    return usable


@transaction.atomic
def _record(pk: int, outcome: smtp.SendResult, now: datetime, *, awaits_server: bool) -> None:
    message = Outgoing.objects.select_for_update(no_key=True).defer("raw").get(pk=pk)
    before = _progress(message)
    if outcome.accepted:
        # A clock that has stepped back must not start a period early.
        message.sent_at, message.cancelled_at = message.sent_at or max(now, message.created_at), None
        message.waiting = [address for address in message.waiting if address not in outcome.accepted]
        log.info("Sent %s to %s", message.subject, ", ".join(outcome.accepted))
    for value in set(outcome.given_ids) - {
        message.message_id,
        *(f"<{to.lower()}>" for to in message.recipients),
    }:
        OtherId.objects.get_or_create(value=value, defaults={"message": message})
    if message.due_at:  # unless it was cancelled or recorded as sent meanwhile
        message.due_at = _next_try(message.tries, now)
    message.record_failures(outcome.refused, now)
    message.last_error = outcome.error if message.due_at else ""
    message.awaits_server = awaits_server
    message.save()
    if _progress(message) != before:
        signals.changed.send(Outgoing, message=message, now=now)


def _progress(message: Outgoing) -> tuple[object, ...]:
    """The facts whose change is signalled to the apps above."""
    return message.sent_at, len(message.failed), message.unsent and bool(message.last_error)


def _next_try(tries: int, now: datetime) -> datetime:
    """The next sweep makes the second try. Then come pauses of 1, 3, 7 and 15 minutes."""
    pause = min(timedelta(minutes=2 ** min(tries - 1, 10) - 1), LONGEST_PAUSE)
    return now + pause if pause else AT_ONCE
