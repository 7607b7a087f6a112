"""Takes in the new messages of one folder, by UID."""

import logging
from collections.abc import Callable
from datetime import date, datetime

from django.db import InterfaceError, OperationalError
from django.utils import timezone
from django.utils.translation import gettext as _
from imapclient import IMAPClient

from coordination.mail import imap, inbox
from coordination.mail.models import Folder, Mailbox, Outgoing

log = logging.getLogger(__name__)

Wanted = Callable[[bytes], bool]


class FolderUnread(Exception):
    """A folder was not read to its end, though the connection can still be used."""


def read(
    client: IMAPClient, name: str, place: Mailbox | Folder, *, since: date, wanted: Wanted, now: datetime
) -> bool:
    """Gives whether anything was new. If nothing is, the server is asked only for the folder's status."""
    status = imap.status(client, name)
    row = type(place).objects.filter(pk=place.pk)
    restored = 0 < status.uid_next <= place.last_uid or 0 < status.uid_next < place.uid_next
    if restored or (status.uid_validity, since) != (place.uid_validity, place.since):
        # The old numbers mean nothing now. What was stored before is known by its fingerprint.
        row.update(uid_validity=status.uid_validity, since=since, last_uid=0, uid_next=0)
        place.refresh_from_db()
    row = row.filter(uid_validity=status.uid_validity, since=since)
    is_new = not status.uid_next or status.uid_next != place.uid_next or status.messages > place.messages
    if is_new and status.messages:
        with imap.opened(client, name, status) as has_messages:  # some servers refuse to search an empty one
            missed = []
            for uid in imap.uids_after(client, place.last_uid, since) if has_messages else ():
                if not _take(client, uid, wanted, now):
                    missed.append(uid)
                if not missed:
                    row.filter(last_uid__lt=uid).update(last_uid=uid)
        if missed:
            cause = _("The message with UID {uid} cannot be taken in. Upload it and delete it.")
            raise FolderUnread(cause.format(uid=missed[0]))
    if (status.uid_next, status.messages) != (place.uid_next, place.messages):
        row.update(uid_next=status.uid_next, messages=status.messages)
    return is_new


def _take(client: IMAPClient, uid: int, wanted: Wanted, now: datetime) -> bool:
    """A message that cannot be taken in stops no other."""
    if not (fetched := imap.fetch(client, uid)):
        return not imap.exists(client, uid)  # someone may just have moved it away
    raw, stamped_at = fetched
    try:
        if wanted(raw):
            inbox.receive(raw, arrived_at=_arrival(stamped_at, now), now=now)
    except (OperationalError, InterfaceError):
        raise  # the database, not the message
    except Exception:
        log.exception("The message with UID %s could not be stored", uid)
        return False
    return True


def _arrival(stamped_at: datetime, now: datetime) -> datetime:
    """Nothing arrives in the future, unless it is our own clock that has stepped back."""
    present = max(now, timezone.now())
    if stamped_at > present and not Outgoing.objects.filter(created_at__gt=present).exists():
        return present
    return stamped_at
