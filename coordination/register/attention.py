"""The cells at which an officer must look: those that need a request, and those in doubt."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet

from coordination.parties import audit
from coordination.parties.locks import lock_parties
from coordination.parties.models import Party, User
from coordination.register.models import CellInDoubt, RegisteredCell, Standing
from coordination.register.standing import Change, record, under_agreement
from coordination.words import say


def uncovered(party: Party) -> QuerySet[RegisteredCell]:
    """Our cells that need a request. Those that a lapse exposed are listed with its arrangement."""
    cells = RegisteredCell.objects.filter(
        party=party, country=party.code, standing=Standing.NEEDS_COORDINATION
    )
    return cells.filter(assessment__lapse=None).order_by("ref")


def doubts(party: Party) -> QuerySet[CellInDoubt]:
    return CellInDoubt.objects.filter(cell__party=party, settled_at=None).order_by("kind", "cell__ref")


@transaction.atomic
def settle(party: Party, unmet: Sequence[int], *, by: User, now: datetime) -> int:
    """Settles every doubt, and gives their number.

    A cell under conditions is said to meet them, unless `unmet` has the key of its doubt.
    """
    lock_parties()
    open_doubts = list(doubts(party).select_related("cell__assessment", "cell__agreed"))
    record(party, _changes(open_doubts, set(unmet), by, now), now)
    doubts(party).update(settled_at=now, settled_by=by)
    if open_doubts:
        audit.record(by, say("standing.doubts_settled", number=len(open_doubts)), now)
    return len(open_doubts)


def _changes(
    open_doubts: Sequence[CellInDoubt], unmet: set[int], by: User, now: datetime
) -> Iterator[Change]:
    for doubt in open_doubts:
        cell, agreed = doubt.cell, doubt.cell.agreed
        as_found = cell.standing == Standing.AGREED_WITH_CONDITIONS and cell.reference in doubt.references
        if doubt.kind != CellInDoubt.Kind.CONDITIONS or not (agreed and as_found):
            continue
        if doubt.pk in unmet:
            note = say("standing.conditions_unmet", reference=agreed.reference)
            yield Change(
                assessment=cell.assessment, standing=Standing.NEEDS_COORDINATION, note=note, at=now, by=by
            )
        else:
            yield replace(under_agreement(agreed, cell.assessment, agreed.at, by), vouched=True)
