"""Hears from the mail app when a case's letter leaves or fails, or a message proves to be older."""

from datetime import datetime
from typing import Any

from django.db import transaction
from django.utils import timezone

from coordination.cases import kinds, timeline
from coordination.cases.models import Case, Letter
from coordination.mail.models import Incoming, Outgoing
from coordination.words import say


def letter_changed(message: Outgoing, now: datetime, **_: Any) -> None:
    # The flag commits with the outbox's own record, so the sweep catches up if the callback never runs.
    if Letter.objects.filter(message=message).update(has_news=True):
        transaction.on_commit(lambda: _tell_case(message, now), robust=True)


@transaction.atomic
def _tell_case(message: Outgoing, now: datetime) -> None:
    case = Letter.objects.get(message=message).case
    timeline.lock(case)
    kinds.of(case).settle(case, now)


def message_redated(message: Incoming, before: datetime, now: datetime, **_: Any) -> None:
    on, was_on = timezone.localdate(message.arrived_at), timezone.localdate(before)
    for case in Case.objects.filter(filings__message=message).order_by("pk") if on != was_on else ():
        timeline.lock(case)
        text = say("filing.arrived_earlier", sender=message.sender, on=on, before=was_on)
        timeline.warn(case, message.party, say("filing.arrived_earlier_subject"), text, now, incoming=message)
    for kind in kinds.every():
        kind.arrived_earlier(message, before, now)
