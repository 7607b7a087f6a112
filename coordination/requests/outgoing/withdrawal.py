"""The requester takes cells back, which it may do at any time.

Taking back a request (WITHDRAW) leaves an earlier agreement in place. Giving up a cell (SUPPRESS) ends
every agreement.
"""

from collections.abc import Collection, Sequence
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from coordination.cases import correspondence, timeline
from coordination.cases.models import Filing
from coordination.cases.phrases import named
from coordination.mail import outbox
from coordination.mail.models import Incoming, Outgoing
from coordination.parties.models import User
from coordination.register.models import RegisteredCell, Standing
from coordination.requests import rounds, standing
from coordination.requests.clock import status
from coordination.requests.models import Request, RequestedCell, Status
from coordination.requests.outgoing import withdrawal_letters
from coordination.words import say


@transaction.atomic
def withdraw(
    case: Request, cells: Sequence[int], *, by: User, now: datetime, note: str = "", seen: int | None = None
) -> Outgoing | None:
    """Takes back what a request asks, and gives the letter that says so. None if the request never left."""
    _require_requester(case, by)
    timeline.begin_change(case, seen)
    return take_back(case, _not_withdrawn(rounds.chosen(case, cells)), by=by, now=now, note=note)


def take_back(
    case: Request,
    cells: Sequence[RequestedCell],
    *,
    by: User | None,
    now: datetime,
    note: str = "",
    replaced_by: Request | None = None,
) -> Outgoing | None:
    """Withdraws cells from a locked request. With `replaced_by`, that request is about to ask for them."""
    text = _("Replaced by {case}.").format(case=replaced_by) if replaced_by else ""
    for cell in cells:
        cell.replaced_by = replaced_by
    _mark_withdrawn(case, cells, now, text)
    letter = None
    if not _recall(case, now):
        letter = withdrawal_letters.send_withdrawal(case, cells, now, note=note, replaced_by=replaced_by)
    summary = say(
        "withdrawal.replaced" if replaced_by else "withdrawal.ours", case=replaced_by, refs=named(cells)
    )
    timeline.record(case, "withdrawn", summary, now, by=by, reason=note, outgoing=letter)
    status.settle(case, now)
    return letter


@transaction.atomic
def give_up(
    case: Request, cells: Sequence[int], *, by: User, now: datetime, note: str = "", seen: int | None = None
) -> Outgoing | None:
    """Withdraws cells, ends every agreement on them, and gives the letter that says so."""
    _require_requester(case, by)
    timeline.begin_change(case, seen)
    chosen = rounds.chosen(case, cells)
    registered = standing.registered(case.sender, chosen)
    known = {cell: each for cell, each in registered.items() if each.standing != Standing.OUT_OF_SERVICE}
    in_service = [cell for cell in chosen if cell in known or cell not in registered]
    if not in_service:
        raise ValidationError(_("These cells have already been given up."))
    ending = [cell for cell in in_service if cell.status != Status.WITHDRAWN]
    _mark_withdrawn(case, ending, now, _("Given up."))
    standing.enter(case, in_service, now, Standing.OUT_OF_SERVICE)
    take_back_everywhere(list(known.values()), by=by, now=now)
    never_agreed = not any(each.agreed_id for each in known.values())
    tell = not (never_agreed and _recall(case, now))
    return announce_given_up(case, in_service, by=by, now=now, note=note, tell=tell)


def take_back_everywhere(
    cells: Sequence[RegisteredCell], *, by: User | None, now: datetime
) -> list[Outgoing]:
    """Ends the open rounds of cells that have been given up. Gives the letters."""
    letters = []
    for case, open_cells in rounds.open_rounds_of(cells).items():
        timeline.begin_change(case, None)
        if letter := take_back(case, open_cells, by=by, now=now):
            letters.append(letter)
    return letters


def announce_given_up(
    case: Request,
    cells: Sequence[RequestedCell],
    *,
    by: User | None,
    now: datetime,
    note: str = "",
    tell: bool = True,
) -> Outgoing | None:
    letter = withdrawal_letters.send_giving_up(case, cells, now, note=note) if tell else None
    summary = say("withdrawal.given_up", refs=named(cells))
    timeline.record(case, "withdrawn", summary, now, by=by, reason=note, outgoing=letter)
    status.settle(case, now)
    return letter


def _recall(case: Request, now: datetime) -> bool:
    """Takes a wholly withdrawn request out of the outbox. Gives whether the neighbour never saw any of it."""
    if case.recipient.hosted or case.cells().exclude(status=Status.WITHDRAWN).exists():
        return False
    letters = correspondence.letters(case)
    if not all(letter.kind == "request" and letter.unsent for letter in letters):
        return False
    recalled = [outbox.cancel(letter, now) for letter in letters]
    # It may have left all the same: in a try that reached the server, in the gap before a restore, or by
    # the hand of an officer who has not yet recorded that.
    untried = all(not letter.paused and (letter.awaits_server or not letter.tries) for letter in letters)
    return all(recalled) and untried and outbox.configured()


@transaction.atomic
def record(
    case: Request,
    cells: Sequence[int],
    *,
    by: User,
    now: datetime,
    out_of_service: Collection[int] = (),
    message: Incoming | None = None,
    note: str = "",
    seen: int | None = None,
) -> None:
    """A requester that is not hosted has taken back `cells`, or given up those in `out_of_service`."""
    if by.party != case.recipient or case.sender.hosted:
        raise ValidationError(_("Only the requester can withdraw a cell."))
    timeline.begin_change(case, seen)
    chosen = rounds.chosen(case, cells)
    given_up = [cell for cell in chosen if cell.pk in out_of_service]
    taken_back = [cell for cell in chosen if cell.pk not in out_of_service]
    taken_back = _not_withdrawn(taken_back, required=not given_up)
    lines = []
    if taken_back:
        _mark_withdrawn(case, taken_back, now)
        lines.append(say("withdrawal.theirs", party=case.sender, refs=named(taken_back)))
    if given_up:
        # What was decided about such a cell stays on record.
        _mark_withdrawn(case, [cell for cell in given_up if cell.status in rounds.OPEN], now, _("Given up."))
        standing.enter(case, given_up, now, Standing.OUT_OF_SERVICE)
        lines.append(say("withdrawal.theirs_given_up", party=case.sender, refs=named(given_up)))
    timeline.record(
        case, "withdrawn", say("withdrawal.recorded", acts=lines), now, by=by, reason=note, incoming=message
    )
    case.filings.filter(message=message).update(meaning=Filing.Meaning.WITHDRAWAL)
    status.settle(case, now)


def _require_requester(case: Request, by: User) -> None:
    if by.party != case.sender:
        raise ValidationError(_("Only the requester can withdraw a cell."))


def _not_withdrawn(cells: Sequence[RequestedCell], *, required: bool = True) -> list[RequestedCell]:
    left = [cell for cell in cells if cell.status != Status.WITHDRAWN]
    if required and not left:
        raise ValidationError(_("These cells have already been withdrawn."))
    return left


def _mark_withdrawn(case: Request, cells: Sequence[RequestedCell], now: datetime, text: str = "") -> None:
    for cell in cells:
        cell.decide(Status.WITHDRAWN, now, text)
    standing.save(case, cells, now)
