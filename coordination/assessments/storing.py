"""Storing cells with their results, and telling equal parameters by a digest."""

import hashlib
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from typing import Any

from coordination.arrangement.assessment import Assessment
from coordination.arrangement.cell import Cell
from coordination.arrangement.storage import dump
from coordination.assessments.models import StoredAssessment, StoredPattern
from coordination.bulk import ReadyRows
from coordination.parties.models import Party


def pack(cell: Cell) -> dict[str, Any]:
    """A cell as JSON, but for its pattern's cuts, which `store_patterns` keeps."""
    if not (pattern := cell.pattern):
        return dump(cell)
    named = {"name": pattern.name, "frequency_mhz": pattern.frequency_mhz, "gain_dbi": pattern.gain_dbi}
    return dump(replace(cell, pattern=None)) | {"pattern": named}


def digest_of(cell: Cell) -> str:
    """Leaves out what is not stated, so that a parameter added to Cell later changes no stored digest."""
    values = vars(cell) | {"pattern": cell.pattern and cell.pattern.digest}
    stated = [
        (name, float(value) + 0.0 if isinstance(value, int | float) else str(value))
        for name, value in sorted((values | {"pci": tuple(sorted(cell.pci))}).items())
        if value not in (None, "", ()) and value is not False
    ]
    return hashlib.blake2b(repr(stated).encode(), digest_size=16).hexdigest()


def unsaved(cell: Cell) -> StoredAssessment:
    """Parameters without a result, to be compared with stored ones."""
    row = StoredAssessment(digest=digest_of(cell))
    row.cell = cell
    return row


def store_patterns(cells: Iterable[Cell]) -> None:
    patterns = {cell.pattern.digest: cell.pattern for cell in cells if cell.pattern}
    StoredPattern.objects.bulk_create(
        [StoredPattern(digest, p.horizontal, p.vertical) for digest, p in sorted(patterns.items())],
        ignore_conflicts=True,
    )


def store(party: Party, checked: Iterable[tuple[Cell, Assessment]], now: datetime) -> list[StoredAssessment]:
    return store_ready(ready(party, checked, now))


def ready(
    party: Party, checked: Iterable[tuple[Cell, Assessment]], now: datetime
) -> ReadyRows[StoredAssessment]:
    """The slow half of `store`, which writes nothing."""
    return ReadyRows(StoredAssessment, [_row(party, *pair, now) for pair in checked])


def store_ready(ready: ReadyRows[StoredAssessment]) -> list[StoredAssessment]:
    store_patterns(row.cell for row in ready.rows)
    ready.insert()
    return list(ready.rows)


def _row(party: Party, cell: Cell, assessment: Assessment, now: datetime) -> StoredAssessment:
    row = StoredAssessment(
        party_id=party.pk,
        created_at=now,
        inputs=pack(cell),
        pattern_id=cell.pattern.digest if cell.pattern else None,
        result=dump(assessment),
        digest=digest_of(cell),
        coordination=assessment.coordination.outcome,
        pci=assessment.pci.outcome,
        margin_db=assessment.coordination.margin_db,
        border_dbuv_m=assessment.border.worst.field_dbuv_m,
    )
    row.cell = cell
    return row
