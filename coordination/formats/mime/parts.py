"""One message taken apart into its headers, its text and its files. Containers stay closed."""

import mimetypes
from collections.abc import Iterator
from dataclasses import dataclass, field
from email import errors
from email.message import Message
from email.parser import BytesParser
from typing import Any, cast

from coordination.formats.mime import headers, plain
from coordination.formats.mime.attachment import BINARY, EML, Attachment, file_name
from coordination.formats.mime.compose import body_with_files
from coordination.formats.text import one_line
from coordination.words import NOTHING, Statement, say

MAX_PARTS = 500
MAX_PART_DEPTH = 20
MAX_LINES = 1_000_000
MAX_HEADERS = 500
MAX_HEADER_BYTES = 200_000

_CUT = (errors.CloseBoundaryNotFoundDefect, errors.InvalidBase64LengthDefect)
_NAMES = {
    EML: "message.eml",
    "message/delivery-status": "delivery-report.txt",
    "message/disposition-notification": "receipt.txt",
    "text/rfc822-headers": "headers.txt",
    "application/ms-tnef": "winmail.dat",
}


class PastLimit(Exception):
    """Its statement names the limit, for the officer."""

    def __init__(self, statement: Statement = NOTHING) -> None:
        super().__init__(statement)
        self.statement = statement


@dataclass
class Contents:
    head: Message = field(default_factory=Message)
    texts: list[str] = field(default_factory=list)
    files: list[Attachment] = field(default_factory=list)
    problems: list[Statement] = field(default_factory=list)
    other_versions: list[str] = field(default_factory=list)  # of the text, as in HTML beside plain text
    inner_heads: list[Message] = field(default_factory=list)  # a returned copy may stand as a part's headers


class _Part(Message):
    """Makes the parser count its parts, and leave an enclosed message as the bytes that it came in."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.depth = 0
        self.family: list[Message] = []

    def attach(self, payload: Any) -> None:
        payload.depth, payload.family = self.depth + 1, self.family
        self.family.append(payload)
        if len(self.family) > MAX_PARTS or payload.depth > MAX_PART_DEPTH:
            raise PastLimit(say("mime.parts_or_depth", most=MAX_PARTS, depth=MAX_PART_DEPTH))
        super().attach(payload)

    def set_raw(self, name: str, value: Any) -> None:
        if len(self) >= MAX_HEADERS:
            raise PastLimit(say("mime.too_many_headers", most=MAX_HEADERS))
        super().set_raw(name, value)

    def stated_type(self) -> str:
        return one_line(super().get_content_type())[:100]

    def get_content_type(self) -> str:
        stated = self.stated_type()
        return BINARY if stated.startswith("message/") else stated

    def get_boundary(self, failobj: Any = None) -> Any:
        return headers.parameter(self, "boundary") or failobj


def head_of(raw: bytes) -> Message:
    return BytesParser().parsebytes(raw[:MAX_HEADER_BYTES].lstrip(), headersonly=True)


def count_lines(raw: bytes) -> int:
    return raw.count(b"\n") + raw.count(b"\r") - raw.count(b"\r\n")


def split(raw: bytes) -> Contents:
    if count_lines(raw) > MAX_LINES:
        raise PastLimit(say("mime.too_many_lines", most=MAX_LINES))
    root = BytesParser(_Part).parsebytes(raw)
    contents = Contents(root, inner_heads=root.family)
    shown = list(_leaves(root))
    for part in shown:
        _take(part, contents)
    contents.other_versions = [_text(part) for part in root.walk() if _is_body(part) and part not in shown]
    if any(isinstance(defect, _CUT) for part in root.walk() for defect in part.defects):
        contents.problems.append(say("mime.cut_short"))
    return contents


def _leaves(part: _Part) -> Iterator[_Part]:
    if not part.is_multipart():
        yield part
        return
    branches = [list(_leaves(child)) for child in cast(list[_Part], part.get_payload())]
    shown = None
    if part.stated_type() == "multipart/alternative":
        # Each branch should say the same. The first with words in it is the plainest; any may hold files.
        shown = next((b for b in branches if any(_is_body(p) and _bytes(p).strip() for p in b)), None)
    for branch in branches:
        yield from (leaf for leaf in branch if shown is None or branch is shown or not _is_body(leaf))


def _name(part: Message) -> str:
    return headers.parameter(part, "filename", "content-disposition") or headers.parameter(part, "name")


def _is_body(part: _Part) -> bool:
    is_text = part.stated_type() in ("text/plain", "text/html")
    return is_text and not _name(part) and part.get_content_disposition() != "attachment"


def _bytes(part: Message) -> bytes:
    if encoding := headers.value(part, "content-transfer-encoding"):
        part.replace_header("content-transfer-encoding", encoding)  # stray spaces would leave it undecoded
    return cast(bytes, part.get_payload(decode=True) or b"")


def _take(part: _Part, contents: Contents) -> None:
    stated, data = part.stated_type(), _bytes(part)
    if stated.startswith("multipart/"):
        contents.problems.append(say("mime.parts_run_together"))
        contents.texts.append(plain.decode(data))
    elif _is_body(part):
        contents.texts.append(_text(part))
    else:
        default = _NAMES.get(stated) or f"attachment{mimetypes.guess_extension(stated) or ''}"
        inline = (part.get_content_disposition() or ("inline" if "content-id" in part else "")) == "inline"
        contents.files.append(Attachment(file_name(_name(part), default), stated, data, inline=inline))


def _text(part: _Part) -> str:
    to_text = plain.from_html if part.stated_type() == "text/html" else plain.decode
    return to_text(_bytes(part), headers.parameter(part, "charset"))


def join(contents: Contents) -> bytes:
    """An .eml file for a message that came in another form."""
    kept = [(k, v) for k, v in contents.head.raw_items() if not k.lower().startswith(("content-", "mime-"))]
    head = "".join(f"{name}: {value}\r\n" for name, value in kept).encode("utf-8", "surrogateescape")
    return head + body_with_files("\n\n".join(contents.texts), contents.files)
