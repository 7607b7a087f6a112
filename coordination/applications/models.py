from django.db import models
from django.utils.translation import gettext_lazy as _

from coordination.cases.models import Case, Event
from coordination.drafts.models import Draft
from coordination.mail.models import Incoming, Outgoing
from coordination.operators.models import Operator
from coordination.parties.fields import StatementField, StatementsField
from coordination.parties.models import User
from coordination.register.models import RegisteredCell, Standing


class LetterKind(models.TextChoices):
    ERRORS = "errors", _("Errors in the list")
    FINDINGS = "findings", _("Findings")
    DECISION = "decision", _("Decision")
    CORRECTION = "correction", _("Correction")


class Application(Case):
    """An operator's Party is both its sender and its recipient, so the other Party never sees it."""

    KIND = "application"

    operator = models.ForeignKey(Operator, on_delete=models.PROTECT, related_name="applications")
    letter = models.ForeignKey(Outgoing, null=True, on_delete=models.PROTECT, related_name="+")  # the latest
    # A letter on paper that has not gone yet: the event that has its PDF, and its kind.
    paper = models.ForeignKey(Event, null=True, on_delete=models.PROTECT, related_name="+")
    paper_kind = models.CharField(max_length=10, choices=LetterKind, blank=True, default="")

    def drafts(self) -> models.QuerySet[Draft]:
        return Draft.objects.filter(parts__application=self).order_by("pk")


class Part(models.Model):
    """A draft with cells of an application. One with several operators' cells may be a part of several."""

    application = models.ForeignKey(Application, on_delete=models.PROTECT, related_name="parts")
    draft = models.ForeignKey(Draft, on_delete=models.CASCADE, related_name="parts")
    told_edition = models.PositiveIntegerField(default=0)  # the draft's, as of the latest letter

    class Meta:
        constraints = [models.UniqueConstraint(fields=["application", "draft"], name="a_part_once")]


class ReceivedList(models.Model):
    """A file of the operator's, byte for byte, and what became of it."""

    class State(models.TextChoices):
        PENDING = "pending", _("Being read")
        TAKEN = "taken", _("Taken into the draft")
        FAULTY = "faulty", _("Has errors")
        SET_ASIDE = "set_aside", _("Set aside")

    application = models.ForeignKey(Application, on_delete=models.PROTECT, related_name="lists")
    message = models.ForeignKey(Incoming, null=True, on_delete=models.PROTECT, related_name="lists")
    by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    arrived_at = models.DateTimeField()
    name = models.TextField()
    data = models.BinaryField()
    state = models.CharField(max_length=10, choices=State, default=State.PENDING, db_index=True)
    trouble = models.TextField(blank=True)  # the passing fault that keeps it pending
    errors = StatementsField(default=list)
    unclear = models.BooleanField(default=False)  # an officer may say what its columns mean
    errors_told = models.BooleanField(default=False)
    refs = models.JSONField(default=list)  # of the cells that it gave
    left_aside = models.JSONField(default=list)  # the refs of its rows that gave none
    changes = models.JSONField(null=True)  # as `changes.between` gives them; none for the first list

    class Meta:
        ordering = ["pk"]


class Told(models.Model):
    """What the latest letter said of a registered cell. Where the register differs, there is news."""

    cell = models.OneToOneField(RegisteredCell, primary_key=True, on_delete=models.PROTECT, related_name="+")
    application = models.ForeignKey(Application, on_delete=models.PROTECT, related_name="told")
    submitted_at = models.DateTimeField()  # of its draft: a cell belongs to the latest application for it
    at = models.DateTimeField()
    digest = models.CharField(max_length=64)  # of its parameters
    standing = models.CharField(max_length=30, choices=Standing)
    reference = models.TextField(blank=True)
    note = StatementField(blank=True)
    limits = models.JSONField(default=dict)
    withheld = models.BooleanField(default=False)  # the letter did not clear it, whatever its standing
