"""What officers have said about each operator's headers."""

from collections.abc import Mapping
from datetime import datetime

from django.utils.translation import gettext as _

from coordination.formats.exchange import Submission
from coordination.formats.problems import BadInput, Problem
from coordination.formats.reader import UnknownHeaders, describe
from coordination.formats.text import fold, one_line
from coordination.parties.models import Party
from coordination.register.drafts.models import HeaderMapping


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


def the_one_for(party: Party, data: bytes) -> HeaderMapping | None:
    """The mapping to read a file by, or UnknownHeaders if an officer must choose."""
    found = made_for(party, data)
    if any((each.columns, each.stated) != (found[0].columns, found[0].stated) for each in found):
        raise UnknownHeaders([Problem(_("Two operators use these headers in different ways."))])
    return found[0] if found else None


def require_same_operator(mapping: HeaderMapping, read: Submission) -> None:
    """All users of a planning tool share its headers, so these do not show whose stated values hold."""
    named = {fold(entry.cell.operator) for entry in read.entries if entry.cell}
    if mapping.stated and ("operator" in mapping.stated or named != {fold(mapping.operator)}):
        raise UnknownHeaders([Problem(_("Confirm the values that were stated for this operator's lists."))])
