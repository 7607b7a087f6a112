"""The JSON files that one installation attaches for another."""

import json
from typing import TypeVar

from coordination.arrangement.storage import dump, load

T = TypeVar("T")


def write(content: object) -> bytes:
    return json.dumps(dump(content), ensure_ascii=False, indent=2).encode()


def read(kind: type[T], data: bytes, max_bytes: int) -> T | None:
    """None for a file of any other kind, a damaged one, or one that is too large."""
    try:
        return load(kind, json.loads(data)) if len(data) <= max_bytes else None
    except (ValueError, RecursionError):
        return None
