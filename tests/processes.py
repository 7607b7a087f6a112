"""Starting, watching and ending processes."""

import os
import re
import signal
import socket
import subprocess
import time
from contextlib import suppress


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_for(condition, what="the condition", seconds=90):
    """Gives the first true value of `condition()`. `what` may be a function, asked only on failure."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what() if callable(what) else what}"
        time.sleep(0.1)
    return value


class Process:
    """A background process, with its children, whose output goes to a file."""

    def __init__(self, command, log, **popen):
        self.log = log
        with log.open("wb") as output:
            self.popen = subprocess.Popen(
                list(map(str, command)),
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
                **popen,
            )

    @property
    def output(self):
        return self.log.read_text(errors="replace")

    @property
    def url(self):
        return self.wait_for(r"running at (http://\S+)/")[1]

    def wait_for(self, pattern, seconds=180):
        def found():
            ended = self.popen.poll() is not None
            match = re.search(pattern, self.output)
            assert match or not ended, f"it ended with status {self.popen.returncode}:\n{self.output}"
            return match

        return wait_for(found, lambda: f"{pattern!r} in:\n{self.output}", seconds)

    def stop(self, how=signal.SIGTERM):
        """Asks it to end, and gives its status."""
        self.popen.send_signal(how)
        return self.popen.wait(60)

    def kill(self):
        if self.popen.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(self.popen.pid, signal.SIGKILL)
            self.popen.wait()
