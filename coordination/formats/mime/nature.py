"""Tells a person's message from a machine's. In doubt it is a person's, which holds the automatic mark."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from email.message import Message
from enum import StrEnum, auto

from coordination.formats.mime import headers, outlook, parts
from coordination.formats.mime.parts import MAX_HEADER_BYTES, MAX_PARTS, Contents
from coordination.formats.text import shortened, without_marks


class Nature(StrEnum):
    PERSON = auto()
    ACKNOWLEDGEMENT = auto()
    AUTOMATIC = auto()
    OUT_OF_OFFICE = auto()
    READ_RECEIPT = auto()
    DELAY = auto()
    BOUNCE = auto()


@dataclass(frozen=True)
class Report:
    """What a mail system says about one earlier message."""

    nature: Nature
    about: str  # that message's Message-ID, if it is quoted
    failures: Mapping[str, str] = field(default_factory=dict)  # the cause for each address


_AWAY = re.compile(
    r"automatic reply|auto-?\s?(reply|response)|out of (the )?office|on (annual )?leave|on vacation"
    r"|automatiska atbilde|arpus biroja|prombutn|atvalinajum|automaat\w* ?vastus|kontorist valjas|puhkusel"
)
_RECEIVED = re.compile(
    r"acknowledg|(has been|have|was) (received|registered)|sanemt|registreeritud|katte saanud"
)
_DAEMON = re.compile(r"(mailer-daemon|postmaster|microsoftexchange\w*)@")
_FAILED = re.compile(r"undeliver|returned mail|failure notice|delivery (status notification \()?(has )?fail")
_DELAYED = re.compile(r"delay|warning:|could not send message for")
_RETURNED_COPY = re.compile(r"^(received|return-path|from|message-id):", re.IGNORECASE | re.MULTILINE)
_QUOTED_ID = re.compile(
    rf"^message-id:\s{{0,20}}({headers.MESSAGE_ID.pattern})", re.IGNORECASE | re.MULTILINE
)
_RETURNED = ("message/rfc822", "message/global", "text/rfc822-headers", "message/global-headers")
_OUTLOOK_REPORTS = {
    "NDR": Nature.BOUNCE,
    "DELAYED": Nature.DELAY,
    "DR": Nature.READ_RECEIPT,
    "IPNRN": Nature.READ_RECEIPT,
    "IPNNRN": Nature.READ_RECEIPT,
}
_NO_CAUSE = "The mail system reported that it could not deliver the message."


def of_letter(contents: Contents) -> Nature:
    """The nature of a message that is no report."""
    head = contents.head
    submitted = re.split("[ ;(]", headers.value(head, "auto-submitted").lower())[0]
    automatic = submitted not in ("", "no", "auto-forwarded")
    if automatic and (kind := headers.ours(head).get("kind")):
        return Nature.ACKNOWLEDGEMENT if kind == "acknowledgement" else Nature.AUTOMATIC
    if any(not file.content_type.startswith("image/") for file in contents.files):
        return Nature.PERSON  # a records system may send a signed answer under any header
    subject = _folded(headers.value(head, "subject"))
    opening = f"{subject} {_folded(' '.join(contents.texts)[:300])}"
    if (automatic and _AWAY.search(opening)) or ("x-auto-response-suppress" in head and _AWAY.match(subject)):
        return Nature.OUT_OF_OFFICE
    if submitted == "auto-replied" or _marked_as_auto_reply(head):
        return Nature.ACKNOWLEDGEMENT if _RECEIVED.search(opening) else Nature.OUT_OF_OFFICE
    return Nature.PERSON


def _marked_as_auto_reply(head: Message) -> bool:
    return (
        any(headers.value(head, name).lower() not in ("", "no") for name in ("x-autoreply", "x-autorespond"))
        or headers.value(head, "precedence").lower() == "auto_reply"
        or "ooftemplate" in headers.value(head, outlook.CLASS_HEADER).lower()
    )


def _folded(text: str) -> str:
    return without_marks(text).lower()


def report(contents: Contents) -> Report | None:
    """A delivery report (RFC 3464), a read receipt (RFC 8098), or an older mail system's note in words."""
    if receipt := _blocks(contents, "disposition-notification"):
        quoted = [found for block in receipt for found in headers.message_ids(block, "original-message-id")]
        return Report(Nature.READ_RECEIPT, quoted[0] if quoted else _about(contents))
    statuses = _blocks(contents, "delivery-status")
    actions = [(headers.value(block, "action").lower().partition(" ")[0], block) for block in statuses]
    failed = [block for action, block in actions if action == "failed"]
    if failed:
        failures = {address: _cause(block) for block in failed for address in _recipients(block)}
        return Report(Nature.BOUNCE, _about(contents), failures)
    if any(action == "delayed" for action, _ in actions):
        return Report(Nature.DELAY, _about(contents))
    if any(action in ("delivered", "relayed", "expanded") for action, _ in actions):
        return Report(Nature.READ_RECEIPT, _about(contents))
    return _report_in_words(contents)


def _report_in_words(contents: Contents) -> Report | None:
    head = contents.head
    words = headers.value(head, outlook.CLASS_HEADER).upper().split(".")
    nature = next(filter(None, map(_OUTLOOK_REPORTS.get, words)), None) if words[0] == "REPORT" else None
    named = headers.addresses(head, "x-failed-recipients")
    if nature is None and any(map(_DAEMON.match, headers.addresses(head, "from"))):
        # What follows the colon is our own subject, which may hold any word.
        subject = "".join(headers.value(head, "subject").lower().partition(":")[:2])
        if _DELAYED.search(subject):
            nature = Nature.DELAY
        elif named or _FAILED.search(subject):
            nature = Nature.BOUNCE
    if nature != Nature.BOUNCE:
        return nature and Report(nature, _about(contents))
    explanation = _RETURNED_COPY.split("\n".join(contents.texts)[:10_000])[0]
    failed = named or headers.ADDRESS.findall(explanation.lower())
    return Report(nature, _about(contents), dict.fromkeys(failed, _NO_CAUSE))


def _blocks(contents: Contents, subtype: str) -> list[Message]:
    types = (f"message/{subtype}", f"message/global-{subtype}")
    data = b"\n\n".join(file.data for file in contents.files if file.content_type in types)
    blocks = re.split(rb"\n\r?\n", data[:MAX_HEADER_BYTES])[:MAX_PARTS]
    return [parts.head_of(block) for block in blocks if block.strip()]


def _recipients(block: Message) -> list[str]:
    return headers.addresses(block, "original-recipient", "final-recipient")


def _cause(block: Message) -> str:
    stated = headers.value(block, "diagnostic-code").split(";", 1)[-1].strip()
    return shortened(stated or f"{_NO_CAUSE} {headers.value(block, 'status')}".strip(), 300)


def _about(contents: Contents) -> str:
    """Only the returned message counts: the rest of its thread may well have arrived."""
    returned = [parts.head_of(file.data) for file in contents.files if file.content_type in _RETURNED]
    candidates = [
        *(found for head in returned for found in headers.message_ids(head, "message-id")),
        *_QUOTED_ID.findall("\n".join(contents.texts)[:MAX_HEADER_BYTES]),
        *headers.message_ids(contents.head, "in-reply-to"),
        *reversed(headers.message_ids(contents.head, "references")),
    ]
    return next(iter(candidates), "")
