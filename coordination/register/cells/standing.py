"""The one way into the register."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from coordination.parties.models import Party
from coordination.register.assessments import StoredAssessment
from coordination.register.cells.models import RegisteredCell, Standing


@dataclass(frozen=True, kw_only=True)
class Change:
    assessment: StoredAssessment  # the keeper's own check, which also says what cell it is
    standing: Standing
    at: datetime  # when it took effect
    reference: str = ""  # the request's
    note: str = ""  # conditions, or a reason


def record(party: Party, changes: Iterable[Change], now: datetime) -> None:
    """Enters changes of standing in a Party's register, within the caller's transaction."""
    for change in changes:
        cell = change.assessment.cell
        copied = ("site", "operator", "latitude", "longitude", "low_mhz", "high_mhz")
        values = {name: getattr(cell, name) for name in copied}
        values |= {name: getattr(change, name) for name in ("assessment", "standing", "reference", "note")}
        RegisteredCell.objects.update_or_create(
            party=party, country=cell.country, ref=cell.ref, defaults=values
        )
