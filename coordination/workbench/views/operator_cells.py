"""The reader's own cells, as panels on the pages of an operator and of an operators' arrangement."""

from collections import Counter

from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.utils import timezone
from django.views.decorators.http import require_POST

from coordination.arrangement.verdicts import name_key
from coordination.drafts import after_lapse
from coordination.operators.in_force import obstacles
from coordination.operators.models import Operator, OperatorArrangement
from coordination.pages.forms import refusal_as_message
from coordination.pages.responses import paged
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable, readable_or_404
from coordination.register.lapses import exposure
from coordination.register.models import RegisteredCell, Standing


def registered(request: SignedIn, operator: Operator) -> str:
    known = readable(request.user, RegisteredCell).filter(country=operator.party_id)
    names = set(map(name_key, operator.names))
    counts: Counter[str] = Counter()
    for name, standing, count in known.values_list("operator", "standing").annotate(Count("pk")):
        counts[standing] += count if name_key(name) in names else 0
    standings = [(standing, counts[standing]) for standing in Standing if counts[standing]]
    return render_to_string("workbench/operator_cells.html", {"operator": operator, "standings": standings})


def relying(request: SignedIn, arrangement: OperatorArrangement) -> str:
    party = request.user.party
    context = {
        "arrangement": arrangement,
        "in_force": not obstacles(arrangement, timezone.localdate()),
        "relying": exposure.relying_on(arrangement, party).count(),
        "page": paged(request, exposure.exposed_by(arrangement, party).select_related("assessment")),
    }
    return render_to_string("workbench/relying_cells.html", context, request)


@allow(Role.OFFICER)
@require_POST
def draft_exposed(request: SignedIn, pk: int) -> HttpResponse:
    arrangement = readable_or_404(request.user, OperatorArrangement, pk=pk)
    with refusal_as_message(request):
        return redirect(
            after_lapse.draft_exposed(arrangement, request.user.party, by=request.user, now=timezone.now())
        )
    return redirect(arrangement)
