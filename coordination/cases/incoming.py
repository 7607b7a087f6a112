"""Requests to us from a Party that is not hosted: by mail, or entered from a letter."""

from dataclasses import dataclass, replace
from datetime import date, datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.arrangement.assessment import Assessment
from coordination.arrangement.cell import Cell
from coordination.arrangement.check import assess, assess_many
from coordination.arrangement.storage import dump
from coordination.cases import (
    cell_matching,
    correspondence,
    letters,
    references,
    rounds,
    silence,
    standing,
    status,
    timeline,
)
from coordination.cases.models import Filing, Request, RequestedCell, Round, Status
from coordination.cases.notices import Notices
from coordination.cases.phrases import cell_count, cell_lines, day, refs
from coordination.formats.exchange import Action, Entry, Stated, Submission
from coordination.formats.mime import Attachment
from coordination.mail.models import Incoming
from coordination.parties.models import Party, User
from coordination.register.assessments import store
from coordination.register.context import context_on

Checks = dict[str, tuple[Cell, Assessment]]


@dataclass(frozen=True, kw_only=True)
class Arrival:
    """How and when a round reached us."""

    sender: Party
    on: date
    message: Incoming | None = None
    by: User | None = None
    document: Attachment | None = None


def check(notices: Notices, on: date) -> Checks:
    """Our own check. It is slow, so it runs before any lock is taken."""
    cells = [entry.cell for entry in notices.entries.values() if entry.cell]
    results = assess_many(cells, context_on(on))
    return {cell.ref: (cell, result) for cell, result in zip(cells, results, strict=True)}


def take(
    notices: Notices, checks: Checks, message: Incoming, now: datetime
) -> tuple[list[Request], list[RequestedCell]]:
    """Opens what is new in a message. Gives the requests that got a round, and the cells that it repeats."""
    assert message.sender_party
    arrival = Arrival(sender=message.sender_party, on=timezone.localdate(message.arrived_at), message=message)
    references.take_turn(arrival.sender)  # racing sweeps must not each open the same cells from two messages
    found = cell_matching.sort(notices, arrival.sender)
    notices = replace(notices, round=found.number)
    opened = [
        open_round(case, notices.only(new), checks, arrival, now).request for case, new in found.new.items()
    ]
    for case in opened:
        text = _("A request has come from {party}, and its clock is running.").format(party=case.sender)
        timeline.mail_staff(case, case.recipient, _("a request has come"), text, now)
    return opened, found.repeated


def open_round(
    case: Request | None, notices: Notices, checks: Checks, arrival: Arrival, now: datetime
) -> Round:
    """Starts the clock against us, in a new request unless one is given. Needs a transaction."""
    if case:
        timeline.begin_change(case, None)
        status.settle(case, now)
        silence.mark_expired(case, arrival.message.arrived_at if arrival.message else now, now)
    else:
        case = rounds.open_request(arrival.sender, on=arrival.on, now=now, their_reference=notices.reference)
    timeline.adopt(case, arrival.by)
    sent_on = min(notices.sent_on, arrival.on) if notices.sent_on else None
    round = rounds.open_round(
        case, number=notices.round, message=arrival.message, sent_on=sent_on, received_on=arrival.on
    )
    cells = _add_cells(round, notices, checks, now)
    text = _("Round {number} came from {party} with {count}: {refs}.")
    text = text.format(number=round.number, party=case.sender, count=cell_count(len(cells)), refs=refs(cells))
    at = arrival.message.arrived_at if arrival.message else now
    timeline.record(
        case,
        "submitted",
        text,
        now,
        at=at,
        by=arrival.by,
        incoming=arrival.message,
        document=arrival.document,
    )
    status.announce_receipt(round, now, at=at)
    if message := arrival.message:
        Filing.objects.update_or_create(
            case=case, message=message, defaults={"meaning": Filing.Meaning.REQUEST}
        )
        Incoming.objects.filter(pk=message.pk).update(state=Incoming.State.FILED)
        if message.nature == Incoming.Nature.PERSON:  # an automatic message is never answered
            _acknowledge(round, cells, message, now)
    status.settle(case, now)
    return round


def _add_cells(round: Round, notices: Notices, checks: Checks, now: datetime) -> list[RequestedCell]:
    case = round.request
    stored = store(case.recipient, [checks[ref] for ref in notices.entries], now)
    known = cell_matching.known_cells(case.sender, list(notices.entries))
    cells = [
        RequestedCell(
            ref=ref,
            action=entry.action,
            previous=known[ref][-1] if known[ref] else None,
            submitted=assessment,
            review=assessment,
            stated=dump(entry.stated or Stated()),
            remarks=[*entry.remarks, *(warning.message for warning in entry.warnings)],
        )
        for (ref, entry), assessment in zip(notices.entries.items(), stored, strict=True)
    ]
    rounds.add_cells(round, cells, now)
    return cells


def _acknowledge(round: Round, cells: list[RequestedCell], message: Incoming, now: datetime) -> None:
    case, clock = round.request, round.clock
    assert clock
    text = letters.compose(
        letters.ACKNOWLEDGEMENT,
        case,
        case.recipient,
        cells=cell_lines(cells),
        count=cell_count(len(cells)),
        received_on=day(clock.received_on),
        last_day=day(clock.last_day),
    )
    details = {"received-on": clock.received_on.isoformat(), "round": str(round.number)}
    letter = correspondence.send(
        case, case.recipient, "acknowledgement", text, now, after=message, details=details
    )
    timeline.record(case, "acknowledged", _("Acknowledgement written."), now, outgoing=letter)


def enter(
    submission: Submission,
    arrival: Arrival,
    *,
    now: datetime,
    their_reference: str = "",
    case: Request | None = None,
) -> Round:
    """An officer opens a request, or a new round of `case`, from a letter or from a message in the queue."""
    if arrival.sender.hosted:
        raise ValidationError(
            _("{party} sends its requests on this installation.").format(party=arrival.sender)
        )
    if arrival.on > timezone.localdate(now):
        raise ValidationError({"received_on": _("The date of receipt cannot be in the future.")})
    notices = _notices_of(submission, arrival.sender)
    notices.reference, notices.round = their_reference or notices.reference, None
    checks = check(notices, arrival.on)
    with transaction.atomic():
        references.take_turn(arrival.sender)  # a double click enters it once
        known = cell_matching.known_cells(arrival.sender, list(notices.entries))
        if all(_is_waiting_as_is(entry, known[ref]) for ref, entry in notices.entries.items()):
            other = next(iter(known.values()))[-1].round.request
            raise ValidationError(_("These cells are already waiting in {case}.").format(case=other))
        return open_round(case, notices, checks, arrival, now)


def _is_waiting_as_is(entry: Entry, history: list[RequestedCell]) -> bool:
    return any(cell.status == Status.WAITING and cell_matching.repeats(entry, cell) for cell in history[-1:])


def _notices_of(submission: Submission, sender: Party) -> Notices:
    notices = Notices()
    notices.add(submission, sender)
    if not notices.entries or len(notices.entries) < len(submission.entries):
        raise ValidationError(
            _("A request from {party} holds only its own cells, each once.").format(party=sender)
        )
    return notices


def restart(case: Request, cells: list[int], arrival: Arrival, *, now: datetime) -> Round:
    """The requester has answered our question, or asks again, without changing the cells."""
    entries = tuple(
        Entry(
            ref=cell.ref, cell=(cell.review or cell.submitted).cell, action=Action.MODIFY, stated=cell.figures
        )
        for cell in rounds.chosen(case, cells)
    )
    return enter(Submission(entries=entries), arrival, now=now, case=case)


def add_cell(round: Round, entry: Entry, *, by: User, now: datetime, seen: int | None = None) -> None:
    """One more cell of a letter that an officer is typing in."""
    case = round.request
    notices = _notices_of(Submission(entries=(entry,)), case.sender)
    checks = check(notices, timezone.localdate(now))
    with transaction.atomic():
        timeline.begin_change(case, seen)
        if round.cells.filter(ref=entry.ref).exists():
            raise ValidationError({"ref": _("The round already has a cell with this ref.")})
        _add_cells(round, notices, checks, now)
        text = _("{ref} entered in round {number}.").format(ref=entry.ref, number=round.number)
        timeline.record(case, "entered", text, now, by=by)
        status.settle(case, now)


def complete(
    requested: RequestedCell, cell: Cell, *, by: User, now: datetime, seen: int | None = None
) -> None:
    """Checks a requested cell again with what an officer has read from its remarks. What was sent stays."""
    case = requested.round.request
    if (cell.ref, cell.country) != (requested.ref, case.sender_id):
        raise ValidationError({"ref": _("The cell's ref and its country cannot be changed.")})
    result = assess(cell, context_on(timezone.localdate(now)))
    with transaction.atomic():
        timeline.begin_change(case, seen)
        [requested] = rounds.chosen(case, [requested.pk])
        [requested.review] = store(case.recipient, [(cell, result)], now)
        requested.save()
        standing.enter(case, [requested], now)
        text = _("{ref} completed and checked again: {verdict}.")
        text = text.format(ref=cell.ref, verdict=result.coordination.sentence.rstrip("."))
        timeline.record(case, "completed", text, now, by=by, private_to=case.recipient)
