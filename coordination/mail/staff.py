from datetime import datetime

from coordination.mail import outbox
from coordination.parties.models import Party, User


def warn(party: Party, *, subject: str, body: str, now: datetime, officer: User | None = None) -> None:
    """Tells a Party's own staff. Without a mail server, the first page is their only warning."""
    if not (outbox.configured() and party.addresses):
        return
    personal = [officer.email] if officer and officer.is_active and officer.email.isascii() else []
    to = [*party.addresses, *filter(None, personal)]
    outbox.queue(
        party, to=to, subject=subject, body=body, kind="warning", now=now, automatic=True, internal=True
    )
