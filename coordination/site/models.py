from django.db import models


class Heartbeat(models.Model):
    """The last sweep that ran to its end. There is one row."""

    at = models.DateTimeField()
    failed = models.JSONField(default=list)  # the names of the steps that failed in it
