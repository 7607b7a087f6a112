"""Stored assessments: a cell with its result, kept as evidence and never changed. And the antenna library."""

from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any

from django.conf import settings
from django.db import models

from coordination.arrangement.assessment import Assessment
from coordination.arrangement.cell import Cell
from coordination.arrangement.storage import load
from coordination.formats.antennas.msi import read_pattern
from coordination.pages.links import page_above
from coordination.parties.fields import StatementField
from coordination.parties.models import Party
from coordination.radio.pattern import Pattern


class StoredPattern(models.Model):
    """A pattern's two cuts, stored once however many cells use them."""

    digest = models.CharField(primary_key=True, max_length=64)
    horizontal = models.JSONField()
    vertical = models.JSONField()

    class Meta:
        db_table = "register_storedpattern"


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

    class Meta:
        db_table = "register_storedassessment"

    def get_absolute_url(self) -> str:
        return page_above("assessment", self.pk)

    @cached_property
    def cell(self) -> Cell:
        return unpack(self.inputs, self.pattern_id)

    @cached_property
    def assessment(self) -> Assessment:
        return load(Assessment, self.result)


def unpack(inputs: dict[str, Any], pattern_digest: str | None) -> Cell:
    cell = load(Cell, inputs | {"pattern": None})
    if pattern_digest is None:
        return cell
    return replace(cell, pattern=replace(_cuts(pattern_digest), **inputs["pattern"]))


class LibraryAntenna(models.Model):
    """A pattern file in a Party's library. An assessment keeps its own copy of the cuts."""

    party = models.ForeignKey(Party, on_delete=models.PROTECT, related_name="+")
    name = models.TextField()
    key = models.TextField()  # the name as it is compared
    file_name = models.TextField()
    original = models.BinaryField()
    added_at = models.DateTimeField()
    added_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, null=True, on_delete=models.PROTECT, related_name="+"
    )
    # Copied from the pattern, for the list.
    digest = models.CharField(max_length=64)
    frequency_mhz = models.FloatField(null=True)
    gain_dbi = models.FloatField(null=True)
    fault = StatementField(blank=True)  # why a file that an earlier release accepted is now refused

    class Meta:
        db_table = "register_libraryantenna"
        constraints = [models.UniqueConstraint(fields=["party", "key"], name="one_antenna_a_name")]

    def pattern(self) -> Pattern:
        return read_pattern(bytes(self.original), self.name)
