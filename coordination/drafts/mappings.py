"""What officers have said about each operator's headers."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

from coordination.drafts.models import HeaderMapping
from coordination.formats.exchange import Submission
from coordination.formats.problems import BadInput, Problem
from coordination.formats.reader import UnknownHeaders, describe
from coordination.formats.text import fold, one_line
from coordination.parties.models import Party
from coordination.words import say


class Answers(NamedTuple):
    """What an officer has said of a table: each header's meaning, and the values that it lacks."""

    mapping: Mapping[str, str] | None = None
    stated: Mapping[str, str] | None = None


def remember(
    party: Party, operator: str, mapping: Mapping[str, str], stated: Mapping[str, str], now: datetime
) -> None:
    if operator := one_line(operator):
        values = {"columns": dict(mapping), "stated": dict(stated), "saved_at": now}
        HeaderMapping.objects.update_or_create(party=party, operator=operator, defaults=values)


def made_for(party: Party, data: bytes) -> list[HeaderMapping]:
    """The mappings that were made for a file with these headers, the latest first."""
    remembered = list(HeaderMapping.objects.filter(party=party).order_by("-saved_at"))
    try:
        described = describe(data) if remembered else None
    except BadInput:
        return []  # not a table: the reader will say what it is
    return [mapping for mapping in remembered if described and described.covered_by(mapping.columns)]


def agreeing_for(party: Party, data: bytes) -> list[HeaderMapping]:
    """The mappings for a file, which all read it alike, or UnknownHeaders if an officer must choose."""
    found = made_for(party, data)
    if any((each.columns, each.stated) != (found[0].columns, found[0].stated) for each in found):
        raise UnknownHeaders([Problem(say("upload.mappings_differ"))])
    return found


def whose(agreeing: Sequence[HeaderMapping], read: Submission) -> str:
    """The operator whose mapping holds for a file, or UnknownHeaders if an officer must confirm it.

    All users of a planning tool or of our template share its headers, so these do not show whose list it is.
    """
    mapping = agreeing[0]
    known = {fold(each.operator): each.operator for each in agreeing}
    named = {fold(entry.cell.operator) for entry in read.entries if entry.cell}
    if named and named <= known.keys() and "operator" not in mapping.stated:
        return ", ".join(sorted(known[name] for name in named))
    raise UnknownHeaders([Problem(say("upload.confirm_mapping"))])
