"""What an operator has not been told yet. The register and the drafts are held against the latest letter."""

from datetime import datetime

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from coordination.applications import lists
from coordination.applications.cells import Applied
from coordination.applications.models import Application, LetterKind, Part, Told
from coordination.drafts.models import DraftCell
from coordination.register.models import COORDINATED, UNDER_WAY, Standing
from coordination.requests.models import RequestedCell

CLEARED = COORDINATED | {Standing.NOT_REQUIRED}
"""The standings on which an operator may put a station on the air."""

_COMPARED = ("standing", "reference", "note", "limits")


def letters_due(applications: QuerySet[Application]) -> dict[int, LetterKind]:
    """By the key of each application that has news, the letter that tells it."""
    changed = _changed(Told.objects.filter(application__in=applications))
    untold = Part.objects.filter(application__in=applications, draft__edition__gt=F("told_edition"))
    submitted = untold.filter(draft__submitted_at__isnull=False)
    rows = DraftCell.objects.filter(draft=OuterRef("draft"))
    proposing = untold.filter(Exists(rows.exclude(proposed=[])))
    asked = RequestedCell.objects.filter(round__draft=OuterRef("draft"), current=True)
    in_rising_order = (
        (LetterKind.ERRORS, lists.faulty().filter(application__in=applications, errors_told=False)),
        (LetterKind.FINDINGS, proposing),
        (LetterKind.DECISION, submitted),
        (LetterKind.FINDINGS, submitted.filter(Exists(asked.filter(status__in=UNDER_WAY)))),
        (LetterKind.DECISION, changed.exclude(cell__standing__in=UNDER_WAY)),
        (LetterKind.CORRECTION, changed.filter(standing__in=CLEARED)),
    )
    return {
        pk: kind
        for kind, found in in_rising_order
        for pk in found.values_list("application", flat=True).order_by().distinct()
    }


def letter_due(application: Application) -> LetterKind | None:
    return letters_due(Application.objects.filter(pk=application.pk)).get(application.pk)


def _changed(told: QuerySet[Told]) -> QuerySet[Told]:
    """Leaves out a cell that the operator has applied for anew: that draft has news of its own."""
    same = Q(digest=F("cell__assessment__digest"), **{name: F(f"cell__{name}") for name in _COMPARED})
    applied_anew = DraftCell.objects.filter(
        assessment=OuterRef("cell__assessment"),
        draft__submitted_at__gt=OuterRef("submitted_at"),
        draft__parts__application__operator=OuterRef("application__operator"),
    )
    return told.exclude(same).filter(~Exists(applied_anew))


def is_corrected(applied: Applied) -> bool:
    """Whether an all-clear that the operator was given for these very parameters no longer holds as given."""
    told, cell = applied.told, applied.registered
    if not (told and cell and told.standing in CLEARED):
        return False
    if told.digest != cell.assessment.digest:
        return applied.submitted_at == told.submitted_at
    return any(getattr(told, name) != getattr(cell, name) for name in _COMPARED)


def as_told(applied: Applied, application: Application, now: datetime) -> Told:
    cell = applied.registered
    assert cell
    assert applied.submitted_at
    return Told(
        cell=cell,
        application=application,
        submitted_at=applied.submitted_at,
        at=now,
        digest=cell.assessment.digest,
        **{name: getattr(cell, name) for name in _COMPARED},
    )
