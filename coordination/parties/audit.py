"""The log of logins and changes to settings."""

import logging
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from django.conf import settings
from django.db.models import Min, QuerySet
from django.utils import translation

from coordination.parties.models import LogEntry, Party, User
from coordination.words import Statement, say, verbatim

logger = logging.getLogger(__name__)


def record(user: User | None, text: Statement | str, now: datetime, *, party: Party | None = None) -> None:
    """Tells the admins of the user's Party. With no user, those of `party`, or else all admins."""
    line = _printable(verbatim(text))
    LogEntry.objects.create(at=now, party=user.party if user else party, user=user, text=line)
    if user:
        with translation.override(settings.LANGUAGE_CODE):
            logger.info("%s: %s", user.username, str(line))


def _printable(fact: Any) -> Any:
    """A line break in a name must not pass for a further entry."""
    match fact:
        case Statement():
            return Statement(fact.kind, {name: _printable(each) for name, each in fact.facts.items()})
        case tuple():
            return tuple(map(_printable, fact))
        case str():
            return "".join(c if c.isprintable() else " " for c in fact)
    return fact


def began_at() -> datetime | None:
    """When this installation was first set up, which is the first thing that the log records."""
    return LogEntry.objects.aggregate(first=Min("at"))["first"]


def changes(before: Mapping[str, object], after: Mapping[str, object]) -> list[Statement]:
    """A clause for each field that differs. The table `changed_field` has one under each field's name."""
    return [
        say(f"changed_field.{name}", before=_value(before[name]), after=_value(value))
        for name, value in after.items()
        if value != before[name]
    ]


def _value(value: object) -> object:
    if isinstance(value, bool):
        return say("field_value.yes" if value else "field_value.no")
    return value or say("field_value.none")


def matching(entries: QuerySet[LogEntry], words: Sequence[str]) -> list[LogEntry]:
    """The entries with every word in their text or their user's names.

    The database holds kinds and facts, so the sentences are searched here, in the reader's language.
    """
    wanted = [word.casefold() for word in words]
    return [entry for entry in entries.iterator() if _has_all(entry, wanted)]


def _has_all(entry: LogEntry, words: Sequence[str]) -> bool:
    names = f"{entry.user.username} {entry.user.name}" if entry.user else ""
    text = f"{names} {entry.text}".casefold()
    return all(word in text for word in words)
