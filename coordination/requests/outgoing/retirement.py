"""Taking cells out of service. The other Party is told if that ends an agreement on a cell of ours."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime

from django.db import transaction

from coordination.batches import batches
from coordination.cases import timeline
from coordination.mail.models import Outgoing
from coordination.parties.locks import lock_parties
from coordination.parties.models import User
from coordination.register import services
from coordination.register.models import RegisteredCell, Standing
from coordination.requests import standing
from coordination.requests.models import Request, RequestedCell
from coordination.requests.outgoing import withdrawal, withdrawal_letters


@transaction.atomic
def take_out_of_service(
    cells: Sequence[RegisteredCell], *, on: date, reason: str, by: User | None, now: datetime
) -> list[Outgoing]:
    """Gives the letters: one for each request or earlier agreement. `reason` stays in our register."""
    lock_parties()
    cells = services.locked(cells)
    ours = [cell for cell in cells if cell.country == cell.party_id]
    asked, imported = _agreements(ours)
    services.take_out_of_service(cells, on=on, reason=reason, by=by, now=now)
    # A round runs on when a later list needs no coordination, so the standing does not show every one.
    letters: list[Outgoing | None] = [*withdrawal.take_back_everywhere(ours, by=by, now=now)]
    for case, agreed in asked.items():
        timeline.begin_change(case, None)
        if case.recipient.hosted:
            standing.enter_for(case.recipient, case, agreed, now, Standing.OUT_OF_SERVICE)
        letters.append(withdrawal.announce_given_up(case, agreed, by=by, now=now))
    for reference, given_up in imported.items():
        letters.append(withdrawal_letters.send_giving_up_of_import(given_up, reference, now))
    return [letter for letter in letters if letter]


def _agreements(
    cells: Sequence[RegisteredCell],
) -> tuple[dict[Request, list[RequestedCell]], dict[str, list[RegisteredCell]]]:
    """The agreed cells by their request, and by their reference those that were agreed elsewhere."""
    asked, imported = defaultdict(list), defaultdict(list)
    for batch in batches([(cell, cell.agreed) for cell in cells if cell.agreed]):
        rows = RequestedCell.objects.filter(submitted__in=[agreed.assessment_id for _, agreed in batch])
        first = {row.submitted_id: row for row in rows.select_related("round__request").order_by("-pk")}
        for cell, agreed in batch:
            if row := first.get(agreed.assessment_id):
                asked[row.round.request].append(row)
            else:
                imported[agreed.reference].append(cell)
    return asked, imported
