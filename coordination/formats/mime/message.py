"""Reads a message that arrived. Whatever the bytes, there is a result, which says what could not be read."""

import hashlib
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from email.message import Message as EmailHeaders

from coordination.formats.limits import MEGABYTE
from coordination.formats.mime import containers, headers, nature, outlook, parts, plain
from coordination.formats.mime.attachment import Attachment
from coordination.formats.mime.nature import Nature
from coordination.formats.mime.parts import Contents, PastLimit
from coordination.words import NOTHING, Statement, say

MAX_MESSAGE_BYTES = 50 * MEGABYTE
MAX_TEXT = 500_000
MAX_THREAD = 100
MAX_VERSIONS = 10

_WORD = re.compile(r"[^\W_]+")
_LINKS = re.compile(r"<(?:mailto|https?|tel):[^<>]*>|\[(?:cid|https?):[^\[\]]*\]")


@dataclass(frozen=True, kw_only=True)
class Message:
    sender: str  # like every address here, in lower case
    origins: tuple[str, ...]  # the sender, and whoever else its headers say that it comes from
    recipients: tuple[str, ...]
    subject: str
    message_id: str
    ids: tuple[str, ...]  # with any that it had before. Of a report: those of the returned message
    thread: tuple[str, ...]  # the Message-IDs that it quotes, nearest first
    text: str
    attachments: tuple[Attachment, ...]
    kind: str
    details: Mapping[str, str]
    nature: Nature
    is_report: bool
    resembles_report: bool
    returned: Mapping[str, str]  # of a report: our own headers in the returned copy
    failures: Mapping[str, str]  # of a bounce: the cause for each address
    received_at: datetime | None  # by the topmost Received header
    problem: Statement
    fingerprint: str  # the same by whichever route the message came
    is_mail: bool  # false for a file of some other kind


def read(raw: bytes) -> Message:
    """Takes an .eml or an Outlook .msg file."""
    contents = split(raw)
    head, unpacked = contents.head, containers.unpack(contents.files)
    is_mail = any(name in head for name in ("from", "to", "subject", "message-id", "received"))
    problems = contents.problems + unpacked.problems
    if not (is_mail or problems):
        problems.append(say("mime.not_mail"))

    report = nature.report(contents)
    understood = report and report.nature not in (Nature.REPORT, Nature.STAND_IN)
    texts = contents.texts if understood else contents.texts + unpacked.texts
    text = "\n\n".join(dict.fromkeys(plain.tidy(text[: MAX_TEXT + 1]) for text in texts)).strip()
    if any(len(each) > MAX_TEXT for each in (text, *texts)):
        problems.append(say("mime.text_cut", most=MAX_TEXT))

    quoted = headers.thread(head)
    details = headers.ours(head)
    sender = next(iter(headers.addresses(head, "from")), "")
    message_id = next(iter(headers.message_ids(head, "message-id")), "")
    subject = headers.value(head, "subject")
    # Servers add headers and Outlook rewrites the layout, so only what the sender said goes in.
    said = [
        message_id or [str(headers.moment(headers.value(head, "date"))), quoted[:1]],
        sender,
        subject,
        "".join(_LINKS.sub("", text).split()),
        sorted(_digest(file.data) for file in unpacked.leaves),
        _digest(_body(raw) if is_mail else raw) if contents.problems or len(text) > MAX_TEXT else "",
    ]
    others = [other for each in (contents, *unpacked.opened) for other in each.other_versions]
    return Message(
        sender=sender,
        origins=_origins(head),
        recipients=tuple(headers.addresses(head, "to", "cc", "delivered-to", "x-original-to")),
        subject=subject,
        message_id=message_id,
        ids=report.about if report else headers.own_ids(head),
        thread=report.about if report else tuple(dict.fromkeys(quoted))[:MAX_THREAD],
        text=(text if understood else _with_differing(text, others))[:MAX_TEXT],
        attachments=tuple(unpacked.files),
        kind=details.pop("kind", ""),
        details=details,
        nature=report.nature if report else Nature.PERSON if problems else nature.of_letter(contents),
        is_report=report is not None,
        resembles_report=nature.resembles_report(contents, text),
        returned=report.details if report else {},
        failures=report.failures if report else {},
        received_at=headers.moment(headers.value(head, "received").rpartition(";")[2]),
        problem=say("mime.problems", problems=list(dict.fromkeys(problems))[:10]) if problems else NOTHING,
        fingerprint=_digest(json.dumps(said).encode()),
        is_mail=is_mail,
    )


def _origins(head: EmailHeaders) -> tuple[str, ...]:
    """A gateway or a list may put its own address in From, and a damaged From may still hold an address."""
    stated = headers.addresses(head, "from") or headers.ADDRESS.findall(headers.value(head, "from").lower())
    others = headers.addresses(head, "sender", "reply-to", "return-path", "resent-from", "x-original-from")
    return tuple(dict.fromkeys(stated + others))


def _with_differing(text: str, versions: list[str]) -> str:
    """The plain version may be a stub, and an officer must see all that the sender wrote."""
    for version in versions[:MAX_VERSIONS]:
        version = plain.tidy(version[:MAX_TEXT])
        if not set(_WORD.findall(version.lower())) <= set(_WORD.findall(text.lower())):
            text = f"{text}\n\n----- Another version of the text -----\n{version}".strip()
    return text


def suffix(raw: bytes) -> str:
    return ".msg" if raw.startswith(outlook.MARK) else ".eml"


def split(raw: bytes) -> Contents:
    try:
        if len(raw) > MAX_MESSAGE_BYTES:
            raise PastLimit(say("mime.too_large", mb=MAX_MESSAGE_BYTES // MEGABYTE))
        return containers.split(raw)
    except PastLimit as limit:
        problem = say("mime.not_opened", cause=limit.statement)
    except Exception:  # whatever one message does to a parser, the next must still be read
        problem = say("mime.damaged")
    return Contents(parts.head_of(raw), problems=[problem])


def _body(raw: bytes) -> bytes:
    return raw if raw.startswith(outlook.MARK) else re.split(rb"\n\r?\n", raw, maxsplit=1)[-1]


def _digest(data: bytes) -> str:
    """A mail server ends lines otherwise than a saved file may."""
    return hashlib.sha256(data.replace(b"\r\n", b"\n")).hexdigest()
