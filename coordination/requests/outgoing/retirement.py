"""Taking a cell out of service. The other Party is told if that ends an agreement on a cell of ours."""

from datetime import date, datetime

from django.db import transaction

from coordination.cases import timeline
from coordination.mail.models import Outgoing
from coordination.parties.locks import lock_parties
from coordination.parties.models import User
from coordination.register import services
from coordination.register.models import RegisteredCell, Standing
from coordination.requests import standing
from coordination.requests.models import RequestedCell
from coordination.requests.outgoing import withdrawal, withdrawal_letters


@transaction.atomic
def take_out_of_service(
    cell: RegisteredCell, *, on: date, reason: str, by: User | None, now: datetime
) -> Outgoing | None:
    """Gives the letter, if one is needed. `reason` stays in our register."""
    if cell.country != cell.party_id:
        services.take_out_of_service(cell, on=on, reason=reason, by=by, now=now)
        return None
    lock_parties()
    cell.refresh_from_db()
    agreed = cell.agreed
    asked = RequestedCell.objects.filter(submitted=agreed.assessment_id).first() if agreed else None
    services.take_out_of_service(cell, on=on, reason=reason, by=by, now=now)
    # A round runs on when a later list needs no coordination, so the standing does not show every one.
    letter = withdrawal.take_back_everywhere([cell], by=by, now=now)
    if asked:
        case = asked.round.request
        timeline.begin_change(case, None)
        if case.recipient.hosted:
            standing.enter_for(case.recipient, case, [asked], now, Standing.OUT_OF_SERVICE)
        return withdrawal.announce_given_up(case, [asked], by=by, now=now)
    if agreed:
        return withdrawal_letters.send_giving_up_of_import(cell, agreed.reference, now)
    return letter
