"""Frozen dataclasses to JSON-ready data and back.

Stored data outlives the code: a field that is added to a stored dataclass needs a default.
"""

from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter

from coordination.words import Statement

T = TypeVar("T")

_adapter: Any = cache(TypeAdapter)


def dump(value: object) -> dict[str, Any]:
    return _adapter(type(value)).dump_python(value, mode="json", by_alias=True)


def load(kind: type[T], data: object) -> T:
    return _adapter(kind).validate_python(data)


def worded(data: Any) -> Any:
    """Dumped data with each statement as its sentence, for a reader outside the product."""
    match data:
        case {"kind": _, "facts": _}:
            return str(Statement.load(data))
        case dict():
            return {name: worded(value) for name, value in data.items()}
        case list():
            return list(map(worded, data))
    return data
