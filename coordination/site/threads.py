"""The background work of `serve`. A thread may die in mid-step, which every step must survive anyway."""

import logging
import threading
import time

from django.conf import settings
from django.db import connections
from kombu.exceptions import OperationalError as RedisDown

from coordination.mail import signals
from coordination.site import sweep, tasks

logger = logging.getLogger(__name__)

_mail_queued = threading.Event()


def start() -> None:
    # A request only sets an event, so no server that is slow or down can hold it up.
    signals.queued.connect(lambda **_: _mail_queued.set(), weak=False)
    threading.Thread(target=_send_when_queued, name="send", daemon=True).start()
    if not settings.REDIS_URL:
        threading.Thread(target=_sweep_for_ever, name="sweep", daemon=True).start()


def _sweep_for_ever() -> None:
    while True:
        started = time.monotonic()
        sweep.run()
        connections.close_all()
        time.sleep(max(1, started + settings.SWEEP_INTERVAL_S - time.monotonic()))


def _send_when_queued() -> None:
    while _mail_queued.wait():
        _mail_queued.clear()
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
