"""A cell of ours that is in two requests at once.

A new request replaces an open one. But release 1.0.0 let both run, and a decided round can run again, as
when its receipt is corrected.
"""

from collections.abc import Sequence
from datetime import datetime

from django.db.models import Q
from django.utils import timezone

from coordination.batches import batches
from coordination.cases.phrases import named
from coordination.mail.models import Outgoing
from coordination.register.cover import covers_of
from coordination.register.models import CellInDoubt, HistoryEntry, RegisteredCell, Standing
from coordination.requests import rounds, standing
from coordination.requests.models import Request, RequestedCell, Round, Status
from coordination.words import NOTHING, Statement, say


def contested(round: Round, now: datetime) -> list[RequestedCell]:
    """The waiting cells whose silence would cover parameters that were refused after the round was sent."""
    case = round.request
    if not case.sender.hosted:
        return []
    waiting = list(round.waiting().select_related("submitted"))
    registered = standing.registered(case.sender, waiting)
    once_refused = set()
    for batch in batches([known.ref for known in registered.values()]):
        entries = HistoryEntry.objects.filter(party=case.sender, ref__in=batch, standing=Standing.REFUSED)
        once_refused |= set(entries.values_list("ref", flat=True))
    pairs = [
        (cell, refused)
        for cell, known in registered.items()
        if known.ref in once_refused
        for refused in _refused_since(cell, known)
    ]
    covers = covers_of([(cell.checked, refused.checked) for cell, refused in pairs], timezone.localdate(now))
    return list({cell: None for (cell, _refused), cover in zip(pairs, covers, strict=True) if cover.covered})


def _refused_since(cell: RequestedCell, known: RegisteredCell) -> list[RequestedCell]:
    # An officer dates a reply by the day. Within the day of sending, the order of the entries decides.
    sent = known.history().filter(assessment=cell.checked).earliest("pk")
    later = known.history().filter(standing=Standing.REFUSED, pk__gt=sent.pk).order_by()
    refused = RequestedCell.objects.filter(
        submitted__in=later.values("assessment"),
        status=Status.REFUSED,
        decided_at__date__gte=timezone.localdate(sent.recorded_at),
    )
    return list(refused.select_related("submitted"))


def hold(round: Round, now: datetime) -> Statement:
    """Why none of the round's waiting cells can be marked, or nothing."""
    clock = round.clock
    cells = contested(round, now) if clock and clock.has_run_out(now) else []
    if not cells or len(cells) < round.waiting().count():
        return NOTHING
    return say("overlap.refused_elsewhere", refs=named(cells))


def list_revived(case: Request, cells: Sequence[RequestedCell]) -> None:
    """Puts on the first page those of the cells that wait again while another request has them open."""
    revived = [cell for cell in cells if cell.current and cell.status == Status.WAITING]
    if not (revived and case.sender.hosted):
        return
    others = rounds.open_rounds_of(list(standing.registered(case.sender, revived).values()), but=case)
    for other, open_cells in others.items():
        for known in standing.registered(case.sender, open_cells).values():
            facts = {"references": [case.reference, other.reference], "settled_at": None, "settled_by": None}
            CellInDoubt.objects.update_or_create(
                cell=known, kind=CellInDoubt.Kind.TWO_REQUESTS, defaults=facts
            )


def may_repeat(letter: Outgoing) -> bool:
    """Whether a copy of a letter would ask for nothing that has since been withdrawn or sent anew."""
    round = Round.objects.filter(letter=letter).select_related("request").first()
    if round is None:
        return True
    if round.cells.filter(Q(status=Status.WITHDRAWN) | Q(current=False)).exists():
        return False
    known = standing.registered(round.request.sender, list(round.cells.select_related("submitted")))
    return not rounds.open_rounds_of(list(known.values()), but=round.request)
