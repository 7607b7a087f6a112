from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from coordination.drafts.models import Draft
from coordination.parties.models import Party, User
from coordination.requests.models.request import Request


class Approval(models.Model):
    """A draft's request, or a reply, put to a second person. Its content never changes."""

    class State(models.TextChoices):
        WAITING = "waiting", _("Waits for approval")
        APPROVED = "approved", _("Approved, and not yet sent")
        SENT = "sent", _("Approved and sent")
        RETURNED = "returned", _("Sent back")
        WITHDRAWN = "withdrawn", _("No longer asked for")

    PENDING = (State.WAITING, State.APPROVED)
    OPEN = (*PENDING, State.RETURNED)

    party = models.ForeignKey(Party, on_delete=models.PROTECT, related_name="+")
    draft = models.ForeignKey(Draft, null=True, on_delete=models.CASCADE, related_name="+")
    request = models.ForeignKey(Request, null=True, on_delete=models.PROTECT, related_name="+")  # of a reply
    digest = models.CharField(max_length=64)  # of all that would be sent
    note = models.TextField(blank=True)  # for the letter
    counts = models.JSONField(default=list)  # of the cells in each part of a request
    answers = models.JSONField(default=list)  # of a reply, cell by cell
    state = models.CharField(max_length=10, choices=State, default=State.WAITING, db_index=True)
    # Nobody, if it came from the command line.
    asked_by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    asked_at = models.DateTimeField()
    decided_by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    decided_at = models.DateTimeField(null=True)
    remark = models.TextField(blank=True)  # why it was sent back

    def get_absolute_url(self) -> str:
        return reverse("requests:approval", args=[self.pk])

    @property
    def subject(self) -> Draft | Request:
        subject = self.draft or self.request
        assert subject
        return subject

    def may_be_decided_by(self, user: User) -> bool:
        return user.is_active and user.is_officer and user.party_id == self.party_id and user != self.asked_by
