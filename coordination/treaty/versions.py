"""Which version of the Arrangement holds when."""

from datetime import date
from functools import cache

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.db.models.signals import post_migrate, post_save
from django.dispatch import receiver

from coordination.arrangement.treaty import Treaty, signed
from coordination.treaty.models import Proposal
from coordination.words import say


def treaty_on(day: date) -> Treaty:
    """The version in force on a day, or the last one if the Arrangement has been cancelled."""
    revised = _revisions()
    if revised:
        day = min(day, last_day() or day)
    return treaty_version(max((n for n, first in revised.items() if first <= day), default=signed().version))


def latest() -> Treaty:
    """The newest version that both Parties have agreed, which may not be in force yet."""
    return treaty_version(max(_revisions(), default=signed().version))


def _revisions() -> dict[int, date]:
    """The first day of each version that both Parties have agreed, by its number."""
    agreed = Proposal.objects.filter(version__isnull=False).order_by()
    return dict(agreed.values_list("version", "day"))  # type: ignore[arg-type]


@cache
def treaty_version(number: int) -> Treaty:
    # A version never changes once it has its number, so each process reads it once.
    return signed() if number == signed().version else Proposal.objects.get(version=number).treaty


@receiver(post_migrate)
@receiver(post_save, sender=Proposal)
def _forget_versions(**_signal: object) -> None:
    """A database that was emptied or rolled back hands out the same numbers again."""
    treaty_version.cache_clear()


def cancellation() -> Proposal | None:
    """The binding cancellation that ends the Arrangement soonest."""
    return _cancellations().first()


def last_day() -> date | None:
    """The Arrangement's last day in force, if it has been cancelled."""
    return _cancellations().values_list("day", flat=True).first()


def _cancellations() -> QuerySet[Proposal]:
    binding = Proposal.objects.filter(state=Proposal.State.BINDING).exclude(kind=Proposal.Kind.REVISION)
    return binding.order_by("day", "pk")


def require_in_force(day: date) -> None:
    """Raises ValidationError if no new request can be made on that day."""
    first, last = signed().in_force_from, last_day()
    if day < first:
        raise ValidationError(str(say("version.not_yet_in_force", day=first)))
    if last and day > last:
        raise ValidationError(str(say("version.cancelled", day=last)))
