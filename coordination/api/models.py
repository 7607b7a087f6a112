from django.db import models

from coordination.parties.fields import StatementsField
from coordination.parties.models import Party, User
from coordination.requests.models import Approval, Request


class Token(models.Model):
    """Acts as its user, with that user's Party and role. Only the digest of its secret is kept."""

    user = models.ForeignKey(User, on_delete=models.CASCADE, related_name="+")
    generation = models.PositiveIntegerField(default=0)  # the user's, when it was made
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField()
    used_on = models.DateField(null=True)
    revoked_at = models.DateTimeField(null=True)


class SubmissionKey(models.Model):
    """What a submission gave, so that a retry gets the same answer and sends nothing."""

    party = models.ForeignKey(Party, on_delete=models.PROTECT, related_name="+")
    key = models.CharField(max_length=200)
    body_digest = models.CharField(max_length=64)
    request = models.ForeignKey(Request, null=True, on_delete=models.PROTECT, related_name="+")
    # Deleting the draft that waits frees the key, which must never come to mean that nothing needed sending.
    approval = models.ForeignKey(Approval, null=True, on_delete=models.CASCADE, related_name="+")
    warnings = StatementsField(default=list)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["party", "key"], name="one_submission_a_key")]
