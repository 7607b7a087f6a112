"""Storing a cell's new status, in the request and in each hosted Party's register."""

from collections.abc import Sequence
from datetime import datetime

from django.db import transaction
from django.db.models import OuterRef, Subquery

from coordination.batches import batches
from coordination.formats.exchange import Action
from coordination.parties.locks import lock_parties
from coordination.parties.models import Party
from coordination.register.identity import names_of
from coordination.register.models import HistoryEntry, RegisteredCell, Standing
from coordination.register.standing import Change, record
from coordination.requests.models import Request, RequestedCell, Round, Stage, Status


def save(case: Request, cells: Sequence[RequestedCell], now: datetime) -> None:
    RequestedCell.objects.bulk_update(
        cells, ["status", "decided_at", "text", "limits", "replaced_by"], batch_size=200
    )
    enter(case, cells, now)


def enter(
    case: Request, cells: Sequence[RequestedCell], now: datetime, standing: Standing | None = None
) -> None:
    """Enters cells in the registers, by default with the standing that their status names."""
    for party in case.hosted_parties if cells else ():
        enter_for(party, case, cells, now, standing)


def enter_for(
    party: Party, case: Request, cells: Sequence[RequestedCell], now: datetime, standing: Standing | None
) -> None:
    waiting_in = {cell.round_id: cell.round for cell in cells if cell.status == Status.WAITING}
    bounced = {pk for pk, round in waiting_in.items() if round.has_bounced}
    changes = [
        Change(
            assessment=assessment,
            standing=standing or Standing(cell.status),
            at=now if standing else cell.decided_at or now,
            reference=case.reference,
            note="" if standing else cell.text,
            limits={} if standing else cell.limits,
            bounced=cell.status == Status.WAITING and cell.round_id in bounced,
            moved=cell.action == Action.MODIFY,
        )
        for cell in cells
        if (assessment := cell.assessment_of(party))
    ]
    record(party, changes, now)


def follow_bounce(round: Round, now: datetime) -> None:
    """Tells the register whether a round's waiting cells reached nobody, so that a draft sends them again."""
    case = round.request
    if not case.events.filter(kind="bounced").exists():
        return
    bounced = round.has_bounced
    latest = HistoryEntry.objects.filter(assessment=OuterRef("submitted")).order_by("-pk")
    cells = round.waiting().annotate(entered=Subquery(latest.values("bounced")[:1])).exclude(entered=bounced)
    enter(case, list(cells.select_related("submitted", "review")), now)


@transaction.atomic
def enter_bounces(now: datetime) -> None:
    """For the upgrade: release 1.0.0 did not tell the register of a bounce."""
    lock_parties()
    for round in Round.objects.filter(request__stage=Stage.UNSENT, received_on=None).order_by("pk"):
        follow_bounce(round, now)


def registered(party: Party, cells: Sequence[RequestedCell]) -> dict[RequestedCell, RegisteredCell]:
    """A Party's own requested cells as its register has them, under whatever ref.

    It lacks those that the Party sent by mail, before it was hosted here.
    """
    cells = [cell for cell in cells if cell.submitted and cell.submitted.party_id == party.code]
    names = names_of([cell.checked for cell in cells])
    register = RegisteredCell.objects.filter(party=party, country=party.code).select_related("agreed")
    known = {
        each.ref: each
        for batch in batches([name.ref for name in names.values()])
        for each in register.filter(ref__in=batch)
    }
    refs = {cell: names[cell.checked.pk].ref for cell in cells}
    return {cell: known[ref] for cell, ref in refs.items() if ref in known}
