"""The page of the registered cells at which an officer must look."""

from dataclasses import replace

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from coordination.drafts.uploads import create_soon
from coordination.drafts.views.common import acting
from coordination.formats.exchange import Entry
from coordination.pages.forms import refusal_as_message
from coordination.pages.responses import paged
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.register import attention
from coordination.register.comparison import differences
from coordination.register.models import CellInDoubt


@allow(Role.VIEWER)
def page(request: SignedIn) -> HttpResponse:
    party = request.user.party
    doubts = list(attention.doubts(party).select_related("cell__assessment", "cell__agreed__assessment"))
    context = {
        "page": paged(request, attention.uncovered(party), 100),
        "twice": [doubt for doubt in doubts if doubt.kind == CellInDoubt.Kind.TWO_REQUESTS],
        "changed": [
            (doubt, differences(agreed.assessment.cell, doubt.cell.assessment.cell))
            for doubt in doubts
            if doubt.kind == CellInDoubt.Kind.CONDITIONS and (agreed := doubt.cell.agreed)
        ],
        "doubts": doubts,
    }
    return render(request, "drafts/attention.html", context)


@allow(Role.OFFICER)
@require_POST
def make_draft(request: SignedIn) -> HttpResponse:
    party = request.user.party
    cells = attention.uncovered(party).select_related("assessment")
    entries = [Entry(ref=cell.ref, cell=replace(cell.assessment.cell, ref=cell.ref)) for cell in cells]
    if entries:
        with refusal_as_message(request):
            return redirect(
                create_soon(party, entries, name=_("Cells that need coordination"), **acting(request))
            )
    return redirect("drafts:review")


@allow(Role.OFFICER)
@require_POST
def settle(request: SignedIn) -> HttpResponse:
    unmet = [int(key) for key in request.POST.getlist("unmet") if key.isdecimal() and len(key) < 19]
    if attention.settle(request.user.party, unmet, **acting(request)):
        messages.success(request, _("The list is settled."))
    return redirect("drafts:review")
