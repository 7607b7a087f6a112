from django.db import models
from django.utils.translation import gettext_lazy as _

from coordination.parties.models import Party
from coordination.register.assessments import StoredAssessment


class Standing(models.TextChoices):
    NOT_REQUIRED = "not_required", _("No coordination needed")
    LEFT_OUT = "left_out", _("Left out of the request")
    WAITING = "waiting", _("Waiting")
    QUESTION = "question", _("Question open")
    AGREED = "agreed", _("Agreed")
    AGREED_WITH_CONDITIONS = "agreed_with_conditions", _("Agreed with conditions")
    COORDINATED_BY_SILENCE = "coordinated_by_silence", _("Coordinated by silence")
    REFUSED = "refused", _("Refused")
    WITHDRAWN = "withdrawn", _("Withdrawn")
    OUT_OF_SERVICE = "out_of_service", _("Out of service")


class RegisteredCell(models.Model):
    """A cell of either country, as the Party that keeps this register knows it."""

    party = models.ForeignKey(Party, on_delete=models.PROTECT, related_name="+")
    country = models.CharField(max_length=3)
    ref = models.TextField()
    assessment = models.ForeignKey(StoredAssessment, on_delete=models.PROTECT, related_name="+")
    standing = models.CharField(max_length=30, choices=Standing)
    reference = models.TextField(blank=True)
    note = models.TextField(blank=True)
    # Copied from the cell, for searches and maps.
    site = models.TextField(blank=True)
    operator = models.TextField(blank=True)
    latitude = models.FloatField()
    longitude = models.FloatField()
    low_mhz = models.FloatField()
    high_mhz = models.FloatField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["party", "country", "ref"], name="one_cell_a_ref")]
