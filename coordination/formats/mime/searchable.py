"""All the words in a message, wherever they stand, in which to look for IDs, references and cells."""

import html
import io
import logging
import re
import zipfile
from dataclasses import dataclass
from functools import cached_property

import pypdf
from striprtf.striprtf import rtf_to_text

from coordination.formats import text
from coordination.formats.limits import MEGABYTE
from coordination.formats.mime import containers, headers, outlook
from coordination.formats.mime.attachment import Attachment
from coordination.formats.mime.message import split
from coordination.formats.mime.parts import PastLimit

MAX_CHARACTERS = 20 * MEGABYTE
MAX_PAGES = 60

_ADDRESS_OR_ID = re.compile(r"(?<![\w.+$%=-])[\w.+$%=-]{1,200}@[\w-]{1,63}(?:\.[\w-]{1,63}){0,10}")
_BRACKETED = re.compile(r"<[^<>@]{1,250}@[^<>@]{1,250}>")
_BREAKS = re.compile(r"</(?:\w+:)?(?:p|h|si|c|tc|table-cell)>|<(?:\w+:)?(?:br|tab|s|line-break)\b[^<>]*>")

logging.getLogger("pypdf").setLevel(logging.ERROR)  # it remarks on every flaw that it can read past


@dataclass(frozen=True)
class Searchable:
    text: str
    whole: bool  # false if a part could not be opened

    @cached_property
    def quoted(self) -> set[str]:
        """Whatever has the form of an address or a Message-ID, in lower case and without brackets."""
        lower = self.text.lower()
        folded = ("".join(found.split()).strip("<>") for found in _BRACKETED.findall(lower))
        return {*_ADDRESS_OR_ID.findall(lower), *folded}


def search(raw: bytes) -> Searchable:
    """Its headers, every version of its text, and the same of all that it encloses."""
    contents = split(raw)
    unpacked = containers.unpack(contents.files)
    whole = not (contents.problems or unpacked.problems)
    pieces = [file.name for file in unpacked.files]
    for each in (contents, *unpacked.opened):
        for head in (each.head, *each.inner_heads):
            pieces += headers.all_raw_values(head)
        pieces += [*each.texts, *each.other_versions]
    for file in unpacked.leaves:
        try:
            pieces.append(_words(file))
        except Exception:  # the libraries behind these formats raise every kind of error on a damaged file
            whole = False
    joined = "\n".join(pieces)
    whole = whole and len(joined) <= MAX_CHARACTERS
    # A report may quote a message as it travelled, with its encoded words and its soft line breaks.
    lines = text.lines(re.sub(r"=\r?\n", "", joined[:MAX_CHARACTERS]))
    decoded = [headers.decoded(line[: headers.MAX_LENGTH]) for line in lines if "=?" in line]
    return Searchable("\n".join(lines + decoded), whole)


def _words(file: Attachment) -> str:
    data = file.data
    if b"%PDF-" in data[:1024]:
        pages = pypdf.PdfReader(io.BytesIO(data)).pages
        if len(pages) > MAX_PAGES:
            raise PastLimit
        return "\n".join(page.extract_text() for page in pages)
    if data.startswith(b"PK\3\4"):
        return _office_words(data)
    if data.startswith(b"{\\rtf"):
        return rtf_to_text(data[:MAX_CHARACTERS].decode("latin-1"), errors="replace")
    if data.startswith(outlook.MARK):  # an old Word or Excel file, which may have two bytes to a letter
        return data.replace(b"\0", b"").decode("latin-1")
    if file.content_type.startswith("image/") and not data.lstrip().startswith(b"<"):
        return ""
    words = text.decode(data)
    return f"{words}\n{_without_tags(words)}" if "</" in words else words


def _office_words(data: bytes) -> str:
    """Word, Excel and OpenDocument files are zipped XML."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        entries = [entry for entry in archive.infolist() if entry.filename.endswith(".xml")]
        unusual = any(entry.compress_type > zipfile.ZIP_DEFLATED for entry in entries)
        if unusual or sum(entry.file_size for entry in entries) > 5 * MAX_CHARACTERS:
            raise PastLimit
        return "\n".join(_without_tags(archive.read(entry).decode(errors="replace")) for entry in entries)


def _without_tags(markup: str) -> str:
    """Word may split a name between two runs of text, so only the end of a paragraph or cell parts words."""
    return html.unescape(re.sub(r"<[^<>]*>", "", _BREAKS.sub("\n", markup)))
