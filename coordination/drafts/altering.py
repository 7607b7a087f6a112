"""An officer's change to the parameters of many cells at once. All of them change, or none."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime

from django.utils import timezone

from coordination.arrangement.cell import Cell
from coordination.assessments.antennas import resolver
from coordination.assessments.context import context_on
from coordination.batches import batches
from coordination.drafts import background
from coordination.drafts.checking import Item, check, save
from coordination.drafts.locking import changing
from coordination.drafts.models import Draft, DraftCell
from coordination.formats.cell_table.cells import COLUMNS, CellReader, cell_values
from coordination.formats.problems import BadInput, Problem
from coordination.formats.table import Column
from coordination.parties.models import User
from coordination.words import NOTHING, Statement, say

_EACH_ITS_OWN = ("ref", "country", "latitude", "longitude", "pci")
_PROBLEMS_NAMED = 5

SHARED_COLUMNS = {
    column.name: column
    for column in COLUMNS
    if column.name in Cell.__dataclass_fields__ and column.name not in _EACH_ITS_OWN
}


def set_value(
    draft: Draft,
    refs: Sequence[str],
    column: Column,
    text: str,
    *,
    by: User | None,
    now: datetime,
    edition: int,
) -> None:
    """Sets one column of these cells, read as in the cell table. Empty text takes the value away."""
    reader = CellReader(context_on(timezone.localdate(now)), resolver(draft.party))
    items: list[Item] = []
    problems: list[Problem] = []
    for row in _rows(draft, refs):
        old = row.assessment.cell
        try:
            entry = reader.read(cell_values(old) | {"pattern": ""} | {column.name: text}, row.ref)
        except BadInput as bad:
            problems += bad.problems
            if len(problems) >= _PROBLEMS_NAMED:
                break
            continue
        warnings = [each for each in row.warnings if not _says_it_lacks(each, column)]
        new = (
            replace(each, place=NOTHING).statement for each in entry.warnings if each.column == column.name
        )
        warnings += [each for each in new if each not in warnings]
        cell = replace(old, **{column.name: getattr(entry.cell, column.name)})
        items.append(Item(row.position, cell, warnings, altered=True))
    if problems:
        raise BadInput(problems)
    _store(draft, items, by, now, edition)


def restore(draft: Draft, refs: Sequence[str], *, by: User | None, now: datetime, edition: int) -> None:
    """Gives cells their operator's own values again. A ref that an officer corrected stays."""
    items = [
        Item(row.position, replace(given, ref=row.ref), row.warnings, altered=True)
        for row in _rows(draft, refs)
        if (given := row.given_cell)
    ]
    _store(draft, items, by, now, edition)


def _says_it_lacks(warning: Statement, column: Column) -> bool:
    message = warning.facts["message"] if warning.kind == "problem.at" else warning
    return message == say("cell_value.missing_for_sheet", label=column.term)


def _rows(draft: Draft, refs: Sequence[str]) -> Iterator[DraftCell]:
    rows = draft.cells.select_related("assessment", "given").defer("assessment__result", "given__result")
    for batch in batches(refs):
        yield from rows.filter(ref__in=batch).order_by("position")


def _store(draft: Draft, items: Sequence[Item], by: User | None, now: datetime, edition: int) -> None:
    checked = check(items, now) if len(items) <= background.chunk_size() else None
    with changing(draft, by=by, now=now, edition=edition):
        if checked:
            save(draft, checked, now)
        else:
            background.enqueue(draft, items)
