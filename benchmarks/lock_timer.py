"""Sends a list by one route, and prints the longest write lock of each step in processor seconds.

It is run as a script under either version, so it uses only what both have.
"""

import csv
import json
import os
import re
import sys
import threading
import time
from collections import defaultdict
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import django
from django.db.backends.sqlite3.base import DatabaseWrapper, SQLiteCursorWrapper

from coordination.site import cli

API_CELLS = 2000  # the most that one call takes; the list begins with those that are carried


class Locks:
    """Times every transaction, and every write outside one, on any thread."""

    def __init__(self) -> None:
        self.step = "start"
        self.longest: dict[str, float] = defaultdict(float)
        self._began = threading.local()
        self._watch(SQLiteCursorWrapper, "execute")
        self._watch(DatabaseWrapper, "_commit")
        self._watch(DatabaseWrapper, "_rollback")

    def _watch(self, owner: type, name: str) -> None:
        method = getattr(owner, name)

        def timed(target: Any, *arguments: Any) -> Any:
            writes = arguments and arguments[0].startswith(("BEGIN", "INSERT", "UPDATE", "DELETE"))
            if writes and not target.connection.in_transaction:
                self._began.at = time.thread_time()
            result = method(target, *arguments)
            if not target.connection.in_transaction and (began := vars(self._began).pop("at", None)):
                self.longest[self.step] = max(self.longest[self.step], time.thread_time() - began)
            return result

        setattr(owner, name, timed)


def by_command(table: Path, locks: Locks) -> None:
    locks.step = "send"
    with redirect_stdout(sys.stderr):
        cli.main(["submit", str(table), "--from=LVA"])


def by_page(table: Path, locks: Locks) -> None:
    client = _signed_in()
    with table.open("rb") as file:
        address = client.post("/drafts/", {"file": file}).url + "send/"
    _wait_for_threads()
    locks.step = "preview"
    fields = _hidden(client.get(address).text)
    locks.step = "send"
    client.post(address, fields | {"send": ""})
    _wait_for_threads()


def by_api(table: Path, locks: Locks) -> None:
    client = _signed_in()
    page = client.post("/account/tokens/", {"name": "benchmark"}, follow=True).text
    token = re.findall(r'id="secret" readonly value="([^"]+)"', page)[0]
    with table.open(encoding="utf-8") as file:
        cells = [{name: value for name, value in row.items() if value} for row in csv.DictReader(file)]
    locks.step = "send"
    headers = {"Authorization": f"Bearer {token}", "Idempotency-Key": "benchmark"}
    client.post("/api/v1/requests", {"cells": cells[:API_CELLS]}, "application/json", headers=headers)


def _signed_in() -> Any:
    os.environ["DJANGO_SETTINGS_MODULE"] = "coordination.site.settings"
    django.setup()
    from django.contrib.auth import get_user_model
    from django.test import Client

    client = Client(headers={"Host": "localhost"})
    officer = get_user_model().objects.create(username="officer", party_id="LVA", role="officer")
    client.force_login(officer, backend="django.contrib.auth.backends.ModelBackend")
    return client


def _hidden(page: str) -> dict[str, str]:
    return dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', page))


def _wait_for_threads() -> None:
    for thread in threading.enumerate():
        if thread is not threading.current_thread() and not thread.daemon:
            thread.join()


if __name__ == "__main__":
    route, path = sys.argv[1:]
    timer = Locks()
    {"command": by_command, "page": by_page, "API": by_api}[route](Path(path), timer)
    print(json.dumps(timer.longest))
