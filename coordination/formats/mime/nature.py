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
_DECIDES = re.compile(
    r"refus|reject|declin|object|agree|accept|approv|consent|condition|can ?not|unable|not possible|clarif|\?"
    r"|piekr|iebil|noraid|atteik|atsak|saskano|nosacij|nevar|\bnous|keeld|vastuvai|koosk|tingimus|ei saa"
)
_SHORT = 500  # characters, in which a machine says that it has received a letter
_AUTOMATIC_KINDS = {
    "acknowledgement": Nature.ACKNOWLEDGEMENT,
    **dict.fromkeys(("reminder", "notice", "warning", "test"), Nature.AUTOMATIC),
}
_DAEMON = re.compile(r"(^|<)(mailer-daemon|postmaster|microsoftexchange\w*)($|[@> ])|<>", re.IGNORECASE)
_FAILED = re.compile(r"undeliver|returned mail|fail|not be delivered|notification: error")
_DELAYED = re.compile(r"delay|warning")
_RECIPIENT_LINE = re.compile(r"^[ \t]*(to|cc):.*", re.IGNORECASE | re.MULTILINE)
_RETURNED_COPY = re.compile(r"^(received|return-path|from|message-id):", re.IGNORECASE | re.MULTILINE)
_QUOTED_ID = re.compile(rf"(?im)^[ \t>]{{0,8}}message-id:\s{{0,20}}({headers.MESSAGE_ID.pattern})")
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
        return _AUTOMATIC_KINDS.get(kind, Nature.PERSON)  # a gateway may put the mark on a reply
    if any(not file.content_type.startswith("image/") for file in contents.files):
        return Nature.PERSON  # a records system may send a signed answer under any header
    if _is_from_mail_system(head):
        return Nature.PERSON  # a report that is not understood, which an officer must read
    subject, words = _folded(headers.value(head, "subject")), _folded(" ".join(contents.texts)[:10_000])
    opening = f"{subject} {words[:300]}"
    if (automatic or _shuns_answers(head)) and _AWAY.match(subject):
        return Nature.OUT_OF_OFFICE
    replied = submitted == "auto-replied" or _marked_as_auto_reply(head)
    # A records system marks all its mail as generated, also an officer's answer.
    if not replied and (not automatic or _DECIDES.search(words)):
        return Nature.PERSON
    if _AWAY.search(opening):
        return Nature.OUT_OF_OFFICE
    if _RECEIVED.search(opening) and (replied or len(words) <= _SHORT):
        return Nature.ACKNOWLEDGEMENT
    return Nature.OUT_OF_OFFICE if replied else Nature.PERSON


def _shuns_answers(head: Message) -> bool:
    return "x-auto-response-suppress" in head or headers.value(head, "precedence").lower() in ("bulk", "junk")


def _marked_as_auto_reply(head: Message) -> bool:
    return (
        any(headers.value(head, name).lower() not in ("", "no") for name in ("x-autoreply", "x-autorespond"))
        or headers.value(head, "precedence").lower() == "auto_reply"
        or "ooftemplate" in headers.value(head, outlook.CLASS_HEADER).lower()
    )


def _is_from_mail_system(head: Message) -> bool:
    return any(map(_DAEMON.search, headers.raw_values(head, "from")))


def _folded(text: str) -> str:
    return without_marks(text).lower()


def report(contents: Contents) -> Report | None:
    """A delivery report (RFC 3464), a read receipt (RFC 8098), or an older mail system's note in words."""
    head = contents.head
    if not (
        headers.value(head, "content-type").lower().startswith("multipart/report")
        or _is_from_mail_system(head)
    ):
        return _report_in_words(contents)  # a person who passes a report on also passes on its parts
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
    named = headers.addresses(contents.head, "x-failed-recipients")
    nature = _announced(contents.head, names_failures=bool(named))
    if nature is None:
        return None
    if nature is not Nature.BOUNCE:
        return Report(nature, _about(contents))
    explanation = _RETURNED_COPY.split("\n".join(contents.texts)[:10_000])[0]
    mentioned = headers.ADDRESS.findall(_RECIPIENT_LINE.sub("", explanation).lower())
    failed = named or [address.lstrip("'`*") for address in mentioned]
    return Report(nature, _about(contents), dict.fromkeys(failed, _NO_CAUSE))


def _announced(head: Message, *, names_failures: bool) -> Nature | None:
    words = headers.value(head, outlook.CLASS_HEADER).upper().split(".")
    if words[0] == "REPORT":
        return next(filter(None, map(_OUTLOOK_REPORTS.get, words)), None)
    if not _is_from_mail_system(head):
        return None
    subject = headers.value(head, "subject").lower()
    # What follows a colon may be our own subject, with any word in it, so the start decides if it can.
    for text in (subject.partition(":")[0], subject):
        if _DELAYED.search(text):
            return Nature.DELAY
        if names_failures or _FAILED.search(text):
            return Nature.BOUNCE
    return None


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
    returned = [file.data[:MAX_HEADER_BYTES] for file in contents.files if file.content_type in _RETURNED]
    copies = [data.decode("latin-1") for data in returned] + contents.texts
    candidates = [
        *(found for data in returned for found in headers.message_ids(parts.head_of(data), "message-id")),
        *_QUOTED_ID.findall("\n".join(copies)[:MAX_HEADER_BYTES]),
        *headers.message_ids(contents.head, "in-reply-to"),
        *reversed(headers.message_ids(contents.head, "references")),
    ]
    return next(iter(candidates), "")
