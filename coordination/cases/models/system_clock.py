"""What the system clock has shown, and the references that a restore has used up."""

from django.db import models

from coordination.parties.models import User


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


class SkippedNumbers(models.Model):
    """References that may have been issued after a backup was made, and are never issued again."""

    prefix = models.CharField(max_length=30, primary_key=True)
    up_to = models.PositiveIntegerField()
