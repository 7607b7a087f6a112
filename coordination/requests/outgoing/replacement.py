"""A cell of ours is in one running round at a time: a new request replaces the one that is open."""

from collections.abc import Sequence
from datetime import datetime

from coordination.cases import timeline
from coordination.drafts.submitting import PlannedCell
from coordination.parties.models import User
from coordination.register.models import RegisteredCell
from coordination.requests import rounds
from coordination.requests.clock import silence, status
from coordination.requests.models import Request, RequestedCell
from coordination.requests.outgoing import withdrawal


def to_replace(rows: Sequence[PlannedCell], *, but: Request | None) -> dict[Request, list[RequestedCell]]:
    """Where a draft's rows are still open. In the request that the draft amends, they get a new round."""
    known = RegisteredCell.objects.in_bulk([row.line.known.pk for row in rows if row.line.known])
    return rounds.open_rounds_of(list(known.values()), but=but)


def replace(rows: Sequence[PlannedCell], case: Request, *, by: User | None, now: datetime) -> None:
    """Withdraws the rows' cells from every other request, as `case` is about to ask for them."""
    for old in to_replace(rows, but=case):
        timeline.begin_change(old, None)
        # A period that has ended before the sweep saw it has given an agreement, which must stay.
        status.settle(old, now)
        silence.mark_expired(old, now, now)
        status.settle(old, now)
    for old, cells in to_replace(rows, but=case).items():
        withdrawal.take_back(old, cells, by=by, now=now, replaced_by=case)
