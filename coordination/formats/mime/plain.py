"""A message's body as plain text, whatever its charset or markup."""

import codecs
import re

from lxml import etree

from coordination.formats import text

_WESTERN = ("iso8859-1", "cp1252")
_CHARSETS = ("utf-", "iso", "cp", "koi", "mac", "gb", "big5", "euc", "shift")  # not Python's escape codecs
_BALTIC_LETTERS = re.compile(b"[\xe2\xe7\xee\xfb\xf0\xfe\xd0\xde]")  # ā ē ī ū š ž Š Ž in Windows-1257
_FRENCH_LETTERS = re.compile(b"[\xe0\xe9\xea]")
_META_CHARSET = re.compile(rb"""<meta[^>]{0,200}charset=["']?([\w-]{1,30})""", re.IGNORECASE)

_UNSEEN = {"script", "style", "title", "template"}
_PARAGRAPHS = {"p", "h1", "h2", "h3", "h4", "h5", "h6", "table", "blockquote", "ul", "ol", "pre", "hr"}
_LINES = _PARAGRAPHS | {"div", "tr", "li"}


def decode(data: bytes, charset: str | None = None) -> str:
    """Believes the stated charset only where the bytes agree with it."""
    stated = _codec(charset)
    if stated.startswith(("utf-7", "iso2022")) or (stated.startswith("utf-16") and b"\0" in data):
        candidates = [stated]
    elif stated in _WESTERN:
        baltic = _BALTIC_LETTERS.search(data) and not _FRENCH_LETTERS.search(data)
        candidates = ["utf-8-sig", text.BALTIC if baltic else "cp1252", "cp1252"]
    else:
        candidates = ["utf-8-sig", "utf-8" if stated.startswith("utf") else stated]
    for candidate in candidates:
        try:
            return data.decode(candidate)
        except UnicodeError:
            continue
    # One damaged letter must not turn the rest of a UTF-8 text into another code page.
    mended = data.decode("utf-8", "replace")
    damaged = mended.count("\ufffd")
    return mended if len(data) - len(mended) > damaged else text.decode(data + b" ")[:-1]


def _codec(charset: str | None) -> str:
    try:
        name = codecs.lookup(re.sub("^(x-|windows-?(?=\\d))", "", (charset or "").lower())).name
    except (LookupError, ValueError):
        return "utf-8"
    return name if name.startswith(_CHARSETS) else "utf-8"


def tidy(body: str) -> str:
    """Text that any database stores, with one kind of line end."""
    lines = (line.rstrip() for line in text.lines(text.printable(body)))
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip()


def from_html(data: bytes, charset: str | None = None) -> str:
    if not charset and (meta := _META_CHARSET.search(data[:4000])):
        charset = meta[1].decode()
    words = _Words()
    parser = etree.HTMLParser(target=words, encoding="utf-8", huge_tree=True)  # type: ignore[arg-type]
    parser.feed(text.printable(decode(data, charset)).encode() + b" ")
    parser.close()
    return "\n".join(line.strip() for line in "".join(words.pieces).replace("\xa0", " ").split("\n"))


class _Words:
    """Collects what a browser would show, as lxml's parser reports it."""

    def __init__(self) -> None:
        self.pieces = ["\n"]
        self.unseen = self.preformatted = 0

    def start(self, tag: str, _attributes: object) -> None:
        self._edge(tag, +1)
        if tag == "br":
            self.pieces.append("\n")

    def end(self, tag: str) -> None:
        self._edge(tag, -1)
        if tag in _PARAGRAPHS:
            self.pieces.append("\n")
        elif tag in ("td", "th"):
            self.pieces.append("\t")

    def _edge(self, tag: str, step: int) -> None:
        self.unseen += step * (tag in _UNSEEN)
        self.preformatted += step * (tag == "pre")
        if tag in _LINES and self.pieces[-1] != "\n":
            self.pieces.append("\n")

    def data(self, words: str) -> None:
        if not self.preformatted:
            words = re.sub(r"[ \t\r\n]+", " ", words)
        if not self.unseen and (words != " " or self.pieces[-1] != "\n"):
            self.pieces.append(words)

    def close(self) -> None:
        pass
