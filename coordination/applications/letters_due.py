"""Which letter an operator is due, found by comparing the register and the drafts with its latest letter."""

from datetime import datetime

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils import timezone

from coordination.applications import doubts, lists
from coordination.applications.cells import Applied
from coordination.applications.models import Application, LetterKind, Part, Told
from coordination.drafts.models import DraftCell
from coordination.register import conditions
from coordination.register.models import CLEARED, UNDER_WAY
from coordination.requests.models import RequestedCell

_COMPARED = ("standing", "reference", "note", "limits")


def letters_due(applications: QuerySet[Application], now: datetime) -> dict[int, LetterKind]:
    """By the key of each application that has news, the letter that tells it."""
    told = Told.objects.filter(application__in=applications)
    changed = _changed(told)
    lost, gained = _turned(told, now)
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
        (LetterKind.DECISION, Part.objects.filter(application__in=gained)),
        (LetterKind.CORRECTION, changed.filter(standing__in=CLEARED, withheld=False)),
        (LetterKind.CORRECTION, Part.objects.filter(application__in=lost)),
    )
    return {
        pk: kind
        for kind, found in in_rising_order
        for pk in found.values_list("application", flat=True).order_by().distinct()
    }


def letter_due(application: Application, now: datetime) -> LetterKind | None:
    return letters_due(Application.objects.filter(pk=application.pk), now).get(application.pk)


def _changed(told: QuerySet[Told]) -> QuerySet[Told]:
    same = Q(digest=F("cell__assessment__digest"), **{name: F(f"cell__{name}") for name in _COMPARED})
    return _not_applied_anew(told.exclude(same))


def _turned(told: QuerySet[Told], now: datetime) -> tuple[set[int], set[int]]:
    """The applications with a cell that has lost its all-clear, and those with one that has gained it.

    Neither need show in the register: a last date passes, a field grows past its limit, or a doubt ends.
    """
    rows = list(
        _not_applied_anew(told.filter(Q(withheld=True) | ~Q(limits={}))).select_related("cell__assessment")
    )
    today = timezone.localdate(now)
    unmet = {row.pk for row in rows if conditions.unmet(row.cell, today)}
    withheld = [row for row in rows if row.withheld and row.pk not in unmet and row.cell.standing in CLEARED]
    doubted = doubts.among([row.cell for row in withheld], now)
    return (
        {row.application_id for row in rows if row.pk in unmet and not row.withheld},
        {row.application_id for row in withheld if row.pk not in doubted},
    )


def _not_applied_anew(told: QuerySet[Told]) -> QuerySet[Told]:
    """A cell for which the operator has applied anew has its news under that application."""
    applied_anew = DraftCell.objects.filter(
        assessment=OuterRef("cell__assessment"),
        draft__submitted_at__gt=OuterRef("submitted_at"),
        draft__parts__application__operator=OuterRef("application__operator"),
    )
    return told.filter(~Exists(applied_anew))


def is_corrected(applied: Applied) -> bool:
    """Whether an all-clear that the operator was given for these very parameters no longer holds as given."""
    told, cell = applied.told, applied.registered
    if not (told and cell and told.standing in CLEARED) or told.withheld:
        return False
    if told.digest != cell.assessment.digest:
        return applied.submitted_at == told.submitted_at
    return bool(applied.unmet) or any(getattr(told, name) != getattr(cell, name) for name in _COMPARED)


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
        withheld=bool(applied.unmet) or applied.in_doubt,
        **{name: getattr(cell, name) for name in _COMPARED},
    )
