"""Taking cells out of service, in the register alone."""

from collections.abc import Sequence
from datetime import date, datetime, time

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.batches import batches
from coordination.formats.text import printable
from coordination.parties.models import User
from coordination.register.models import UNDER_WAY, RegisteredCell, Standing
from coordination.register.standing import Change, record


def locked(cells: Sequence[RegisteredCell]) -> list[RegisteredCell]:
    """Within a transaction: the same cells, locked and read afresh."""
    rows = RegisteredCell.objects.select_for_update().prefetch_related("assessment", "agreed").order_by("pk")
    return [each for batch in batches(cells) for each in rows.filter(pk__in=[cell.pk for cell in batch])]


def take_out_of_service(
    cells: Sequence[RegisteredCell], *, on: date, reason: str, by: User | None, now: datetime
) -> None:
    """For `locked` cells of one register. It ends any agreement: a cell that comes back is checked anew."""
    for cell in cells:
        if cell.standing == Standing.OUT_OF_SERVICE:
            raise ValidationError(_("%(ref)s is already out of service.") % {"ref": cell.ref})
        if cell.standing in UNDER_WAY:
            message = _(
                "The request %(reference)s for %(ref)s is still open. It must be settled or withdrawn first."
            )
            raise ValidationError(message % {"reference": cell.reference, "ref": cell.ref})
    today = timezone.localdate(now)
    if on > today:
        raise ValidationError({"on": _("Give today or an earlier day.")})
    at, note = now if on == today else start_of(on), printable(reason).strip()
    changes = [
        Change(assessment=cell.assessment, standing=Standing.OUT_OF_SERVICE, at=at, note=note, by=by)
        for cell in cells
    ]
    record(cells[0].party, changes, now)


def start_of(day: date) -> datetime:
    return timezone.make_aware(datetime.combine(day, time.min))
