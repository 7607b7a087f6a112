"""A request's cells on its map."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.gzip import gzip_page

from coordination.arrangement.assessment import Coordination, PciUse
from coordination.assessments.models import StoredAssessment
from coordination.batches import batches
from coordination.cases.views.case import get_case
from coordination.maps.cells import TableRow, grouped, row_of, rows_of
from coordination.maps.features import Symbol
from coordination.maps.responses import compact_json
from coordination.pages.responses import PAGE_SIZE
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Party, Role, User
from coordination.parties.visibility import readable
from coordination.register.models import RegisteredCell
from coordination.requests import conditions
from coordination.requests.models import Request, RequestedCell, Status
from coordination.requests.review.reviews import Row
from coordination.requests.views.requests import CELLS_A_PAGE
from coordination.workbench import register_map

SYMBOLS: dict[str, Symbol] = {
    **{status: register_map.SYMBOLS[status] for status in Status if status != Status.REFUSED},
    Coordination.NOT_REQUIRED: Symbol(_("Waiting, within the levels"), "circle", "info"),
    Coordination.NO_ALLOWANCE: Symbol(_("Waiting, no level applies"), "ring", "warn"),
    Coordination.REQUIRED: Symbol(_("Waiting, over a level"), "hourglass", "warn"),
    PciUse.VIOLATION: Symbol(_("Waiting, with a PCI violation"), "bar", "bad"),
    **{name: register_map.SYMBOLS[name] for name in (Status.REFUSED, register_map.UNMET)},
}
_AFFECTED = Symbol(_("Our cell that is affected"), "square", "muted")


@allow(Role.VIEWER)
@gzip_page
def cells(request: SignedIn, reference: str) -> HttpResponse:
    case = get_case(request, reference, Request)
    found = list(case.cells().select_related("submitted", "review"))
    return compact_json({"groups": _requested(case, found, request.user.party, CELLS_A_PAGE)})


def to_decide_on(case: Request, rows: Sequence[Row], user: User) -> dict[str, Any]:
    """The requested cells over those of ours that they affect."""
    requested = _requested(case, [row.cell for row in rows], user.party, PAGE_SIZE)
    keys = {own.key for row in rows if row.review.effects for own in row.review.effects.affected}
    ours = (
        ("affected", row_of(replace(own.assessment.cell, ref=own.ref), f"own-{own.pk}", own.assessment_id))
        for batch in batches(sorted(keys))
        for own in readable(user, RegisteredCell).filter(pk__in=batch).select_related("assessment")
    )
    return {"groups": [*grouped(ours, {"affected": _AFFECTED}), *requested]}


def _requested(
    case: Request, found: list[RequestedCell], party: Party, per_page: int
) -> list[dict[str, Any]]:
    """With their parameters as requested, and only the Party's own checks."""
    unmet = conditions.unmet(found, party, timezone.localdate())
    table = []
    for cell in found:
        own = cell.assessment_of(party)
        symbol = register_map.UNMET if unmet.get(cell.pk) else _symbol(cell, own, party == case.recipient)
        table.append(TableRow(cell.pk, cell.ref, symbol, cell.submitted_id, own.pk if own else None))
    return grouped(rows_of(table, per_page), SYMBOLS)


def _symbol(cell: RequestedCell, own: StoredAssessment | None, ours_to_answer: bool) -> str:
    """A cell that waits for our answer shows what our check found."""
    if not (ours_to_answer and own and cell.status == Status.WAITING):
        return cell.status
    return own.pci if own.pci == PciUse.VIOLATION else own.coordination
