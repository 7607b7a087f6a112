"""Checks big lists in chunks, on Celery workers where there are any and else in a thread.

The chunks in the database are the queue. A Celery message or a thread is only a prompt to take the next
one, so a restart, a flushed Redis or a killed worker loses nothing: `resume` prompts again.
"""

import logging
import threading
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from celery import shared_task
from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import connection, transaction
from django.db.models import Q, QuerySet, Sum
from django.utils import timezone
from django.utils.translation import gettext as _
from kombu.exceptions import OperationalError

from coordination.arrangement.mending import Option, alternatives, options_of
from coordination.assessments.context import context_on
from coordination.assessments.models import unpack
from coordination.assessments.storing import pack, store_patterns
from coordination.batches import batches
from coordination.drafts import proposals
from coordination.drafts.checking import Checked, Item, check, save
from coordination.drafts.fates import weigh_ahead
from coordination.drafts.models import Chunk, Draft
from coordination.parties.models import Party
from coordination.words import Statement

logger = logging.getLogger(__name__)

CHUNK_CELLS = 250
CHUNK_CELLS_WITH_TERRAIN = 25
PRICED_CELLS = 100
PRICED_CELLS_WITH_TERRAIN = 5
LEASE = timedelta(minutes=2)  # after this, a chunk's worker is taken for dead
# Each prompt takes one chunk and then queues up again, so the sweep never waits behind a whole network.
PROMPTS = 8

_thread_running = threading.Lock()


def chunk_size() -> int:
    """About as many cells as can be checked while a page waits."""
    return CHUNK_CELLS_WITH_TERRAIN if settings.TERRAIN else CHUNK_CELLS


def priced_at_once() -> int:
    """About as many cells as can have their changes priced while a page waits."""
    return PRICED_CELLS_WITH_TERRAIN if settings.TERRAIN else PRICED_CELLS


def enqueue(draft: Draft, items: Sequence[Item], job: Chunk.Job = Chunk.Job.CHECK) -> None:
    """Queues cells for a draft that the caller has locked."""
    size = chunk_size() if job == Chunk.Job.CHECK else priced_at_once()
    store_patterns(item.cell for item in items)
    chunks = (
        Chunk(draft=draft, job=job, number=number, size=len(batch), cells=[_packed(item) for item in batch])
        for number, batch in enumerate(batches(items, size))
    )
    Chunk.objects.bulk_create(chunks, batch_size=20)
    draft.queued = draft.chunks.aggregate(cells=Sum("size", default=0))["cells"]
    draft.save(update_fields=["queued"])
    transaction.on_commit(prompt)


def resume(now: datetime) -> None:
    """The sweep's step: prompts again if chunks wait and nobody is at work on any."""
    if _free(now).exists() and not Chunk.objects.filter(_leased(now), error="").exists():
        prompt()


def prompt(times: int = PROMPTS) -> None:
    if not settings.REDIS_URL:
        threading.Thread(target=_work_in_thread, name="checking cells", daemon=False).start()
        return
    try:
        for _time in range(times):
            check_chunk.delay()
    except OperationalError:
        logger.warning("Redis cannot be reached. The waiting cells will be checked once it is back.")


@shared_task(name="coordination.check_chunk")
def check_chunk() -> None:
    if work(timezone.now()):
        prompt(1)


def _work_in_thread() -> None:
    if not _thread_running.acquire(blocking=False):
        return
    try:
        # A server that is asked to stop finishes only the chunk in hand.
        while threading.main_thread().is_alive() and work(timezone.now()):
            pass
    finally:
        _thread_running.release()
        connection.close()


def work(now: datetime) -> bool:
    """Checks the next free chunk. False if there was none."""
    chunk = claim(now)
    if chunk is None:
        return False
    try:
        finish(chunk, now)
    except ValidationError as refusal:
        Chunk.objects.filter(pk=chunk.pk).update(error=" ".join(refusal.messages))
    except Exception:
        logger.exception("Checking cells of draft %s failed.", chunk.draft_id)
        Chunk.objects.filter(pk=chunk.pk).update(error=_("The server's log has the cause."))
    return True


def claim(now: datetime) -> Chunk | None:
    # By number, so that a small list does not wait for the end of a whole network.
    while candidates := list(_free(now).order_by("number", "pk").values_list("pk", flat=True)[:PROMPTS]):
        for pk in candidates:
            won = _free(now).filter(pk=pk).update(claimed_at=now)
            if won and (chunk := Chunk.objects.filter(pk=pk).first()):
                return chunk
    return None


def finish(chunk: Chunk, now: datetime) -> None:
    checked = check([_unpacked(cell) for cell in chunk.cells], now)
    proposed = {}
    if chunk.job == Chunk.Job.ACCEPT:
        cheapest = (
            replace(item, cell=found[0].advice.cell) if found else item
            for item, found in _priced(checked, now)
        )
        checked = check(list(cheapest), now)
    elif chunk.job == Chunk.Job.PROPOSE:
        proposed = {item.cell.ref: alternatives(found) for item, found in _priced(checked, now)}
    if party := Party.objects.filter(pk__in=Draft.objects.filter(pk=chunk.draft_id).values("party")).first():
        weigh_ahead(party, checked.items, now)
    with transaction.atomic():
        draft = Draft.objects.select_for_update().filter(pk=chunk.draft_id).first()
        # Only whoever deletes the chunk stores it, and not also a slow worker that was taken for dead.
        if draft and Chunk.objects.filter(pk=chunk.pk).delete()[0]:
            save(draft, checked, now)
            proposals.store(draft, proposed, beside_others=True)


def _priced(checked: Checked, now: datetime) -> Iterable[tuple[Item, list[Option]]]:
    cells = [(item.cell, found) for item, found in zip(checked.items, checked.assessments, strict=True)]
    return zip(checked.items, options_of(cells, context_on(timezone.localdate(now))), strict=True)


def _leased(now: datetime) -> Q:
    # A claim from the future was made before the clock stepped back.
    return Q(claimed_at__range=(now - LEASE, now + LEASE))


def _free(now: datetime) -> QuerySet[Chunk]:
    return Chunk.objects.exclude(_leased(now))


def _packed(item: Item) -> dict[str, Any]:
    pattern = item.cell.pattern.digest if item.cell.pattern else None
    warnings = [each.dump() for each in item.warnings]
    return vars(item) | {"cell": pack(item.cell), "pattern": pattern, "warnings": warnings}


def _unpacked(packed: dict[str, Any]) -> Item:
    cell = unpack(packed["cell"], packed["pattern"])
    warnings = list(map(Statement.load, packed["warnings"]))
    return Item(packed["position"], cell, warnings, packed.get("moved", False), packed.get("altered", False))
