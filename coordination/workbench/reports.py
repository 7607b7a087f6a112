"""A stored assessment as its page and its report show it."""

from dataclasses import replace

from django.utils import timezone

from coordination.assessments.basis import context_of, departures
from coordination.assessments.models import StoredAssessment
from coordination.formats.calculation.layout import Calculation
from coordination.formats.calculation.pdf import write_report
from coordination.radio.terrain import TerrainError


def calculation_of(stored: StoredAssessment) -> Calculation:
    calculation = Calculation(stored.cell, stored.assessment, context_of(stored.assessment.basis))
    try:
        calculation.traces  # noqa: B018 - a tile's damage shows only when its heights are read
    except TerrainError:
        return replace(calculation, context=replace(calculation.context, terrain=None))
    return calculation


def calculation_report(stored: StoredAssessment, reference: str = "") -> bytes:
    """A PDF that holds nothing private but the cell and its result, so it can go to the neighbour."""
    calculation = calculation_of(stored)
    return write_report(
        calculation,
        checked_by=stored.party.administration,
        checked_at=timezone.localtime(stored.created_at),
        reference=reference,
        notes=list(departures(stored.assessment.basis, calculation.context)),
    )
