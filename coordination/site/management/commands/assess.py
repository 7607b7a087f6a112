import os
from argparse import ArgumentParser
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from coordination.arrangement.assessment import Assessment
from coordination.arrangement.cell import Cell
from coordination.arrangement.check import Context, assess_many
from coordination.arrangement.pcis import collisions
from coordination.formats.cell_table.results import result_json
from coordination.formats.exchange import PartlyRead, Submission
from coordination.formats.problems import Problem
from coordination.radio.terrain import TerrainError
from coordination.site import command, verdict_table
from coordination.site.cell_file import (
    add_reading_options,
    each_warning_once,
    how_it_was_read,
    read_cell_file,
)
from coordination.site.terrain_option import add_terrain_option, context_with_terrain
from coordination.words import Statement

CELLS_WORTH_PROGRESS = 500

Checked = tuple[Cell, Assessment, Sequence[Problem | Statement]]


class Command(command.Command):
    help = "Checks the cells in a table or an ITU notice file against the Arrangement. Needs no set-up."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", help="a cell table or an ITU notice file")
        parser.add_argument("--json", action="store_true", help="print JSON in place of a table")
        add_terrain_option(parser)
        add_reading_options(parser, meaning="Jauda=eirp (dBm/MHz)", value="technology=NR")

    def handle(self, *args: Any, **options: Any) -> None:
        spoilt = None
        try:
            context = context_with_terrain(options["terrain"], self.warn)
            try:
                submission = read_cell_file(Path(options["file"]), context, options)
            except PartlyRead as error:
                # A table is mended and checked again. One notice does not spoil the others.
                if error.submission.account or not error.submission.entries:
                    raise
                submission, spoilt = error.submission, error
            self.print_results(self.check_cells(submission, context), options)
        except TerrainError as error:
            raise CommandError(str(error)) from error
        if spoilt:
            raise spoilt

    def print_results(self, checked: Iterable[Checked], options: dict[str, Any]) -> None:
        """Prints once every cell is checked. Until then it keeps the text, which is smaller than a result."""
        warnings, items, rows = [], [], []
        for cell, found, own in checked:
            warnings.append((cell.ref, (*own, *found.warnings)))
            if options["json"]:
                items.append(command.json_item(result_json(cell, found, own)))
            else:
                rows.append(verdict_table.row(cell.ref, found))
        for warning in each_warning_once(warnings):
            self.warn(warning)
        if options["json"]:
            self.print_json_list("cells", items)
        else:
            coloured = self.stdout.isatty() and not (options["no_color"] or os.environ.get("NO_COLOR"))
            self.stdout.write("\n".join(verdict_table.lines(rows, coloured=coloured)))

    def check_cells(self, submission: Submission, context: Context) -> Iterator[Checked]:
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
        checked = zip(cells, self.progress(assessments, len(cells)), strict=True)
        for at, ((cell, warnings), assessment) in enumerate(checked):
            yield cell, assessment, (*warnings, colliding[at].sentence) if at in colliding else warnings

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


def _cores() -> int:
    """Those that this process may use, which in a container can be fewer than the machine has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
