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
)
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_LINE_END = re.compile(r"\r\n|\r|\n")


def decode(data: bytes, legacy: str = BALTIC) -> str:
    """A file's text in the encoding that it marks or shows, or else in the `legacy` code page."""
    wide = _wide_encoding(data)
    text = data.decode(wide, errors="replace") if wide else _narrow(data, legacy)
    return text.lstrip("\ufeff").rstrip("\x1a\x00")  # old Windows programs mark the end of a file


def is_unicode(data: bytes) -> bool:
    """False where `decode` has to assume a code page."""
    return bool(_wide_encoding(data)) or not _STRAY_BYTE.search(data.decode(errors="surrogateescape"))


def _wide_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:400]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(start) / 4:
            return encoding
    return ""


def _narrow(data: bytes, legacy: str) -> str:
    """UTF-8 stays UTF-8 when a few letters were pasted in from the code page."""
    text = data.decode(errors="surrogateescape")
    if not _STRAY_BYTE.search(text):
        return text
    valid = data.decode(errors="ignore")
    strays = len(text) - len(valid)
    letters = len(valid) - len(valid.encode("ascii", errors="ignore"))
    if letters < strays and not data.startswith(codecs.BOM_UTF8):
        return data.decode(legacy, errors="replace")
    return text.translate(
        {0xDC00 + byte: bytes([byte]).decode(legacy, "replace") for byte in range(128, 256)}
    )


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
