"""A request's cells on its map."""

from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.gzip import gzip_page

from coordination.arrangement.assessment import Coordination, PciUse
from coordination.assessments.models import StoredAssessment
from coordination.cases.views.case import get_case
from coordination.maps.cells import Listed, grouped, rows_of
from coordination.maps.features import Symbol
from coordination.maps.responses import compact_json
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.requests import conditions
from coordination.requests.models import Request, RequestedCell, Status
from coordination.workbench import register_map

CELLS_A_PAGE = 100

SYMBOLS: dict[str, Symbol] = {
    **{status: register_map.SYMBOLS[status] for status in Status if status != Status.REFUSED},
    Coordination.NOT_REQUIRED: Symbol(_("Waiting, within the levels"), "circle", "info"),
    Coordination.NO_ALLOWANCE: Symbol(_("Waiting, no level applies"), "ring", "warn"),
    Coordination.REQUIRED: Symbol(_("Waiting, over a level"), "hourglass", "warn"),
    PciUse.VIOLATION: Symbol(_("Waiting, with a PCI violation"), "bar", "bad"),
    **{name: register_map.SYMBOLS[name] for name in (Status.REFUSED, register_map.UNMET)},
}


@allow(Role.VIEWER)
@gzip_page
def cells(request: SignedIn, reference: str) -> HttpResponse:
    """As requested. Each Party gets only its own checks."""
    party, case = request.user.party, get_case(request, reference, Request)
    found = list(case.cells().select_related("submitted", "review"))
    unmet = conditions.unmet(found, party, timezone.localdate())
    table = []
    for cell in found:
        own = cell.assessment_of(party)
        symbol = register_map.UNMET if unmet.get(cell.pk) else _symbol(cell, own, party == case.recipient)
        table.append(Listed(cell.pk, cell.ref, symbol, cell.submitted_id, own.pk if own else None))
    return compact_json({"groups": grouped(rows_of(table, CELLS_A_PAGE), SYMBOLS)})


def _symbol(cell: RequestedCell, own: StoredAssessment | None, ours_to_answer: bool) -> str:
    """A cell that waits for our answer shows what our check found."""
    if not (ours_to_answer and own and cell.status == Status.WAITING):
        return cell.status
    return own.pci if own.pci == PciUse.VIOLATION else own.coordination
