"""The page of the registered cells whose verdict changed with the method, the terrain or the border."""

from dataclasses import replace

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Max
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from coordination.assessments.context import context_on
from coordination.drafts.uploads import create_soon
from coordination.drafts.views.common import acting
from coordination.formats.exchange import Entry
from coordination.pages.forms import refusal_as_message
from coordination.pages.responses import paged
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable
from coordination.register.models import Standing
from coordination.register.rechecks import findings, sweeping


@allow(Role.VIEWER)
def page(request: SignedIn) -> HttpResponse:
    party = request.user.party
    rows = readable(request.user, findings.unseen(party))
    context = {
        "newest": rows.aggregate(pk=Max("pk"))["pk"],
        "page": paged(request, rows.select_related("cell", "before", "after"), 100),
        "any_uncovered": rows.filter(cell__standing=Standing.NEEDS_COORDINATION).exists(),
    }
    try:
        context["still_due"] = sweeping.still_due(party, context_on(timezone.localdate()))
    except ValidationError as fault:
        context["fault"] = " ".join(fault.messages)
    return render(request, "drafts/rechecks.html", context)


@allow(Role.OFFICER)
@require_POST
def make_draft(request: SignedIn) -> HttpResponse:
    party = request.user.party
    rows = findings.unseen(party).filter(cell__country=party.code, cell__standing=Standing.NEEDS_COORDINATION)
    cells = [row.cell for row in rows.select_related("cell__assessment")]
    if entries := [Entry(ref=cell.ref, cell=replace(cell.assessment.cell, ref=cell.ref)) for cell in cells]:
        with refusal_as_message(request):
            return redirect(create_soon(party, entries, name=_("Changed verdicts"), **acting(request)))
    return redirect("drafts:rechecks")


@allow(Role.OFFICER)
@require_POST
def mark_seen(request: SignedIn, up_to: int) -> HttpResponse:
    if findings.mark_seen(request.user.party, up_to=up_to, **acting(request)):
        messages.success(request, _("The list is marked as seen."))
    return redirect("drafts:rechecks")
