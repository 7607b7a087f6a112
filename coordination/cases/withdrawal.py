"""The requester takes cells back, which it may do at any time."""

from collections.abc import Collection, Sequence
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from coordination.cases import correspondence, files, letters, rounds, standing, status, timeline
from coordination.cases.models import Filing, Request, RequestedCell, Status
from coordination.cases.phrases import cell_count, cell_lines, refs
from coordination.mail import outbox
from coordination.mail.models import Incoming, Outgoing
from coordination.parties.models import User
from coordination.register.cells.models import Standing


@transaction.atomic
def withdraw(
    case: Request, cells: Sequence[int], *, by: User, now: datetime, note: str = "", seen: int | None = None
) -> Outgoing | None:
    """Withdraws our cells, and gives the letter that says so. None is needed if the request never left."""
    if by.party != case.sender:
        raise ValidationError(_("Only the requester can withdraw a cell."))
    timeline.begin_change(case, seen)
    chosen = _mark_withdrawn(case, rounds.chosen(case, cells), now)
    letter = None
    if not _recall(case, now):
        count = cell_count(len(chosen))
        text = letters.compose(
            letters.WITHDRAWAL, case, case.sender, cells=cell_lines(chosen), count=count, note=note
        )
        notice = files.withdrawal_notice(case, chosen, now)
        letter = correspondence.send(case, case.sender, "withdrawal", text, now, attachments=[notice])
    summary = _("Withdrawn: {refs}.").format(refs=refs(chosen))
    timeline.record(case, "withdrawn", summary, now, by=by, reason=note, outgoing=letter)
    status.settle(case, now)
    return letter


def _recall(case: Request, now: datetime) -> bool:
    """Takes a wholly withdrawn request out of the outbox. Gives whether the neighbour never saw any of it."""
    if case.recipient.hosted or case.cells().exclude(status=Status.WITHDRAWN).exists():
        return False
    for letter in correspondence.letters(case):
        outbox.cancel(letter, now)
    # Without a mail server an officer may have sent it and not yet recorded that.
    return outbox.configured() and all(letter.cancelled_at for letter in correspondence.letters(case))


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
    """A requester that is not hosted has withdrawn cells, or taken them out of service (SUPPRESS)."""
    if by.party != case.recipient or case.sender.hosted:
        raise ValidationError(_("Only the requester can withdraw a cell."))
    timeline.begin_change(case, seen)
    chosen = rounds.chosen(case, cells)
    suppressed = [cell for cell in chosen if cell.pk in out_of_service]
    # What was decided about a suppressed cell stays on record.
    ending = [
        cell for cell in chosen if cell not in suppressed or cell.status in (Status.WAITING, Status.QUESTION)
    ]
    lines = []
    if ending:
        withdrawn = _mark_withdrawn(case, ending, now)
        lines.append(_("{party} has withdrawn {refs}.").format(party=case.sender, refs=refs(withdrawn)))
    if suppressed:
        standing.enter(case, suppressed, now, Standing.OUT_OF_SERVICE)
        lines.append(_("Out of service: {refs}.").format(refs=refs(suppressed)))
    timeline.record(case, "withdrawn", " ".join(lines), now, by=by, reason=note, incoming=message)
    case.filings.filter(message=message).update(meaning=Filing.Meaning.WITHDRAWAL)
    status.settle(case, now)


def _mark_withdrawn(case: Request, cells: list[RequestedCell], now: datetime) -> list[RequestedCell]:
    cells = [cell for cell in cells if cell.status != Status.WITHDRAWN]
    if not cells:
        raise ValidationError(_("These cells have already been withdrawn."))
    for cell in cells:
        cell.decide(Status.WITHDRAWN, now)
    standing.save(case, cells, now)
    return cells
