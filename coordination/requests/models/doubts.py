"""What a wrong system clock or a restore has put in doubt, and who settled it."""

from django.db import models

from coordination.cases.models import Confirmable
from coordination.mail.models import Outgoing
from coordination.parties.models import Party
from coordination.requests.models.request import Round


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
