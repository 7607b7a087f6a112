"""The wording of our letters. The apps above register theirs, and each Party may edit its own copy."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from string import Template

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from coordination.formats.text import lines, one_line, printable
from coordination.mail.models import OwnWording
from coordination.parties import audit
from coordination.parties.models import Party, User


@dataclass(frozen=True)
class Wording:
    key: str
    title: str
    subject: str
    body: str
    placeholders: Mapping[str, str]  # what each $name stands for


registered: dict[str, Wording] = {}


def register(wording: Wording) -> Wording:
    if faults := _faults(wording):
        raise ValueError(f"{wording.key}: {faults}")
    registered[wording.key] = wording
    return wording


def in_use(party: Party, wording: Wording) -> Wording:
    letter = OwnWording.objects.filter(party=party, key=wording.key).first()
    return replace(wording, subject=letter.subject, body=letter.body) if letter else wording


def render(party: Party, wording: Wording, /, **values: object) -> tuple[str, str]:
    """The subject and the body."""
    own = in_use(party, wording)
    if _faults(own):  # edited before an upgrade took a placeholder away
        own = wording
    return one_line(Template(own.subject).substitute(values)), Template(own.body).substitute(values)


@transaction.atomic
def edit(wording: Wording, *, subject: str, body: str, by: User, now: datetime) -> None:
    own = replace(wording, subject=one_line(subject), body="\n".join(lines(printable(body))))
    if faults := _faults(own) or _lost_reference(wording, own):
        raise ValidationError(faults)
    OwnWording.objects.update_or_create(
        party=by.party, key=wording.key, defaults={"subject": own.subject, "body": own.body}
    )
    audit.record(by, f"Changed the wording of the letter “{wording.title}”", now)


@transaction.atomic
def reset(wording: Wording, *, by: User, now: datetime) -> None:
    deleted, _kinds = OwnWording.objects.filter(party=by.party, key=wording.key).delete()
    if deleted:
        audit.record(by, f"Restored the standard wording of the letter “{wording.title}”", now)


def _faults(wording: Wording) -> dict[str, str]:
    faults = {}
    for name, template in (("subject", Template(wording.subject)), ("body", Template(wording.body))):
        if unknown := [f"${each}" for each in template.get_identifiers() if each not in wording.placeholders]:
            faults[name] = _("This letter has no placeholder %s.") % ", ".join(unknown)
        elif not template.is_valid():
            faults[name] = _("A $ must begin a placeholder. Write $$ for the sign itself.")
    return faults


def _lost_reference(standard: Wording, own: Wording) -> dict[str, str]:
    had, has = ("reference" in Template(each.subject).get_identifiers() for each in (standard, own))
    if had and not has:
        return {"subject": _("Keep $reference in the subject: answers are filed by it.")}
    return {}
