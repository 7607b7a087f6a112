"""Hears from the mail app when a case's letter leaves or fails, or a message proves to be older."""

from datetime import datetime
from typing import Any

from django.db import transaction
from django.dispatch import receiver

from coordination.cases import concerns, correspondence, filing, timeline
from coordination.cases.models import Case, Letter
from coordination.mail.models import Incoming, Outgoing
from coordination.mail.signals import changed, redated
from coordination.requests.clock import receipt, status
from coordination.requests.models import Request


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


@receiver(redated)
def message_redated(message: Incoming, before: datetime, now: datetime, **_: Any) -> None:
    for case in Case.objects.filter(filings__message=message).order_by("pk"):
        receipt.arrived_earlier(case, message, before, now)
    # It may now fall within a period. Blanking comes first, so that no sweep marks before it is judged.
    Request.objects.filter(stage__in=concerns.RUNNING, sender=message.party).update(screened="")
    transaction.on_commit(lambda: filing.judge_message_again(message, now), robust=True)
