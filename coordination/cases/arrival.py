from dataclasses import dataclass
from datetime import date

from django.utils import timezone

from coordination.formats.mime import Attachment
from coordination.mail.models import Incoming
from coordination.parties import audit
from coordination.parties.models import Party, User


@dataclass(frozen=True, kw_only=True)
class Arrival:
    """How and when a case, or a further round of one, reached us."""

    sender: Party
    on: date
    message: Incoming | None = None
    by: User | None = None
    document: Attachment | None = None  # a scan of the letter
    source: Attachment | None = None  # the file from which an officer entered it


def predates_installation(message: Incoming) -> bool:
    """Such mail was dealt with by other means. Days are compared, since the two servers' clocks differ."""
    began = audit.began_at()
    return began is not None and timezone.localdate(message.arrived_at) < timezone.localdate(began)
