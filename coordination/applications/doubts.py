"""Cells that the register counts as cleared, but of which no operator should be newly told so yet."""

from collections.abc import Collection
from contextlib import suppress
from datetime import datetime

from django.core.exceptions import ValidationError
from django.utils import timezone

from coordination.assessments.context import context_on
from coordination.batches import batches
from coordination.register.models import CLEARED, RegisteredCell, Standing
from coordination.register.rechecks import sweeping
from coordination.requests.clock import holds
from coordination.requests.models import Request


def among(cells: Collection[RegisteredCell], now: datetime) -> set[int]:
    """Their keys."""
    cleared = [cell for cell in cells if cell.standing in CLEARED]
    return _marked_despite_mail(cleared) | _not_checked_again(cleared, now) if cleared else set()


def _marked_despite_mail(cells: list[RegisteredCell]) -> set[int]:
    """A message that came in time, and that no officer has judged, may be a refusal."""
    marked = [cell for cell in cells if cell.standing == Standing.COORDINATED_BY_SILENCE]
    requests = Request.objects.filter(reference__in={cell.reference for cell in marked})
    doubted = {(case.sender_id, case.reference) for case in requests if holds.doubting_marks(case).exists()}
    return {cell.pk for cell in marked if (cell.party_id, cell.reference) in doubted}


def _not_checked_again(cells: list[RegisteredCell], now: datetime) -> set[int]:
    """On a new terrain, border or method."""
    found: set[int] = set()
    with suppress(ValidationError):  # a terrain that cannot be read has not taken the place of any
        due = sweeping.due(context_on(timezone.localdate(now)), {cell.party_id for cell in cells})
        for batch in batches([cell.pk for cell in cells]):
            found.update(due.filter(pk__in=batch).values_list("pk", flat=True))
    return found
