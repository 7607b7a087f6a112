"""Storing a cell's new status, in the request and in each hosted Party's register."""

from collections.abc import Sequence
from datetime import datetime

from coordination.cases.models import Request, RequestedCell
from coordination.register.cells.models import Standing
from coordination.register.cells.standing import Change, record


def save(case: Request, cells: Sequence[RequestedCell], now: datetime) -> None:
    RequestedCell.objects.bulk_update(cells, ["status", "decided_at", "text"], batch_size=200)
    enter(case, cells, now)


def enter(
    case: Request, cells: Sequence[RequestedCell], now: datetime, standing: Standing | None = None
) -> None:
    """Enters cells in the registers, by default with the standing that their status names."""
    for party in case.hosted_parties if cells else ():
        changes = [
            Change(
                assessment=assessment,
                standing=standing or Standing(cell.status),
                at=now if standing else cell.decided_at or now,
                reference=case.reference,
                note=cell.text,
            )
            for cell in cells
            if (assessment := cell.assessment_of(party))
        ]
        record(party, changes, now)
