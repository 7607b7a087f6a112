from django.db import models

from coordination.mail.models import Outgoing
from coordination.treaty.models import ProposalEvent


class StepLetter(models.Model):
    """The letter that tells a Party that is not hosted of one of our steps. The latest one counts."""

    event = models.ForeignKey(ProposalEvent, on_delete=models.PROTECT, related_name="letters")
    message = models.OneToOneField(Outgoing, on_delete=models.PROTECT, related_name="+")

    class Meta:
        ordering = ["pk"]
