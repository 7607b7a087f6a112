"""Whether registered cells meet the limits of their conditions. A last date passes, so it is never stored."""

from datetime import date
from typing import Any

from django.db.models import QuerySet

from coordination.arrangement.conditions import Limits, breaches
from coordination.assessments.models import StoredAssessment
from coordination.register.models import RegisteredCell, Standing


def breaches_of(limits: dict[str, Any], stored: StoredAssessment, today: date) -> list[str]:
    found = breaches(Limits.from_json(limits), stored.cell, stored.assessment, today) if limits else []
    return list(map(str, found))


def unmet(cell: RegisteredCell, today: date) -> list[str]:
    """One sentence for each limit that the cell does not meet."""
    return breaches_of(cell.limits, cell.assessment, today) if _has_limits(cell) else []


def conditions_met(cell: RegisteredCell, today: date) -> bool | None:
    """None where there is no limit to check."""
    return not unmet(cell, today) if _has_limits(cell) else None


def unmet_among(cells: QuerySet[RegisteredCell], today: date) -> dict[int, list[str]]:
    """By the key of each cell that does not meet its conditions."""
    limited = cells.filter(standing=Standing.AGREED_WITH_CONDITIONS).exclude(limits={})
    found = {cell.pk: unmet(cell, today) for cell in limited.select_related("assessment").iterator()}
    return {pk: sentences for pk, sentences in found.items() if sentences}


def _has_limits(cell: RegisteredCell) -> bool:
    return cell.standing == Standing.AGREED_WITH_CONDITIONS and bool(cell.limits)
