"""Sends a large draft without its officer's page, on a Celery worker where there is one and else in a thread.

The orders in the database are the queue, as in `drafts.background`, so a restart loses none.
"""

import logging
import threading
from datetime import datetime, timedelta

from celery import shared_task
from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils import timezone
from kombu.exceptions import OperationalError

from coordination.drafts import locking
from coordination.drafts.models import Draft
from coordination.parties.models import User
from coordination.requests.models import Sending
from coordination.requests.outgoing import submission
from coordination.requests.outgoing.preparing import Preparation
from coordination.words import say, verbatim

logger = logging.getLogger(__name__)

LARGE_FROM = 250  # cells in a draft
LEASE = timedelta(minutes=3)  # without progress for this long, the worker is taken for dead


def is_large(draft: Draft) -> bool:
    return draft.cells.count() > LARGE_FROM


@transaction.atomic
def order(previewed: Preparation, *, by: User, now: datetime) -> None:
    """Has a draft sent as it was previewed, or else not at all. A second click changes nothing."""
    draft = previewed.draft
    locking.lock(draft)
    if draft.submitted_at or under_way(draft):
        return
    facts = {"note": previewed.order.note, "counts": previewed.counts, "previewed": previewed.digest}
    Sending(draft=draft, by=by, ordered_at=now, **facts).save()  # in place of one that failed
    transaction.on_commit(prompt)


def under_way(draft: Draft) -> Sending | None:
    return Sending.objects.filter(draft=draft, failed=False).first()


def resume(now: datetime) -> None:
    """The sweep's step: prompts again if an order waits and nobody is at work on it."""
    if _free(now).exists():
        prompt()


def prompt() -> None:
    if not settings.REDIS_URL:
        threading.Thread(target=_work_in_thread, name="sending a draft", daemon=False).start()
        return
    try:
        send_draft.delay()
    except OperationalError:
        logger.warning("Redis cannot be reached. The waiting draft will be sent once it is back.")


@shared_task(name="coordination.send_draft")
def send_draft() -> None:
    work(timezone.now())


def _work_in_thread() -> None:
    try:
        work(timezone.now())
    finally:
        connection.close()


def work(now: datetime) -> None:
    """Carries out the oldest order that is free."""
    for sending in _free(now).select_related("draft", "by").order_by("ordered_at"):
        if _free(now).filter(pk=sending.pk).update(claimed_at=now):
            return _carry_out(sending, now)
    return None


def _carry_out(sending: Sending, now: datetime) -> None:
    row = Sending.objects.filter(pk=sending.pk, ordered_at=sending.ordered_at)
    if not (sending.by.is_active and sending.by.is_officer):
        row.update(failed=True, causes=[say("sending.no_longer_officer", officer=sending.by)])
        return
    try:
        submission.submit(
            sending.draft,
            by=sending.by,
            now=now,
            note=sending.note,
            in_parts=True,
            counts=sending.counts,
            previewed=sending.previewed,
            # The last tenth is the storing.
            progress=lambda share: row.update(percent=round(90 * share), claimed_at=timezone.now()),
        )
    except submission.ChangedSincePreview:
        row.update(failed=True, causes=[say("sending.changed")])
    except ValidationError as refusal:
        row.update(failed=True, causes=[verbatim(message) for message in refusal.messages])
    except Exception:
        logger.exception("Sending draft %s failed.", sending.pk)
        row.update(failed=True, causes=[say("sending.fault")])
    else:
        row.delete()


def _free(now: datetime) -> QuerySet[Sending]:
    # A claim from the future was made before the clock stepped back.
    return Sending.objects.filter(failed=False).exclude(claimed_at__range=(now - LEASE, now + LEASE))
