"""What each application needs next, for its page, for the lists and for the first page."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from coordination.applications import letters_due, lists
from coordination.applications.models import Application, LetterKind, Part, ReceivedList, Told
from coordination.cases.phrases import day
from coordination.register.models import UNDER_WAY


@dataclass(frozen=True)
class Step:
    stage: str
    tone: str = ""
    detail: str = ""  # given where an officer has something to do
    letter: str = ""  # the address of the page on which the operator is told
    urgent: bool = False
    matter: str = ""  # the address of a draft whose own line of the first page this takes in


def of_each(applications: QuerySet[Application], now: datetime) -> dict[int, Step]:
    """By the key of each that is not closed. The most pressing step stands for the others."""
    found: dict[int, Step] = {}
    for pk, step in _steps(applications, now):
        found.setdefault(pk, step)
    return found


def attached(applications: list[Application], now: datetime) -> list[tuple[Application, Step]]:
    found = of_each(Application.objects.filter(pk__in=[each.pk for each in applications]), now)
    return [(each, found.get(each.pk, Step(_("Closed")))) for each in applications]


def _steps(applications: QuerySet[Application], now: datetime) -> Iterator[tuple[int, Step]]:
    yield from _letters_due(applications, now)
    yield from _letters_not_gone(applications)
    received = ReceivedList.objects.filter(application__in=applications, state=ReceivedList.State.PENDING)
    for pk, trouble in received.values_list("application", "trouble"):
        detail = _("Its list cannot be read yet: {cause}").format(cause=trouble) if trouble else ""
        yield pk, Step(_("Being read"), "warn", detail or _("Its list is being read."), urgent=bool(trouble))
    parts = Part.objects.filter(application__in=applications, draft__submitted_at=None)
    for part in parts.select_related("draft").order_by("pk"):
        detail = _("Its draft was last changed on {day}.").format(day=day(part.draft.changed_at))
        yield part.application_id, Step(_("In draft"), "info", detail, matter=part.draft.get_absolute_url())
    for pk in lists.faulty().filter(application__in=applications).values_list("application", flat=True):
        yield pk, Step(_("Waiting for the operator"), "info")
    waiting = Told.objects.filter(application__in=applications, cell__standing__in=UNDER_WAY)
    for pk in waiting.values_list("application", flat=True).distinct():
        yield pk, Step(_("With the neighbour"), "info")


def _letters_due(applications: QuerySet[Application], now: datetime) -> Iterator[tuple[int, Step]]:
    details = {
        LetterKind.ERRORS: _("Its list could not be taken. A letter that lists the errors is ready."),
        LetterKind.FINDINGS: _("The findings letter is ready."),
        LetterKind.DECISION: _("Cells are settled. The decision letter is ready."),
        LetterKind.CORRECTION: _("What it was told no longer holds. The correction is ready."),
    }
    due = letters_due.letters_due(applications, now)
    for pk, reference in applications.filter(pk__in=due).values_list("pk", "reference"):
        kind = due[pk]
        urgent = kind == LetterKind.CORRECTION
        address = reverse("applications:letter", args=[reference, kind.value])
        yield pk, Step(_("Letter due"), "bad" if urgent else "warn", details[kind], address, urgent)


def _letters_not_gone(applications: QuerySet[Application]) -> Iterator[tuple[int, Step]]:
    for each in applications.filter(paper__isnull=False):
        detail, urgent = _("Our letter on paper has not gone yet."), each.paper_kind == LetterKind.CORRECTION
        yield each.pk, Step(_("Letter not sent"), "warn", detail, each.get_absolute_url(), urgent)
    not_gone = Q(letter__bounced_at__isnull=False) | Q(letter__sent_at=None)
    rows = applications.filter(not_gone, letter__isnull=False)
    columns = ("pk", "reference", "letter__kind", "letter__bounced_at", "letter__cancelled_at")
    for pk, reference, kind, bounced_at, cancelled_at in rows.values_list(*columns):
        address = reverse("applications:application", args=[reference])
        if cancelled_at:  # so it must be written again
            address = reverse("applications:letter", args=[reference, kind])
        if bounced_at:
            yield pk, Step(_("Not delivered"), "bad", _("Our letter reached nobody."), address, urgent=True)
        else:
            yield pk, Step(_("Letter not sent"), "warn", _("Our letter has not left yet."), address)
