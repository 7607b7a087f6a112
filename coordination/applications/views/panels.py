"""Applications on the pages of an operator, a draft and a request."""

from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.utils import timezone

from coordination.applications import steps
from coordination.applications.models import Application
from coordination.drafts.models import Draft
from coordination.operators.models import Operator
from coordination.parties.access import SignedIn
from coordination.parties.visibility import readable
from coordination.requests.models import Request

SHOWN = 20


def _rows(request: SignedIn, found: QuerySet[Application]) -> list[tuple[Application, steps.Step]]:
    latest = readable(request.user, found).select_related("operator").distinct().order_by("-pk")
    return steps.attached(list(latest[:SHOWN]), timezone.now())


def of_operator(request: SignedIn, operator: Operator) -> str:
    if operator.party != request.user.party:
        return ""
    context = {"rows": _rows(request, operator.applications.all()), "operator": operator}
    return render_to_string("applications/operator_panel.html", context, request)


def of_draft(request: SignedIn, draft: Draft) -> str:
    context = {"rows": _rows(request, Application.objects.filter(parts__draft=draft)), "draft": draft}
    return render_to_string("applications/panel.html", context, request)


def of_request(request: SignedIn, case: Request) -> str:
    found = Application.objects.filter(parts__draft__in=case.rounds.values("draft"))
    return render_to_string("applications/panel.html", {"rows": _rows(request, found)}, request)
