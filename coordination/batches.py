from collections.abc import Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")


def batches(items: Sequence[T], size: int = 900) -> Iterator[Sequence[T]]:
    """Slices of a list. The default size fits the parameters of one query on any database."""
    return (items[start : start + size] for start in range(0, len(items), size))
