"""Opening a round of a request to us from a Party that is not hosted."""

from dataclasses import replace
from datetime import date, datetime

from django.utils import timezone

from coordination.arrangement.assessment import Assessment
from coordination.arrangement.cell import Cell
from coordination.arrangement.check import assess_many
from coordination.arrangement.identity import Match
from coordination.arrangement.storage import dump
from coordination.assessments.context import context_on
from coordination.assessments.models import StoredAssessment
from coordination.assessments.storing import store
from coordination.cases import correspondence, timeline
from coordination.cases.arrival import Arrival, predates_installation
from coordination.cases.letters import compose
from coordination.cases.models import Filing
from coordination.cases.phrases import named
from coordination.formats.exchange import Stated
from coordination.formats.itu.suggestions import suggest
from coordination.formats.text import one_line, shortened
from coordination.mail.models import Incoming
from coordination.parties.locks import lock_parties
from coordination.register.identity import remember
from coordination.requests import letters, rounds
from coordination.requests.clock import silence, status
from coordination.requests.incoming import cell_history, cell_matching
from coordination.requests.incoming.cell_history import History
from coordination.requests.incoming.notices import Notices, cause
from coordination.requests.models import Request, RequestedCell, Round, Status
from coordination.requests.phrases import cell_lines
from coordination.words import Statement, say, verbatim

Checks = dict[str, tuple[Cell, Assessment]]
UNCHECKED_NAMED = 50


def check(notices: Notices, on: date) -> Checks:
    """Our own check. It is slow, so it runs before any lock is taken."""
    cells = [entry.cell for entry in notices.entries.values() if entry.cell]
    results = assess_many(cells, context_on(on)) if cells else ()
    return {cell.ref: (cell, result) for cell, result in zip(cells, results, strict=True)}


def take(
    notices: Notices, checks: Checks, message: Incoming, now: datetime
) -> tuple[list[Request], list[RequestedCell]]:
    """Opens what is new in a message. Gives the requests that got a round, and the cells that it repeats."""
    assert message.sender_party
    arrival = Arrival(sender=message.sender_party, on=timezone.localdate(message.arrived_at), message=message)
    lock_parties()  # racing sweeps must not each open the same cells from two messages
    found = cell_matching.sort(
        notices, cell_history.histories(notices, arrival.sender), arrival.sender, arrival.on
    )
    notices = replace(notices, round=found.number)
    opened = [
        open_round(case, notices.only(new), checks, arrival, now).request for case, new in found.new.items()
    ]
    for case in opened:
        if found.repeated:
            cells = tuple(
                say(
                    "receiving.repeated_cell", ref=cell.ref, number=cell.round.number, case=cell.round.request
                )
                for cell in found.repeated
            )
            timeline.record(
                case, "repeated", say("receiving.repeats", cells=cells), now, at=message.arrived_at
            )
        text = say("receiving.came", party=case.sender)
        timeline.mail_staff(case, case.recipient, say("receiving.came_subject"), text, now)
    return opened, found.repeated


def open_round(
    case: Request | None, notices: Notices, checks: Checks, arrival: Arrival, now: datetime
) -> Round:
    """Starts the clock against us, in a new request unless one is given. Needs a transaction."""
    message = arrival.message
    at = message.arrived_at if message else now
    if case:
        timeline.begin_change(case, None)
        status.settle(case, now)
        silence.mark_expired(case, at, now)
    else:
        case = rounds.open_request(arrival.sender, on=arrival.on, now=now, their_reference=notices.reference)
    timeline.adopt(case, arrival.by)
    sent_on = min(notices.sent_on, arrival.on) if notices.sent_on else None
    round = rounds.open_round(
        case, number=notices.round, message=message, sent_on=sent_on, received_on=arrival.on
    )
    cells = add_cells(round, notices, checks, now)
    text = say(
        "receiving.round_came", number=round.number, party=case.sender, count=len(cells), refs=named(cells)
    )
    timeline.record(
        case, "submitted", text, now, at=at, by=arrival.by, incoming=message, document=arrival.document
    )
    if arrival.source:
        text = say("receiving.from_file", name=arrival.source.name)
        timeline.record(case, "entered", text, now, by=arrival.by, document=arrival.source)
    status.announce_receipt(round, now, at=at)
    unread = {cell.ref: cell.problem for cell in cells if not cell.submitted}
    _name_unchecked(case, say("receiving.unchecked"), unread, now)
    lead = say("receiving.not_covered")
    _name_unchecked(case, lead, notices.passed_over, now)
    if message:
        Filing.objects.update_or_create(
            case=case, message=message, defaults={"meaning": Filing.Meaning.REQUEST}
        )
        Incoming.objects.filter(pk=message.pk).update(state=Incoming.State.FILED)
        # An automatic message is never answered.
        if message.nature == Incoming.Nature.PERSON and not predates_installation(message):
            _acknowledge(round, cells, message, now)
    status.settle(case, now)
    return round


def add_cells(round: Round, notices: Notices, checks: Checks, now: datetime) -> list[RequestedCell]:
    """Those that could not be read are added without an assessment, and wait like the rest."""
    case = round.request
    histories = cell_history.histories(notices, case.sender)
    read = [ref for ref in notices.entries if ref in checks]
    stored = dict(zip(read, store(case.recipient, [checks[ref] for ref in read], now), strict=True))
    remember(
        (stored[ref], history.identity)
        for ref, history in histories.items()
        if history.identity and history.identity.match == Match.MOVED
    )
    cells = [_requested(history, stored.get(ref)) for ref, history in histories.items()]
    rounds.add_cells(round, cells, now)
    _tell_earlier_requests(case, list(histories.values()), now)
    return cells


def _requested(history: History, assessment: StoredAssessment | None) -> RequestedCell:
    entry, unread, identity = history.entry, history.unread, history.identity
    remarks = [*map(verbatim, entry.remarks), *(verbatim(warning.message) for warning in entry.warnings)]
    if identity and identity.match == Match.CLASH:
        remarks.append(say("remark.ref_taken", ref=identity.ref))
    elif identity and identity.match == Match.RENAMED:
        remarks.append(say("remark.other_operator"))
    return RequestedCell(
        ref=entry.ref,
        site=shortened(one_line(unread.values.get("site", ""))) if unread else "",
        action=entry.action,
        previous=history.latest,
        submitted=assessment,
        review=assessment,
        problem=cause(unread) if unread else "",
        given=dict(unread.values) if unread else {},
        suggested={each.column: each.value for each in suggest(entry.remarks)},
        stated=dump(entry.stated or Stated()),
        remarks=remarks,
    )


def _tell_earlier_requests(case: Request, histories: list[History], now: datetime) -> None:
    """A cell that is still waiting in another request keeps its clock there."""
    waiting: dict[Request, list[RequestedCell]] = {}
    for cell in (cell for history in histories for cell in history.rounds):
        if cell.current and cell.status == Status.WAITING and cell.round.request != case:
            waiting.setdefault(cell.round.request, []).append(cell)
    for earlier, cells in waiting.items():
        for each in (earlier, case):
            timeline.record(
                each,
                "asked_again",
                say("receiving.asked_again", case=case, refs=named(cells), earlier=earlier),
                now,
            )


def _name_unchecked(case: Request, lead: Statement, causes: dict[str, str], now: datetime) -> None:
    if not causes:
        return
    lines = [say("receiving.cause", name=name, why=why) for name, why in causes.items()]
    if (more := len(lines) - UNCHECKED_NAMED) > 0:
        lines[UNCHECKED_NAMED:] = [say("receiving.more", count=more)]
    timeline.record(case, "unchecked", say("receiving.listed", lines=[lead, *lines]), now)


def _acknowledge(round: Round, cells: list[RequestedCell], message: Incoming, now: datetime) -> None:
    case, clock = round.request, round.clock
    assert clock
    text = compose(
        letters.ACKNOWLEDGEMENT,
        case,
        case.recipient,
        cells=cell_lines(cells),
        count=say("letter_text.cell_count", count=len(cells)),
        received_on=clock.received_on,
        last_day=clock.last_day,
    )
    details = {"received-on": clock.received_on.isoformat(), "round": str(round.number)}
    letter = correspondence.send(
        case, case.recipient, "acknowledgement", text, now, after=message, details=details
    )
    timeline.record(case, "acknowledged", say("receiving.acknowledged"), now, outgoing=letter)
