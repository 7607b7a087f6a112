"""A message as Outlook saves it: a .msg file (MS-OXMSG)."""

import io
import struct
from datetime import UTC, datetime, timedelta
from email.message import Message
from email.utils import format_datetime

import compressed_rtf
import olefile
from striprtf.striprtf import rtf_to_text

from coordination.formats.mime import parts, plain
from coordination.formats.mime.attachment import BINARY, EML, Attachment, file_name
from coordination.formats.mime.parts import MAX_PARTS, Contents, PastLimit
from coordination.formats.text import one_line
from coordination.words import say

MARK = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
CLASS_HEADER = "X-Outlook-Message-Class"  # made up here, to carry what a .msg file says of itself
MAX_RTF_BYTES = 200_000

# Property numbers, from MS-OXPROPS.
_CLASS, _SUBJECT, _HEADERS, _SUBMITTED, _DELIVERED = 0x001A, 0x0037, 0x007D, 0x0039, 0x0E06
BODY, RTF, HTML, HTML_CODE_PAGE, _CODE_PAGE = 0x1000, 0x1009, 0x1013, 0x3FDE, 0x3FFD
_MESSAGE_ID, _REFERENCES, _IN_REPLY_TO, _ORIGINAL_ID = 0x1035, 0x1039, 0x1042, 0x1046
_SENDER, _RECIPIENT = (0x5D02, 0x5D01, 0x0065, 0x0C1F), (0x39FE, 0x3003)
FILE_DATA, _FILE_TYPE, FILE_NAME = 0x3701, 0x370E, (0x3707, 0x3704, 0x3001)
_FILE_FLAGS, _SHOWN_IN_HTML = 0x3714, 4


class _Storage:
    """The properties of a message, a recipient or an attachment in a .msg file."""

    def __init__(self, file: "_File", path: list[str], table_start: int, inherited: str = "") -> None:
        self.file, self.path = file, path
        table = file.stream([*path, "__properties_version1.0"])[table_start:]
        rows = struct.iter_unpack("<HH4xQ", table[: len(table) // 16 * 16])
        self.numbers = {number: value & 0xFFFFFFFF if kind == 3 else value for kind, number, value in rows}
        self.charset = charset(self.numbers.get(_CODE_PAGE, 0)) or inherited

    def data(self, number: int, kind: str = "0102") -> bytes:
        return self.file.stream([*self.path, f"__substg1.0_{number:04X}{kind}"])

    def text(self, number: int) -> str:
        wide = self.data(number, "001F").decode("utf-16-le", "replace")
        return (wide or plain.decode(self.data(number, "001E"), self.charset)).rstrip("\0")

    def address(self, numbers: tuple[int, ...]) -> str:
        """Exchange's internal names have no @."""
        return next((address for address in map(self.text, numbers) if "@" in address), "")

    def date(self, number: int) -> str:
        ticks = self.numbers.get(number, 0)
        if not 0 < ticks < 2**61:
            return ""
        return format_datetime(datetime(1601, 1, 1, tzinfo=UTC) + timedelta(microseconds=ticks // 10))

    def children(self, prefix: str) -> list["_Storage"]:
        depth = len(self.path)
        names = [p[-1] for p in self.file.storages if p[:-1] == self.path and p[depth].startswith(prefix)]
        return [_Storage(self.file, [*self.path, name], 8, self.charset) for name in sorted(names)]


class _File:
    """Reads no more from a compound file than the file can hold, whatever its directory claims."""

    def __init__(self, raw: bytes) -> None:
        self.ole = olefile.OleFileIO(io.BytesIO(raw), raise_defects=olefile.DEFECT_INCORRECT)
        self.storages = self.ole.listdir(streams=False, storages=True)
        self.bytes_left = 2 * len(raw)
        if len(self.storages) > MAX_PARTS:
            raise PastLimit(say("mime.more_parts_than", most=MAX_PARTS))

    def stream(self, path: list[str]) -> bytes:
        if self.ole.get_type(path) != olefile.STGTY_STREAM:
            return b""
        self.bytes_left -= self.ole.get_size(path)
        if self.bytes_left < 0:
            raise ValueError("The streams are larger than the file.")
        return self.ole.openstream(path).read()


def split(raw: bytes) -> Contents:
    file = _File(raw)
    if not file.ole.exists("__properties_version1.0"):
        raise ValueError("A compound file, but not one of Outlook's.")
    return _contents(_Storage(file, [], 32))


def _contents(message: _Storage) -> Contents:
    html = message.data(HTML) or message.text(HTML).encode()
    from_html = plain.from_html(html, charset(message.numbers.get(HTML_CODE_PAGE, 0))).strip()
    body = message.text(BODY) or from_html or from_rtf(message.data(RTF))
    contents = Contents(_head(message), [body], other_versions=[from_html])
    for file in message.children("__attach"):
        name = next(filter(None, map(file.text, FILE_NAME)), "")
        enclosed = [*file.path, f"__substg1.0_{FILE_DATA:04X}000D"]
        if enclosed in message.file.storages:
            inner = _contents(_Storage(message.file, enclosed, 24, message.charset))
            contents.files.append(Attachment(file_name(name, "message") + ".eml", EML, parts.join(inner)))
        else:
            stated = one_line(file.text(_FILE_TYPE)).lower() or BINARY
            inline = bool(file.numbers.get(_FILE_FLAGS, 0) & _SHOWN_IN_HTML)
            contents.files.append(Attachment(file_name(name), stated, file.data(FILE_DATA), inline=inline))
    return contents


def _head(message: _Storage) -> Message:
    """The headers that it arrived with. One that never left Exchange has only its properties."""
    transport = message.text(_HEADERS).removeprefix("Microsoft Mail Internet Headers Version 2.0")
    head = parts.head_of(transport.encode())
    kind = message.text(_CLASS)
    recipients = ", ".join(recipient.address(_RECIPIENT) for recipient in message.children("__recip"))
    delivered = message.date(_DELIVERED)
    known = {
        CLASS_HEADER: kind,
        "From": message.address(_SENDER),
        # The recipients of a failure report are those whom the original did not reach.
        "X-Failed-Recipients" if kind.upper().endswith(".NDR") else "To": recipients,
        "Subject": message.text(_SUBJECT),
        "Date": message.date(_SUBMITTED),
        "Received": delivered and f"by Outlook; {delivered}",
        "Message-ID": message.text(_MESSAGE_ID),
        "In-Reply-To": message.text(_IN_REPLY_TO) or message.text(_ORIGINAL_ID),
        "References": message.text(_REFERENCES),
    }
    for name, value in known.items():
        if value and name not in head:
            head[name] = one_line(value).encode().decode("ascii", "surrogateescape")
    return head


def charset(code_page: int) -> str:
    if 28590 < code_page < 28606:
        return f"iso-8859-{code_page - 28590}"
    return f"cp{code_page}" if code_page else ""


def from_rtf(compressed: bytes) -> str:
    if len(compressed) > MAX_RTF_BYTES:
        raise PastLimit(say("mime.rich_text_too_long"))
    rtf = compressed_rtf.decompress(compressed + b"\0") if compressed else b""
    return rtf_to_text(rtf.decode("latin-1"), errors="replace")
