"""A cell's page."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.register.assessments import StoredAssessment


@allow(Role.VIEWER)
def page(request: SignedIn, pk: int) -> HttpResponse:
    stored = get_object_or_404(StoredAssessment, pk=pk, party=request.user.party)
    return render(request, "workbench/cell.html", {"cell": stored.cell, "result": stored.assessment})
