"""Works out long reviews in parts, on a Celery worker where there is one and else in a thread.

What is not yet remembered is the queue. Whoever waits for a review prompts again, so a restart loses nothing.
"""

import logging
import threading
from datetime import datetime, timedelta

from celery import shared_task
from django.conf import settings
from django.db import connection, transaction
from django.utils import timezone
from kombu.exceptions import OperationalError

from coordination.batches import batches
from coordination.requests.models import Request, ReviewRun
from coordination.requests.review.reviews import Reviews

logger = logging.getLogger(__name__)

WHILE_A_PAGE_WAITS = 6  # cells, without terrain
PART_CELLS = 25
PART_CELLS_WITH_TERRAIN = 3
LEASE = timedelta(minutes=2)  # after this, a part's worker is taken for dead, and a failure is tried again


def at_hand(case: Request, now: datetime) -> Reviews:
    """Works out a few cells at once, and leaves more to the background."""
    reviews = Reviews(case, timezone.localdate(now))
    if len(missing := reviews.missing) <= (0 if settings.TERRAIN else WHILE_A_PAGE_WAITS):
        reviews.work_out(missing)
    elif not _leased(case.pk, now):
        transaction.on_commit(lambda: _prompt(case.pk))
    return reviews


def whole(case: Request, now: datetime) -> Reviews:
    """Works out every cell, however long it takes."""
    reviews = Reviews(case, timezone.localdate(now))
    for part in batches(reviews.missing, 10 * PART_CELLS):
        reviews.work_out(part)
        reviews.remember(part)
    return reviews


def progress(reviews: Reviews) -> dict[str, int]:
    total, failed = len(reviews.cells), ReviewRun.objects.filter(request=reviews.case, failed=True).exists()
    return {"done": total - len(reviews.missing), "total": total, "failed": failed}


def work(pk: int, now: datetime) -> bool:
    """Works out the next part, unless somebody else is at it. True if more remains."""
    ReviewRun.objects.get_or_create(request_id=pk)
    run = ReviewRun.objects.filter(request=pk)
    if not run.exclude(claimed_at__range=(now - LEASE, now + LEASE)).update(claimed_at=now):
        return False
    try:
        reviews = Reviews(Request.objects.get(pk=pk), timezone.localdate(now))
        part = reviews.missing[: PART_CELLS_WITH_TERRAIN if settings.TERRAIN else PART_CELLS]
        reviews.work_out(part)
        reviews.remember(part)
    except Exception:
        logger.exception("The review of request %s failed.", pk)
        run.update(failed=True)
        return False
    run.update(claimed_at=None, failed=False)
    return bool(reviews.missing)


@shared_task(name="coordination.review_part")
def review_part(pk: int) -> None:
    if work(pk, timezone.now()):
        _prompt(pk)


def _leased(pk: int, now: datetime) -> bool:
    return ReviewRun.objects.filter(request=pk, claimed_at__range=(now - LEASE, now + LEASE)).exists()


def _prompt(pk: int) -> None:
    if not settings.REDIS_URL:
        threading.Thread(target=_work_in_thread, args=[pk], name="reviewing cells", daemon=True).start()
        return
    try:
        review_part.delay(pk)
    except OperationalError:
        logger.warning("Redis cannot be reached. The review will be worked out once it is back.")


def _work_in_thread(pk: int) -> None:
    try:
        while work(pk, timezone.now()):
            pass
    finally:
        connection.close()
