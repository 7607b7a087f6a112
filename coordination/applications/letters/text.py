"""A letter as the text of a message. Cells with the same outcome share an entry."""

from collections import defaultdict
from collections.abc import Iterator

from django.utils.translation import gettext as _

from coordination.applications.letters.content import Content, Section
from coordination.applications.outcomes import Outcome
from coordination.cases.phrases import day
from coordination.formats.text import one_line
from coordination.mail.templating import Text


def write(letter: Content) -> Text:
    subject, opening = letter.opening()
    paragraphs = [opening, letter.note, *_body(letter), letter.close()]
    return Text(one_line(subject), "\n\n".join(filter(None, map(str.strip, paragraphs))) + "\n")


def _body(letter: Content) -> Iterator[str]:
    for name, errors in letter.errors:
        yield "\n".join([_underlined(name), *(f"- {error}" for error in errors)])
    if altered := letter.altered:
        lines = (f"{each.ref}: {'; '.join(each.alterations)}" for each in altered)
        yield "\n".join([_underlined(_("Values that differ from yours")), *lines])
    for section in letter.sections:
        yield from _section(section)
    if (proposals := letter.proposals).outcomes:
        yield f"{_underlined(proposals.title)}\n{proposals.lead}"
        yield from (f"{each.ref}: {each.proposal}" for each in proposals.outcomes)
    if letter.left_aside:
        yield "\n".join([_underlined(_("Rows that were not checked")), ", ".join(letter.left_aside)])


def _section(section: Section) -> Iterator[str]:
    yield f"{_underlined(f'{section.title} ({len(section.outcomes)})')}\n{section.lead}"
    alike = defaultdict(list)
    for outcome in section.outcomes:
        alike[_details(outcome)].append(outcome.ref)
    for details, refs in alike.items():
        yield "\n    ".join([", ".join(refs), *details])


def _details(outcome: Outcome) -> tuple[str, ...]:
    lines = (
        f"{outcome.label}, {day(outcome.on)}" if outcome.on else outcome.label,
        outcome.ground,
        outcome.conditions and _("Conditions: {text}").format(text=outcome.conditions),
        outcome.corrects,
    )
    return tuple(filter(None, lines))


def _underlined(title: str) -> str:
    return f"{title}\n{'-' * len(title)}"
