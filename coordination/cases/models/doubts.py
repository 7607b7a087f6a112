"""What a wrong system clock or a restore has put in doubt, and who settled it."""

from django.db import models

from coordination.cases.models.request import Round
from coordination.mail.models import Outgoing
from coordination.parties.models import Party, User


class Confirmable(models.Model):
    noticed_at = models.DateTimeField()
    confirmed_at = models.DateTimeField(null=True)
    confirmed_by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")

    class Meta:
        abstract = True


class LastSweep(models.Model):
    """What the system clock said when a sweep last began. There is one row."""

    at = models.DateTimeField()


class Setback(Confirmable):
    """The system clock stood more than a day before a time that it had already shown."""

    had_shown = models.DateTimeField()
    last_event = models.BigIntegerField()  # the events up to this key are accounted for


class Gap(Confirmable):
    """The time between a backup and its restore, of which a hosted Party's records know nothing."""

    party = models.ForeignKey(Party, on_delete=models.PROTECT, related_name="+")
    backed_up_at = models.DateTimeField()


class Doubt(Confirmable):
    """A reason not to trust a round's clock or its silence, until an officer has confirmed the facts."""

    class Cause(models.TextChoices):
        GAP = "gap"  # it was running when an old backup was made
        DAY_0 = "day_0"  # its receipt was dated by a clock that may have been wrong
        EARLY_MARK = "early_mark"  # it was marked before its deadline

    round = models.ForeignKey(Round, on_delete=models.PROTECT, related_name="doubts")
    cause = models.CharField(max_length=20, choices=Cause)
    cells = models.JSONField(default=list)  # the refs that were marked early
    correction = models.ForeignKey(Outgoing, null=True, on_delete=models.PROTECT, related_name="+")


class SkippedNumbers(models.Model):
    """References that may have been issued after a backup was made, and are never issued again."""

    prefix = models.CharField(max_length=30, primary_key=True)
    up_to = models.PositiveIntegerField()
