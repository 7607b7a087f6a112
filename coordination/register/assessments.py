"""Stored assessments: a cell with its result, kept as evidence and never changed."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from functools import cached_property, lru_cache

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
    # Copied from the result, for lists to sort and filter by.
    coordination = models.CharField(max_length=20)
    pci = models.CharField(max_length=20)
    margin_db = models.FloatField(null=True)

    def get_absolute_url(self) -> str:
        return reverse("workbench:assessment", args=[self.pk])

    @cached_property
    def cell(self) -> Cell:
        cell = load(Cell, self.inputs | {"pattern": None})
        if self.pattern_id is None:
            return cell
        return replace(cell, pattern=replace(_cuts(self.pattern_id), **self.inputs["pattern"]))

    @cached_property
    def assessment(self) -> Assessment:
        return load(Assessment, self.result)


def store(party: Party, checked: Iterable[tuple[Cell, Assessment]], now: datetime) -> list[StoredAssessment]:
    rows, patterns = [], {}
    for cell, assessment in checked:
        inputs = dump(replace(cell, pattern=None))
        if pattern := cell.pattern:
            patterns[pattern.digest] = pattern
            inputs["pattern"] = {
                "name": pattern.name,
                "frequency_mhz": pattern.frequency_mhz,
                "gain_dbi": pattern.gain_dbi,
            }
        rows.append(
            StoredAssessment(
                party=party,
                created_at=now,
                inputs=inputs,
                pattern_id=pattern and pattern.digest,
                result=dump(assessment),
                coordination=assessment.coordination.outcome,
                pci=assessment.pci.outcome,
                margin_db=assessment.coordination.margin_db,
            )
        )
    StoredPattern.objects.bulk_create(
        [StoredPattern(digest, p.horizontal, p.vertical) for digest, p in patterns.items()],
        ignore_conflicts=True,
    )
    return StoredAssessment.objects.bulk_create(rows, batch_size=500)
