"""Running waitress so that it finishes the pages under way when it is told to stop."""

import signal
import threading
import time
from typing import Any

from waitress import wasyncore

GRACE_S = 100  # Compose waits two minutes before it kills, and the sweep gets its turn after this


def stop_signal() -> threading.Event:
    """Set by the first SIGINT or SIGTERM. A second raises KeyboardInterrupt, for whoever will not wait."""
    stopping = threading.Event()

    def stop(*_: object) -> None:
        if stopping.is_set():
            raise KeyboardInterrupt
        stopping.set()

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, stop)
    return stopping


def run(server: Any, stopping: threading.Event) -> None:
    """Waitress's own `run` stops writing responses when interrupted, and gives its threads five seconds."""
    while not stopping.is_set():
        wasyncore.loop(timeout=0.5, map=server._map, count=1)
    server.accepting = False
    deadline = time.monotonic() + GRACE_S
    while _is_busy(server) and time.monotonic() < deadline:
        wasyncore.loop(timeout=0.1, map=server._map, count=1)
    server.task_dispatcher.shutdown()


def _is_busy(server: Any) -> bool:
    """Whether a request is being received, worked on or answered."""
    channels = server.active_channels.values()
    return any(each.request or each.requests or each.total_outbufs_len for each in channels)
