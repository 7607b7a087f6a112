"""The background work of `serve`."""

import threading
import time

from django.conf import settings
from django.db import connections

from coordination.site import sweep


def start() -> None:
    # A daemon thread may die in mid-step, which every step has to survive in any case.
    if not settings.REDIS_URL:
        threading.Thread(target=_sweep_for_ever, name="sweep", daemon=True).start()


def _sweep_for_ever() -> None:
    while True:
        started = time.monotonic()
        sweep.run()
        connections.close_all()
        time.sleep(max(1, started + settings.SWEEP_INTERVAL_S - time.monotonic()))
