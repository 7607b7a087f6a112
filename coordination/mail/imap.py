"""Talks to the IMAP server. Nothing here changes the mailbox or relies on a message's flags."""

import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date, datetime

from django.utils.translation import gettext as _
from imapclient import IMAPClient

from coordination.mail import oauth
from coordination.mail.servers import Security, Server

_HOLDS_NO_MAIL = {b"\\noselect", b"\\nonexistent"}
_OUR_OWN = {b"\\sent", b"\\drafts"}
# For servers that do not flag them: as mail programs name the two in English, Latvian and Estonian.
_OUR_OWN_NAMES = {
    *("sent", "sent items", "sent mail", "sent messages", "drafts"),
    *("nosūtītie", "nosūtītie vienumi", "nosūtītās", "melnraksti"),
    *("saadetud", "saadetud üksused", "saadetud kirjad", "mustandid"),
}


@dataclass(frozen=True)
class FolderStatus:
    uid_validity: int
    uid_next: int  # 0 if the server does not say
    messages: int


@contextmanager
def connect(server: Server) -> Iterator[IMAPClient]:
    client = IMAPClient(
        server.host,
        server.port,
        ssl=server.security is Security.TLS,
        ssl_context=server.tls() if server.security is Security.TLS else None,
        timeout=server.timeout_s,
    )
    try:
        client.normalise_times = False
        # A search is written in pieces, and each would otherwise wait for the server to acknowledge the last.
        client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if server.security is Security.STARTTLS:
            client.starttls(server.tls())
        if server.tenant:
            client.oauth2_login(server.user, oauth.token(server))
        elif (server.user + server.password).isascii():
            client.login(server.user, server.password)
        else:
            client.plain_login(server.user, server.password)
        yield client
        with suppress(OSError, IMAPClient.Error):
            client.logout()
    finally:
        with suppress(OSError):
            client.shutdown()


def other_folders(client: IMAPClient, server: Server) -> tuple[list[str], list[str]]:
    """The folders to read beside the configured one, and those that are left alone."""
    to_read, left_alone = [], []
    for raw_flags, delimiter, raw_name in client.list_folders():
        name, flags = str(raw_name), {flag.lower() for flag in raw_flags}
        if (
            flags & _HOLDS_NO_MAIL
            or name == server.folder
            or name.upper() == server.folder.upper() == "INBOX"
        ):
            continue
        top_level = name.casefold().removeprefix(f"inbox{(delimiter or b'/').decode()}")
        if flags & _OUR_OWN or top_level in _OUR_OWN_NAMES or server.skips(name):
            left_alone.append(name)
        else:
            to_read.append(name)
    return sorted(to_read), sorted(left_alone)


def status(client: IMAPClient, folder: str) -> FolderStatus:
    said = client.folder_status(folder, ["UIDVALIDITY", "UIDNEXT", "MESSAGES"])
    return FolderStatus(said[b"UIDVALIDITY"], said.get(b"UIDNEXT", 0), said[b"MESSAGES"])


@contextmanager
def opened(client: IMAPClient, folder: str, expected: FolderStatus) -> Iterator[bool]:
    """Opens a folder for reading only, and says whether it has any message."""
    said = client.select_folder(folder, readonly=True)
    if said[b"UIDVALIDITY"] != expected.uid_validity:
        raise IMAPClient.Error(_("Its messages were numbered anew while it was being read."))
    yield bool(said[b"EXISTS"])
    if client.has_capability("UNSELECT"):  # the status of an open folder may be stale
        client.unselect_folder()


def uids_after(client: IMAPClient, last_uid: int, since: date) -> list[int]:
    found = client.search(["UID", f"{last_uid + 1}:*", "SINCE", since])
    return sorted(uid for uid in found if uid > last_uid)  # "n:*" always holds the newest


def fetch(client: IMAPClient, uid: int) -> tuple[bytes, datetime] | None:
    """A message and its arrival, unless the server withholds it or no longer has it."""
    try:
        fetched = client.fetch([uid], ["INTERNALDATE", "BODY.PEEK[]"]).get(uid, {})
    except IMAPClient.AbortError:
        raise
    except IMAPClient.Error:  # as Exchange answers for a message that it cannot convert
        return None
    return None if fetched.get(b"BODY[]") is None else (fetched[b"BODY[]"], fetched[b"INTERNALDATE"])


def exists(client: IMAPClient, uid: int) -> bool:
    return uid in client.search(["UID", str(uid)])
