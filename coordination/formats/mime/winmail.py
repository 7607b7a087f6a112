"""winmail.dat, in which Outlook wraps a message's text and files (MS-OXTNEF).

It is read here because tnefparse believes the counts in a file, and spins for hours on a damaged one.
"""

import io
from collections.abc import Iterator

from coordination.formats.mime import outlook, plain
from coordination.formats.mime.attachment import BINARY, Attachment, file_name
from coordination.formats.mime.parts import Contents, PastLimit
from coordination.words import say

MARK = b"\x78\x9f\x3e\x22"
MAX_VALUES = 100_000

# Attributes.
_CODE_PAGE, _BODY, _PROPERTIES = 0x9007, 0x800C, 0x9003
_NEXT_FILE, _FILE_TITLE, _FILE_DATA, _FILE_PROPERTIES = 0x9002, 0x8010, 0x800F, 0x9005
# Types of property. Those without a size here state their own.
_SIZES = {2: 2, 3: 4, 4: 4, 5: 8, 6: 8, 7: 8, 0x0A: 4, 0x0B: 2, 0x14: 8, 0x40: 8, 0x48: 16}
_OBJECT, _WIDE_TEXT, _SEVERAL = 0x0D, 0x1F, 0x1000
_FIRST_NAMED = 0x8000

_Values = dict[int, bytes]  # attributes and properties together, as their numbers do not overlap


class _Stream:
    """Every read moves on or fails, so no count that a file states can keep a loop going."""

    def __init__(self, data: bytes, ration: Iterator[int]) -> None:
        self.file, self.size, self.ration = io.BytesIO(data), len(data), ration

    def take(self, size: int) -> bytes:
        if next(self.ration, None) is None:
            raise PastLimit(say("mime.too_many_parts"))
        if size > self.left():
            raise ValueError("The file is cut short.")
        return self.file.read(size)

    def padded(self, size: int) -> bytes:
        data = self.take(size)
        self.file.read(-size % 4)
        return data

    def number(self, size: int = 4) -> int:
        return int.from_bytes(self.take(size), "little")

    def left(self) -> int:
        return self.size - self.file.tell()


def split(data: bytes) -> Contents:
    message: _Values = {}
    files: list[_Values] = []
    problems = []
    try:
        _read(_Stream(data[6:], iter(range(MAX_VALUES))), message, files)
    except ValueError:
        problems.append(say("mime.container_cut_short"))

    def text(values: _Values, *numbers: int) -> str:
        found = next(filter(None, map(values.get, numbers)), b"")
        return plain.decode(found.rstrip(b"\0"), _charset(message, _CODE_PAGE))

    html = plain.from_html(message.get(outlook.HTML, b""), _charset(message, outlook.HTML_CODE_PAGE)).strip()
    body = text(message, outlook.BODY, _BODY) or html or outlook.from_rtf(message.get(outlook.RTF, b""))
    contents = Contents(texts=[body], problems=problems, other_versions=[html])
    for file in files:
        name = file_name(text(file, *outlook.FILE_NAME, _FILE_TITLE))
        contents.files.append(
            Attachment(name, BINARY, file.get(outlook.FILE_DATA) or file.get(_FILE_DATA, b""))
        )
    return contents


def _read(stream: _Stream, message: _Values, files: list[_Values]) -> None:
    while stream.left() >= 11:
        of_file, number, _type = stream.number(1) == 2, stream.number(2), stream.number(2)
        value = stream.take(stream.number())
        stream.take(2)  # a checksum, which some senders get wrong
        if number == _NEXT_FILE:
            files.append({})
        owner = files[-1] if of_file else message
        if number in (_PROPERTIES, _FILE_PROPERTIES):
            owner.update(_properties(_Stream(value, stream.ration)))
        else:
            owner[number] = value


def _charset(values: _Values, number: int) -> str:
    return outlook.charset(int.from_bytes(values.get(number, b"")[:4], "little"))


def _properties(stream: _Stream) -> Iterator[tuple[int, bytes]]:
    for _ in range(stream.number()):
        if not stream.left():
            return
        kind, number = stream.number(2), stream.number(2)
        if number >= _FIRST_NAMED:
            stream.take(16)
            stream.padded(stream.number() if stream.number() else 4)  # its name, or else its number
        size = _SIZES.get(kind & ~_SEVERAL)
        count = 1 if size and not kind & _SEVERAL else stream.number()
        values = [stream.padded(size or stream.number()) for _ in range(count)]
        if values and number < _FIRST_NAMED:
            value = values[0][16:] if kind == _OBJECT else values[0]
            yield number, value.decode("utf-16-le", "replace").encode() if kind == _WIDE_TEXT else value
