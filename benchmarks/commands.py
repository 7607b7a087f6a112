"""Whole commands on a list of three-sector sites, beside release 1.0.0. It needs Linux.

Every time is processor time on one core, and every target is a ratio within this run.
"""

import argparse
import json
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks import submitting
from benchmarks.agreement import agreement
from benchmarks.radio import Result
from benchmarks.radio_inputs import sites, write_table, write_terrain
from benchmarks.release import Bench, Run, set_up


def speed_up(name: str, release: Run, today: Run, at_least: float) -> Result:
    detail = f"{today.seconds:.2f} s against {release.seconds:.2f} s"
    return Result(f"{name}, times the release's speed", release.seconds / today.seconds, detail, at_least)


def assess_list(bench: Bench) -> Iterator[Result]:
    count = bench.sized(10_000)
    table = write_table(bench.folder / "list.csv", sites(count))
    release, today = (version.command("assess", table, "--json") for version in (bench.release, bench.today))
    yield speed_up(f"assess of {count:,} cells", release, today, at_least=3)
    largest = max(abs(a - b) for a, b in zip(_fields(release), _fields(today), strict=True))
    yield Result("Difference from the release, dB", largest, "on both lines of every cell", at_most=0.05)


def _fields(run: Run) -> list[float]:
    return [
        line["field_dbuv_m"] for cell in json.loads(run.output)["cells"] for line in cell["lines"].values()
    ]


def assess_with_terrain(bench: Bench) -> Iterator[Result]:
    """A first run of one cell compiles the loops over profiles, which an installation does once."""
    count, terrain = bench.sized(1000), bench.folder / "terrain"
    terrain.mkdir()
    write_terrain(terrain)
    one, table = (write_table(bench.folder / f"{cells}.csv", sites(cells)) for cells in (1, count))
    bench.today.command("assess", one, "--terrain", terrain)
    release, today = (
        version.command("assess", table, "--json", "--terrain", terrain)
        for version in (bench.release, bench.today)
    )
    yield speed_up(f"assess of {count:,} cells with terrain", release, today, at_least=4)
    fall = max(a - b for a, b in zip(_fields(release), _fields(today), strict=True))
    yield Result("Fall below the release with terrain, dB", fall, "on both lines of every cell", at_most=0.2)


def assess_one(bench: Bench) -> Iterator[Result]:
    """The versions take turns. Other work on the machine disturbs the shortest run least."""
    table = write_table(bench.folder / "one.csv", sites(1))
    turns = [
        [version.command("assess", table, "--json") for version in (bench.release, bench.today)]
        for _ in range(5)
    ]
    release, today = (min(runs, key=lambda run: run.seconds) for runs in zip(*turns, strict=True))
    yield speed_up("assess of one cell", release, today, at_least=2)


def memory(bench: Bench) -> Iterator[Result]:
    count = bench.sized(50_000)
    run = bench.today.command("assess", write_table(bench.folder / "largest.csv", sites(count)), "--json")
    yield Result(
        "Peak memory of assess, MB", run.peak_mb, f"{count:,} cells in {run.seconds:.0f} s", at_most=500
    )


JOBS: dict[str, Callable[[Bench], Iterator[Result]]] = {
    "list": assess_list,
    "terrain": assess_with_terrain,
    "one": assess_one,
    "submit": submitting.by_command,
    "page": submitting.by_page,
    "api": submitting.by_api,
    "officers": submitting.among_officers,
    "memory": memory,
    "agreement": agreement,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.commands", description=__doc__)
    parser.add_argument("--only", action="append", choices=JOBS, help="one job in place of all; repeatable")
    parser.add_argument("--scale", type=float, default=1, help="a share of each list, for a quick look")
    options = parser.parse_args()
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        bench = set_up(Path(folder), options.scale)
        for job in options.only or JOBS:
            for result in JOBS[job](bench):
                print(result, flush=True)
                missed |= not result.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
