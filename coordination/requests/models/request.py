"""A request, its rounds, the cells of each round, and the replies to them."""

from dataclasses import replace
from datetime import date, datetime
from functools import cached_property

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from coordination.arrangement.cell import Cell
from coordination.arrangement.clock import Clock
from coordination.arrangement.conditions import Conditions, Limits
from coordination.arrangement.storage import load
from coordination.arrangement.treaty import Periods
from coordination.assessments.models import StoredAssessment
from coordination.cases.models.case import Case
from coordination.drafts.models import Draft
from coordination.formats.exchange import Stated
from coordination.mail.models import Incoming, Outgoing
from coordination.parties.fields import StatementField, StatementsField
from coordination.parties.models import Party, User
from coordination.treaty.versions import treaty_version


class Status(models.TextChoices):
    WAITING = "waiting", _("Waiting")
    AGREED = "agreed", _("Agreed")
    AGREED_WITH_CONDITIONS = "agreed_with_conditions", _("Agreed with conditions")
    REFUSED = "refused", _("Refused")
    QUESTION = "question", _("Question")
    COORDINATED_BY_SILENCE = "coordinated_by_silence", _("Coordinated by silence")
    WITHDRAWN = "withdrawn", _("Withdrawn")


OUTCOMES = [Status.AGREED, Status.AGREED_WITH_CONDITIONS, Status.REFUSED, Status.QUESTION]
"""What a reply can say."""

ADVERSE = [Status.REFUSED.value, Status.AGREED_WITH_CONDITIONS.value]
"""The replies that stay on the requester's first page until an officer has seen to them."""


class Stage(models.TextChoices):
    """A request as a whole takes the first of these that any of its cells is in."""

    UNSENT = "unsent", _("Not delivered")
    HELD = "held", _("Held")
    WAITING = "waiting", _("Waiting")
    QUESTION = "question", _("Question open")
    CLOSED = "closed", _("Closed")


class Request(Case):
    KIND = "request"

    treaty_version = models.PositiveIntegerField()
    due_at = models.DateTimeField(null=True, db_index=True)  # when the sweep must next look at it
    screened = models.CharField(max_length=64, blank=True)  # digest of the facts by which its mail was judged
    # Kept by `status.settle` for lists. The dates are the most urgent waiting round's, or else the latest's.
    stage = models.CharField(max_length=10, choices=Stage, db_index=True)
    counts = models.JSONField(default=dict)  # cells by status
    received_on = models.DateField(null=True)
    reminder_on = models.DateField(null=True)
    last_day = models.DateField(null=True, db_index=True)

    class Meta:
        db_table = "cases_request"

    @cached_property
    def periods(self) -> Periods:
        periods = treaty_version(self.treaty_version).periods
        # We cannot tell when another installation's reminder left, so we count on no extension.
        return periods if self.sender.hosted else replace(periods, late_reminder_extends=False)

    @property
    def requesters_reference(self) -> str:
        return self.reference if self.sender.hosted else self.their_reference or self.reference

    def cells(self) -> models.QuerySet["RequestedCell"]:
        """Each cell as its latest round has it."""
        return RequestedCell.objects.filter(round__request=self, current=True).select_related("round")


class Round(models.Model):
    """One sending of some of a request's cells, with a clock of its own."""

    request = models.ForeignKey(Request, on_delete=models.PROTECT, related_name="rounds")
    number = models.PositiveIntegerField()
    note = models.TextField(blank=True)  # the requester's covering text
    draft = models.ForeignKey(Draft, null=True, on_delete=models.PROTECT, related_name="+")
    letter = models.ForeignKey(Outgoing, null=True, on_delete=models.PROTECT, related_name="+")
    message = models.ForeignKey(Incoming, null=True, on_delete=models.PROTECT, related_name="+")
    sent_on = models.DateField(null=True)  # the receipt cannot be earlier
    acknowledged_on = models.DateField(null=True)  # the receipt that the other installation states
    received_on = models.DateField(null=True, db_index=True)  # day 0; without it there is no clock
    reminder = models.ForeignKey(Outgoing, null=True, on_delete=models.PROTECT, related_name="+")
    reminded_at = models.DateTimeField(null=True)  # when the reminder left
    hold = StatementField(blank=True)  # why silence does not coordinate for now
    mailbox_released = models.BooleanField(default=False)  # an unread mailbox no longer holds it

    class Meta:
        db_table = "cases_round"
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["request", "number"], name="one_round_a_number")]

    @property
    def clock(self) -> Clock | None:
        if self.received_on is None:
            return None
        reminded_on: date | None = timezone.localdate(self.reminded_at) if self.reminded_at else None
        return Clock(self.request.periods, self.received_on, reminded_on)

    @property
    def has_bounced(self) -> bool:
        """Whether it reached nobody, and so has asked nothing."""
        if self.received_on or not self.letter_id:
            return False
        return Outgoing.objects.filter(pk=self.letter_id, bounced_at__isnull=False).exists()

    def stop_clock(self) -> None:
        self.received_on = self.acknowledged_on = None
        self.mailbox_released = False

    def waiting(self) -> models.QuerySet["RequestedCell"]:
        return self.cells.filter(current=True, status=Status.WAITING)


class RequestedCell(models.Model):
    round = models.ForeignKey(Round, on_delete=models.PROTECT, related_name="cells")
    ref = models.TextField(db_index=True)
    site = models.TextField(blank=True)
    current = models.BooleanField(default=True)  # false once a later round has the cell
    previous = models.ForeignKey("self", null=True, on_delete=models.PROTECT, related_name="+")
    # The later request for whose sake the cell was withdrawn from this one.
    replaced_by = models.ForeignKey(Request, null=True, on_delete=models.PROTECT, related_name="+")
    action = models.CharField(max_length=10)
    # The cell as requested: the requester's assessment or, where it is not hosted, our first one.
    # A cell of a request to us has none while it is not checked.
    submitted = models.ForeignKey(StoredAssessment, null=True, on_delete=models.PROTECT, related_name="+")
    problem = models.TextField(blank=True)  # why it could not be checked as it came
    given = models.JSONField(default=dict)  # of such a cell: the text of each column, as far as it was read
    # The recipient's own check, private to it.
    review = models.ForeignKey(StoredAssessment, null=True, on_delete=models.PROTECT, related_name="+")
    stated = models.JSONField(default=dict)  # the requester's figures
    remarks = StatementsField(default=list)
    suggested = models.JSONField(default=dict)  # what its notice's free remarks seem to say, by column
    status = models.CharField(max_length=30, choices=Status, default=Status.WAITING)
    decided_at = models.DateTimeField(null=True)
    text = models.TextField(blank=True)  # of the reply that decided it
    limits = models.JSONField(default=dict)  # of that reply's conditions

    class Meta:
        db_table = "cases_requestedcell"
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["round", "ref"], name="once_in_a_round")]

    @property
    def wording(self) -> str:
        """What the reply that decided it said, with its limits."""
        return Conditions(self.text, Limits.from_json(self.limits)).wording

    @property
    def figures(self) -> Stated:
        return load(Stated, self.stated)

    @property
    def cell(self) -> Cell | None:
        """The parameters as requested. None while the cell is not checked."""
        return self.submitted.cell if self.submitted else None

    @property
    def checked(self) -> StoredAssessment:
        """`submitted`, for a cell that is known to have it, as each of a hosted requester does."""
        assert self.submitted
        return self.submitted

    @property
    def is_completed(self) -> bool:
        """Whether an officer has completed this cell of a Party that is not hosted."""
        return self.review_id is not None and (self.review_id != self.submitted_id or bool(self.problem))

    def assessment_of(self, party: Party) -> StoredAssessment | None:
        """The Party's own check of this cell, if it has one here."""
        return next((a for a in (self.review, self.submitted) if a and a.party_id == party.code), None)

    def decide(self, status: str, at: datetime | None, text: str = "", limits: object = None) -> None:
        self.status, self.decided_at, self.text, self.limits = status, at, text, limits or {}


class Reply(models.Model):
    cell = models.ForeignKey(RequestedCell, on_delete=models.PROTECT, related_name="replies")
    outcome = models.CharField(max_length=30, choices=[(status.value, status.label) for status in OUTCOMES])
    text = models.TextField(blank=True)
    limits = models.JSONField(default=dict)  # of its conditions, as `Limits.as_json` gives them
    by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    letter = models.ForeignKey(Outgoing, null=True, on_delete=models.PROTECT, related_name="+")
    received_at = models.DateTimeField(null=True)  # none while our letter has not left, or after it bounced
    late = models.BooleanField(default=False)
    seen_to = models.BooleanField(default=False)  # the requester has taken it off its first page

    class Meta:
        db_table = "cases_reply"
        indexes = [
            models.Index(
                fields=["cell"],
                condition=models.Q(seen_to=False, outcome__in=ADVERSE),
                name="reply_to_see_to",
            )
        ]


class Amendment(models.Model):
    """A draft that will be sent as a new round of a request."""

    draft = models.OneToOneField(Draft, primary_key=True, on_delete=models.CASCADE, related_name="+")
    request = models.ForeignKey(Request, on_delete=models.PROTECT, related_name="amendments")

    class Meta:
        db_table = "cases_amendment"
