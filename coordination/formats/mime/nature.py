"""Recognises the few kinds of message that a machine writes. Any other is a person's, whatever it says."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from email.message import Message
from enum import StrEnum, auto

from coordination.formats.mime import headers, outlook, parts
from coordination.formats.mime.attachment import Attachment
from coordination.formats.mime.parts import MAX_HEADER_BYTES, MAX_PARTS, Contents
from coordination.formats.text import shortened, without_marks


class Nature(StrEnum):
    PERSON = auto()
    ACKNOWLEDGEMENT = auto()  # another installation's
    AUTOMATIC = auto()  # another installation's reminder or notice
    OUT_OF_OFFICE = auto()
    READ_RECEIPT = auto()
    DELAY = auto()
    BOUNCE = auto()  # a certain failure report
    REPORT = auto()  # a mail system's, and not understood
    STAND_IN = auto()  # Exchange's, for a message that it cannot serve


@dataclass(frozen=True)
class DeliveryReport:
    """What a mail system says about one earlier message."""

    nature: Nature
    about: tuple[str, ...] = ()  # each Message-ID that the returned message had
    details: Mapping[str, str] = field(default_factory=dict)  # our own headers in the returned copy
    failures: Mapping[str, str] = field(default_factory=dict)  # the cause for each address


_INSTALLATION = {
    "acknowledgement": Nature.ACKNOWLEDGEMENT,
    "reminder": Nature.AUTOMATIC,
    "notice": Nature.AUTOMATIC,
}
_AWAY_SUBJECT = re.compile(  # as Outlook, Gmail and Sieve begin theirs, in the languages of the region
    r"auto:|(auto(matic|mated)?[- ]?(reply|response)|out of (the )?office|automatiska atbilde|arpus biroja"
    r"|automaat(ne )?vastus|kontorist valjas|automaattinen vastaus|automatische antwort"
    r"|автоматическии ответ)\b"
)
_DAEMON = re.compile(r"(^|<)(mailer-daemon|postmaster|microsoftexchange\w*)($|[@> ])|<>", re.IGNORECASE)
_FAILED = re.compile(r"undeliver|returned mail|failure|failed|not be delivered")
_NOT_YET = re.compile(r"delay|warning|tempora|still")
_LIKE_A_REPORT = re.compile(
    r"undeliver|deliver.{0,40}(fail|error|status|problem)|(not|n't|unable to) (be )?deliver|returned mail"
    r"|failure notice|\b[45]\d\d[ -]#?[45]\.\d{1,3}\.\d{1,3}\b"
)
_LIKE_A_DAEMON = re.compile(r"daemon|post.?master|mailer|bounce|mail.?(delivery|system|admin)", re.IGNORECASE)
_RECIPIENT_LINE = re.compile(r"^[ \t]*(to|cc):.*", re.IGNORECASE | re.MULTILINE)
_COPY_BEGINS = re.compile(r"^(received|return-path|from|message-id):", re.IGNORECASE | re.MULTILINE)
_QUOTED_ID = re.compile(
    rf"(?im)^[ \t>]{{0,8}}[\w-]{{0,30}}message-id:\s{{0,20}}({headers.MESSAGE_ID.pattern})"
)
_RETURNED = ("message/rfc822", "message/global", "text/rfc822-headers", "message/global-headers")
_OUTLOOK = {"NDR": Nature.BOUNCE, "DELAYED": Nature.DELAY} | dict.fromkeys(
    ("DR", "IPNRN", "IPNNRN"), Nature.READ_RECEIPT
)
_NO_FAILURE = {"delivered", "relayed", "expanded", "delayed"}
_NO_CAUSE = "The mail system reported that it could not deliver the message."


def of_letter(contents: Contents) -> Nature:
    """The nature of a message that is no report."""
    head = contents.head
    kind = headers.ours(head).get("kind", "")
    if kind:
        return _INSTALLATION.get(kind, Nature.PERSON) if _is_automatic(head) else Nature.PERSON
    away = _AWAY_SUBJECT.match(without_marks(headers.value(head, "subject")).lower())
    only_pictures = all(file.is_inline_picture for file in contents.files)
    return Nature.OUT_OF_OFFICE if away and only_pictures and _is_automatic(head) else Nature.PERSON


def _is_automatic(head: Message) -> bool:
    return (
        _first_word(head, "auto-submitted") not in ("", "no", "auto-forwarded")
        or _first_word(head, "precedence") in ("auto_reply", "bulk", "junk")
        or any(_first_word(head, name) not in ("", "no") for name in ("x-autoreply", "x-autorespond"))
        or _first_word(head, "x-auto-response-suppress") not in ("", "none")
        or "ooftemplate" in headers.value(head, outlook.CLASS_HEADER).lower()
    )


def _first_word(head: Message, name: str) -> str:
    return re.split("[ ;(]", headers.value(head, name).lower())[0]


def resembles_report(contents: Contents, text: str) -> bool:
    """Whether it has any one sign of a mail system's report. Many follow no standard."""
    head = contents.head
    return bool(
        not headers.addresses(head, "from")
        or _LIKE_A_DAEMON.search(" ".join(headers.value(head, name) for name in ("from", "return-path")))
        or headers.value(head, "return-path") == "<>"
        or "x-failed-recipients" in head
        or _first_word(head, "auto-submitted") == "auto-replied"
        or any(re.search("delivery-status|headers$", file.content_type) for file in contents.files)
        or _LIKE_A_REPORT.search(f"{headers.value(head, 'subject')}\n{text[:10_000]}".lower())
    )


def report(contents: Contents) -> DeliveryReport | None:
    """A delivery report (RFC 3464), a read receipt (RFC 8098), or another note from a mail system."""
    head = contents.head
    sender = headers.value(head, "from").lower()
    if "@" not in sender and "exchange" in sender and re.search("IMAP|POP3", headers.value(head, "subject")):
        return DeliveryReport(Nature.STAND_IN)
    saved_as = headers.value(head, outlook.CLASS_HEADER).upper().split(".")
    standard = _first_word(head, "content-type") == "multipart/report"
    if not (standard or saved_as[0] == "REPORT" or _DAEMON.search(sender)):
        return None  # a person who passes a report on also passes on its parts
    statuses = [block for block in _blocks(contents, "delivery-status") if "action" in block]
    receipts = _blocks(contents, "disposition-notification")
    actions = {_first_word(block, "action") for block in statuses}
    failed = [block for block in statuses if _first_word(block, "action") == "failed"]
    failures = {address: _cause(block) for block in failed for address in _recipients(block)}
    whole = standard and not contents.problems and all(map(_belongs_in_report, contents.files))
    if saved_as[0] == "REPORT":
        nature = next(filter(None, map(_OUTLOOK.get, saved_as)), Nature.REPORT)
    elif failed or (not actions and not receipts and _says_it_failed(head)):
        nature = Nature.BOUNCE
    elif whole and (actions or receipts) and actions <= _NO_FAILURE and not any(map(_is_rejection, receipts)):
        nature = Nature.DELAY if "delayed" in actions else Nature.READ_RECEIPT
    else:
        nature = Nature.REPORT
    if nature is Nature.BOUNCE and not failed:
        failures = dict.fromkeys(_failed_in_words(contents), _NO_CAUSE)
    return DeliveryReport(nature, *_returned(contents, receipts), failures)


def _is_rejection(receipt: Message) -> bool:
    """A server's filter rejects a message in the form of a receipt, which says "deleted" (RFC 5429)."""
    outcome = headers.value(receipt, "disposition").partition(";")[2].strip().lower()
    return outcome not in ("", "displayed", "processed", "dispatched") or "error" in receipt


def _belongs_in_report(file: Attachment) -> bool:
    return file.is_inline_picture or file.content_type.startswith(("message/", *_RETURNED))


def _says_it_failed(head: Message) -> bool:
    start = headers.value(head, "subject").lower().partition(":")[0]  # our own subject may follow
    return "x-failed-recipients" in head or bool(_FAILED.search(start) and not _NOT_YET.search(start))


def _failed_in_words(contents: Contents) -> list[str]:
    explanation = _COPY_BEGINS.split("\n".join(contents.texts)[:10_000])[0]
    mentioned = headers.ADDRESS.findall(_RECIPIENT_LINE.sub("", explanation).lower())
    return headers.addresses(contents.head, "x-failed-recipients") or [a.lstrip("'`*") for a in mentioned]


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


def _returned(contents: Contents, receipts: list[Message]) -> tuple[tuple[str, ...], Mapping[str, str]]:
    """Only the returned message counts: the rest of its thread may well have arrived."""
    text = "\n".join(contents.texts)[:MAX_HEADER_BYTES]
    copies = [parts.head_of(file.data) for file in contents.files if file.content_type in _RETURNED]
    copies += [
        parts.head_of(text[found.start() :].encode()) for found in [_COPY_BEGINS.search(text)] if found
    ]
    for copy in (*receipts, *copies):
        if ids := headers.own_ids(copy):
            return ids, headers.ours(copy)
    quoted = _QUOTED_ID.findall(text) + headers.thread(contents.head)
    return tuple(quoted[:1]), headers.ours(copies[0]) if copies else {}
