"""Pages and the idle sweep at one size and at ten times that, then twenty officers at once."""

import argparse
import logging
import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import django
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from benchmarks.officers import work_at_once
from benchmarks.radio import Result
from tests.installation import Installation
from tests.services import postgres

OFFICERS, ROUNDS, REPEATS = 20, 3, 40
PASSWORD = "only for a benchmark"


def cost(work: Callable[[], object]) -> tuple[float, int]:
    """The shortest of many runs, which other work on the machine disturbs least; and the queries of one."""
    work()
    with CaptureQueriesContext(connection) as captured:
        work()
    queries, times = len(captured), []
    for _ in range(REPEATS):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times), queries


def fetch(client: Client, path: str) -> None:
    if (status := client.get(path).status_code) != 200:
        sys.exit(f"{path} gave {status}.")


def measure(installation: Installation, requests: int) -> Iterator[Result]:
    # Models can be imported only once the settings name the benchmark's own database.
    from benchmarks import archive
    from coordination.parties.accounts import add_user
    from coordination.parties.models import Party
    from coordination.requests.models import Request
    from coordination.site import sweep

    now, logins = timezone.now(), [f"lva{number}" for number in range(OFFICERS)]
    latvian, *_others, estonian = (
        add_user(
            name,
            party=Party.objects.get(code=name[:3].upper()),
            role="officer",
            password=PASSWORD,
            by=None,
            now=now,
        )
        for name in [*logins, "est"]
    )
    archive.make_block(latvian, estonian, now)
    client = Client(headers={"Host": "localhost"})
    client.force_login(latvian, backend="django.contrib.auth.backends.ModelBackend")
    ours, theirs = (Request.objects.filter(sender=user.party).latest("pk") for user in (latvian, estonian))
    pages = {
        "The first page": "/",
        "The list of requests": "/requests/",
        "The register": "/register/",
        "The outbox": "/outbox/",
        "A request of ours": ours.get_absolute_url(),
        "A request to us": theirs.get_absolute_url(),
    }
    works: dict[str, Callable[[], object]] = {
        name: partial(fetch, client, path) for name, path in pages.items()
    }
    works["A sweep with nothing due"] = sweep.run
    costs = []
    for size in (requests, 10 * requests):
        archive.grow(size)
        costs.append({name: cost(work) for name, work in works.items()})
    for name in works:
        (small, few), (large, many) = (each[name] for each in costs)
        label = f"{name}, {connection.vendor}"
        yield Result(label, large / small, f"{1000 * small:.1f} and {1000 * large:.1f} ms", at_most=2)
        yield Result(f"{label}, change in queries", abs(many - few), f"{few} and {many}", at_most=0)
    served, errors = work_at_once(installation.serve().url, logins, PASSWORD, ours.get_absolute_url(), ROUNDS)
    detail = "; ".join([f"{served} pages", *errors[:3]])
    yield Result(
        f"Errors of {OFFICERS} officers at once, {connection.vendor}", len(errors), detail, at_most=0
    )


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.scale", description=__doc__)
    parser.add_argument("--requests", type=int, default=2000, help="the smaller size; each has ten cells")
    parser.add_argument("--postgres", action="store_true", help="on a PostgreSQL of its own, not SQLite")
    options = parser.parse_args()
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="coordination-scale-")))
        env = {"DATABASE_URL": stack.enter_context(postgres()).new_database()} if options.postgres else {}
        installation = stack.enter_context(Installation(folder, **env)).init("LVA", "EST")
        os.environ.clear()
        os.environ.update(installation.env, DJANGO_SETTINGS_MODULE="coordination.site.settings")
        django.setup()
        logging.disable(logging.INFO)
        met = True
        for result in measure(installation, options.requests):
            print(result, flush=True)
            met &= result.met
    return not met


if __name__ == "__main__":
    sys.exit(main())
