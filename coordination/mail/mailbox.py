"""Reads the whole mailbox over IMAP. People read it too, so nothing in it is changed."""

import logging
from datetime import date, datetime, timedelta
from typing import NamedTuple

from django.conf import settings
from django.db import transaction
from django.db.models import Min
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from imapclient import IMAPClient

from coordination.mail import folders, imap, staff
from coordination.mail.models import Folder, Mailbox, Outgoing
from coordination.mail.servers import Server, parse_imap
from coordination.parties import audit
from coordination.parties.models import Party
from coordination.words import say

LOOK_BACK = timedelta(days=90)  # longer than any clock runs
OUTAGE_AFTER = timedelta(minutes=15)
PASSES = 3

log = logging.getLogger(__name__)


class FirstDays(NamedTuple):
    """Where the reading begins, in the configured folder and in the others."""

    configured: date
    others: date


def configured() -> bool:
    return bool(settings.IMAP_URL)


def state() -> Mailbox | None:
    """What is known of the configured folder, once a read has been tried."""
    return Mailbox.objects.filter(name=_name(parse_imap(settings.IMAP_URL))).first() if configured() else None


def read_since(moment: datetime) -> bool:
    """Whether all that had arrived by that moment, in any folder, has been taken in."""
    return not configured() or any(until >= moment for _folder, until in folders_read())


def folders_read() -> list[tuple[str, datetime]]:
    """Each folder of the latest complete read, with the moment until which it was read."""
    box = state()
    return [(name, box.read_at) for name in box.folders_read] if box and box.read_at else []


def folders_left_alone() -> list[str]:
    box = state()
    return box.left_alone if box else []


def problem(now: datetime) -> str:
    if not configured():
        return ""
    box = state()
    if box and box.error:
        return _("The mailbox cannot be read. {cause}").format(cause=box.error)
    if not (box and box.read_at):
        return _("The mailbox has not been read yet.")
    if now - box.read_at > OUTAGE_AFTER:
        last = date_format(timezone.localtime(box.read_at), "DATETIME_FORMAT")
        return _("The mailbox has not been read since {time}.").format(time=last)
    return ""


def _anything(raw: bytes) -> bool:
    return True


def read(now: datetime, *, wanted: folders.Wanted = _anything, back_to: date | None = None) -> None:
    """Takes in every new message. A read that breaks off goes on, next time, from where it stopped.

    Outside the configured folder it takes in only what is `wanted`. Every folder is read at least `back_to`
    that day, whatever the option `since` says.
    """
    if not configured():
        return
    server = parse_imap(settings.IMAP_URL)
    box = state() or Mailbox.objects.get_or_create(name=_name(server), defaults={"since": _first_day(now)})[0]
    row = Mailbox.objects.filter(pk=box.pk)
    if box.read_at and box.read_at > max(now, timezone.now()):
        row.update(read_at=None)  # a read under a clock that was ahead proves nothing about the days between
    _pick_again_for_new_senders(box)
    began = box.since if box.since <= timezone.localdate(now) else _first_day(now)
    days = FirstDays(
        configured=min(server.since or began, back_to or date.max),
        others=min(server.since or _recent(box, now), back_to or date.max),
    )
    try:
        with imap.connect(server) as client:
            # A message that is moved meanwhile, to a folder already read, is found by the next pass.
            for _pass in range(PASSES):
                others, left_alone = imap.other_folders(client, server)
                if not _read_folders(client, server, others, days, wanted, now):
                    break
    except Exception as error:
        log.warning("The mailbox cannot be read: %s", server.explain(error))
        _record_outage(box, server.explain(error), now)
    else:
        box.folders.exclude(name__in=others).delete()
        read = [server.folder, *others]
        row.update(read_at=now, folders_read=read, left_alone=left_alone, error="", warned=False)


def _read_folders(
    client: IMAPClient,
    server: Server,
    others: list[str],
    days: FirstDays,
    wanted: folders.Wanted,
    now: datetime,
) -> bool:
    """Gives whether anything was new. A folder that cannot be read stops no other, and fails the whole."""
    box = Mailbox.objects.get(name=_name(server))
    known = {folder.name: folder for folder in box.folders.all()}
    plan: list[tuple[str, Mailbox | Folder, date, folders.Wanted]] = [
        (server.folder, box, days.configured, _anything)
    ]
    for name in others:
        folder = known.get(name) or box.folders.get_or_create(name=name, defaults={"since": days.others})[0]
        plan.append((name, folder, min(days.others, folder.since), wanted))
    anything_new, problems = False, []
    for name, place, day, picks in plan:
        try:
            anything_new |= folders.read(client, name, place, since=day, wanted=picks, now=now)
        except IMAPClient.AbortError:
            raise
        except (IMAPClient.Error, folders.FolderUnread) as error:
            problems.append(_("Folder “{name}”: {cause}").format(name=name, cause=error))
    if problems:
        raise folders.FolderUnread(*problems)
    return anything_new


def _pick_again_for_new_senders(box: Mailbox) -> None:
    """What was passed over in the other folders may be from an address that a Party has been given since."""
    senders = sorted(each for party in Party.objects.all() for each in (*party.addresses, *party.domains))
    if senders != box.senders:
        box.folders.update(last_uid=0, uid_next=0)
        Mailbox.objects.filter(pk=box.pk).update(senders=senders)


def _recent(box: Mailbox, now: datetime) -> date:
    """Where a folder that is new to us begins. An archive of years holds nothing for a running clock."""
    today = timezone.localdate(now)
    last_read = timezone.localdate(min(box.read_at, now)) if box.read_at else date.min + LOOK_BACK
    return max(box.since, last_read - LOOK_BACK) if box.since <= today else _first_day(now)


def _name(server: Server) -> str:
    return f"{server.user}@{server}/{server.folder}"


def _first_day(now: datetime) -> date:
    """Years of old requests must not open as new ones, yet no answer to a message of ours may be missed."""
    first_sent = Outgoing.objects.aggregate(first=Min("created_at"))["first"] or now
    set_up = audit.began_at() or now
    return timezone.localdate(min(first_sent - timedelta(days=1), min(set_up, now) - LOOK_BACK))


@transaction.atomic
def _record_outage(box: Mailbox, error: str, now: datetime) -> None:
    row = Mailbox.objects.filter(pk=box.pk)
    row.update(error=error)
    # One missed read is no outage. Of the sweeps that see one, only the first warns.
    if row.filter(warned=False).exclude(read_at__gt=now - OUTAGE_AFTER).update(warned=True):
        body = [say("mailbox.outage_cause", cause=error), say("mailbox.outage_effect")]
        for party in Party.objects.filter(hosted=True):
            staff.warn(party, subject=say("mailbox.outage"), body=body, now=now)
