"""Frozen dataclasses to JSON-ready data and back.

Stored data outlives the code: a field that is added to a stored dataclass needs a default.
"""

from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter

T = TypeVar("T")

_adapter: Any = cache(TypeAdapter)


def dump(value: object) -> dict[str, Any]:
    return _adapter(type(value)).dump_python(value, mode="json")


def load(kind: type[T], data: object) -> T:
    return _adapter(kind).validate_python(data)
