"""Coordination by silence (3.2): making the mark, and telling the Parties when it is made or undone."""

from collections.abc import Sequence
from datetime import datetime

from django.utils import timezone

from coordination.arrangement.clock import Clock
from coordination.cases import correspondence, timeline
from coordination.cases.letters import compose
from coordination.cases.phrases import named
from coordination.mail.models import Outgoing
from coordination.mail.wording import Wording
from coordination.requests import letters, overlaps, standing
from coordination.requests.clock import proof
from coordination.requests.models import Request, RequestedCell, Round, Status
from coordination.requests.phrases import cell_lines
from coordination.words import NOTHING, Statement, say


def mark(round: Round, clock: Clock, now: datetime) -> None:
    """Coordinates the cells still waiting, as of the deadline however late the sweep is."""
    case = round.request
    contested = set(overlaps.contested(round, now))
    cells = [cell for cell in round.waiting().select_related("submitted", "review") if cell not in contested]
    if not cells:
        return
    for cell in cells:
        cell.decide(Status.COORDINATED_BY_SILENCE, clock.deadline)
    standing.save(case, cells, now)
    reminder = _about_reminder(round) if case.sender.hosted else NOTHING
    text = say(
        "silence.marked" if reminder else "silence.marked_against_us",
        last=clock.last_day,
        item=clock.periods.item,
        refs=named(cells),
        reminder=reminder,
    )
    notice = _tell(
        round,
        letters.SILENCE,
        cells,
        now,
        received_on=clock.received_on,
        last_day=clock.last_day,
        coordinated_on=timezone.localdate(clock.deadline),
        item=clock.periods.item,
        reminder=reminder,
    )
    event = timeline.record(case, "silence", text, now, at=clock.deadline, outgoing=notice)
    if case.sender.hosted:
        proof.record(round, event, now)
    if not notice:
        text = say("silence.ours", party=case.sender, count=len(cells))
        timeline.mail_staff(case, case.recipient, say("silence.ours_subject"), text, now)


def mark_expired(case: Request, by: datetime, now: datetime) -> None:
    """Catches up before a new round replaces cells whose period had already ended. Settle the case first."""
    for round in case.rounds.filter(hold=""):
        if (clock := round.clock) and clock.has_run_out(by) and round.waiting().exists():
            mark(round, clock, now)


def _about_reminder(round: Round) -> Statement:
    if round.reminded_at:
        return say("silence.reminded", day=timezone.localdate(round.reminded_at))
    return say("silence.not_reminded")


def announce_undone(round: Round, cells: Sequence[RequestedCell], now: datetime) -> None:
    clock = round.clock
    if clock is None:
        cause = say("silence.undelivered")
    elif any(cell.status == Status.WAITING for cell in cells):
        cause = say("silence.receipt_moved", received=clock.received_on, last=clock.last_day)
    else:
        cause = say("silence.timely_reply")
    notice = _tell(round, letters.SILENCE_UNDONE, cells, now, cause=cause)
    text = say("silence.undone", refs=named(cells), cause=cause)
    timeline.record(round.request, "silence_undone", text, now, outgoing=notice)


def _tell(
    round: Round, wording: Wording, cells: Sequence[RequestedCell], now: datetime, **values: object
) -> Outgoing | None:
    """Writes to both Parties. Where the requester is not hosted, the notice is its business."""
    case = round.request
    if not case.sender.hosted:
        return None
    text = compose(
        wording,
        case,
        case.sender,
        cells=cell_lines(cells),
        count=say("letter_text.cell_count", count=len(cells)),
        **values,
    )
    return correspondence.send(case, case.sender, "notice", text, now, to_both=True)
