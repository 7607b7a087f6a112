"""Replies, cell by cell: giving ours, and recording the neighbour's."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.arrangement.storage import load
from coordination.cases import correspondence, letters, rounds, status, timeline
from coordination.cases.models import OUTCOMES, Filing, Reply, Request, RequestedCell, Status
from coordination.cases.phrases import cell_count, day, refs
from coordination.formats.answer import Answer, CellAnswer, read_answer, write_answer
from coordination.formats.mime import Attachment
from coordination.formats.text import printable
from coordination.mail import inbox
from coordination.mail.models import Incoming, Outgoing
from coordination.parties.models import User


@dataclass(frozen=True)
class Decision:
    outcome: str
    text: str = ""


Decisions = Mapping[int, Decision]
"""By the key of the requested cell."""


@transaction.atomic
def answer(
    case: Request, decisions: Decisions, *, by: User, now: datetime, note: str = "", seen: int | None = None
) -> Outgoing:
    """Our reply to a request. It counts at once for a hosted requester, and otherwise once it has left."""
    if by.party != case.recipient:
        raise ValidationError(_("Only {party} can answer this request.").format(party=case.recipient))
    timeline.begin_change(case, seen)
    decided = _validated(case, decisions)
    lines = (f"  {cell.ref}: {_sentence(decision)}" for cell, decision in decided.items())
    text = letters.compose(
        letters.REPLY, case, case.recipient, cells="\n".join(lines), count=cell_count(len(decided)), note=note
    )
    cells = [
        {"ref": c.ref, "round": c.round.number, "outcome": d.outcome, "text": d.text}
        for c, d in decided.items()
    ]
    data = write_answer(load(Answer, {"reference": case.requesters_reference, "cells": cells}))
    latest = max((cell.round for cell in decided), key=lambda round: round.number)
    letter = correspondence.send(
        case,
        case.recipient,
        "reply",
        text,
        now,
        attachments=[Attachment(f"{case.reference}-reply.json", "application/json", data)],
        after=latest.message or latest.letter,
    )
    _store(decided, by=by, letter=letter, received_at=now if case.sender.hosted else None)
    _announce(case, decided, _("{party} replies").format(party=case.recipient), now, by=by, outgoing=letter)
    timeline.adopt(case, by)
    status.settle(case, now)
    return letter


@transaction.atomic
def record(
    case: Request,
    decisions: Decisions,
    *,
    received_on: date,
    by: User,
    now: datetime,
    message: Incoming | None = None,
    document: Attachment | None = None,
    seen: int | None = None,
) -> None:
    """A reply that did not go through this installation: the neighbour's, or ours sent by other means."""
    if len(case.hosted_parties) > 1 and not (message and message.sender_party == case.recipient):
        raise ValidationError(
            _("{party} gives its own replies on this installation.").format(party=case.recipient)
        )
    timeline.begin_change(case, seen)
    decided = _validated(case, decisions)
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
    lead = _("{party}'s reply of {day}").format(party=case.recipient, day=day(received_on))
    _announce(case, decided, lead, now, by=by, incoming=message, document=document)
    case.filings.filter(message=message).update(meaning=Filing.Meaning.REPLY)
    timeline.adopt(case, by)
    status.settle(case, now)


@transaction.atomic
def retract(reply: Reply, *, reason: str, by: User, now: datetime, seen: int | None = None) -> None:
    """Takes back a reply that was recorded by mistake. Its event stays, and the cell's clock runs on."""
    case = reply.cell.round.request
    timeline.begin_change(case, seen)
    if not Reply.objects.filter(pk=reply.pk, letter=None, by__party=by.party, cell__current=True).delete()[0]:
        raise ValidationError(
            _("Only a reply that your Party recorded in the latest round can be taken back.")
        )
    text = _("The reply “{outcome}” for {ref} was recorded by mistake, and is taken back.")
    text = text.format(outcome=reply.get_outcome_display(), ref=reply.cell.ref)
    timeline.record(case, "retracted", text, now, by=by, reason=reason)
    status.settle(case, now)


def _moment(received_on: date, message: Incoming | None, now: datetime) -> datetime:
    known = (moment for moment in (message and message.arrived_at, now) if moment)
    start = datetime.combine(received_on, time(), timezone.get_current_timezone())
    return next((moment for moment in known if timezone.localdate(moment) == received_on), start)


def _validated(case: Request, decisions: Decisions) -> dict[RequestedCell, Decision]:
    decided, problems = {}, []
    for cell in rounds.chosen(case, list(decisions)):
        decision = decided[cell] = Decision(
            decisions[cell.pk].outcome, printable(decisions[cell.pk].text).strip()
        )
        if decision.outcome not in OUTCOMES:
            problems.append(_("{ref}: choose an answer.").format(ref=cell.ref))
        elif decision.outcome != Status.AGREED and not decision.text:
            problems.append(_("{ref}: give the conditions, the reason or the question.").format(ref=cell.ref))
        elif cell.status == Status.WITHDRAWN:
            problems.append(_("{ref} has been withdrawn.").format(ref=cell.ref))
    if problems:
        raise ValidationError(problems)
    return decided


def _sentence(decision: Decision) -> str:
    label = str(Status(decision.outcome).label)
    return f"{label}. {decision.text}" if decision.text else label


def _store(decided: Mapping[RequestedCell, Decision], **fields: Any) -> None:
    replies = [Reply(cell=cell, outcome=d.outcome, text=d.text, **fields) for cell, d in decided.items()]
    Reply.objects.bulk_create(replies, batch_size=200)


def _announce(
    case: Request, decided: Mapping[RequestedCell, Decision], lead: str, now: datetime, **fields: Any
) -> None:
    groups: dict[Decision, list[RequestedCell]] = {}
    for cell, decision in decided.items():
        groups.setdefault(decision, []).append(cell)
    lines = [f"{refs(cells)}: {_sentence(decision)}" for decision, cells in groups.items()]
    timeline.record(case, "reply", "\n".join([f"{lead}:", *lines]), now, **fields)


def suggested(case: Request, message: Incoming) -> tuple[Decisions, list[str]]:
    """What another installation's attachment says, for an officer to confirm; and the refs left aside.

    Those are answers about a cell that the request does not have, or that has since been sent again.
    """
    answers = (read_answer(file.data) for file in inbox.attachments(message) if file.name.endswith(".json"))
    given: list[CellAnswer] = [
        cell for a in answers if a and a.reference == case.reference for cell in a.cells
    ]
    cells = {(cell.ref, cell.round.number): cell.pk for cell in case.cells().exclude(status=Status.WITHDRAWN)}
    decisions = {
        cells[a.ref, a.round]: Decision(a.outcome, a.text) for a in given if (a.ref, a.round) in cells
    }
    return decisions, [printable(a.ref) for a in given if (a.ref, a.round) not in cells]
