from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from coordination.arrangement.measurement import Judgement
from coordination.arrangement.sources import Emission
from coordination.arrangement.storage import dump, load
from coordination.cases.models import Case
from coordination.formats.appendix10.report import Report
from coordination.parties.models import Party, User
from coordination.register.models import RegisteredCell
from coordination.treaty.versions import treaty_version


class Stage(models.TextChoices):
    REPORTED = "reported", _("Reported")
    ACKNOWLEDGED = "acknowledged", _("Acknowledged")
    MEASURES_TAKEN = "measures_taken", _("Measures taken")
    CLOSED = "closed", _("Closed")


class Findings(models.Model):
    """What was observed and measured."""

    observed = models.JSONField()  # an Emission
    stated = models.JSONField()  # the texts of Appendix 10's items, by key
    judged = models.JSONField()  # a Judgement, kept as it was made: the rule and the border may change
    # Copied from the judgement, for lists.
    median_dbuv_m = models.FloatField(null=True)
    admissible = models.BooleanField()

    class Meta:
        abstract = True

    @property
    def emission(self) -> Emission:
        return load(Emission, self.observed)

    @property
    def judgement(self) -> Judgement:
        return load(Judgement, self.judged)

    def keep(self, judgement: Judgement) -> None:
        self.judged = dump(judgement)
        self.median_dbuv_m, self.admissible = judgement.median_dbuv_m, judgement.admissible

    def _report(self, **more: Any) -> Report:
        judgement = self.judgement
        treaty = treaty_version(judgement.treaty_version)
        return Report(treaty=treaty, judgement=judgement, emission=self.emission, stated=self.stated, **more)


class Complaint(Case, Findings):
    """From the complainant, its sender, to the Party whose cell is suspected."""

    KIND = "complaint"

    stage = models.CharField(max_length=20, choices=Stage, default=Stage.REPORTED, db_index=True)
    reported_on = models.DateField()

    def report(self) -> Report:
        return self._report(
            sender=self.sender_id,
            reference=self.their_reference or self.reference,
            day=self.reported_on,
        )

    @property
    def is_editable(self) -> bool:
        """A report that was sent from here stands. Our copy of the neighbour's can be completed."""
        return not self.sender.hosted and self.stage != Stage.CLOSED


class Draft(Findings):
    """A complaint being prepared. It is no case yet, so the other Party sees nothing of it."""

    sender = models.ForeignKey(Party, on_delete=models.PROTECT, related_name="+")
    source = models.ForeignKey(RegisteredCell, null=True, on_delete=models.PROTECT, related_name="+")
    victim = models.ForeignKey(RegisteredCell, null=True, on_delete=models.PROTECT, related_name="+")
    created_by = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")
    created_at = models.DateTimeField()
    edition = models.PositiveIntegerField(default=0, db_column="revision")
    sent_as = models.OneToOneField(Complaint, null=True, on_delete=models.PROTECT, related_name="+")

    PREFIX = "draft-"

    def __str__(self) -> str:
        return _("Draft complaint {number}").format(number=self.pk)

    def get_absolute_url(self) -> str:
        return reverse("interference:complaint", args=[self.reference])

    @property
    def reference(self) -> str:
        return f"{self.PREFIX}{self.pk}"

    @property
    def is_editable(self) -> bool:
        return self.sent_as_id is None

    def report(self) -> Report:
        return self._report(
            sender=self.sender_id,
            source=self.source.assessment.cell if self.source else None,
            victim=self.victim.assessment.cell if self.victim else None,
            reference="DRAFT",
            day=timezone.localdate(self.created_at),
        )


Subject = Draft | Complaint
