"""What an officer must be told about a row: which cell it is, and whether it is left uncleared."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from coordination.arrangement.identity import Match, apart_m
from coordination.drafts.lines import Line
from coordination.register.models import Standing


def cautions(line: Line) -> list[str]:
    return [*about_identity(line), *about_standing(line)]


def about_identity(line: Line) -> Iterator[str]:
    if not (line.identity and (namesake := line.namesake)) or line.identity.match == Match.SAME:
        return
    facts = {
        "ref": line.ref,
        "new": line.registered_ref,
        "known": namesake.ref,
        "operator": namesake.operator or _("no stated operator"),
        "name": line.operator,
        "km": f"{apart_m(line, namesake) / 1000:.1f}",
    }
    sentences = {
        Match.CLASH: _(
            "{ref} is another cell than the registered {known} of {operator}, {km} km away. "
            "It gets the ref {new}."
        ),
        Match.RENAMED: _(
            "{ref} of {name} is taken for the registered {known} of {operator}, with its place and block."
        ),
        Match.MOVED: _(
            "{ref} is the registered {known} of {operator}, {km} km away, which has moved or changed hands."
        ),
    }
    yield sentences[line.identity.match].format(**facts)


def about_standing(line: Line) -> Iterator[str]:
    if not (line.uncleared and line.known):
        return
    if line.unmet:
        sentence = _("{ref} does not meet the conditions of {reference}, and is not sent again. {breaches}")
    elif line.known.standing == Standing.REFUSED:
        sentence = _("{ref} was refused in {reference}, and is not sent again. It is not coordinated.")
    else:
        sentence = _(
            "{ref} has an open question in {reference}, and is not sent again. It is not coordinated."
        )
    yield sentence.format(
        ref=line.ref, reference=line.known.reference, breaches=" ".join(map(str, line.unmet))
    )
