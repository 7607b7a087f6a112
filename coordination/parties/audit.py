"""The log of logins and changes to settings."""

import logging
from datetime import datetime

from django.conf import settings
from django.db.models import Min
from django.utils import translation

from coordination.parties.models import LogEntry, Party, User
from coordination.words import Statement

logger = logging.getLogger(__name__)


def record(user: User | None, text: Statement | str, now: datetime, *, party: Party | None = None) -> None:
    """Tells the admins of the user's Party. With no user, those of `party`, or else all admins."""
    LogEntry.objects.create(at=now, party=user.party if user else party, user=user, text=text)
    if user:
        with translation.override(settings.LANGUAGE_CODE):
            logger.info("%s: %s", user.username, "".join(c if c.isprintable() else " " for c in str(text)))


def began_at() -> datetime | None:
    """When this installation was first set up, which is the first thing that the log records."""
    return LogEntry.objects.aggregate(first=Min("at"))["first"]


def changes(before: dict[str, str], after: dict[str, str]) -> str:
    """What differs, in words, or nothing."""
    return "; ".join(
        f"{name} from {before[name] or 'none'} to {value or 'none'}"
        for name, value in after.items()
        if value != before[name]
    )
