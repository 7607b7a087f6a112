"""Replies, cell by cell: giving ours, and recording the neighbour's."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, time
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.cases import correspondence, timeline
from coordination.cases.models import Filing
from coordination.cases.phrases import day, named
from coordination.formats.mime import Attachment
from coordination.formats.text import printable
from coordination.mail.models import Incoming, Outgoing
from coordination.pages.language import term
from coordination.parties.models import Party, User
from coordination.requests import approvals, rounds
from coordination.requests.clock import periods, status
from coordination.requests.decisions import Decision, Decisions
from coordination.requests.models import OUTCOMES, Reply, Request, RequestedCell, Status
from coordination.requests.reply_letter import ReplyLetter
from coordination.words import Statement, say

MAX_TEXT = 2000


def write(case: Request, decisions: Decisions, *, note: str, now: datetime) -> ReplyLetter:
    """What `answer` would send. It takes no lock, and stores nothing."""
    decided = _validated(case, decisions)
    if any(decision.limits.expired(timezone.localdate(now)) for decision in decided.values()):
        raise ValidationError(_("The last date of a condition cannot be in the past."))
    return ReplyLetter(case, decided, note, now)


def answer(
    case: Request,
    decisions: Decisions,
    *,
    by: User,
    now: datetime,
    note: str = "",
    seen: int | None = None,
    previewed: str | None = None,
) -> Outgoing:
    """Our reply to a request. It counts at once for a hosted requester, and otherwise once it has left."""
    if by.party != case.recipient:
        raise ValidationError(str(say("replying.not_recipient", party=case.recipient)))
    case.refresh_from_db()
    if seen not in (None, case.edition):
        raise timeline.out_of_date(case)
    ahead = write(case, decisions, note=note, now=now)
    files = ahead.attachments
    with transaction.atomic():
        timeline.begin_change(case, seen)
        ready = write(case, decisions, note=note, now=now)
        if previewed not in (None, ready.digest):
            raise timeline.out_of_date(case)
        if approval := approvals.admit(ready.sender, case, ready.digest):
            approvals.note_on(case, approval, now)
        return _send(ready, files if ready.digest == ahead.digest else ready.attachments, by, now)


def _send(ready: ReplyLetter, files: Sequence[Attachment], by: User, now: datetime) -> Outgoing:
    case, decided = ready.case, ready.decided
    letter = correspondence.send(
        case, ready.sender, "reply", ready.text, now, attachments=files, after=ready.after
    )
    _store(decided, by=by, letter=letter, received_at=now if case.sender.hosted else None)
    _announce(case, decided, say("replying.given", party=case.recipient), now, by=by, outgoing=letter)
    timeline.adopt(case, by)
    status.settle(case, now)
    return letter


@transaction.atomic
def record(
    case: Request,
    decisions: Decisions,
    *,
    received_on: date,
    by: User | None,
    now: datetime,
    message: Incoming | None = None,
    document: Attachment | None = None,
    seen: int | None = None,
) -> None:
    """A reply that did not go through this installation: the neighbour's, or ours sent by other means."""
    if len(case.hosted_parties) > 1 and not (message and message.sender_party == case.recipient):
        raise ValidationError(str(say("replying.hosted", party=case.recipient)))
    timeline.begin_change(case, seen)
    decided = _validated(case, decisions, received_on)
    if received_on > timezone.localdate(now):
        raise ValidationError({"received_on": _("A reply cannot have arrived in the future.")})
    sent_on = max(cell.round.sent_on or date.min for cell in decided)
    if received_on < sent_on:
        problem = _("A reply cannot have arrived before the cell was sent, on {day}.").format(
            day=day(sent_on)
        )
        raise ValidationError({"received_on": problem})
    received_at = _moment(received_on, message, now)
    _store(decided, by=by, received_at=received_at)
    lead = say("replying.recorded", party=case.recipient, day=received_on)
    _announce(case, decided, lead, now, by=by, incoming=message, document=document)
    case.filings.filter(message=message).update(meaning=Filing.Meaning.REPLY)
    timeline.adopt(case, by)
    status.settle(case, now)


@transaction.atomic
def record_for(
    case: Request,
    names: Sequence[str],
    decision: Decision,
    *,
    received_on: date,
    by: User | None,
    now: datetime,
) -> list[RequestedCell]:
    """The neighbour's one answer for the cells with these refs, or else for all that waited for it.

    Gives those cells as they then stand.
    """
    if case.recipient.hosted:
        raise ValidationError(str(say("replying.to_us", case=case, party=case.recipient)))
    timeline.lock(case)
    cells = list(case.cells())
    if unknown := sorted(set(names) - {cell.ref for cell in cells}):
        raise ValidationError([_("{case} has no cell {ref}.").format(case=case, ref=ref) for ref in unknown])
    chosen = [cell for cell in cells if cell.ref in names] if names else _waiting_on(received_on, cells)
    if not chosen:
        raise ValidationError(
            _("No cell of {case} is waiting. Name the cells that are meant.").format(case=case)
        )
    decisions = {cell.pk: decision for cell in chosen}
    record(case, decisions, received_on=received_on, by=by, now=now)
    return rounds.chosen(case, list(decisions))


def _waiting_on(received_on: date, cells: Sequence[RequestedCell]) -> list[RequestedCell]:
    """A cell that silence has marked since was waiting on that day. If none was, the reply is late."""
    marked = dict.fromkeys(cell for cell in cells if cell.status == Status.COORDINATED_BY_SILENCE)
    return [
        cell
        for cell in cells
        if cell.status == Status.WAITING
        or (cell in marked and received_on < timezone.localdate(cell.decided_at))
    ] or list(marked)


def retractable(party: Party) -> QuerySet[Reply]:
    """Those that the Party's officers recorded. One with no officer came from its command line."""
    theirs = Q(by__party=party) | Q(by=None, cell__round__request__sender=party)
    return Reply.objects.filter(theirs, letter=None, cell__current=True)


@transaction.atomic
def retract(reply: Reply, *, reason: str, by: User, now: datetime, seen: int | None = None) -> None:
    """Takes back a reply that was recorded by mistake. Its event stays, and the cell's clock runs on.

    A message that was recorded as a reply holds the mark again, as what it says for this cell is now open.
    """
    case = reply.cell.round.request
    timeline.begin_change(case, seen)
    if not retractable(by.party).filter(pk=reply.pk).delete()[0]:
        raise ValidationError(
            _("Only a reply that your Party recorded in the latest round can be taken back.")
        )
    text = say("replying.retracted", outcome=term(Status(reply.outcome).label), ref=reply.cell.ref)
    timeline.record(case, "retracted", text, now, by=by, reason=reason)
    if case.sender == by.party:
        recorded = periods.timely(reply.cell.round).filter(meaning=Filing.Meaning.REPLY)
        recorded.update(meaning=Filing.Meaning.UNCLASSIFIED, released=False)
    status.settle(case, now)


def _moment(received_on: date, message: Incoming | None, now: datetime) -> datetime:
    known = (moment for moment in (message and message.arrived_at, now) if moment)
    start = datetime.combine(received_on, time(), timezone.get_current_timezone())
    return next((moment for moment in known if timezone.localdate(moment) == received_on), start)


def _validated(
    case: Request, decisions: Decisions, received_on: date = date.max
) -> dict[RequestedCell, Decision]:
    decided, problems = {}, []
    for latest in rounds.chosen(case, list(decisions)):
        cell, given = rounds.answered_on(latest, received_on), decisions[latest.pk]
        decision = decided[cell] = replace(given, text=printable(given.text).strip())
        if decision.outcome not in OUTCOMES:
            problems.append(_("{ref}: choose an answer.").format(ref=cell.ref))
        elif decision.limits and decision.outcome != Status.AGREED_WITH_CONDITIONS:
            problems.append(_("{ref}: only an agreement with conditions has limits.").format(ref=cell.ref))
        elif len(decision.text) > MAX_TEXT:
            problems.append(
                _("{ref}: shorten the text to {most} characters.").format(ref=cell.ref, most=MAX_TEXT)
            )
        elif decision.outcome != Status.AGREED and not (decision.text or decision.limits):
            problems.append(_("{ref}: give the conditions, the reason or the question.").format(ref=cell.ref))
        elif cell.replaced_by:
            problem = _(
                "{ref} has been replaced by {case}. If the reply applies to that too, record it there."
            )
            problems.append(problem.format(ref=cell.ref, case=cell.replaced_by))
        elif cell.status == Status.WITHDRAWN:
            problems.append(_("{ref} has been withdrawn.").format(ref=cell.ref))
    if problems:
        raise ValidationError(problems)
    return decided


def _store(decided: Mapping[RequestedCell, Decision], **fields: Any) -> None:
    replies = [
        Reply(cell=cell, outcome=d.outcome, text=d.text, limits=d.limits.as_json(), **fields)
        for cell, d in decided.items()
    ]
    Reply.objects.bulk_create(replies, batch_size=200)


def _announce(
    case: Request, decided: Mapping[RequestedCell, Decision], lead: Statement, now: datetime, **fields: Any
) -> None:
    groups: dict[Decision, list[RequestedCell]] = {}
    for cell, decision in decided.items():
        groups.setdefault(decision, []).append(cell)
    lines = [
        say("replying.line", refs=named(cells), answer=decision.sentence)
        for decision, cells in groups.items()
    ]
    timeline.record(case, "reply", say("replying.whole", heading=lead, lines=lines), now, **fields)
