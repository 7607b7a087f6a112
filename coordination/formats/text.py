"""Bytes to text, and text made safe to store, compare and write."""

import codecs
import re
import unicodedata

BALTIC = "windows-1257"

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_LINE_END = re.compile(r"\r\n|\r|\n")


def encoding_of(data: bytes, legacy: str = BALTIC) -> str:
    """The encoding that a file marks or shows, or else the `legacy` code page."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:400]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(start) / 4:
            return encoding
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data)  # lets a file be cut within a letter
    except UnicodeDecodeError:
        return legacy
    return "utf-8"


def decode(data: bytes, legacy: str = BALTIC) -> str:
    """A file's text, without its byte-order mark or the end-of-file mark of old Windows programs."""
    return data.decode(encoding_of(data, legacy), errors="replace").lstrip("\ufeff").rstrip("\x1a\x00")


def lines(text: str) -> list[str]:
    """Unlike `str.splitlines`, this lets no character of a value start a line."""
    return _LINE_END.split(text)


def printable(text: str) -> str:
    """Spaces in place of the control characters that XML forbids. Tabs and line breaks stay."""
    return text if text.isprintable() else _UNPRINTABLE.sub(" ", text)


def one_line(text: str) -> str:
    """Text with single spaces, composed letters, and nothing that cannot be seen."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", printable(text)))
    return " ".join(text.split())


def without_marks(text: str) -> str:
    if text.isascii():
        return text
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


def fold(text: str) -> str:
    """Only the letters and digits, without case or marks: "E.I.R.P. (dBW)" equals "eirp_dbw"."""
    return "".join(filter(str.isalnum, without_marks(text).casefold())).replace("μ", "u")


def shortened(text: str, length: int = 60) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"
