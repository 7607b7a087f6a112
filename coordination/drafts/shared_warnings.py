"""The warnings that every cell on a page has, which the page shows once."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from coordination.drafts.listing import Detail

_OWN_VALUE = re.compile(r"“[^”]*”|-?\d+(\.\d+)?")
_BARE_COLUMN = re.compile(r"^column \w+: (?=.* is missing)")  # the sentence names it again


@dataclass(frozen=True)
class Shared:
    text: str
    example: str  # the ref of the cell whose figures it gives; empty where all have the same


def split(details: Sequence[Detail]) -> tuple[list[Shared], list[Detail]]:
    """The shared warnings, and the cells with only their own. Two are alike if only their values differ."""
    if len(details) < 2:
        return [], list(details)
    kinds = set.intersection(*({_kind(text) for text in detail.warnings} for detail in details))
    first = details[0]
    shared = [
        Shared(
            _BARE_COLUMN.sub("", text),
            "" if all(text in detail.warnings for detail in details) else first.line.ref,
        )
        for text in first.warnings
        if _kind(text) in kinds
    ]
    own = [replace(d, warnings=[text for text in d.warnings if _kind(text) not in kinds]) for d in details]
    return shared, own


def _kind(text: str) -> str:
    return _OWN_VALUE.sub("", text)
