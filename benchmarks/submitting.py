"""A national list from file to letter: the time, the longest write lock, and other officers meanwhile."""

import json
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import cycle, islice
from pathlib import Path
from time import sleep

from benchmarks.officers import Officer, work_at_once
from benchmarks.radio import Result
from benchmarks.radio_inputs import sites, write_table
from benchmarks.release import Bench, Run, Version
from coordination.arrangement.assessment import Coordination, PciUse
from coordination.arrangement.cell import Cell
from coordination.arrangement.check import Context, assess_many
from tests.installation import Installation
from tests.people import PASSWORD

CELLS, CARRIED_SHARE = 10_000, 0.15
SAMPLE = 600
OFFICERS = 20
LOCK_TIMER = Path(__file__).with_name("lock_timer.py")


def national_list(count: int) -> list[Cell]:
    """Latvian three-sector sites on Latvia's own PCIs, of whose cells 15 % need coordination.

    A sample of masts is checked, and its cells are repeated, each time a metre further north.
    """
    context = Context()
    sample = [replace(cell, pci=(index % 80,)) for index, cell in enumerate(sites(SAMPLE, "LVA"))]
    loud: list[Cell] = []
    quiet: list[Cell] = []
    for cell, result in zip(sample, assess_many(sample, context), strict=True):
        if result.pci.outcome != PciUse.VIOLATION and abs(result.coordination.margin_db or 0) > 1:
            (loud if result.coordination.outcome == Coordination.REQUIRED else quiet).append(cell)
    carried = round(count * CARRIED_SHARE)
    return [
        replace(cell, ref=f"{cell.ref}-{lap}", latitude=round(cell.latitude + lap * 1e-5, 5))
        for cells, wanted in ((loud, carried), (quiet, count - carried))
        for index, cell in enumerate(islice(cycle(cells), wanted))
        for lap in [index // len(cells)]
    ]


def by_command(bench: Bench) -> Iterator[Result]:
    release, today = (_send(bench, version, "command") for version in (bench.release, bench.today))
    name = f"submit of {bench.sized(CELLS):,} cells, times the release's speed"
    detail = f"{today.seconds:.1f} s against {release.seconds:.1f} s"
    yield Result(name, release.seconds / today.seconds, detail, at_least=3)
    yield _longest_lock("command", release, today)


def by_page(bench: Bench) -> Iterator[Result]:
    release, today = (_send(bench, version, "page") for version in (bench.release, bench.today))
    yield _longest_lock("page", release, today)
    before, now = (json.loads(run.output).get("preview", 0) for run in (release, today))
    yield Result("Write lock of a preview, s", now, f"the release's is {before:.1f} s", at_most=0)


def by_api(bench: Bench) -> Iterator[Result]:
    yield _longest_lock("API", *(_send(bench, version, "API") for version in (bench.release, bench.today)))


def _longest_lock(route: str, release: Run, today: Run) -> Result:
    before, now = (max(json.loads(run.output).values()) for run in (release, today))
    name = f"Longest write lock by {route}, share of the release's"
    return Result(name, now / before, f"{now:.2f} s against {before:.1f} s", at_most=0.1)


def _table(bench: Bench) -> Path:
    path = bench.folder / "national.csv"
    return path if path.exists() else write_table(path, national_list(bench.sized(CELLS)))


def _send(bench: Bench, version: Version, route: str) -> Run:
    """Into a new SQLite database."""
    env = {"COORDINATION_HOME": str(bench.folder / f"home-{version.root.name}-{route}")}
    addresses = ("--address=LVA=office@lva.example", "--address=EST=office@est.example")
    version.command("init", "--host=LVA", *addresses, env=env)
    run = version.python(LOCK_TIMER, route, _table(bench), env=env)
    requests = json.loads(version.command("list", "--json", env=env).output)["requests"]
    if (sent := sum(len(each["cells"]) for each in requests)) != round(bench.sized(CELLS) * CARRIED_SHARE):
        sys.exit(f"By {route}, {version.root} sent {sent} cells.")
    return run


def among_officers(bench: Bench) -> Iterator[Result]:
    """Twenty officers go on working, against `serve` on SQLite, until another has sent the list."""
    with Installation(bench.folder / "officers") as installation, ThreadPoolExecutor(1) as pool:
        logins = [f"officer{number}" for number in range(OFFICERS + 1)]
        installation.init("LVA")
        for login in logins:
            installation.run(
                "adduser", login, "--party=LVA", "--role=officer", "--password-stdin", input=PASSWORD
            )
        server = installation.serve().url
        sender = Officer(server)
        sender.sign_in(logins.pop(), PASSWORD)
        shared_case = sender.send_one("SHARED")
        sender.open("/drafts/")
        sender.upload("/drafts/", _table(bench).read_text(encoding="utf-8"))
        _wait_for_progress(sender)
        sending = pool.submit(_preview_and_send, sender)
        served, errors = work_at_once(server, logins, PASSWORD, shared_case, 1, until=sending.done)
        sending.result()
    detail = "; ".join([f"{served} pages", *errors[:3]])
    yield Result(f"Errors of {OFFICERS} officers while the list is sent", len(errors), detail, at_most=0)


def _preview_and_send(officer: Officer) -> None:
    officer.open("send/")
    officer.post("", send="")
    _wait_for_progress(officer)
    if officer.url.endswith("/send/"):
        sys.exit("The list was not sent.")


def _wait_for_progress(officer: Officer) -> None:
    while '<progress id="progress"' in officer.page:
        sleep(1)
        officer.open(officer.url)
