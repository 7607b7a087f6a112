from collections.abc import Mapping
from datetime import datetime

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from coordination.parties.fields import StatementField
from coordination.parties.models import Party, User


class Outgoing(models.Model):
    """A message of ours, byte for byte as it leaves."""

    # The planner would prefer a full index on two values to the small one below.
    party = models.ForeignKey(Party, on_delete=models.PROTECT, related_name="+", db_index=False)
    kind = models.CharField(max_length=30)
    sender = models.TextField()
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
    recorded_by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    recorded_at = models.DateTimeField(null=True)  # when it was recorded as sent by hand
    waiting = models.JSONField(default=list)  # the recipients for whom no server has yet accepted it
    due_at = models.DateTimeField(null=True, db_index=True)  # the next try; none once nothing is left to do
    tries = models.PositiveIntegerField(default=0)
    awaits_server = models.BooleanField(default=False)  # the last try failed through no fault of its own
    follows = models.ManyToManyField("self", symmetrical=False, related_name="+")  # these leave first
    paused = models.BooleanField(default=False)  # it may have left after the backup that was restored

    class Meta:
        indexes = [models.Index(fields=["party"], condition=models.Q(due_at__isnull=False), name="to_send")]

    def get_absolute_url(self) -> str:
        return reverse("mail:outgoing", args=[self.pk])

    @property
    def unsent(self) -> bool:
        return not (self.sent_at or self.bounced_at or self.cancelled_at)

    @property
    def sent_by_hand(self) -> bool:
        return self.recorded_at is not None

    def record_failures(self, causes: Mapping[str, str], at: datetime) -> None:
        """Notes recipients whom it will never reach. The caller saves."""
        self.failed = {**causes, **self.failed}
        self.waiting = [address for address in self.waiting if address not in self.failed]
        if not self.waiting:
            self.due_at = None
        if all(address in self.failed for address in self.recipients):
            self.bounced_at = self.bounced_at or at


class OtherId(models.Model):
    """A Message-ID that a mail server or mail program gave a message of ours, in place of our own."""

    message = models.ForeignKey(Outgoing, on_delete=models.PROTECT, related_name="other_ids")
    value = models.CharField(max_length=255, unique=True)  # in lower case, with its angle brackets


class Incoming(models.Model):
    """A message as it arrived."""

    class State(models.TextChoices):
        NEW = "new", _("New")  # stored, and not yet looked at
        QUEUED = "queued", _("Waiting to be filed")
        FILED = "filed", _("Filed")
        DISMISSED = "dismissed", _("Dismissed")

    class Nature(models.TextChoices):
        PERSON = "person", _("Message")
        ACKNOWLEDGEMENT = "acknowledgement", _("Acknowledgement")
        AUTOMATIC = "automatic", _("Automatic notice")  # another installation's reminder or mark
        OUT_OF_OFFICE = "out_of_office", _("Out-of-office message")
        READ_RECEIPT = "read_receipt", _("Read or delivery receipt")
        DELAY = "delay", _("Delay notice")
        BOUNCE = "bounce", _("Failure report")
        REPORT = "report", _("Possible failure report")
        STAND_IN = "stand_in", _("Stand-in for a message that the mail server could not serve")
        OWN = "own", _("Copy of our own message")

    party = models.ForeignKey(Party, on_delete=models.PROTECT, related_name="+")  # to which it came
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
    problem = StatementField(blank=True)  # why it could not be read whole
    raw = models.BinaryField()
    arrived_at = models.DateTimeField()
    by_hand = models.BooleanField(default=False)  # it was first handed in, and not read from the mailbox
    state = models.CharField(max_length=10, choices=State, default=State.NEW, db_index=True)
    fingerprint = models.CharField(max_length=64)
    # Of a stand-in: the message itself, once it has been uploaded.
    original = models.ForeignKey("self", null=True, on_delete=models.PROTECT, related_name="stand_ins")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["fingerprint", "party"], name="message_stored_once")]


class Bookmark(models.Model):
    """How far a folder on the mail server has been read."""

    since = models.DateField()  # older mail is left alone
    uid_validity = models.BigIntegerField(default=0)
    last_uid = models.BigIntegerField(default=0)
    # The folder's status when it was last read to its end.
    uid_next = models.BigIntegerField(default=0)
    messages = models.BigIntegerField(default=0)

    class Meta:
        abstract = True


class Mailbox(Bookmark):
    """The configured folder, from which everything is taken in, and the state of the whole mailbox."""

    name = models.TextField(unique=True)  # login, server and folder
    read_at = models.DateTimeField(null=True)  # when the latest complete read began
    # The names of the folders in that read. Release 1.0.0 read only one, and left both lists empty.
    folders_read = models.JSONField(default=list)
    left_alone = models.JSONField(default=list)
    senders = models.JSONField(default=list)  # the Parties' addresses and domains, by which mail was picked
    error = models.TextField(blank=True)
    warned = models.BooleanField(default=False)  # staff know of the present outage


class Folder(Bookmark):
    """Another folder of the mailbox, from which only mail that could concern a case is taken in."""

    mailbox = models.ForeignKey(Mailbox, on_delete=models.CASCADE, related_name="folders")
    name = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["mailbox", "name"], name="one_bookmark_a_folder")]


class OwnWording(models.Model):
    """A Party's own wording of one kind of letter."""

    party = models.ForeignKey(Party, on_delete=models.PROTECT, related_name="+")
    key = models.CharField(max_length=60)
    subject = models.TextField()
    body = models.TextField()

    class Meta:
        db_table = "mail_letter"
        constraints = [models.UniqueConstraint(fields=["party", "key"], name="one_wording_for_each_letter")]


class Upload(models.Model):
    """A message that waits, between two pages, for an officer to say when it arrived."""

    user = models.ForeignKey(User, on_delete=models.CASCADE, related_name="+")
    raw = models.BinaryField()
    created_at = models.DateTimeField()
