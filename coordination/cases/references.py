"""References, numbered by Party and year: LVA-2027-0001 for a request, LVA-2027-C001 for a complaint."""

import re
from collections.abc import Iterable
from datetime import datetime
from itertools import product

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.cases.models import Case, SkippedNumbers
from coordination.parties.locks import lock_parties
from coordination.parties.models import Party
from coordination.requests.models import Request

SKIPPED = 100

_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-"))  # as word processors set them
_OURS = re.compile(r"(?<![A-Z0-9])[A-Z]{3}-\d{4}-(?:C\d{3,6}|\d{4,6})(?!\d)", re.ASCII)
_SHORTEST = 5  # a shorter reference of theirs would be found in any text


def take_turn(sender: Party) -> None:
    """Until the transaction ends, nobody else opens a case from this Party."""
    lock_parties()


def issue(kind: Case.Kind, sender: Party, now: datetime, *, theirs: str = "") -> str:
    """The next reference, or the sender's own where it has our form and is free. Needs a transaction."""
    take_turn(sender)
    mark, digits = ("C", 3) if kind == Case.Kind.COMPLAINT else ("", 4)
    fits = re.fullmatch(rf"{sender.code}-\d{{4}}-{mark}\d{{{digits}}}", theirs, re.ASCII)
    if fits and not Case.objects.filter(reference=theirs).exists():
        return theirs
    prefix = _prefix(kind, sender, timezone.localdate(now).year)
    return f"{prefix}{_last_number(prefix) + 1:0{digits}}"


def skip(backed_up_at: datetime, now: datetime, overwritten: Iterable[str]) -> None:
    """After a restore, passes over the numbers that may have been issued since the backup."""
    first, last = sorted(timezone.localdate(each).year for each in (backed_up_at, now))
    known = list(overwritten)
    for kind, sender, year in product(Case.Kind, Party.objects.all(), range(first, last + 1)):
        prefix = _prefix(kind, sender, year)
        up_to = max(_last_number(prefix) + SKIPPED, _highest(prefix, known))
        SkippedNumbers.objects.update_or_create(prefix=prefix, defaults={"up_to": up_to})


def _prefix(kind: Case.Kind, sender: Party, year: int) -> str:
    return f"{sender.code}-{year}-{'C' if kind == Case.Kind.COMPLAINT else ''}"


def _last_number(prefix: str) -> int:
    taken = Case.objects.filter(reference__startswith=prefix).values_list("reference", flat=True)
    skipped = SkippedNumbers.objects.filter(prefix=prefix).values_list("up_to", flat=True)
    return max([_highest(prefix, taken), *skipped])


def _highest(prefix: str, references: Iterable[str]) -> int:
    endings = (reference.removeprefix(prefix) for reference in references)
    return max((int(ending) for ending in endings if ending.isdecimal()), default=0)


def cited_in(text: str) -> list[Case]:
    """The cases that a text names by either Party's reference."""
    text = _plain(text)
    theirs = Case.objects.exclude(their_reference="").values_list("reference", "their_reference")
    found = set(_OURS.findall(text)[:500]) | {ours for ours, other in theirs if _names(text, _plain(other))}
    return list(Case.objects.filter(reference__in=found).order_by("pk"))


def find(reference: str) -> Case | None:
    """The case with this reference, ours or else the other Party's."""
    reference = reference.replace("\0", "").strip()
    ours = Case.objects.filter(reference=_plain(reference))
    theirs = Case.objects.exclude(their_reference="").filter(their_reference__iexact=reference)
    return ours.first() or theirs.last()


def _plain(text: str) -> str:
    return " ".join(text.translate(_DASHES).upper().split())


def _names(text: str, reference: str) -> bool:
    if len(reference) < _SHORTEST or reference not in text:
        return False
    return re.search(rf"(?<!\w){re.escape(reference)}(?!\w)", text) is not None


def get_request(reference: str) -> Request:
    case = find(reference)
    if case and (request := Request.objects.filter(pk=case.pk).first()):
        return request
    raise ValidationError(
        _("No request has the reference {reference}.").format(reference=reference), code="missing"
    )
