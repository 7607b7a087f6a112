"""Cells that come as JSON, and a submission that is safe to retry."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime

from django.db import IntegrityError
from django.utils import timezone

from coordination.api.models import SubmissionKey
from coordination.api.schemas import Submit
from coordination.arrangement.check import Context
from coordination.assessments import antennas
from coordination.assessments.context import context_on
from coordination.formats.cell_table.cells import COLUMNS, parse_cell
from coordination.formats.exchange import Entry, Submission
from coordination.formats.problems import BadInput, Problem
from coordination.parties.models import Party, User
from coordination.requests.approvals import AwaitsApproval
from coordination.requests.models import Approval, Request
from coordination.requests.outgoing.submission import SubmitResult, rounds_of, submit_cells
from coordination.words import verbatim


class KeyReused(Exception):
    """The same key came with other cells."""


def read(rows: Sequence[Mapping[str, object]], party: Party, context: Context) -> list[Entry]:
    """Under the cell table's rules, with every problem at once."""
    names, patterns = {column.name for column in COLUMNS}, antennas.resolver(party)
    entries, problems = [], []
    for index, row in enumerate(rows):
        values = {name: _text(value) for name, value in row.items() if name in names}
        unknown = tuple(
            Problem("This column is unknown, and is ignored.", column=n) for n in row if n not in names
        )
        try:
            entry = parse_cell(values, context=context, patterns=patterns)
            entries.append(replace(entry, warnings=entry.warnings + unknown))
        except BadInput as bad:
            problems += [replace(problem, place=verbatim(f"cells[{index}]")) for problem in bad.problems]
    if problems:
        raise BadInput(problems)
    return entries


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return " ".join(map(str, value))
    return "" if value is None else str(value)


def submit_once(body: Submit, key: str, *, by: User, now: datetime) -> SubmissionKey:
    asked = ([sorted(row.items()) for row in body.cells], body.reason, *(["parts"] if body.parts else []))
    digest = hashlib.sha256(repr(asked).encode()).hexdigest()

    def claim(outcome: SubmitResult) -> None:
        """Of two calls that overlap, the second fails here, which undoes its submission."""
        first = outcome.rounds[0].request if outcome.rounds else None
        SubmissionKey.objects.create(
            party=by.party, key=key, body_digest=digest, request=first, warnings=outcome.warnings
        )

    def claim_while_it_waits(approval: Approval) -> None:
        SubmissionKey.objects.create(party=by.party, key=key, body_digest=digest, approval=approval)

    earlier = SubmissionKey.objects.filter(party=by.party, key=key)
    if not earlier.exists():
        cells = Submission(entries=tuple(read(body.cells, by.party, context_on(timezone.localdate(now)))))
        name = f"API: {key}"
        try:
            submit_cells(
                by.party,
                cells,
                name=name,
                reason=body.reason,
                in_parts=body.parts,
                by=by,
                now=now,
                then=claim,
                asked=claim_while_it_waits,
            )
        except IntegrityError:
            if not earlier.exists():
                raise
    done = earlier.get()
    if done.body_digest != digest:
        raise KeyReused
    if (approval := done.approval) and approval.draft:
        if approval.state != Approval.State.SENT:
            raise AwaitsApproval(approval)
        done.request, done.warnings = rounds_of(approval.draft)[0].request, approval.draft.cautions
    return done


def requests_of(done: SubmissionKey) -> list[Request]:
    draft = done.request.rounds.get(number=1).draft_id if done.request else None
    return [round.request for round in rounds_of(draft)] if draft else []
