"""Requests to us from a Party that is not hosted: by mail, or entered from a letter."""

from collections import defaultdict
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
from coordination.cases import correspondence, letters, rounds, standing, status, timeline
from coordination.cases.models import Filing, Request, RequestedCell, Round, Status
from coordination.cases.notices import Notices, fingerprint, is_repeat, known_cells, request_named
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
    notices: Notices, checks: Checks, arrival: Arrival, now: datetime
) -> tuple[list[Round], list[Request]]:
    """Opens what is new in a message. Gives the new rounds, and the requests that it only repeats."""
    named = request_named(notices, arrival.sender)
    if notices.reference and not named:
        return [open_round(None, notices, checks, arrival, now)], []
    if named and notices.round:
        if named.rounds.filter(number=notices.round).exists():
            notices = replace(notices, round=None)
        else:
            return [open_round(named, notices, checks, arrival, now)], []
    known = known_cells(arrival.sender, list(notices.entries))
    news: dict[Request | None, list[str]] = defaultdict(list)
    repeated = set()
    for ref in notices.entries:
        history = [cell for cell in known[ref] if named in (None, cell.round.request)]
        case = history[-1].round.request if history else named
        if case and is_repeat(notices, ref, history):
            repeated.add(case)
        else:
            news[case].append(ref)
    opened = [open_round(case, notices.only(new), checks, arrival, now) for case, new in news.items()]
    return opened, [case for case in repeated if case not in news]


def open_round(
    case: Request | None, notices: Notices, checks: Checks, arrival: Arrival, now: datetime
) -> Round:
    """Starts the clock against us, in a new request unless one is given. Needs a transaction."""
    if case:
        timeline.begin_change(case, None)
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
    known = known_cells(case.sender, list(notices.entries))
    cells = [
        RequestedCell(
            ref=ref,
            action=entry.action,
            previous=known[ref][-1] if known[ref] else None,
            submitted=assessment,
            review=assessment,
            stated=dump(entry.stated or Stated()),
            remarks=[*entry.remarks, *(warning.message for warning in entry.warnings)],
            fingerprints=sorted(set(notices.fingerprints[ref])),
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
    timeline.record(case, "acknowledged", _("Receipt acknowledged."), now, outgoing=letter)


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
        Party.objects.select_for_update(no_key=True).get(
            pk=arrival.sender.pk
        )  # a double click enters it once
        known = known_cells(arrival.sender, list(notices.entries))
        if all(_is_waiting_as_is(notices, ref, known[ref]) for ref in notices.entries):
            other = next(iter(known.values()))[-1].round.request
            raise ValidationError(_("These cells are already waiting in {case}.").format(case=other))
        return open_round(case, notices, checks, arrival, now)


def _is_waiting_as_is(notices: Notices, ref: str, history: list[RequestedCell]) -> bool:
    last = history[-1] if history else None
    return bool(last and last.status == Status.WAITING and is_repeat(notices, ref, [last]))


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
        requested.fingerprints = sorted({*requested.fingerprints, fingerprint(cell)})
        requested.save()
        standing.enter(case, [requested], now)
        text = _("{ref} completed and checked again: {verdict}.")
        text = text.format(ref=cell.ref, verdict=result.coordination.sentence.rstrip("."))
        timeline.record(case, "completed", text, now, by=by, private_to=case.recipient)
