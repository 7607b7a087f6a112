"""Completing the neighbour's cells: one in full, or many at once."""

from django.contrib import messages
from django.db.models import F
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from coordination.pages.forms import errors_to, posted
from coordination.pages.responses import form_page, paged
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.register.inputs.cell_form import CellForm
from coordination.requests.incoming import completing
from coordination.requests.incoming.completing_forms import CompleteCellsForm, labelled
from coordination.requests.models import Status
from coordination.requests.views.incoming import get_request_to_us
from coordination.requests.views.requests import get_cell

CELLS_A_PAGE = 200


@allow(Role.OFFICER)
def complete_cell(request: SignedIn, reference: str, pk: int) -> HttpResponse:
    case = get_request_to_us(request, reference, sender__hosted=False)
    cell = get_cell(case, pk)
    suggested = completing.suggestions(cell)
    form = CellForm(
        *posted(request),
        party=case.recipient,
        country=case.sender_id,
        cell=cell.review.cell if cell.review else None,
        fixed_ref=True,
        initial=completing.values_of(cell) | suggested,
    )
    if form.is_valid():
        with errors_to(form):
            completing.complete(case, {pk: form.cell}, by=request.user, now=timezone.now())
            return redirect("requests:cell", reference, pk)
    return form_page(
        request,
        case,
        "requests/cell_form.html",
        case=case,
        form=form,
        title=_("Complete {ref}").format(ref=cell.ref),
        lead=_("Add what the notice leaves out. This changes our own check, and not what they sent."),
        button=_("Check again") if cell.review else _("Check"),
        problem="" if cell.review else cell.problem,
        remarks=cell.remarks,
        suggested=labelled(suggested),
    )


@allow(Role.OFFICER)
def complete_cells(request: SignedIn, reference: str) -> HttpResponse:
    case = get_request_to_us(request, reference, sender__hosted=False)
    cells = case.cells().exclude(status=Status.WITHDRAWN).select_related("round__request", "review")
    # A completed cell has a newer check, so those still to do come first.
    page = paged(request, cells.order_by(F("review").asc(nulls_first=True), "pk"), CELLS_A_PAGE)
    form = CompleteCellsForm(case, list(page), *posted(request))
    if form.is_valid():
        with errors_to(form):
            completed, seen = form.cleaned_data["cells"], form.cleaned_data["seen"]
            completing.complete(case, completed, by=request.user, now=timezone.now(), seen=seen)
            text = ngettext(
                "{count} cell is completed and checked again.",
                "{count} cells are completed and checked again.",
                len(completed),
            )
            messages.success(request, text.format(count=len(completed)))
            return redirect(case)
    return form_page(
        request,
        case,
        "requests/complete_cells.html",
        form=form,
        page=page,
        case=case,
        title=_("Complete cells"),
        lead=_("Add what the notices leave out. This changes our own check, and not what they sent."),
        button=_("Check the ticked cells again"),
    )
