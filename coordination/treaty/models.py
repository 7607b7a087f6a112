from dataclasses import replace
from functools import cached_property

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from coordination.arrangement.storage import load
from coordination.arrangement.treaty import Treaty
from coordination.parties.models import Party


class SignedPaper(models.Model):
    """A paper that a Party or the operators have signed, byte for byte."""

    name = models.TextField()
    data = models.BinaryField()

    class Meta:
        db_table = "parties_document"


class Proposal(models.Model):
    """One Party's step to revise (5.1) or cancel (5.2) the Arrangement. Its terms never change."""

    class Kind(models.TextChoices):
        REVISION = "revision", _("Revision")
        CANCELLATION = "cancellation", _("Cancellation by both Parties")
        NOTICE = "notice", _("Notice of cancellation")

    class State(models.TextChoices):
        OPEN = "open", _("Awaiting consent")
        BINDING = "binding", _("Binding")  # consented to, or a notice, which needs no consent
        DECLINED = "declined", _("Declined")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    kind = models.CharField(max_length=20, choices=Kind)
    state = models.CharField(max_length=20, choices=State)
    party = models.ForeignKey(Party, on_delete=models.PROTECT, related_name="+")
    # A revision's first day in force, or the Arrangement's last. A later consent moves it to its own day.
    day = models.DateField()
    proposed_day = models.DateField()
    reason = models.TextField()
    # For a revision only. It is given its version when it is consented to.
    terms = models.JSONField(null=True)
    base_version = models.PositiveIntegerField(null=True)
    version = models.PositiveIntegerField(null=True, unique=True)

    class Meta:
        db_table = "parties_proposal"

    def __str__(self) -> str:
        return f"{self.get_kind_display()} ({self.party}, no. {self.pk})"

    @cached_property
    def treaty(self) -> Treaty:
        treaty = load(Treaty, self.terms)
        return replace(treaty, version=self.version or treaty.version, in_force_from=self.day)


class ProposalEvent(models.Model):
    """What a Party did about a proposal, and who entered it. Append-only."""

    class Act(models.TextChoices):
        PROPOSED = "proposed", _("Proposed")
        NOTIFIED = "notified", _("Notice given")
        CONSENTED = "consented", _("Consent given")
        DECLINED = "declined", _("Declined")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    proposal = models.ForeignKey(Proposal, on_delete=models.PROTECT, related_name="events")
    act = models.CharField(max_length=20, choices=Act)
    party = models.ForeignKey(Party, on_delete=models.PROTECT, related_name="+")
    dated = models.DateField()  # the paper's date, where there is one
    paper = models.ForeignKey(
        SignedPaper, null=True, on_delete=models.PROTECT, related_name="+", db_column="letter_id"
    )
    note = models.TextField(blank=True)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, null=True, on_delete=models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta:
        db_table = "parties_proposalevent"
        ordering = ["pk"]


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

    class Meta:
        db_table = "register_borderchange"
