"""Writes our messages. No value can add a header or a recipient."""

import re
from collections.abc import Mapping, Sequence
from datetime import datetime
from email import charset, policy
from email.header import Header
from email.mime.base import MIMEBase
from email.mime.multipart import MIMEMultipart
from email.mime.nonmultipart import MIMENonMultipart
from email.utils import format_datetime, formataddr

from coordination.formats.mime.attachment import BINARY, Attachment, file_name
from coordination.formats.mime.headers import ADDRESS, MESSAGE_ID, PREFIX
from coordination.formats.text import lines, one_line, printable

MAX_REFERENCES = 20

_BOUNDARY = "=_part"
_ROOM_FOR_HEADERS = 4000
_UTF8 = charset.Charset("utf-8")
_UTF8.body_encoding = charset.QP
_CONTENT_TYPE = re.compile(r"(?!multipart|message)([\w.+-]+)/([\w.+-]+)(?:; ?charset=([\w-]+))?", re.ASCII)


def is_address(text: str) -> bool:
    """Whether every mail server can carry it."""
    return text.isascii() and bool(ADDRESS.fullmatch(text))


def compose(
    *,
    sender: str,
    sender_name: str,
    to: Sequence[str],
    subject: str,
    body: str,
    message_id: str,
    date: datetime,
    attachments: Sequence[Attachment] = (),
    thread: Sequence[str] = (),
    details: Mapping[str, str] = {},
    automatic: bool = False,
) -> bytes:
    """`thread` holds Message-IDs, oldest first. Raises ValueError for an address that mail cannot carry."""
    for address in (sender, *to):
        if not is_address(address):
            raise ValueError(f"“{one_line(address)}” is not an e-mail address.")
    message = _body(body, attachments)
    message["From"] = formataddr((one_line(sender_name).replace("=?", "= ?"), sender))
    message["To"] = ", ".join(to)
    _set(message, "Subject", subject)
    message["Date"] = format_datetime(date)
    message["Message-ID"] = message_id
    if quoted := [quoted for quoted in dict.fromkeys(thread) if MESSAGE_ID.fullmatch(quoted)]:
        message["In-Reply-To"] = quoted[-1]
        message["References"] = "\n ".join(quoted[:1] + quoted[1:][-MAX_REFERENCES:])
    if automatic:
        message["Auto-Submitted"] = "auto-generated"
        message["X-Auto-Response-Suppress"] = "OOF, AutoReply"  # Exchange's own word for the same
    for key, value in details.items():
        if not re.fullmatch("[a-z0-9-]+", key):
            raise ValueError(f"{key!r} cannot be part of a header's name.")
        _set(message, PREFIX + key.title(), value)
    return _with_files(message, attachments)


def body_with_files(body: str, attachments: Sequence[Attachment]) -> bytes:
    return _with_files(_body(body, attachments), attachments)


def size_of(body: str, attachments: Sequence[Attachment]) -> int:
    """The bytes of a message, with room for its headers and for those that servers add."""
    return len(body_with_files(body, attachments)) + _ROOM_FOR_HEADERS


def _body(body: str, attachments: Sequence[Attachment]) -> MIMEBase:
    text = MIMENonMultipart("text", "plain")
    text.set_payload("\n".join(lines(printable(body))).rstrip() + "\n", _UTF8)
    if not attachments:
        return text
    del text["MIME-Version"]
    # Neither base64 nor quoted-printable can hold "=_", so the boundary need not be random.
    return MIMEMultipart(boundary=_BOUNDARY, _subparts=[text])


def _with_files(message: MIMEBase, attachments: Sequence[Attachment]) -> bytes:
    """The files are put in as bytes: the standard library would take a second over ten megabytes."""
    if not attachments:
        return _to_bytes(message)
    delimiter = f"\r\n--{_BOUNDARY}".encode()
    head, _, tail = _to_bytes(message).rpartition(delimiter)
    parts = [(delimiter, b"\r\n", _to_bytes(_file_headers(file)), file.encoded) for file in attachments]
    return b"".join([head, *(piece for part in parts for piece in part), delimiter, tail])


def _to_bytes(message: MIMEBase) -> bytes:
    return message.as_bytes(policy=policy.compat32.clone(linesep="\r\n", max_line_length=900))


def _is_plain(text: str) -> bool:
    """Text that looks encoded is encoded once more, or a reader would find line breaks in it."""
    return text.isascii() and "=?" not in text


def _set(message: MIMEBase, name: str, value: str) -> None:
    text = one_line(value)[:700]
    message[name] = text if _is_plain(text) else Header(text, "utf-8", header_name=name).encode()


def _file_headers(attachment: Attachment) -> MIMEBase:
    known = _CONTENT_TYPE.fullmatch(attachment.content_type)
    part = MIMEBase(*(known.group(1, 2) if known else BINARY.split("/")))
    del part["MIME-Version"]
    if known and known[3]:
        part.set_param("charset", known[3])
    name = file_name(attachment.name)
    part.add_header(
        "Content-Disposition", "attachment", filename=name if _is_plain(name) else ("utf-8", "", name)
    )
    part["Content-Transfer-Encoding"] = "base64"
    part.set_payload("")
    return part


def as_draft(raw: bytes) -> bytes:
    """The same message in the form that Outlook opens ready to send."""
    return b"X-Unsent: 1\r\n" + raw
