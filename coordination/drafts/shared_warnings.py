"""The warnings that every cell on a page has, which the page shows once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from coordination.drafts.listing import Detail
from coordination.words import Statement


@dataclass(frozen=True)
class Shared:
    text: Statement
    example: str  # the ref of the cell whose figures it gives; empty where all have the same


def split(details: Sequence[Detail]) -> tuple[list[Shared], list[Detail]]:
    """The shared warnings, and the cells with only their own. Two are alike if only their values differ."""
    if len(details) < 2:
        return [], list(details)
    kinds = set.intersection(*({_kind(each) for each in detail.warnings} for detail in details))
    first = details[0]
    shared = [
        Shared(_brief(each), "" if all(each in detail.warnings for detail in details) else first.line.ref)
        for each in first.warnings
        if _kind(each) in kinds
    ]
    own = [replace(d, warnings=[each for each in d.warnings if _kind(each) not in kinds]) for d in details]
    return shared, own


def _kind(warning: Statement) -> object:
    if warning.kind == "problem.at":
        return _kind(warning.facts["message"]), *(
            at for at in warning.facts["where"] if at.kind == "place.column"
        )
    return warning.kind or warning


def _brief(warning: Statement) -> Statement:
    """A missing value's sentence names its column itself."""
    message = warning.facts["message"] if warning.kind == "problem.at" else warning
    return message if message.kind == "cell_value.missing_for_sheet" else warning
