from django.db import models
from django.urls import reverse

from coordination.parties.models import Party


class Outgoing(models.Model):
    """A message of ours, byte for byte as it leaves."""

    party = models.ForeignKey(Party, on_delete=models.PROTECT, related_name="+")
    kind = models.CharField(max_length=30)
    message_id = models.CharField(max_length=255, unique=True)
    subject = models.TextField()
    recipients = models.JSONField()
    raw = models.BinaryField()
    internal = models.BooleanField(default=False)  # its readers sign in here, so nobody need send it by hand
    created_at = models.DateTimeField()
    sent_at = models.DateTimeField(null=True)  # accepted by the server, or as an officer recorded
    last_error = models.TextField(blank=True)
    failed = models.JSONField(default=dict)  # each recipient whom it did not reach, with the cause
    bounced_at = models.DateTimeField(null=True)  # it reached nobody
    cancelled_at = models.DateTimeField(null=True)

    def get_absolute_url(self) -> str:
        return reverse("mail:outgoing", args=[self.pk])


class Incoming(models.Model):
    """A message as it arrived."""

    class State(models.TextChoices):
        NEW = "new"  # stored, and not yet looked at
        QUEUED = "queued"
        FILED = "filed"
        DISMISSED = "dismissed"

    class Nature(models.TextChoices):
        PERSON = "person"
        ACKNOWLEDGEMENT = "acknowledgement"
        AUTOMATIC = "automatic"  # another installation's reminder or notice
        OUT_OF_OFFICE = "out_of_office"
        READ_RECEIPT = "read_receipt"
        DELAY = "delay"
        BOUNCE = "bounce"
        OWN = "own"  # a copy of a message of ours

    party = models.ForeignKey(
        Party, on_delete=models.PROTECT, related_name="+"
    )  # the hosted Party it came to
    sender_party = models.ForeignKey(Party, null=True, on_delete=models.PROTECT, related_name="+")
    sender = models.TextField(blank=True)
    message_id = models.TextField(blank=True)
    thread = models.JSONField(default=list)  # the Message-IDs that it quotes, nearest first
    answers = models.ForeignKey(Outgoing, null=True, on_delete=models.PROTECT, related_name="+")
    subject = models.TextField(blank=True)
    text = models.TextField(blank=True)
    kind = models.CharField(max_length=30, blank=True)
    details = models.JSONField(default=dict)
    nature = models.CharField(max_length=20, choices=Nature)
    problem = models.TextField(blank=True)  # why it could not be read whole
    raw = models.BinaryField()
    arrived_at = models.DateTimeField()
    state = models.CharField(max_length=10, choices=State, default=State.NEW, db_index=True)

    def get_absolute_url(self) -> str:
        return reverse("mail:incoming", args=[self.pk])
