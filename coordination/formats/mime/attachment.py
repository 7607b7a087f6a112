import base64
import re
from dataclasses import dataclass, field
from functools import cached_property

from coordination.formats.text import one_line
from coordination.words import NOTHING, Statement

BINARY = "application/octet-stream"
EML = "message/rfc822"


@dataclass(frozen=True)
class Attachment:
    name: str
    content_type: str
    data: bytes = field(repr=False)
    note: Statement = NOTHING  # where it was found, and what was not checked
    inline: bool = field(default=False, compare=False)  # shown within the text

    @cached_property
    def encoded(self) -> bytes:
        """As a message holds it. Text is in base64 too, since its code page and line ends must not change."""
        return base64.encodebytes(self.data).replace(b"\n", b"\r\n")

    @property
    def is_inline_picture(self) -> bool:
        return self.inline and self.content_type.startswith("image/")


def file_name(stated: str, default: str = "attachment") -> str:
    """A sender's name for a file, without its folders, and cut in front so that the extension stays."""
    return one_line(re.split(r"[/\\]", stated)[-1])[-150:] or default
