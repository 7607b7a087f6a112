"""What an officer enters in the register directly. Neither sends any mail."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.arrangement.cell import Cell
from coordination.arrangement.check import assess_many
from coordination.formats.problems import BadInput, Problem
from coordination.formats.text import one_line, printable
from coordination.parties.models import Party, User
from coordination.register.assessments import digest_of, store
from coordination.register.batches import batches
from coordination.register.cells.models import COORDINATED, UNDER_WAY, RegisteredCell, Standing
from coordination.register.cells.standing import Change, record
from coordination.register.context import context_on


@dataclass(frozen=True, kw_only=True)
class Earlier:
    """A cell of either country that was coordinated outside this installation."""

    cell: Cell
    on: date
    reference: str
    standing: Standing = Standing.AGREED
    conditions: str = ""


def import_coordinated(party: Party, cells: Sequence[Earlier], *, by: User | None, now: datetime) -> int:
    """Enters all the cells or none. Gives how many were not in the register in just this form already."""
    context = context_on(timezone.localdate(now))
    wanted = list(_new_among(party, cells, now))
    assessments = list(assess_many([earlier.cell for earlier in wanted], context))
    with transaction.atomic():
        # The check took a while, in which a request may have left or a second click have come first.
        still = {(earlier.cell.country, earlier.cell.ref) for earlier in _new_among(party, wanted, now)}
        kept = [
            (e, a) for e, a in zip(wanted, assessments, strict=True) if (e.cell.country, e.cell.ref) in still
        ]
        stored = store(party, [(earlier.cell, assessment) for earlier, assessment in kept], now)
        changes = [
            Change(
                assessment=assessment,
                standing=earlier.standing,
                at=_start_of(earlier.on),
                reference=one_line(earlier.reference),
                note=printable(earlier.conditions).strip(),
                imported=True,
                by=by,
            )
            for (earlier, _result), assessment in zip(kept, stored, strict=True)
        ]
        record(party, changes, now)
    return len(changes)


def _new_among(party: Party, cells: Sequence[Earlier], now: datetime) -> Iterator[Earlier]:
    problems = []
    for batch in batches(cells):
        registered = RegisteredCell.objects.filter(party=party, ref__in=[e.cell.ref for e in batch])
        known = {(cell.country, cell.ref): cell for cell in registered.select_related("agreed__assessment")}
        for earlier in batch:
            cell = known.get((earlier.cell.country, earlier.cell.ref))
            if cell and _is_entered(earlier, cell):
                continue
            if objection := _objection(earlier, cell, timezone.localdate(now)):
                problems.append(Problem(objection, column="ref", value=earlier.cell.ref))
            yield earlier
    if problems:
        raise BadInput(problems)


def _is_entered(earlier: Earlier, cell: RegisteredCell) -> bool:
    if not (agreed := cell.agreed):
        return False
    held = (
        agreed.assessment.digest,
        agreed.reference,
        timezone.localdate(agreed.at),
        agreed.standing,
        agreed.note,
    )
    terms = (one_line(earlier.reference), earlier.on, earlier.standing, printable(earlier.conditions).strip())
    return held == (digest_of(earlier.cell), *terms)


def _objection(earlier: Earlier, cell: RegisteredCell | None, today: date) -> str:
    if earlier.standing not in COORDINATED:
        return _("Only a coordinated cell can be imported.")
    if earlier.on > today:
        return _("Its date of coordination is in the future.")
    if cell and cell.standing in UNDER_WAY:
        return _("The request %(reference)s for this cell is still open.") % {"reference": cell.reference}
    # An import may be corrected by another, but does not push aside what a request here has settled since.
    if cell and cell.agreed and not cell.agreed.imported and cell.agreed.at >= _start_of(earlier.on):
        return _("It has been coordinated since, in %(reference)s.") % {"reference": cell.agreed.reference}
    return ""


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
        at=now if on == today else _start_of(on),
        note=printable(reason).strip(),
        by=by,
    )
    record(cell.party, [change], now)


def _start_of(day: date) -> datetime:
    return timezone.make_aware(datetime.combine(day, time.min))
