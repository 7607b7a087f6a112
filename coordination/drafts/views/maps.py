"""A draft's cells on its map."""

from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.gzip import gzip_page

from coordination.drafts.fates import lines_of
from coordination.drafts.listing import Selection
from coordination.drafts.models import Fate
from coordination.drafts.views.common import own_draft
from coordination.maps.cells import TableRow, grouped, rows_of
from coordination.maps.features import Symbol
from coordination.maps.responses import compact_json
from coordination.pages.responses import PAGE_SIZE
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role

_UNCLEARED = "uncleared"
SYMBOLS: dict[str, Symbol] = {
    Fate.UNCHANGED: Symbol(Fate.UNCHANGED.label, "square", "muted"),
    Fate.LEFT_OUT: Symbol(Fate.LEFT_OUT.label, "ring", "ink"),
    Fate.FREED: Symbol(Fate.FREED.label, "circle", "good"),
    Fate.CARRIED: Symbol(Fate.CARRIED.label, "triangle", "warn"),
    _UNCLEARED: Symbol(_("Not sent again, and not cleared"), "frame", "bad"),
    Fate.BLOCKED: Symbol(Fate.BLOCKED.label, "cross", "bad"),
}


@allow(Role.VIEWER)
@gzip_page
def cells(request: SignedIn, pk: int) -> HttpResponse:
    """Those that the page's filters choose, on all its pages."""
    draft = own_draft(request, pk)
    table = [
        TableRow(
            line.pk,
            line.ref,
            _UNCLEARED if line.uncleared else line.fate,
            line.assessment_id,
            line.assessment_id,
        )
        for line in Selection(request.GET, draft).apply(lines_of(draft, timezone.now()))
    ]
    return compact_json({"groups": grouped(rows_of(table, PAGE_SIZE), SYMBOLS)})
