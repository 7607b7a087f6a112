"""Which case each message belongs to."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from coordination.cases.models.case import Case
from coordination.mail.models import Incoming, Outgoing
from coordination.parties.fields import StatementField
from coordination.parties.models import User


class Letter(models.Model):
    """A message of ours about a case, which both Parties may read."""

    message = models.OneToOneField(Outgoing, primary_key=True, on_delete=models.PROTECT, related_name="+")
    case = models.ForeignKey(Case, on_delete=models.PROTECT, related_name="letters")
    has_news = models.BooleanField(default=False)  # it left or failed, and the case does not know yet

    class Meta:
        indexes = [models.Index(fields=["case"], condition=models.Q(has_news=True), name="letter_news")]


class Filing(models.Model):
    """A message that arrived about a case. One message may concern several."""

    class Meaning(models.TextChoices):
        UNCLASSIFIED = "unclassified", _("Not classified")
        REQUEST = "request", _("A request or report")
        REPLY = "reply", _("A reply")
        WITHDRAWAL = "withdrawal", _("A withdrawal")
        ACKNOWLEDGEMENT = "acknowledgement", _("An acknowledgement")
        AUTOMATIC = "automatic", _("An automatic message")
        OTHER = "other", _("Other correspondence")

    class Ground(models.TextChoices):
        LETTER = "letter", _("It quotes a letter of this case.")
        THREAD = "thread", _("It continues a message about this case.")
        REFERENCE = "reference", _("It names this case.")
        CELL = "cell", _("It names a cell of this request.")
        RECIPIENT = "recipient", _("It may be a failure report, and names a recipient of our letter.")
        NO_CASE = "no_case", _("It comes from the other Party, and belongs to no case.")
        UNREAD = "unread", _("It comes from the other Party, and a part of it could not be searched.")
        OFFICER = "officer", _("An officer filed it here.")

    case = models.ForeignKey(Case, on_delete=models.PROTECT, related_name="filings")
    message = models.ForeignKey(Incoming, on_delete=models.PROTECT, related_name="filings")
    meaning = models.CharField(max_length=20, choices=Meaning, db_index=True)
    released = models.BooleanField(default=False)  # an officer has ruled that it holds nothing
    ground = models.CharField(max_length=10, choices=Ground, blank=True)  # why it is filed here
    guessed = models.BooleanField(default=False)  # it may concern the case, and is not known to belong to it

    class Meta:
        constraints = [models.UniqueConstraint(fields=["case", "message"], name="filed_once")]


class Unmatched(models.Model):
    """Why a message waits in the queue."""

    message = models.OneToOneField(
        Incoming, primary_key=True, on_delete=models.PROTECT, related_name="unmatched"
    )
    reason = StatementField()
    is_request = models.BooleanField(default=False)  # it may be a request to us, so its clock is running
    warned_on = models.DateField(null=True)  # the day of the latest warning that this clock has given
    retry = models.BooleanField(default=False)  # a passing fault kept it from opening, and sweeps try again
    cited = models.ManyToManyField(Case, related_name="citations")
    dismissed_by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    dismissed_at = models.DateTimeField(null=True)
