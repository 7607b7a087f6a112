"""What the recipient keeps while it decides a request. The requester sees none of it."""

from django.db import models

from coordination.mail.models import Incoming, Outgoing
from coordination.requests.models.request import Request, RequestedCell


class RememberedReview(models.Model):
    """A cell's effects and suggested answer. It is no evidence: a missing row is worked out again."""

    cell = models.OneToOneField(RequestedCell, primary_key=True, on_delete=models.CASCADE, related_name="+")
    basis = models.CharField(max_length=64)  # a digest of all that it was worked out from
    result = models.JSONField()


class ReviewRun(models.Model):
    """The background work on a request's review."""

    request = models.OneToOneField(Request, primary_key=True, on_delete=models.CASCADE, related_name="+")
    claimed_at = models.DateTimeField(null=True)
    failed = models.BooleanField(default=False)


class Consultation(models.Model):
    """A letter that asks one of our operators for its view."""

    request = models.ForeignKey(Request, on_delete=models.PROTECT, related_name="consultations")
    operator = models.TextField()
    letter = models.OneToOneField(Outgoing, on_delete=models.PROTECT, related_name="+")
    answer_by = models.DateField()
    answers = models.ManyToManyField(Incoming, related_name="+")

    class Meta:
        ordering = ["pk"]
