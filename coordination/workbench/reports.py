"""A stored assessment as a report."""

from django.utils import timezone

from coordination.assessments.basis import calculation_of, departures
from coordination.assessments.models import StoredAssessment
from coordination.formats.calculation.pdf import write_report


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
