"""The letters that carry a draft's cells, written before anything is stored.

A list that is too large for one message is split into parts. Each is a request of its own, or a round of
its own if the draft amends a request.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise

from coordination.arrangement.storage import dump
from coordination.assessments.models import StoredAssessment
from coordination.drafts.submitting import PlannedCell
from coordination.formats.exchange import Action, Stated
from coordination.formats.mime import Attachment
from coordination.formats.mime.compose import size_of
from coordination.mail.templating import Text
from coordination.requests import files
from coordination.requests.models import RequestedCell, Round

MEGABYTE = 10**6  # the smaller of the two that a mail server's admin may mean
_FILLED = 0.9  # of the limit, since cells differ in size and each part has its own letter and patterns


@dataclass(frozen=True)
class RequestPart:
    round: Round  # unsaved, as are its cells and a new request
    rows: Sequence[PlannedCell]
    cells: Sequence[RequestedCell]
    text: Text
    attachments: Sequence[Attachment]

    @cached_property
    def size(self) -> int:
        return size_of(self.text.body, self.attachments)

    @property
    def megabytes(self) -> float:
        return self.size / MEGABYTE


def write(
    rows: Sequence[PlannedCell],
    round_of: Callable[[int], Round],
    *,
    limit: int | None,
    counts: Sequence[int] = (),
    progress: Callable[[float], object],
) -> list[RequestPart]:
    """Parts of at most `limit` bytes each, in the rows' order. A single cell is never split.

    `round_of` gives the round for a part's index. `counts` are the parts' cells as a preview found them,
    which saves writing the whole list only to learn its size. `progress` is told the share that is done.
    """
    parts: list[RequestPart] = []
    waiting, done = _pieces(rows, counts if _fit(counts, rows) else [len(rows)]), 0
    while waiting:
        piece = waiting.pop(0)
        round = round_of(len(parts))
        cells = _requested(round, piece)
        text, attachments = files.cover(round, cells), []
        for file in files.write_all(round, cells, text):
            attachments.append(file)
            progress((done + len(piece) * len(attachments) / len(files.FORMATS)) / len(rows))
        part = RequestPart(round, piece, cells, text, attachments)
        if limit and part.size > limit and len(piece) > 1:
            number = min(math.ceil(part.size / (limit * _FILLED)), len(piece))
            waiting[:0] = _pieces(piece, [(len(piece) + index) // number for index in range(number)][::-1])
        else:
            parts.append(part)
            done += len(piece)
    return parts


def _fit(counts: Sequence[int], rows: Sequence[PlannedCell]) -> bool:
    return sum(counts) == len(rows) and all(count > 0 for count in counts)


def _pieces(rows: Sequence[PlannedCell], counts: Sequence[int]) -> list[Sequence[PlannedCell]]:
    return [rows[start:end] for start, end in pairwise(accumulate(counts, initial=0)) if end > start]


def _requested(round: Round, rows: Sequence[PlannedCell]) -> list[RequestedCell]:
    case = round.request
    asked_before = set(case.cells().values_list("ref", flat=True)) if case.pk else set()
    cells = []
    for row in rows:
        stored = _under_its_ref(row)
        result = stored.assessment
        stated = Stated(
            border_dbuv_m=result.border.worst.field_dbuv_m,
            inner_dbuv_m=result.inner.worst.field_dbuv_m,
            arrangement=result.deviation.name if result.deviation else "",
        )
        action = Action.MODIFY if row.modifies or row.ref in asked_before else Action.ADD
        facts = {"ref": row.ref, "site": stored.cell.site, "action": action, "stated": dump(stated)}
        cells.append(RequestedCell(round=round, submitted=stored, **facts))
    return cells


def _under_its_ref(row: PlannedCell) -> StoredAssessment:
    """Stands in for the copy that closing the draft stores of a cell whose ref gets a suffix."""
    stored = row.assessment
    if not row.suffixed:
        return stored
    copy = StoredAssessment(party_id=stored.party_id, result=stored.result, pci=stored.pci)
    copy.cell = replace(stored.cell, ref=row.ref)
    return copy
