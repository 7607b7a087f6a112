"""PostgreSQL and Redis servers of the tests' own, on free ports of the loopback.

`python -m tests.services COMMAND…` runs a command with TEST_DATABASE_URL naming such a PostgreSQL.
"""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import uuid
from contextlib import contextmanager
from pathlib import Path

import psycopg
import redis

from tests.processes import Process, free_port


class Postgres:
    def __init__(self, port):
        self.server = f"postgres://coordination@127.0.0.1:{port}"

    def execute(self, sql):
        with psycopg.connect(f"{self.server}/postgres", autocommit=True) as connection:
            return connection.execute(sql).rowcount

    def new_database(self):
        name = f"db_{uuid.uuid4().hex}"
        self.execute(f"CREATE DATABASE {name}")
        return f"{self.server}/{name}"

    def drop_waiting_connections(self):
        """Gives how many there were."""
        return self.execute(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE wait_event_type = 'Lock'"
        )


@contextmanager
def postgres():
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    assert found, "PostgreSQL's initdb is not on PATH; install the server"
    programs, port = Path(found).resolve().parent, free_port()
    with tempfile.TemporaryDirectory(prefix="coordination-postgres-") as folder:
        owner = {"cwd": folder}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            shutil.chown(folder, "postgres")
            owner["user"] = "postgres"
        data = ["-D", f"{folder}/data"]
        initdb = [programs / "initdb", *data, "-U", "coordination", "-A", "trust", "--no-sync"]
        subprocess.run([*initdb, "-E", "UTF8", "--locale=C.UTF-8"], check=True, capture_output=True, **owner)
        options = ["-h", "127.0.0.1", "-p", port, "-k", folder, "-F"]
        process = Process([programs / "postgres", *data, *options], Path(folder, "log"), **owner)
        try:
            process.wait_for("ready to accept connections")
            yield Postgres(port)
        finally:
            process.stop(signal.SIGQUIT)


class Redis:
    """It keeps nothing on disk, so it starts again empty."""

    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()

    def start(self):
        assert shutil.which("redis-server"), "redis-server is not on PATH; install it"
        command = ["redis-server", "--bind", "127.0.0.1", "--port", self.port, "--save", ""]
        self.process = Process(command, self.folder / "redis.log", cwd=self.folder)
        self.process.wait_for("Ready to accept connections")
        return self

    def stop(self):
        self.process.kill()

    def flush(self):
        with redis.Redis.from_url(self.url) as client:
            client.flushall()


if __name__ == "__main__":
    with postgres() as server:
        sys.exit(subprocess.call(sys.argv[1:], env=os.environ | {"TEST_DATABASE_URL": server.new_database()}))
