"""The sizes past which a file is refused unread."""

from typing import IO, Literal

from coordination.formats.problems import BadInput
from coordination.words import say

MEGABYTE = 1024 * 1024
MAX_BYTES = 20 * MEGABYTE
MAX_UNPACKED_BYTES = 200 * MEGABYTE
MAX_ROWS = 50_000
MAX_COLUMNS = 1_000
HEADER_ROWS = 100  # how far down a header is looked for


def content_of(file: IO[bytes]) -> bytes:
    """Enough for a reader to tell that a file is too large."""
    return file.read(MAX_BYTES + 1)


def check_size(data: bytes) -> None:
    if not data:
        raise BadInput(say("file_size.empty"))
    if len(data) > MAX_BYTES:
        raise BadInput(say("file_size.too_large", megabytes=MAX_BYTES // MEGABYTE))


def too_many(what: Literal["rows", "cells", "notices"] = "rows") -> BadInput:
    return BadInput(say(f"file_size.too_many_{what}", most=MAX_ROWS))
