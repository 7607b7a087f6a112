"""Dates and lists of names, as pages and timelines put them."""

from collections.abc import Iterable
from datetime import date, datetime
from typing import Protocol

from django.utils import timezone
from django.utils.formats import date_format

from coordination.mail.models import Incoming, Outgoing
from coordination.words import Statement, say, sentences, some_of

NAMED_AT_MOST = 8


class HasRef(Protocol):
    @property
    def ref(self) -> str: ...


def day(when: date) -> str:
    return date_format(timezone.localdate(when) if isinstance(when, datetime) else when)


def moment(when: datetime) -> str:
    return date_format(timezone.localtime(when), "DATETIME_FORMAT")


def refs(cells: Iterable[HasRef]) -> str:
    return listed(cell.ref for cell in cells)


def listed(all_names: Iterable[str]) -> str:
    shown = some_of(list(all_names), NAMED_AT_MOST)
    return str(shown) if isinstance(shown, Statement) else ", ".join(map(str, shown))


def named(cells: Iterable[HasRef]) -> Statement | tuple[object, ...]:
    """The cells as a statement's fact."""
    return some_of([cell.ref for cell in cells], NAMED_AT_MOST)


def letter_name(letter: Outgoing) -> Statement:
    kind = f"letter_name.{letter.kind.replace('-', '_')}"
    return say(kind if kind in sentences.by_kind() else "letter_name.letter")


def sender_of(message: Incoming) -> Statement | str:
    return message.sender or say("filing.no_sender")
