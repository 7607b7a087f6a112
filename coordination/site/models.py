from django.db import models


class Heartbeat(models.Model):
    """The last sweep that ran to its end. There is one row."""

    at = models.DateTimeField()
    failed = models.JSONField(default=list)  # the names of the steps that failed in it


class PendingUpgrade(models.Model):
    """Says that the data came from an earlier release. A migration adds it, and `upgrades` deletes it."""

    from_release = models.CharField(primary_key=True, max_length=20)
    done = models.JSONField(default=list)  # the names of the steps that have succeeded


class DismissedStep(models.Model):
    """One of the first steps that a Party's admin does not want to be reminded of."""

    party = models.ForeignKey("parties.Party", on_delete=models.PROTECT, related_name="+")
    key = models.CharField(max_length=20)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["party", "key"], name="step_dismissed_once")]
