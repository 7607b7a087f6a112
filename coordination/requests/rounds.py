"""Opening a request and its rounds, whichever way they come."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Max
from django.utils.translation import gettext as _

from coordination.batches import batches
from coordination.cases import references
from coordination.formats.exchange import Action
from coordination.parties.models import Party
from coordination.register.models import HistoryEntry, RegisteredCell, still_of_its_cell
from coordination.requests import standing
from coordination.requests.models import Request, RequestedCell, Round, Stage, Status
from coordination.treaty.versions import require_in_force, treaty_on

OPEN = (Status.WAITING, Status.QUESTION)


def open_request(sender: Party, *, on: date, now: datetime, their_reference: str = "") -> Request:
    require_in_force(on)
    reference = references.issue(Request.KIND, sender, now, theirs=their_reference)
    case = new_request(sender, reference, on=on, now=now, their_reference=their_reference)
    case.save()
    return case


def new_request(
    sender: Party, reference: str, *, on: date, now: datetime, their_reference: str = ""
) -> Request:
    """Not yet saved."""
    return Request(
        kind=Request.KIND,
        reference=reference,
        their_reference=their_reference,
        sender=sender,
        recipient=sender.neighbour(),
        created_at=now,
        treaty_version=treaty_on(on).version,
        stage=Stage.UNSENT,
    )


def open_round(case: Request, *, number: int | None = None, **fields: Any) -> Round:
    return Round.objects.create(request=case, number=number or last_number(case) + 1, **fields)


def last_number(case: Request) -> int:
    return int(case.rounds.aggregate(last=Max("number", default=0))["last"])


def add_cells(round: Round, cells: Sequence[RequestedCell], now: datetime) -> None:
    """Puts unsaved cells in a round, in the place of those of earlier rounds."""
    case = round.request
    earlier = {cell.ref: cell for cell in case.cells()}
    replaced = []
    for cell in cells:
        cell.round, cell.site = round, cell.cell.site if cell.cell else cell.site
        if (other := earlier.get(cell.ref)) is None:
            continue
        if other.round.number > round.number:
            cell.current = False  # its mail was overtaken by that of a later round
        else:
            cell.previous, cell.action = other, Action.MODIFY
            replaced.append(other.pk)
    for batch in batches(replaced):
        RequestedCell.objects.filter(pk__in=batch).update(current=False)
    RequestedCell.objects.bulk_create(cells, batch_size=200)
    standing.enter(case, [cell for cell in cells if cell.current], now)


def chosen(case: Request, pks: Sequence[int]) -> list[RequestedCell]:
    """The cells that an officer picked, provided that no later round has replaced one."""
    wanted = set(pks)
    cells = [cell for cell in case.cells().select_related("submitted", "review") if cell.pk in wanted]
    if not wanted:
        raise ValidationError(_("Choose at least one cell."))
    if len(cells) < len(wanted):
        raise ValidationError(_("A cell has been sent again in a new round. Open the request again."))
    return cells


def answered_on(cell: RequestedCell, received_on: date) -> RequestedCell:
    """The cell in the round that a reply of this day is about.

    That is its latest round, unless the reply came before it and an earlier one has passed as silent.
    """
    if cell.round.sent_on is None or received_on >= cell.round.sent_on:
        return cell
    rounds = RequestedCell.objects.filter(round__request=cell.round.request_id, ref=cell.ref)
    then = rounds.filter(round__sent_on__lte=received_on).order_by("round__number").last()
    return then if then and then.status == Status.COORDINATED_BY_SILENCE else cell


def open_rounds_of(
    cells: Sequence[RegisteredCell], *, but: Request | None = None
) -> dict[Request, list[RequestedCell]]:
    """Each request in which one of a Party's own registered cells waits or has a question open."""
    found = defaultdict(list)
    for batch in batches(cells):
        code = batch[0].party_id
        history = HistoryEntry.objects.filter(
            still_of_its_cell(), party=code, country=code, ref__in=[cell.ref for cell in batch]
        )
        asked = RequestedCell.objects.filter(
            submitted__in=history.values("assessment"), current=True, status__in=OPEN
        )
        for cell in asked.exclude(round__request=but).select_related("round__request", "submitted", "review"):
            found[cell.round.request].append(cell)
    return dict(sorted(found.items(), key=lambda pair: pair[0].pk))
