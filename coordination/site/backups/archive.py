"""The file: gzipped lines of JSON.

A header comes first. Each table follows as an object that names its columns, then one array for each row.
The last line is the SHA-256 of all the others.
"""

import gzip
import hashlib
import json
import os
import tempfile
import zlib
from base64 import b64encode
from collections.abc import Iterable, Iterator
from datetime import date, time, timedelta
from decimal import Decimal
from itertools import chain
from pathlib import Path
from typing import Any
from uuid import UUID

from django.utils.duration import duration_iso_string

from coordination.formats.limits import MEGABYTE
from coordination.formats.problems import BadInput

FORMAT = "coordination backup"
VERSION = 1
MAX_LINE_BYTES = 512 * MEGABYTE
_OPENING = json.dumps({"format": FORMAT}).encode().removesuffix(b"}")


def write(path: Path, header: dict[str, Any], records: Iterable[object]) -> None:
    """The file appears whole or not at all, and only its owner can read it."""
    if path.exists() and not (path.is_file() and (is_backup(path) or not path.stat().st_size)):
        raise BadInput(f"{path} exists and is not a backup, so it is left alone. Choose another name.")
    if not path.parent.is_dir():
        raise BadInput(f"There is no folder {path.parent}.")
    handle, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
    try:
        with os.fdopen(handle, "wb") as file:
            with gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0) as packed:
                packed.writelines(_lines(chain([{"format": FORMAT, "version": VERSION, **header}], records)))
            file.flush()
            os.fsync(file)
        check(Path(draft))
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)


def is_backup(path: Path) -> bool:
    try:
        with gzip.open(path) as packed:
            return packed.read(len(_OPENING)) == _OPENING
    except (gzip.BadGzipFile, EOFError, zlib.error):
        return False


def check(path: Path) -> dict[str, Any]:
    """Reads the whole file, and gives its header if nothing is wrong with it."""
    if not is_backup(path):
        raise BadInput(f"{path} is not a backup made by `coordination backup`, or its start is damaged.")
    lines = _checked_lines(path)
    first = next(lines)
    for _ in lines:
        pass
    header: dict[str, Any] = json.loads(first)
    if header["version"] > VERSION:
        raise later_release(path, header)
    return header


def read(path: Path) -> Iterator[Any]:
    """What follows the header."""
    lines = _checked_lines(path)
    next(lines)
    return map(json.loads, lines)


def later_release(path: Path, header: dict[str, Any]) -> BadInput:
    return BadInput(f"{path} was made by a later release, {header['release']}. Install that to restore it.")


def _lines(records: Iterable[object]) -> Iterator[bytes]:
    digest = hashlib.sha256()
    for record in records:
        line = json.dumps(record, default=_text).encode() + b"\n"
        digest.update(line)
        yield line
    yield _seal(digest.hexdigest())


def _checked_lines(path: Path) -> Iterator[bytes]:
    damaged = BadInput(f"{path} is damaged or cut short. Nothing was changed.")
    digest = hashlib.sha256()
    try:
        with gzip.open(path) as packed:
            line = packed.readline(MAX_LINE_BYTES)
            while following := packed.readline(MAX_LINE_BYTES):
                digest.update(line)
                yield line
                line = following
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise damaged from error
    if line != _seal(digest.hexdigest()):
        raise damaged


def _seal(digest: str) -> bytes:
    return json.dumps({"sha256": digest}).encode() + b"\n"


def _text(value: object) -> str:
    """The text from which the value's field makes it again. Django's own encoder drops microseconds."""
    match value:
        case bytes() | memoryview():
            return b64encode(value).decode()
        case date() | time():
            return value.isoformat()
        case timedelta():
            return duration_iso_string(value)
        case Decimal() | UUID():
            return str(value)
    raise TypeError(f"A backup cannot hold a {type(value).__name__}.")
