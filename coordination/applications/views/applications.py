"""The list of applications, and one application."""

from collections import Counter
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from coordination.applications import cells, changes, letters_due, lists, map_features, outcomes, steps
from coordination.applications.forms import ApplicationFilter
from coordination.applications.letters.content import SECTIONS
from coordination.applications.models import Application, LetterKind, ReceivedList
from coordination.cases.views.case import case_context, get_case
from coordination.drafts.models import Fate
from coordination.pages.responses import paged
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable
from coordination.requests.models import Request

_CELLS_A_PAGE = 25


@allow(Role.VIEWER)
def listing(request: SignedIn) -> HttpResponse:
    found = ApplicationFilter(request.GET, readable(request.user, Application).select_related("operator"))
    page = paged(request, found.qs.order_by("-pk"))
    context = {"form": found.form, "page": page, "rows": steps.attached(list(page), timezone.now())}
    return render(request, "applications/list.html", context)


@allow(Role.VIEWER)
def page(request: SignedIn, reference: str) -> HttpResponse:
    case = get_case(request, reference, Application)
    drafts = list(case.drafts())
    received = list(case.lists.defer("data"))
    corrected = [each for each in received if each.state == ReceivedList.State.TAKEN and each.changes]
    context = {
        "step": steps.attached([case], timezone.now())[0][1],
        "paper_is_outdated": case.paper
        and letters_due.letter_due(case, timezone.now()) == LetterKind.CORRECTION,
        "drafts": drafts,
        "draft": next((each for each in drafts if not each.submitted_at), None),
        "checking": any(each.chunks.exists() for each in drafts),
        "requests": readable(request.user, Request)
        .filter(rounds__draft__in=drafts)
        .distinct()
        .order_by("pk"),
        "lists": received,
        "faulty": lists.faulty().filter(application=case),
        "corrected": corrected[-1] if corrected else None,
        "changes": changes.worded(corrected[-1].changes) if corrected else None,
        "unlisted": lists.not_in_latest(case),
    }
    return render(
        request,
        "applications/application.html",
        case_context(request, case) | context | _cells(request, case),
    )


def _cells(request: SignedIn, case: Application) -> dict[str, Any]:
    own = cells.of_application(case, timezone.now())
    found = outcomes.of(own.cells, case.sender)
    counts, chosen = Counter(each.group for each in found), request.GET.get("group")
    shown = [each for group in SECTIONS for each in found if each.group == group and chosen in (None, group)]
    return {
        "total": len(found),
        "groups": [
            (group, title, counts[group]) for group, (title, _lead) in SECTIONS.items() if counts[group]
        ],
        "page": paged(request, shown, _CELLS_A_PAGE),
        "features": map_features.features(shown, _CELLS_A_PAGE),
        "others": sorted(own.others.items()),
        "to_mend": any(not each.submitted_at and each.fate == Fate.BLOCKED for each in own.cells),
        "decided": any(each.submitted_at for each in own.cells),
    }
