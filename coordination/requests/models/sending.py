from django.db import models

from coordination.drafts.models import Draft
from coordination.parties.fields import StatementsField
from coordination.parties.models import User


class Sending(models.Model):
    """An officer's order to send a large draft. It is deleted once its requests are stored."""

    draft = models.OneToOneField(Draft, primary_key=True, on_delete=models.CASCADE, related_name="+")
    by = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")
    ordered_at = models.DateTimeField()
    previewed = models.CharField(max_length=64)  # the digest of what the preview showed
    note = models.TextField(blank=True)
    counts = models.JSONField()  # of the cells in each part
    claimed_at = models.DateTimeField(null=True)
    percent = models.PositiveIntegerField(default=0)
    failed = models.BooleanField(default=False)
    causes = StatementsField(default=list)
