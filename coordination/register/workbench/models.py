from django.conf import settings
from django.db import models

from coordination.formats.antennas.msi import read_pattern
from coordination.parties.models import Party
from coordination.radio.pattern import Pattern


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
    fault = models.TextField(blank=True)  # why a file that an earlier release accepted is now refused

    class Meta:
        constraints = [models.UniqueConstraint(fields=["party", "key"], name="one_antenna_a_name")]

    def pattern(self) -> Pattern:
        return read_pattern(bytes(self.original), self.name)


class BorderChange(models.Model):
    """A border for the installation. The one with the highest number is in use."""

    party = models.ForeignKey(Party, on_delete=models.PROTECT, related_name="+")
    file_name = models.TextField(blank=True)  # blank for a return to the shipped border
    geojson = models.BinaryField(blank=True)
    digest = models.CharField(max_length=64)  # of the geography that it gives
    created_at = models.DateTimeField()
    proposed_at = models.DateTimeField(null=True)  # until then it is its Party's private preview
    adopted_at = models.DateTimeField(null=True)
    number = models.PositiveIntegerField(null=True, unique=True)  # given on adoption
