"""Coordination by silence (3.2): making the mark, and telling the Parties when it is made or undone."""

from collections.abc import Sequence
from datetime import datetime

from django.utils.translation import gettext as _

from coordination.arrangement.clock import Clock
from coordination.cases import correspondence, timeline
from coordination.cases.phrases import cell_count, day, refs
from coordination.mail.models import Outgoing
from coordination.mail.wording import Wording
from coordination.requests import letters, overlaps, standing
from coordination.requests.clock import proof
from coordination.requests.models import Request, RequestedCell, Round, Status
from coordination.requests.phrases import cell_lines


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
    reminder = _about_reminder(round) if case.sender.hosted else ""
    text = _("No reply by {last}: coordinated by silence under item {item}: {refs}. {reminder}").format(
        last=day(clock.last_day), item=clock.periods.item, refs=refs(cells), reminder=reminder
    )
    notice = _tell(
        round,
        letters.SILENCE,
        cells,
        now,
        received_on=day(clock.received_on),
        last_day=day(clock.last_day),
        coordinated_on=day(clock.deadline),
        item=clock.periods.item,
        reminder=reminder,
    )
    event = timeline.record(case, "silence", text.strip(), now, at=clock.deadline, outgoing=notice)
    if case.sender.hosted:
        proof.record(round, event, now)
    if not notice:
        text = _("We gave no reply in time, so {party} may use {count}.")
        text = text.format(party=case.sender, count=cell_count(len(cells)))
        timeline.mail_staff(case, case.recipient, _("coordinated by our silence"), text, now)


def mark_expired(case: Request, by: datetime, now: datetime) -> None:
    """Catches up before a new round replaces cells whose period had already ended. Settle the case first."""
    for round in case.rounds.filter(hold=""):
        if (clock := round.clock) and clock.has_run_out(by) and round.waiting().exists():
            mark(round, clock, now)


def _about_reminder(round: Round) -> str:
    if round.reminded_at:
        return _("The reminder was sent on {day}.").format(day=day(round.reminded_at))
    return _("No reminder was sent.")


def announce_undone(round: Round, cells: Sequence[RequestedCell], now: datetime) -> None:
    clock = round.clock
    if clock is None:
        cause = _("The request was not delivered, so its period has not begun.")
    elif any(cell.status == Status.WAITING for cell in cells):
        cause = _("The date of receipt is {received}, so the last day for a reply is {last}.")
        cause = cause.format(received=day(clock.received_on), last=day(clock.last_day))
    else:
        cause = _("A reply had been received in time.")
    notice = _tell(round, letters.SILENCE_UNDONE, cells, now, cause=cause)
    text = _("The coordination by silence is undone for {refs}. {cause}").format(
        refs=refs(cells), cause=cause
    )
    timeline.record(round.request, "silence_undone", text, now, outgoing=notice)


def _tell(
    round: Round, wording: Wording, cells: Sequence[RequestedCell], now: datetime, **values: str
) -> Outgoing | None:
    """Writes to both Parties. Where the requester is not hosted, the notice is its business."""
    case = round.request
    if not case.sender.hosted:
        return None
    text = letters.compose(
        wording, case, case.sender, cells=cell_lines(cells), count=cell_count(len(cells)), **values
    )
    return correspondence.send(case, case.sender, "notice", text, now, to_both=True)
