import os
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError

from coordination.arrangement.assessment import Assessment, Coordination, LineResult, PciUse
from coordination.arrangement.cell import Cell
from coordination.arrangement.check import Context, assess_many
from coordination.arrangement.pcis import collisions
from coordination.words import Statement
from coordination.formats.cell_table.results import result_json
from coordination.formats.exchange import PartlyRead, Submission
from coordination.formats.problems import Problem
from coordination.radio.terrain import Terrain, TerrainError
from coordination.site import command
from coordination.site.cell_file import (
    add_reading_options,
    each_warning_once,
    how_it_was_read,
    read_cell_file,
)

WORDS: dict[str, tuple[str, str]] = {
    Coordination.NOT_REQUIRED: ("not required", "green"),
    Coordination.REQUIRED: ("required", "bold yellow"),
    Coordination.NO_ALLOWANCE: ("no allowance", "yellow"),
    PciUse.ANY: ("any", "green"),
    PciUse.PREFERENTIAL_OK: ("preferential", "green"),
    PciUse.VIOLATION: ("violation", "bold red"),
    PciUse.UNKNOWN: ("unknown", "yellow"),
    PciUse.NOT_APPLICABLE: ("n/a", "dim"),
}
CELLS_WORTH_PROGRESS = 500
TABLE_WIDTH = 140  # a narrower terminal wraps whole lines, rather than have a figure cut

Checked = tuple[Cell, Assessment, Sequence[Problem | Statement]]


class Command(command.Command):
    help = "Checks the cells in a table or an ITU notice file against the Arrangement. Needs no set-up."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", help="a cell table or an ITU notice file")
        parser.add_argument("--json", action="store_true", help="print JSON in place of a table")
        parser.add_argument("--terrain", metavar="DIR", help="a folder of elevation tiles, packed or not")
        add_reading_options(parser, meaning="Jauda=eirp (dBm/MHz)", value="technology=NR")

    def handle(self, *args: Any, **options: Any) -> None:
        folder = options["terrain"] or settings.TERRAIN
        spoilt = None
        try:
            context = Context(terrain=Terrain(folder) if folder else None)
            if terrain := context.terrain:
                for statement in (*terrain.passed_over, *terrain.remarks, *terrain.doubts):
                    self.warn(str(statement))
            try:
                submission = read_cell_file(Path(options["file"]), context, options)
            except PartlyRead as error:
                # A table is mended and checked again. One notice does not spoil the others.
                if error.submission.account or not error.submission.entries:
                    raise
                submission, spoilt = error.submission, error
            checked = self.check_cells(submission, context)
        except TerrainError as error:
            raise CommandError(str(error)) from error
        for warning in each_warning_once(
            [(cell.ref, (*own, *found.warnings)) for cell, found, own in checked]
        ):
            self.warn(warning)
        if options["json"]:
            self.print_json_list("cells", (result_json(*each) for each in checked))
        else:
            self.print_table(checked)
        if spoilt:
            raise spoilt

    def check_cells(self, submission: Submission, context: Context) -> list[Checked]:
        if account := how_it_was_read(submission.account):
            self.stderr.write(account, str)
        for warning in submission.warnings:
            self.warn(warning)
        for entry in submission.entries:
            if entry.cell is None:
                self.warn(f"{entry.ref} is a {entry.action} notice, which has nothing to check.")
        cells = [(entry.cell, entry.warnings) for entry in submission.entries if entry.cell]
        assessments = assess_many((cell for cell, _ in cells), context, processes=_cores())
        colliding = collisions([cell for cell, _ in cells])
        return [
            (cell, assessment, (*warnings, colliding[at].sentence) if at in colliding else warnings)
            for at, ((cell, warnings), assessment) in enumerate(zip(
                cells, self.progress(assessments, len(cells)), strict=True
            ))
        ]

    def progress(self, assessments: Iterable[Assessment], total: int) -> Iterator[Assessment]:
        """A bar on a terminal; in a log, a line for each tenth of a big file."""
        if self.stderr.isatty():
            from rich.console import Console  # rich is slow to load, and only a terminal needs it
            from rich.progress import track

            yield from track(assessments, "Checking", total, console=Console(stderr=True), transient=True)
            return
        for done, assessment in enumerate(assessments, 1):
            if total >= CELLS_WORTH_PROGRESS and done * 10 // total > (done - 1) * 10 // total:
                self.stderr.write(f"Checked {done} of {total} cells", str)
            yield assessment

    def print_table(self, checked: Sequence[Checked]) -> None:
        from rich.console import Console
        from rich.table import Column, Table
        from rich.text import Text

        figures = (
            Column(title, justify="right") for title in ("Margin", "Border", "Limit", "Inner", "Limit")
        )
        table = Table("Cell", "Coordination", "Item", *figures, "PCI", box=None)
        for cell, assessment, _ in checked:
            verdict = assessment.coordination
            table.add_row(
                Text(cell.ref),
                Text(*WORDS[verdict.outcome]),
                verdict.item or "-",
                "-" if verdict.margin_db is None else f"{verdict.margin_db:+.1f}",
                *_figures(assessment.border),
                *_figures(assessment.inner),
                Text(*WORDS[assessment.pci.outcome]),
            )
        console = Console(width=TABLE_WIDTH, force_terminal=self.stdout.isatty(), highlight=False)
        with console.capture() as drawn:
            console.print(table)
        counts = Counter(verdict.outcome for _, a, _ in checked for verdict in (a.coordination, a.pci))
        totals = ", ".join(
            f"{counts[outcome]} {WORDS[outcome][0]}" for outcome in Coordination if counts[outcome]
        )
        lines = [
            *(line.rstrip() for line in drawn.get().splitlines()),
            "",
            "Fields and limits are dB(uV/m) for the whole block. A negative margin, in dB, is an excess.",
            f"Cells: {len(checked)} ({totals}). PCI violations: {counts[PciUse.VIOLATION]}.",
        ]
        self.stdout.write("\n".join(lines))


def _figures(line: LineResult) -> tuple[str, str]:
    return f"{line.worst.field_dbuv_m:.1f}", "-" if line.limit_dbuv_m is None else f"{line.limit_dbuv_m:.1f}"


def _cores() -> int:
    """Those that this process may use, which in a container can be fewer than the machine has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
