"""Talks to the SMTP server, and says what its answers mean for each recipient."""

import base64
import re
import smtplib
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field

from coordination.formats.text import one_line, shortened
from coordination.mail import oauth
from coordination.mail.servers import Security, Server

# Postfix and Exchange report these faults of ours only at RCPT or after DATA, as if the recipient were wrong.
_OUR_FAULT = re.compile(
    r"^53[0458]|\b5\.(1\.[78]|7\.(57|60|64))\b|authenticat|sender (address|verif)|send ?as|client host"
    r"|relay(ing)? (access )?(is )?(denied|not)|(unable|not permitted) to relay",
    re.IGNORECASE,
)
_OUR_QUOTA = re.compile(  # in Microsoft 365's codes and words
    r"\b5\.(1\.90|2\.25[01]|7\.(23[23]|70[58]))\b|storedrv\.submission.*(quota|throttl)", re.IGNORECASE
)
_ABOUT_US = re.compile(r"\b(sender|sending|outgoing|outbound|your (account|mailbox))\b", re.IGNORECASE)
_ANY_LIMIT = re.compile(
    r"quota|full|throttl|limit|\brate\b|too (many|much|fast)|exceed|try .*later", re.IGNORECASE
)
_THEIR_MAILBOX = re.compile(
    r"\b5\.2\.2\b|(mailbox|inbox|user|recipient|account)\b.*(full|over ?quota)|storage|disk", re.IGNORECASE
)
_NEVER_FITS = re.compile(
    r"\b5\.(2\.3|3\.4|4\.6|4\.14)\b|size|length|too (big|large|long)|\bhops?\b|MessageSubmissionExceeded",
    re.IGNORECASE,
)
_ADDRESS = re.compile(r"\S+@\S+")
# Microsoft 365 gives a message an ID of its own, and says so in its answer.
_GIVEN_ID = re.compile(rb"<[^<>@\s]{1,150}@[^<>\s]{1,100}>")


def _will_pass(answer: str) -> bool:
    """Whether a refusal "for good" is about us, and ends when our settings are mended or our quota renews.

    A limit is taken to be ours unless it is on the message itself or on the recipient's mailbox.
    """
    words = _ADDRESS.sub("", answer)
    if _OUR_FAULT.search(words) or _OUR_QUOTA.search(words):
        return True
    if _NEVER_FITS.search(words):
        return False
    return bool(_ANY_LIMIT.search(words) and (_ABOUT_US.search(words) or not _THEIR_MAILBOX.search(words)))


@dataclass
class SendResult:
    accepted: list[str] = field(default_factory=list)
    refused: dict[str, str] = field(default_factory=dict)  # for good, each with the server's words
    error: str = ""  # why any others must be tried again
    given_ids: list[str] = field(default_factory=list)  # Message-IDs that the server says it gave it

    def refuse(self, recipients: Sequence[str], code: int, words: bytes, *, final: bool = True) -> None:
        answer = shortened(one_line(f"{code} {words.decode(errors='replace')}"), 300)
        if final and 500 <= code < 600 and not _will_pass(answer):
            self.refused |= dict.fromkeys(recipients, answer)
        else:
            self.error = answer


@contextmanager
def connect(server: Server) -> Iterator[smtplib.SMTP]:
    if server.security is Security.TLS:
        session: smtplib.SMTP = smtplib.SMTP_SSL(
            server.host, server.port, timeout=server.timeout_s, context=server.tls()
        )
    else:
        session = smtplib.SMTP(server.host, server.port, timeout=server.timeout_s)
    with closing(session):
        if server.security is Security.STARTTLS:
            session.starttls(context=server.tls())
        session.ehlo_or_helo_if_needed()
        _sign_in(session, server)
        yield session
        with suppress(OSError):
            session.quit()


def _sign_in(session: smtplib.SMTP, server: Server) -> None:
    if server.tenant:
        proof = f"user={server.user}\1auth=Bearer {oauth.token(server)}\1\1"
        # A token is too long for the AUTH line itself. A second challenge is an error, and gets no answer.
        answers = iter([proof])
        session.auth("XOAUTH2", lambda _=None: next(answers, ""), initial_response_ok=False)
    elif (server.user + server.password).isascii():
        if server.user:
            session.login(server.user, server.password)
    else:  # smtplib sends only ASCII
        proof = base64.b64encode(f"\0{server.user}\0{server.password}".encode()).decode()
        code, words = session.docmd("AUTH", f"PLAIN {proof}")
        if code != 235:
            raise smtplib.SMTPAuthenticationError(code, words)


def send(session: smtplib.SMTP, sender: str, recipients: Sequence[str], raw: bytes) -> SendResult:
    """Raises OSError if the connection is lost, in which case the server may or may not have the message."""
    outcome = SendResult()
    session.rset()
    code, words = session.mail(sender)
    if code != 250:
        outcome.refuse(recipients, code, words, final=False)
        return outcome
    taken = []
    for recipient in recipients:
        code, words = session.rcpt(recipient)
        if code in (250, 251):
            taken.append(recipient)
        else:
            outcome.refuse([recipient], code, words)
    if taken:
        code, words = _data(session, raw)
        if code == 250:
            outcome.accepted = taken
            outcome.given_ids = [each.decode(errors="replace").lower() for each in _GIVEN_ID.findall(words)]
        else:
            outcome.refuse(taken, code, words)
    return outcome


def _data(session: smtplib.SMTP, raw: bytes) -> tuple[int, bytes]:
    # A server may scan a message at length before it answers, and to give up then is to send it twice.
    assert session.sock
    session.sock.settimeout(4 * session.timeout)
    try:
        return session.data(raw)
    except smtplib.SMTPDataError as refusal:
        return refusal.smtp_code, bytes(refusal.smtp_error)  # type: ignore[arg-type]
    finally:
        if session.sock:
            session.sock.settimeout(session.timeout)
