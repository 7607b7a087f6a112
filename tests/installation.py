"""An installation in a temporary home, whose commands run as real processes.

with Installation(tmp_path, EMAIL_URL=smtp.url) as latvia:
    latvia.init("LVA")
    reference = latvia.run("submit", table, "--from", "LVA", at="2027-01-11T10:00+02:00").stdout.strip()
    latvia.json("show", reference, "--json")
    url = latvia.serve().url
"""

import json
import os
import subprocess
import sys
from datetime import datetime
from pathlib import Path

from tests import forks
from tests.people import PASSWORD
from tests.processes import Process
from tests.samples import ROOT

ADDRESSES = {"LVA": "coordination@lva.example", "EST": "coordination@est.example"}
SETTINGS = (
    "COORDINATION_",
    "DJANGO_",
    "OIDC_",
    "DATABASE_URL",
    "REDIS_URL",
    "EMAIL_URL",
    "IMAP_URL",
    "SECRET_KEY",
)

# Runs a module as `python -m` does, with the wall clock started at a chosen time.
AT_A_TIME = """
import runpy, sys, time_machine
time_machine.travel(float(sys.argv[1])).start()
sys.argv = sys.argv[2:]
runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
"""


class Installation:
    """`env` may be changed between commands. Leaving a `with` block ends every background process."""

    def __init__(self, folder, *, python=None, **env):
        self.folder = Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        self.home = self.folder / "home"
        self.python = python or sys.executable
        self.env = {name: value for name, value in os.environ.items() if not name.startswith(SETTINGS)}
        self.env |= {"COORDINATION_HOME": str(self.home), "PYTHONPATH": "" if python else str(ROOT), **env}
        self.forks = python is None
        self.processes = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.processes:
            process.kill()

    def run(self, *args, at=None, input="", status=0, module="coordination"):
        """Runs a command to its end and checks its status. `at` is an aware datetime or an ISO time."""
        how = {"input": input, "env": self.env, "cwd": self.folder, "timeout": 300}
        if self.forks:
            done = forks.run(module, list(map(str, args)), at=_timestamp(at), **how)
        else:
            done = subprocess.run(self._command(module, args, at), capture_output=True, text=True, **how)
        assert status is None or done.returncode == status, f"status {done.returncode}:\n{done.stderr}"
        assert "Traceback" not in done.stderr, done.stderr
        return done

    def json(self, *args, at=None):
        return json.loads(self.run(*args, at=at).stdout)

    def start(self, *args, at=None, module="coordination"):
        log = self.folder / f"process-{len(self.processes)}.log"
        process = Process(self._command(module, args, at), log, env=self.env, cwd=self.folder)
        self.processes.append(process)
        return process

    def init(self, *hosted, addresses=ADDRESSES, at=None):
        hosts = [f"--host={code}" for code in hosted]
        self.run("init", *hosts, *(f"--address={code}={to}" for code, to in addresses.items()), at=at)
        return self

    def adduser(self, party, role):
        """Adds a login such as `lva-officer`, with the tests' password, and gives its name."""
        name = f"{party.lower()}-{role}"
        details = [f"--party={party}", f"--role={role}", f"--email={name}@{party.lower()}.example"]
        self.run("adduser", name, *details, "--password-stdin", input=PASSWORD)
        return name

    def serve(self, *args, at=None):
        """Starts the web application on a free port. Its `url` waits until it is there."""
        return self.start("serve", "--port=0", *args, at=at)

    def celery(self, *args, at=None):
        return self.start("-A", "coordination.site", *args, "--loglevel=INFO", at=at, module="celery")

    def _command(self, module, args, at):
        if at is None:
            return [self.python, "-m", module, *map(str, args)]
        return [self.python, "-c", AT_A_TIME, str(_timestamp(at)), module, *map(str, args)]


def _timestamp(at):
    return at and (datetime.fromisoformat(at) if isinstance(at, str) else at).timestamp()
