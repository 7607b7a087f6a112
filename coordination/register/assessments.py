"""Stored assessments: a cell with its result, kept as evidence and never changed."""

import hashlib
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from functools import cached_property, lru_cache
from typing import Any

from django.db import models
from django.urls import reverse

from coordination.arrangement.assessment import Assessment
from coordination.arrangement.cell import Cell
from coordination.arrangement.storage import dump, load
from coordination.parties.models import Party
from coordination.radio.pattern import Pattern


class StoredPattern(models.Model):
    """A pattern's two cuts, stored once however many cells use them."""

    digest = models.CharField(primary_key=True, max_length=64)
    horizontal = models.JSONField()
    vertical = models.JSONField()


@lru_cache(maxsize=256)
def _cuts(digest: str) -> Pattern:
    # Safe to keep for ever: the digest is that of the content.
    stored = StoredPattern.objects.get(digest=digest)
    return load(Pattern, {"name": "", "horizontal": stored.horizontal, "vertical": stored.vertical})


class StoredAssessment(models.Model):
    """Private to the Party that ran the check."""

    party = models.ForeignKey(Party, on_delete=models.PROTECT, related_name="+")
    created_at = models.DateTimeField()
    inputs = models.JSONField()
    pattern = models.ForeignKey(StoredPattern, null=True, on_delete=models.PROTECT, related_name="+")
    result = models.JSONField()
    digest = models.CharField(max_length=32)  # equal for cells with equal parameters
    # Copied from the result, for lists to sort and filter by.
    coordination = models.CharField(max_length=20)
    pci = models.CharField(max_length=20)
    margin_db = models.FloatField(null=True)
    border_dbuv_m = models.FloatField(null=True)

    def get_absolute_url(self) -> str:
        return reverse("workbench:assessment", args=[self.pk])

    @cached_property
    def cell(self) -> Cell:
        return unpack(self.inputs, self.pattern_id)

    @cached_property
    def assessment(self) -> Assessment:
        return load(Assessment, self.result)


def pack(cell: Cell) -> dict[str, Any]:
    """A cell as JSON, but for its pattern's cuts, which `store_patterns` keeps."""
    if not (pattern := cell.pattern):
        return dump(cell)
    named = {"name": pattern.name, "frequency_mhz": pattern.frequency_mhz, "gain_dbi": pattern.gain_dbi}
    return dump(replace(cell, pattern=None)) | {"pattern": named}


def unpack(inputs: dict[str, Any], pattern_digest: str | None) -> Cell:
    cell = load(Cell, inputs | {"pattern": None})
    if pattern_digest is None:
        return cell
    return replace(cell, pattern=replace(_cuts(pattern_digest), **inputs["pattern"]))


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
    checked = list(checked)
    store_patterns(cell for cell, _ in checked)
    rows = [
        StoredAssessment(
            party=party,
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
        for cell, assessment in checked
    ]
    return StoredAssessment.objects.bulk_create(rows, batch_size=500)
