"""Taking a cell out of service, in the register alone."""

from datetime import date, datetime, time

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.formats.text import printable
from coordination.parties.models import User
from coordination.register.models import UNDER_WAY, RegisteredCell, Standing
from coordination.register.standing import Change, record


@transaction.atomic
def take_out_of_service(
    cell: RegisteredCell, *, on: date, reason: str, by: User | None, now: datetime
) -> None:
    """Ends any agreement: should the cell come back, it is checked as a new one."""
    cell.refresh_from_db(from_queryset=RegisteredCell.objects.select_for_update())
    if cell.standing == Standing.OUT_OF_SERVICE:
        raise ValidationError(_("This cell is already out of service."))
    if cell.standing in UNDER_WAY:
        message = _(
            "The request %(reference)s for this cell is still open. It must be settled or withdrawn first."
        )
        raise ValidationError(message % {"reference": cell.reference})
    today = timezone.localdate(now)
    if on > today:
        raise ValidationError({"on": _("Give today or an earlier day.")})
    change = Change(
        assessment=cell.assessment,
        standing=Standing.OUT_OF_SERVICE,
        at=now if on == today else start_of(on),
        note=printable(reason).strip(),
        by=by,
    )
    record(cell.party, [change], now)


def start_of(day: date) -> datetime:
    return timezone.make_aware(datetime.combine(day, time.min))
