"""A cell's page and its report."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone

from coordination.assessments import basis
from coordination.assessments.models import StoredAssessment
from coordination.drafts.models import DraftCell
from coordination.drafts.services import open_draft_of
from coordination.formats.calculation.layout import Calculation
from coordination.formats.calculation.plots import field_plot, profile_plot
from coordination.formats.pdf.pattern_plot import polar_plots
from coordination.pages.responses import download
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable_or_404
from coordination.workbench import cell_map
from coordination.workbench.forms import TrialForm
from coordination.workbench.reports import calculation_report
from coordination.workbench.views.way_back import way_back

_CHART_WIDTH = 420
_DIGEST_DIGITS = 12


@allow(Role.VIEWER)
def page(request: SignedIn, pk: int) -> HttpResponse:
    stored = own_assessment(request, pk)
    return render(request, "workbench/cell.html", stored_values(request, stored, TrialForm(stored, {})))


@allow(Role.VIEWER)
def report(request: SignedIn, pk: int) -> HttpResponse:
    stored = own_assessment(request, pk)
    return download(calculation_report(stored), f"{stored.cell.ref}-calculation.pdf", "application/pdf")


def own_assessment(request: SignedIn, pk: int) -> StoredAssessment:
    return readable_or_404(request.user, StoredAssessment.objects.select_related("party"), pk=pk)


def stored_values(request: SignedIn, stored: StoredAssessment, form: TrialForm) -> dict[str, Any]:
    calculation = basis.calculation_of(stored)
    draft_cell = DraftCell.objects.filter(assessment=stored).first()
    return shared_values(request, stored, calculation, form) | {
        "warnings": [*stored.assessment.warnings, *(draft_cell.warnings if draft_cell else ())],
        "draft_cell": draft_cell,
        "departures": list(basis.departures(stored.assessment.basis, calculation.context)),
        "lines_of": stored,
        "contours": contour_links("maps:contours", stored),
    }


def contour_links(route: str, stored: StoredAssessment, query: str = "") -> dict[str, str]:
    return {form: reverse(route, args=[stored.pk, form]) + query for form in ("json", "geojson")}


def shared_values(
    request: SignedIn, stored: StoredAssessment, calculation: Calculation, form: TrialForm
) -> dict[str, Any]:
    """What the page shows of a stored result and of a trial alike."""
    cell, result, draft = calculation.cell, calculation.assessment, open_draft_of(stored)
    return {
        "stored": stored,
        "calculation": calculation,
        "cell": cell,
        "result": result,
        "features": cell_map.features(calculation),
        "charted": [
            (line, field_plot(line, _CHART_WIDTH), profile_plot(line, _CHART_WIDTH))
            for line in calculation.lines
        ],
        "plots": cell.pattern and polar_plots(cell.pattern, 200),
        "basis": calculation.basis(_DIGEST_DIGITS),
        "changed_since": list(basis.changes_since(stored, timezone.localdate())),
        "exceeds": any((verdict.margin_db or 0) < 0 for verdict in (result.coordination, result.pci)),
        "form": form,
        "draft": draft,
        "back": way_back(request, draft),
    }
