"""Reads EMAIL_URL and IMAP_URL. Needs no Django, so the settings can check them. No error quotes a URL."""

import ipaddress
import ssl
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from enum import Enum
from pathlib import Path
from urllib.parse import parse_qsl, unquote, urlsplit

from coordination.formats.text import one_line, shortened


class Security(Enum):
    NONE = "none"
    STARTTLS = "STARTTLS"
    TLS = "TLS"


_SMTP = {"smtp": (Security.NONE, 25), "smtp+tls": (Security.STARTTLS, 587), "smtp+ssl": (Security.TLS, 465)}
_IMAP = {
    "imaps": (Security.TLS, 993),
    "imap+ssl": (Security.TLS, 993),
    "imap+tls": (Security.STARTTLS, 143),
    "imap": (Security.NONE, 143),
}
_OPTIONS = ("ca_file", "timeout", "tenant", "client_id")
_ESCAPE = "In a login or password, write / ? # @ [ ] as %2F %3F %23 %40 %5B %5D."


@dataclass(frozen=True, kw_only=True)
class Server:
    host: str
    port: int
    security: Security
    user: str
    password: str = field(repr=False)  # with OAuth2, the application's client secret
    tenant: str
    client_id: str
    ca_file: str
    timeout_s: float
    folder: str
    since: date | None
    skip: tuple[str, ...]

    def __str__(self) -> str:
        return f"{self.host}:{self.port}"

    def tls(self) -> ssl.SSLContext:
        return ssl.create_default_context(cafile=self.ca_file or None)

    def skips(self, folder: str) -> bool:
        """Whether the option `skip` names a folder. A final * stands for any ending."""
        name = folder.casefold()
        return any(
            name.startswith(each[:-1]) if each.endswith("*") else name == each
            for each in map(str.casefold, self.skip)
        )

    def explain(self, error: Exception) -> str:
        """A failure in one line that staff may see."""
        words = " ".join(a.decode(errors="replace") if isinstance(a, bytes) else str(a) for a in error.args)
        if isinstance(error, OSError) and error.strerror:
            words = error.strerror
        if self.password:
            words = words.replace(self.password, "…")
        return shortened(one_line(f"{self}: {words or type(error).__name__}"), 400)


def parse_smtp(url: str) -> Server:
    server = _parse(url, _SMTP, _OPTIONS)
    if server.user and _is_exposed(server):
        raise ValueError("smtp:// would send the password unencrypted. Use smtp+tls:// or smtp+ssl://.")
    return server


def parse_imap(url: str) -> Server:
    server = _parse(url, _IMAP, (*_OPTIONS, "since", "skip"))
    if _is_exposed(server):
        raise ValueError("imap:// is unencrypted, and only for this machine. Use imaps:// or imap+tls://.")
    if not server.user:
        raise ValueError("The login is missing. Write it as imaps://login:password@server.")
    return server


def _is_exposed(server: Server) -> bool:
    try:
        loopback = ipaddress.ip_address(server.host).is_loopback
    except ValueError:
        loopback = server.host == "localhost"
    return server.security is Security.NONE and not loopback


def _parse(url: str, schemes: Mapping[str, tuple[Security, int]], known: tuple[str, ...]) -> Server:
    try:
        parts = urlsplit(url.strip())
        port = parts.port
    except ValueError:
        raise ValueError(f"The server or its port cannot be read. {_ESCAPE}") from None
    if parts.scheme not in schemes:
        raise ValueError(f"It must begin with one of {', '.join(f'{scheme}://' for scheme in schemes)}.")
    if not parts.hostname or parts.fragment or "@" in parts.path:
        raise ValueError(f"The server's name cannot be read. {_ESCAPE}")
    pairs = parse_qsl(parts.query, keep_blank_values=True)
    options = dict(pairs)
    if not set(options) <= set(known):
        raise ValueError(f"It has an unknown option. The options are {', '.join(known)}.")
    security, usual_port = schemes[parts.scheme]
    server = Server(
        host=parts.hostname,
        port=port or usual_port,
        security=security,
        user=unquote(parts.username or ""),
        password=unquote(parts.password or ""),
        tenant=options.get("tenant", ""),
        client_id=options.get("client_id", ""),
        ca_file=options.get("ca_file", ""),
        timeout_s=_seconds(options.get("timeout", "30")),
        folder=unquote(parts.path).strip("/") or "INBOX",
        since=_day(options["since"]) if "since" in options else None,
        skip=tuple(value for name, value in pairs if name == "skip"),
    )
    oauth = (server.tenant, server.client_id, server.user, server.password)
    if any(oauth[:2]) and not all(oauth):
        raise ValueError("OAuth2 needs tenant, client_id, the mailbox as login and the secret as password.")
    if server.ca_file and not Path(server.ca_file).is_file():
        raise ValueError("The file that ca_file names does not exist.")
    return server


def _seconds(text: str) -> float:
    if not (text.replace(".", "", 1).isdecimal() and 0 < float(text) <= 60):
        raise ValueError("timeout must be a number of seconds, at most 60.")
    return float(text)


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ValueError("since must be a date such as 2027-01-31.") from None
