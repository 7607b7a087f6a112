"""References, numbered by Party, year and kind of case, as in LVA-2027-0001 and LVA-2027-C001."""

import re
from collections.abc import Iterable
from datetime import datetime
from itertools import product

from django.db import transaction
from django.utils import timezone

from coordination.cases import kinds
from coordination.cases.models import Case, ReservedReference, SkippedNumbers
from coordination.parties.locks import lock_parties
from coordination.parties.models import Party

SKIPPED = 100

_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-"))  # as word processors set them
_SHORTEST = 5  # a shorter reference of theirs would be found in any text


def issue(name: str, sender: Party, now: datetime, *, theirs: str = "") -> str:
    """The next reference, or the sender's own where it has our form and is free. Needs a transaction."""
    lock_parties()
    kind = kinds.named(name)
    mark, digits = kind.reference_mark, kind.reference_digits
    fits = re.fullmatch(rf"{sender.code}-\d{{4}}-{mark}\d{{{digits}}}", theirs, re.ASCII)
    if fits and not Case.objects.filter(reference=theirs).exists():
        return theirs
    return upcoming(name, sender, now, count=1)[0]


def upcoming(name: str, sender: Party, now: datetime, *, count: int, holder: str = "") -> list[str]:
    """The references that `reserve` would give just now: the holder's own, and then the next free ones."""
    kind = kinds.named(name)
    prefix = _prefix(kind, sender, timezone.localdate(now).year)
    own = ReservedReference.objects.filter(holder=holder, reference__startswith=prefix).order_by("pk")
    first = _last_number(prefix) + 1
    free = (f"{prefix}{number:0{kind.reference_digits}}" for number in range(first, first + count))
    return [*own.values_list("reference", flat=True), *free][:count]


@transaction.atomic
def reserve(name: str, sender: Party, now: datetime, *, count: int, holder: str) -> list[str]:
    """References that nobody else gets. The transaction that opens their cases must `release` them."""
    lock_parties()
    found = upcoming(name, sender, now, count=count, holder=holder)
    ReservedReference.objects.bulk_create(
        [ReservedReference(reference, holder) for reference in found], ignore_conflicts=True
    )
    return found


def release(holder: str) -> set[str]:
    """Gives the references that were still kept for the holder."""
    reserved = ReservedReference.objects.filter(holder=holder)
    if references := set(reserved.values_list("reference", flat=True)):
        reserved.delete()
    return references


def skip(backed_up_at: datetime, now: datetime, overwritten: Iterable[str]) -> None:
    """After a restore, passes over the numbers that may have been issued since the backup."""
    first, last = sorted(timezone.localdate(each).year for each in (backed_up_at, now))
    known = list(overwritten)
    for kind, sender, year in product(kinds.every(), Party.objects.all(), range(first, last + 1)):
        prefix = _prefix(kind, sender, year)
        up_to = max(_last_number(prefix) + SKIPPED, _highest(prefix, known))
        SkippedNumbers.objects.update_or_create(prefix=prefix, defaults={"up_to": up_to})
    ReservedReference.objects.all().delete()


def _prefix(kind: kinds.CaseKind, sender: Party, year: int) -> str:
    return f"{sender.code}-{year}-{kind.reference_mark}"


def _last_number(prefix: str) -> int:
    taken = Case.objects.filter(reference__startswith=prefix).values_list("reference", flat=True)
    skipped = SkippedNumbers.objects.filter(prefix=prefix).values_list("up_to", flat=True)
    reserved = ReservedReference.objects.filter(reference__startswith=prefix).values_list("pk", flat=True)
    return max([_highest(prefix, [*taken, *reserved]), *skipped])


def _highest(prefix: str, references: Iterable[str]) -> int:
    endings = (reference.removeprefix(prefix) for reference in references)
    return max((int(ending) for ending in endings if ending.isdecimal()), default=0)


def cited_in(text: str, party: Party) -> list[Case]:
    """The cases that a text names by either Party's reference, of those that this Party knows."""
    text = _plain(text)
    theirs = Case.objects.exclude(their_reference="").values_list("reference", "their_reference")
    found = set(_in_our_form(text)[:500]) | {ours for ours, other in theirs if _names(text, _plain(other))}
    return list(Case.of(party).filter(reference__in=found).order_by("pk"))


def find(reference: str) -> Case | None:
    """The case with this reference, ours or else the other Party's."""
    reference = reference.replace("\0", "").strip()
    ours = Case.objects.filter(reference=_plain(reference))
    theirs = Case.objects.exclude(their_reference="").filter(their_reference__iexact=reference)
    return ours.first() or theirs.last()


def _in_our_form(text: str) -> list[str]:
    endings = "|".join(rf"{kind.reference_mark}\d{{{kind.reference_digits},6}}" for kind in kinds.every())
    return re.findall(rf"(?<![A-Z0-9])[A-Z]{{3}}-\d{{4}}-(?:{endings})(?!\d)", text, re.ASCII)


def _plain(text: str) -> str:
    return " ".join(text.translate(_DASHES).upper().split())


def _names(text: str, reference: str) -> bool:
    if len(reference) < _SHORTEST or reference not in text:
        return False
    return re.search(rf"(?<!\w){re.escape(reference)}(?!\w)", text) is not None
