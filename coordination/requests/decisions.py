"""What a reply says about a cell: in words, and in the file that travels with it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from coordination.arrangement.conditions import Conditions, Limits
from coordination.arrangement.storage import load
from coordination.formats.mime import Attachment
from coordination.formats.reply.answer import Answer, conditions_json, read_answer, write_answer
from coordination.formats.text import printable
from coordination.mail import inbox
from coordination.mail.models import Incoming
from coordination.pages.language import term
from coordination.requests.models import Request, RequestedCell, Status
from coordination.words import Statement, say


@dataclass(frozen=True)
class Decision:
    outcome: str
    text: str = ""
    limits: Limits = field(default_factory=Limits)

    @property
    def conditions(self) -> Conditions:
        return Conditions(self.text, self.limits)

    @property
    def sentence(self) -> Statement:
        outcome, parts = term(Status(self.outcome).label), self.conditions.parts
        return say("replying.answer_with" if parts else "replying.answer", outcome=outcome, parts=parts)


Decisions = Mapping[int, Decision]
"""By the key of the requested cell."""


def attachment(case: Request, decided: Mapping[RequestedCell, Decision]) -> Attachment:
    cells = [
        {"ref": cell.ref, "round": cell.round.number, "outcome": d.outcome, **conditions_json(d.conditions)}
        for cell, d in decided.items()
    ]
    data = write_answer(load(Answer, {"reference": case.requesters_reference, "cells": cells}))
    return Attachment(f"{case.reference}-reply.json", "application/json", data)


def suggested(case: Request, message: Incoming) -> tuple[Decisions, list[str]]:
    """What another installation's attachment says, for an officer to confirm; and the refs left aside.

    Those are answers about a cell that the request does not have, or that has since been sent again.
    """
    answers = (read_answer(file.data) for file in inbox.attachments(message) if file.name.endswith(".json"))
    given = [cell for a in answers if a and a.reference == case.reference for cell in a.cells]
    cells = {(cell.ref, cell.round.number): cell.pk for cell in case.cells().exclude(status=Status.WITHDRAWN)}
    decisions = {
        cells[a.ref, a.round]: Decision(a.outcome, a.conditions.text, a.conditions.limits)
        for a in given
        if (a.ref, a.round) in cells
    }
    return decisions, [printable(a.ref) for a in given if (a.ref, a.round) not in cells]
