from django.db import models

from coordination.parties.models import User


class CalendarLink(models.Model):
    """A user's subscription to the deadlines. Only the digest of its secret is kept."""

    user = models.OneToOneField(User, on_delete=models.CASCADE, related_name="+")
    generation = models.PositiveIntegerField(default=0)  # the user's, when it was made
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField()

    class Meta:
        db_table = "cases_calendarlink"
