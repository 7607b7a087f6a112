"""The sizes past which a file is refused unread."""

from typing import IO

from coordination.formats.problems import BadInput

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
        raise BadInput("The file is empty.")
    if len(data) > MAX_BYTES:
        raise BadInput(f"The file is larger than {MAX_BYTES // MEGABYTE} MB. Split it into several files.")


def too_many(what: str = "rows") -> BadInput:
    return BadInput(f"The file has more than {MAX_ROWS:,} {what}. Split it into several files.")
