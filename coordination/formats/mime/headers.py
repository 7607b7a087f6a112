"""Header values as senders really write them.

The standard library's newer header parser raises on damaged values and is slow on long ones,
so messages are split under its `compat32` policy and their values are read here.
"""

import binascii
import re
from datetime import UTC, datetime
from email.message import Message
from email.utils import parsedate_to_datetime
from itertools import groupby

from coordination.formats.mime import plain
from coordination.formats.text import one_line

PREFIX = "X-Coordination-"
MAX_LENGTH = 20_000
MAX_PARAMETERS = 40

ADDRESS = re.compile(r"[\w!#$%&'*+/=?^`{|}~.-]{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63}){0,10}")
MESSAGE_ID = re.compile(r"<[!-;=?-~]{1,250}>")
_ENCODED_WORD = re.compile(r"=\?([^?\s]{1,40})\?([bq])\?([^?]*)\?=(?:\s+(?==\?))?", re.IGNORECASE)
_NAME_OR_COMMENT = re.compile(r'"(?:[^"\\]|\\.){0,300}"|\((?:[^()\\]|\\.){0,300}\)')


def raw_values(part: Message, name: str) -> list[str]:
    """Each header of that name on one line, with its encoded words as they stand."""
    return [_unescaped(value) for key, value in part.raw_items() if key.lower() == name.lower()]


def all_raw_values(part: Message) -> list[str]:
    return [_unescaped(value) for _name, value in part.raw_items()]


def _unescaped(value: str) -> str:
    return one_line(plain.decode(value[:MAX_LENGTH].encode("utf-8", "surrogateescape")))


def value(part: Message, name: str) -> str:
    return next(map(decoded, raw_values(part, name)), "")


def decoded(text: str) -> str:
    """Reads the encoded words of RFC 2047, also where a letter's bytes are split between two of them."""
    pieces: list[tuple[str | None, bytes]] = []
    end = 0
    for word in _ENCODED_WORD.finditer(text):
        if word.start() > end:
            pieces.append((None, text[end : word.start()].encode()))
        pieces.append((word[1].lower().partition("*")[0], _word_bytes(word[2], word[3].encode())))
        end = word.end()
    pieces.append((None, text[end:].encode()))
    runs = groupby(pieces, key=lambda piece: piece[0])
    return one_line(
        "".join(plain.decode(b"".join(data for _, data in run), charset) for charset, run in runs)
    )


def _word_bytes(encoding: str, data: bytes) -> bytes:
    if encoding in "qQ":
        return binascii.a2b_qp(data, header=True)
    try:
        return binascii.a2b_base64(data + b"==")
    except binascii.Error:
        return data


def parameter(part: Message, name: str, header: str = "content-type") -> str:
    """A parameter such as a file name, whether it is plain, in encoded words or in the form of RFC 2231."""
    holder = Message()
    pieces = next(iter(raw_values(part, header)), "").split(";")[:MAX_PARAMETERS]
    holder[header] = ";".join(pieces).encode().decode("latin-1")
    try:
        found = holder.get_param(name, "", header)
    except (TypeError, ValueError):  # the numbered pieces of a value do not fit together
        return ""
    if isinstance(found, tuple):
        return one_line(plain.decode(found[2].encode("latin-1", "replace"), found[0]))
    return decoded(plain.decode(found.encode("latin-1", "replace")))


def addresses(part: Message, *names: str) -> list[str]:
    """The addresses in lower case. One that stands in a display name or a comment does not count."""
    found = []
    for text in (text for name in names for text in raw_values(part, name)):
        for mailbox in _NAME_OR_COMMENT.sub(" ", text).split(","):
            in_brackets = re.findall(r"<([^<>]*)>", mailbox)
            for candidate in in_brackets[-1:] or re.split(r"[\s:;]+", mailbox):
                if ADDRESS.fullmatch(candidate.strip()):
                    found.append(candidate.strip().lower())
    return list(dict.fromkeys(found))


def message_ids(part: Message, name: str) -> list[str]:
    text = " ".join(raw_values(part, name))
    if "<" not in text:
        text = decoded(text)
    if "<" not in text:
        text = " ".join(f"<{word}>" for word in text.split() if "@" in word)
    return MESSAGE_ID.findall(text.replace(" ", ""))  # a long one may have been folded in its middle


def own_ids(part: Message) -> tuple[str, ...]:
    """Its Message-ID, and the one that it had before a server replaced it."""
    names = (
        "message-id",
        "x-microsoft-original-message-id",
        "x-google-original-message-id",
        "original-message-id",
    )
    return tuple(found for name in names for found in message_ids(part, name)[:1])


def thread(part: Message) -> list[str]:
    """The Message-IDs that it answers, nearest first."""
    return message_ids(part, "in-reply-to") + message_ids(part, "references")[::-1]


def moment(text: str) -> datetime | None:
    try:
        parsed = parsedate_to_datetime(text)
        return parsed.replace(tzinfo=parsed.tzinfo or UTC).astimezone(UTC)
    except (ValueError, OverflowError, IndexError, TypeError):
        return None


def ours(part: Message) -> dict[str, str]:
    """What another installation states, by lower-case key."""
    names = [name.lower() for name in part if name.lower().startswith(PREFIX.lower())][:50]
    return {one_line(name[len(PREFIX) :]): value(part, name) for name in names}
