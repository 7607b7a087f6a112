"""The letters that admins may reword, each for their own Party.

The standard wording is a template. An admin's is plain text with `$name` placeholders, and never reaches the
template engine. Filling a template with `$name` for each name gives that same form, so one path writes both.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from string import Template
from typing import TYPE_CHECKING, TypeAlias

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone, translation
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from coordination.formats.text import lines, one_line, printable
from coordination.mail.models import OwnWording
from coordination.mail.templating import Text, fill
from coordination.parties import audit
from coordination.parties.models import Party, User
from coordination.words import say

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

Label: TypeAlias = "StrOrPromise"


@dataclass(frozen=True, kw_only=True)
class Wording:
    key: str  # admins' own wordings are stored under it, so a released key never changes
    title: Label
    template: str
    placeholders: Mapping[str, Label] = field(hash=False)  # what each $name stands for
    language: str = "en"  # of the letter, whichever is active when it is written


def standard(wording: Wording) -> Text:
    with translation.override(wording.language):
        return fill(wording.template, **{name: f"${name}" for name in wording.placeholders})


def in_use(party: Party, wording: Wording) -> Text:
    own = OwnWording.objects.filter(party=party, key=wording.key).first()
    return Text(own.subject, own.body) if own else standard(wording)


def render(party: Party, wording: Wording, /, **values: object) -> Text:
    """A value is a text, a number, a date, a statement, or a list of these with one on each line."""
    text = in_use(party, wording)
    if _faults(wording, text):  # edited before an upgrade took a placeholder away
        text = standard(wording)
    with translation.override(wording.language):
        worded = {name: _worded(value) for name, value in values.items()}
    subject, body = (Template(part).substitute(worded) for part in text)
    return Text(one_line(subject), re.sub(r"\n{3,}", "\n\n", body))  # an empty value leaves no gap


def _worded(value: object) -> str:
    match value:
        case list() | tuple():
            return "\n".join(map(_worded, value))
        case datetime():
            return date_format(timezone.localdate(value))
        case date():
            return date_format(value)
    return str(value)


@transaction.atomic
def edit(wording: Wording, *, subject: str, body: str, by: User, now: datetime) -> None:
    own = Text(one_line(subject), "\n".join(lines(printable(body))))
    if faults := _faults(wording, own) or _lost_reference(wording, own):
        raise ValidationError(faults)
    OwnWording.objects.update_or_create(party=by.party, key=wording.key, defaults=own._asdict())
    audit.record(by, say("wording.changed", title=wording.title), now)


@transaction.atomic
def reset(wording: Wording, *, by: User, now: datetime) -> None:
    deleted, _kinds = OwnWording.objects.filter(party=by.party, key=wording.key).delete()
    if deleted:
        audit.record(by, say("wording.restored", title=wording.title), now)


def _faults(wording: Wording, text: Text) -> dict[str, str]:
    faults = {}
    for name, part in text._asdict().items():
        template = Template(part)
        if unknown := [f"${each}" for each in template.get_identifiers() if each not in wording.placeholders]:
            faults[name] = _("This letter has no placeholder {names}.").format(names=", ".join(unknown))
        elif not template.is_valid():
            faults[name] = _("A $ must begin a placeholder. Write $$ for the sign itself.")
    return faults


def _lost_reference(wording: Wording, own: Text) -> dict[str, str]:
    had, has = ("reference" in Template(each.subject).get_identifiers() for each in (standard(wording), own))
    if had and not has:
        return {"subject": _("Keep $reference in the subject: answers are filed by it.")}
    return {}
