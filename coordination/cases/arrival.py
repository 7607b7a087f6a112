from dataclasses import dataclass
from datetime import date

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
    """Whether it lay in the mailbox before the set-up, and so may have been answered by other means."""
    began = audit.began_at()
    if began is None or message.by_hand:
        return False
    return message.arrived_at < began.replace(microsecond=0)  # a mail server gives whole seconds
