"""An xls file's failed formulas and password."""

import io
import struct
from collections.abc import Iterator
from typing import Any

from coordination.formats.workbook.common import (
    ERROR,
    Fault,
)

_XLS_SHEET, _XLS_FORMULA, _XLS_BOOLERR, _XLS_FILEPASS, _XLS_END = 0x85, 0x06, 0x205, 0x2F, 0x0A


def faults(data: bytes, names: list[str]) -> Iterator[Fault]:
    stream = _workbook(_storage(data))
    starts = [int.from_bytes(body[:4], "little") for kind, body in _records(stream, 0) if kind == _XLS_SHEET]
    for name, start in zip(names, starts, strict=False):
        for kind, body in _records(stream, start):
            failed_formula = kind == _XLS_FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff"
            if failed_formula or (kind == _XLS_BOOLERR and body[7]):
                row, column = struct.unpack_from("<HH", body)
                yield name, row + 1, column, ERROR


def is_locked(data: bytes) -> bool:
    """Excel wraps an xlsx file that has a password in the container of an xls file."""
    storage = _storage(data)
    return storage.exists("EncryptedPackage") or _XLS_FILEPASS in dict(_records(_workbook(storage), 0))


def _storage(data: bytes) -> Any:
    import olefile

    return olefile.OleFileIO(io.BytesIO(data))


def _workbook(storage: Any) -> bytes:
    return storage.openstream("Workbook" if storage.exists("Workbook") else "Book").read()


def _records(stream: bytes, offset: int) -> Iterator[tuple[int, bytes]]:
    while offset + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, offset)
        if kind == _XLS_END:
            return
        yield kind, stream[offset + 4 : offset + 4 + length]
        offset += 4 + length
