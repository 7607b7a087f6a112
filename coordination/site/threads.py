"""The background work of `serve`."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.db import connections
from kombu.exceptions import OperationalError as RedisDown

from coordination.mail import signals
from coordination.site import sweep, tasks

logger = logging.getLogger(__name__)

GRACE_S = 8


@contextmanager
def running() -> Iterator[None]:
    """On leaving, it lets a step in progress finish, so that a restart sends no message twice."""
    queued, stopping = threading.Event(), threading.Event()

    def wake(**_: object) -> None:
        queued.set()  # and no more, so that no server that is slow or down holds up a page

    signals.queued.connect(wake)
    threads = [threading.Thread(target=_send_when_queued, args=(queued, stopping), daemon=True)]
    if not settings.REDIS_URL:
        threads.append(threading.Thread(target=_sweep_regularly, args=(stopping,), daemon=True))
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        stopping.set()
        queued.set()
        deadline = time.monotonic() + GRACE_S
        for thread in threads:
            thread.join(max(0, deadline - time.monotonic()))


def _sweep_regularly(stopping: threading.Event) -> None:
    while not stopping.is_set():
        started = time.monotonic()
        sweep.run()
        connections.close_all()
        stopping.wait(max(1, started + settings.SWEEP_INTERVAL_S - time.monotonic()))


def _send_when_queued(queued: threading.Event, stopping: threading.Event) -> None:
    while queued.wait() and not stopping.is_set():
        queued.clear()
        if settings.REDIS_URL:
            _prompt_a_worker()
        else:
            sweep.send_mail()
            connections.close_all()


def _prompt_a_worker() -> None:
    try:
        tasks.send_mail.delay()
    except RedisDown as error:
        logger.warning("Redis cannot be reached, so the message waits for the next sweep: %s", error)
