"""How much faster two Celery workers check a large upload than one, on a Redis of the benchmark's own.

It needs two idle cores. The time runs from the queueing of the cells until the last result is stored.
"""

import argparse
import os
import sys
import tempfile
import time
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import django

from benchmarks.radio import Result
from benchmarks.radio_inputs import network
from coordination.arrangement.check import Context
from coordination.formats.cell_table.cells import COLUMNS, cell_values
from coordination.formats.table.spreadsheet import write_csv
from tests.installation import Installation
from tests.services import Redis, postgres

PARTY = "LVA"
WARM_UP_CELLS = 1500  # enough for each worker to get a chunk, and so to load the geography


def table_of(count: int) -> bytes:
    geography = Context().geography
    ours = (
        c for c in network(4 * count) if geography.country_at(c.latitude, c.longitude) == PARTY == c.country
    )
    rows = (
        cell_values(replace(cell, ref=f"C{number}")) for number, cell in zip(range(count), ours, strict=False)
    )
    return write_csv([column.name for column in COLUMNS], (list(row.values()) for row in rows))


def seconds_to_check(count: int) -> float:
    # Models can be imported only once the settings name the benchmark's own database.
    from django.utils import timezone

    from coordination.drafts import uploads
    from coordination.drafts.models import Upload

    file = Upload(party_id=PARTY, name="network.csv", data=table_of(count))
    draft = uploads.take(file, by=None, now=timezone.now())
    start = time.perf_counter()
    while draft.chunks.exists():
        if draft.chunks.exclude(error="").exists() or time.perf_counter() - start > count:
            sys.exit("The workers did not check the cells.")
        time.sleep(0.1)
    elapsed = time.perf_counter() - start
    if draft.cells.count() != count:
        sys.exit(f"{draft.cells.count()} cells were stored, not {count}.")
    return elapsed


def measure(count: int, use_postgres: bool) -> Result:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="coordination-workers-")))
        env = {"REDIS_URL": stack.enter_context(Redis(folder)).url}
        if use_postgres:
            env["DATABASE_URL"] = stack.enter_context(postgres()).new_database()
        installation = stack.enter_context(Installation(folder, **env)).init(PARTY)
        os.environ.clear()
        os.environ.update(installation.env, DJANGO_SETTINGS_MODULE="coordination.site.settings")
        django.setup()
        times = []
        for name in ("one", "two"):
            installation.celery("worker", "--concurrency=1", f"--hostname={name}").wait_for(r"ready\.")
            seconds_to_check(WARM_UP_CELLS)
            times.append(seconds_to_check(count))
    database = "PostgreSQL" if use_postgres else "SQLite"
    detail = f"{count} cells in {times[0]:.1f} s and {times[1]:.1f} s on {database}"
    return Result("Two workers against one", times[0] / times[1], detail, at_least=1.7)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.workers", description=__doc__)
    parser.add_argument("--cells", type=int, default=10_000, help="the size of the upload")
    parser.add_argument("--postgres", action="store_true", help="start a PostgreSQL in place of SQLite")
    options = parser.parse_args()
    result = measure(options.cells, options.postgres)
    print(result)
    return int(not result.met)


if __name__ == "__main__":
    sys.exit(main())
