"""Advice, and changes that are tried or applied."""

from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.gzip import gzip_page

from coordination.arrangement.advice import advise
from coordination.arrangement.check import assess
from coordination.assessments.basis import calculation_of
from coordination.assessments.context import context_on
from coordination.assessments.models import StoredAssessment
from coordination.drafts.services import open_draft_of
from coordination.formats.calculation.layout import Calculation
from coordination.maps import field
from coordination.pages.forms import errors_to
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.workbench import trials
from coordination.workbench.forms import TrialForm
from coordination.workbench.views.cell import contour_links, own_assessment, shared_values, stored_values


@allow(Role.VIEWER)
def page(request: SignedIn, pk: int) -> HttpResponse:
    """The cell's page as it would be after the changes. Posting applies them to its draft."""
    stored = own_assessment(request, pk)
    form = TrialForm(stored, request.POST if request.method == "POST" else request.GET)
    if form.is_valid():
        with errors_to(form):
            if request.method == "POST":
                return _apply(request, stored, form)
            return render(request, "workbench/cell.html", _tried(request, stored, form))
    return render(request, "workbench/cell.html", stored_values(request, stored, form))


@allow(Role.VIEWER)
def advice(request: SignedIn, pk: int) -> HttpResponse:
    """Fetched by the cell's page, since a search over terrain takes seconds."""
    stored = own_assessment(request, pk)
    form = TrialForm(stored, request.GET)
    values = {"stored": stored, "form": form, "draft": open_draft_of(stored)}
    if form.is_valid():
        with errors_to(form):
            values |= _advised(stored, form)
    in_page = request.headers.get("X-Requested-With") == "fetch"
    return render(request, "workbench/advice.html" if in_page else "workbench/advice_page.html", values)


@allow(Role.VIEWER)
@gzip_page
def contours(request: SignedIn, pk: int, form: str) -> HttpResponse:
    """The field as stored, and after the changes."""
    stored = own_assessment(request, pk)
    asked = TrialForm(stored, request.GET)
    if asked.is_valid():
        with errors_to(asked):
            context = context_on(timezone.localdate())
            cell, _warnings = trials.changed(stored, asked.cleaned_data, context)
            tried = Calculation(cell, assess(cell, context), context)
            return field.response(form, tried, before=calculation_of(stored))
    return JsonResponse(asked.errors, status=400)


def _tried(request: SignedIn, stored: StoredAssessment, form: TrialForm) -> dict[str, Any]:
    context = context_on(timezone.localdate())
    cell, warnings = trials.changed(stored, form.cleaned_data, context)
    calculation = Calculation(cell, assess(cell, context), context)
    changes = trials.differences(stored.cell, cell)
    return shared_values(request, stored, calculation, form) | {
        "trial": True,
        "contours": contour_links("workbench:trial_contours", stored, f"?{urlencode(changes)}"),
        "changes": changes,
        "changes_in_words": trials.in_words(stored.cell, cell),
        "warnings": [*calculation.assessment.warnings, *map(str, warnings)],
    }


def _apply(request: SignedIn, stored: StoredAssessment, form: TrialForm) -> HttpResponse:
    now = timezone.now()
    cell, warnings = trials.changed(stored, form.cleaned_data, context_on(timezone.localdate(now)))
    applied = trials.apply(stored, cell, warnings, by=request.user, now=now)
    what = "; ".join(trials.in_words(stored.cell, cell)) or _("the same values, checked again")
    messages.success(request, _("Applied to the draft: %(changes)s.") % {"changes": what})
    return redirect(f"{applied.get_absolute_url()}?{urlencode({'back': request.GET.get('back', '')})}")


def _advised(stored: StoredAssessment, form: TrialForm) -> dict[str, Any]:
    context = context_on(timezone.localdate())
    cell, _warnings = trials.changed(stored, form.cleaned_data, context)
    options = [(option, trials.differences(stored.cell, option.cell)) for option in advise(cell, context)]
    return {
        "today": assess(cell, context),
        "to_free": [pair for pair in options if pair[0].goal == "coordination"],
        "to_any_pci": [pair for pair in options if pair[0].goal == "pci"],
    }
