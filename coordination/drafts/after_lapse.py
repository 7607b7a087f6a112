"""A draft of the cells that the lapse of an operators' arrangement has exposed."""

from datetime import datetime

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from coordination.drafts.models import Draft
from coordination.drafts.uploads import create_soon
from coordination.formats.exchange import Entry
from coordination.operators.models import OperatorArrangement
from coordination.parties.models import Party, User
from coordination.register.lapses.exposure import exposed_by


def draft_exposed(arrangement: OperatorArrangement, party: Party, *, by: User | None, now: datetime) -> Draft:
    """A draft of those cells. Asking again gives the same draft for as long as it holds them."""
    cells = [row.assessment.cell for row in exposed_by(arrangement, party).select_related("assessment")]
    if not cells:
        raise ValidationError(_("None of your cells needs coordination because of this arrangement."))
    name = _("After the lapse of %s") % arrangement
    for draft in Draft.objects.filter(party=party, name=name, submitted_at=None):
        held = set(draft.cells.values_list("ref", flat=True))
        if draft.chunks.exists() or held >= {cell.ref for cell in cells}:
            return draft
    return create_soon(party, [Entry(ref=cell.ref, cell=cell) for cell in cells], name=name, by=by, now=now)
