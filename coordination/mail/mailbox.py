"""Reads the mailbox over IMAP. People read it too, so nothing in it is changed and no flag is relied on."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date, datetime, timedelta
from typing import Any

from django.conf import settings
from django.db import InterfaceError, OperationalError, transaction
from django.db.models import Min
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from imapclient import IMAPClient

from coordination.mail import inbox, oauth, staff
from coordination.mail.models import Mailbox, Outgoing
from coordination.mail.servers import Security, Server, parse_imap
from coordination.parties.models import LogEntry, Party

LOOK_BACK = timedelta(days=90)  # longer than any clock runs
OUTAGE_AFTER = timedelta(minutes=15)

log = logging.getLogger(__name__)


def configured() -> bool:
    return bool(settings.IMAP_URL)


def state() -> Mailbox | None:
    """What is known of the configured folder, once a read has been tried."""
    return Mailbox.objects.filter(name=_name(parse_imap(settings.IMAP_URL))).first() if configured() else None


def read_since(moment: datetime) -> bool:
    """Whether all that had arrived by that moment has been taken in."""
    if not configured():
        return True
    box = state()
    return bool(box and box.read_at and box.read_at >= moment)


def problem(now: datetime) -> str:
    if not configured():
        return ""
    box = state()
    if box and box.error:
        return _("The mailbox cannot be read. %s") % box.error
    if not (box and box.read_at):
        return _("The mailbox has not been read yet.")
    if now - box.read_at > OUTAGE_AFTER:
        last = date_format(timezone.localtime(box.read_at), "DATETIME_FORMAT")
        return _("The mailbox has not been read since %s.") % last
    return ""


def read(now: datetime) -> None:
    """Takes in every new message. A read that breaks off goes on, next time, from where it stopped."""
    if not configured():
        return
    server = parse_imap(settings.IMAP_URL)
    box = state() or Mailbox.objects.get_or_create(name=_name(server), defaults={"since": _first_day(now)})[0]
    try:
        with connect(server) as (client, folder):
            _align(box, folder, server.since or box.since)
            if folder[b"EXISTS"]:  # some servers refuse to search an empty folder
                _take_new(client, box, now)
    except Exception as error:
        log.warning("The mailbox cannot be read: %s", server.explain(error))
        _record_outage(box, server.explain(error), now)
    else:
        Mailbox.objects.filter(pk=box.pk).update(read_at=now, error="", warned=False)


@contextmanager
def connect(server: Server) -> Iterator[tuple[IMAPClient, dict[bytes, int]]]:
    """A client with the folder open for reading only, and what the server says of that folder."""
    client = IMAPClient(
        server.host,
        server.port,
        ssl=server.security is Security.TLS,
        ssl_context=server.tls() if server.security is Security.TLS else None,
        timeout=server.timeout_s,
    )
    try:
        client.normalise_times = False
        if server.security is Security.STARTTLS:
            client.starttls(server.tls())
        if server.tenant:
            client.oauth2_login(server.user, oauth.token(server))
        elif (server.user + server.password).isascii():
            client.login(server.user, server.password)
        else:
            client.plain_login(server.user, server.password)
        yield client, client.select_folder(server.folder, readonly=True)
        with suppress(OSError, IMAPClient.Error):
            client.logout()
    finally:
        with suppress(OSError):
            client.shutdown()


def _name(server: Server) -> str:
    return f"{server.user}@{server}/{server.folder}"


def _first_day(now: datetime) -> date:
    """Years of old requests must not open as new ones, yet no answer to a message of ours may be missed."""
    first_sent = Outgoing.objects.aggregate(first=Min("created_at"))["first"] or now
    set_up = LogEntry.objects.aggregate(first=Min("at"))["first"] or now
    return timezone.localdate(min(first_sent - timedelta(days=1), min(set_up, now) - LOOK_BACK))


def _align(box: Mailbox, folder: dict[bytes, int], since: date) -> None:
    uid_validity = folder[b"UIDVALIDITY"]
    restored = 0 < folder.get(b"UIDNEXT", 0) <= box.last_uid  # from a backup, with the old UIDVALIDITY
    if restored or (uid_validity, since) != (box.uid_validity, box.since):
        # The old numbers mean nothing now. What was stored before is known by its fingerprint.
        box.uid_validity, box.since, box.last_uid = uid_validity, since, 0
        box.save(update_fields=["uid_validity", "since", "last_uid"])


def _take_new(client: IMAPClient, box: Mailbox, now: datetime) -> None:
    """A message that cannot be taken in stops no other, but the read does not count as complete."""
    row = Mailbox.objects.filter(pk=box.pk, uid_validity=box.uid_validity)
    found = client.search(["UID", f"{box.last_uid + 1}:*", "SINCE", box.since])
    missed = []
    for uid in sorted(uid for uid in found if uid > box.last_uid):  # "n:*" always holds the newest
        if not _take(client, uid, now):
            missed.append(uid)
        if not missed:
            row.filter(last_uid__lt=uid).update(last_uid=uid)
    if missed:
        raise OSError(f"The message with UID {missed[0]} cannot be taken in. Upload it and move it away.")


def _take(client: IMAPClient, uid: int, now: datetime) -> bool:
    fetched = _fetch(client, uid)
    if fetched.get(b"BODY[]") is None:
        return uid not in client.search(["UID", str(uid)])  # someone may just have moved it away
    try:
        arrived_at = min(fetched[b"INTERNALDATE"], max(now, timezone.now()))
        inbox.receive(fetched[b"BODY[]"], arrived_at=arrived_at, now=now)
    except (OperationalError, InterfaceError):
        raise  # the database, not the message
    except Exception:
        log.exception("The message with UID %s could not be stored", uid)
        return False
    return True


def _fetch(client: IMAPClient, uid: int) -> dict[bytes, Any]:
    try:
        return client.fetch([uid], ["INTERNALDATE", "BODY.PEEK[]"]).get(uid, {})
    except IMAPClient.AbortError:
        raise
    except IMAPClient.Error:  # as Exchange answers for a message that it cannot convert
        return {}


@transaction.atomic
def _record_outage(box: Mailbox, error: str, now: datetime) -> None:
    row = Mailbox.objects.filter(pk=box.pk)
    row.update(error=error)
    # One missed read is no outage. Of the sweeps that see one, only the first warns.
    if row.filter(warned=False).exclude(read_at__gt=now - OUTAGE_AFTER).update(warned=True):
        body = _(
            "The mailbox cannot be read:\n\n%s\n\nUntil it can, new requests and replies are not taken in, "
            "though their clocks run, and none of our cells is marked as coordinated by silence. "
            "An admin can test the connection under Settings, Mail."
        )
        for party in Party.objects.filter(hosted=True):
            staff.warn(party, subject=_("The mailbox cannot be read"), body=body % error, now=now)
