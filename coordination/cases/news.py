"""Hears from the outbox when one of a case's letters leaves or fails."""

from datetime import datetime
from typing import Any

from django.db import transaction
from django.dispatch import receiver

from coordination.cases import correspondence, status, timeline
from coordination.cases.models import Letter, Request
from coordination.mail.models import Outgoing
from coordination.mail.signals import changed


@receiver(changed)
def letter_changed(message: Outgoing, now: datetime, **_: Any) -> None:
    # The flag commits with the outbox's own record, so the sweep catches up if the callback never runs.
    if Letter.objects.filter(message=message).update(has_news=True):
        transaction.on_commit(lambda: _tell_case(message, now), robust=True)


@transaction.atomic
def _tell_case(message: Outgoing, now: datetime) -> None:
    case = Letter.objects.get(message=message).case
    timeline.lock(case)
    if request := Request.objects.filter(pk=case.pk).first():
        status.settle(request, now)
    else:
        correspondence.note_news(case, now)
