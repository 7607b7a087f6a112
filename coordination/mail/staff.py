from datetime import datetime

from coordination.formats.mime import is_address
from coordination.mail import outbox
from coordination.parties.models import Party, User

KIND = "warning"


def warn(party: Party, *, subject: str, body: str, now: datetime, officer: User | None = None) -> None:
    """Tells a Party's own staff. Without a mail server, the first page is their only warning."""
    # An unusable address must not undo the step of a case that gave rise to the warning.
    if not (outbox.configured() and party.addresses and is_address(party.addresses[0])):
        return
    personal = officer.email if officer and officer.is_active else ""
    to = list(filter(is_address, [*party.addresses, personal]))
    outbox.queue(party, to=to, subject=subject, body=body, kind=KIND, now=now, automatic=True, internal=True)
