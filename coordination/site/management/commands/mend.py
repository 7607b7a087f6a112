from argparse import ArgumentParser
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from coordination.arrangement.cell import Cell
from coordination.arrangement.mending import Mended, mend
from coordination.formats.antennas.folder import PatternsOfCopy
from coordination.formats.cell_table.results import write_cells
from coordination.formats.exchange import Submission
from coordination.radio.terrain import TerrainError
from coordination.site import command
from coordination.site.cell_file import (
    add_reading_options,
    each_warning_once,
    how_it_was_read,
    read_cell_file,
)
from coordination.site.terrain_option import add_terrain_option, context_with_terrain


class Command(command.Command):
    help = (
        "Writes a list as a cell table in which no PCI is a violation or collides, and each cell over a level"
        " has the change that loses least of its service area. Needs no set-up."
    )
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="a cell table or an ITU notice file")
        parser.add_argument(
            "--output", required=True, type=Path, metavar="FILE", help="CSV, unless it ends in .xlsx"
        )
        parser.add_argument("--only", choices=["pci"], help="change nothing but PCIs")
        add_terrain_option(parser)
        add_reading_options(parser, meaning="Jauda=eirp (dBm/MHz)", value="technology=NR")

    def handle(self, *, file: Path, output: Path, only: str | None, **options: Any) -> None:
        if output.exists() and output.samefile(file):
            raise CommandError("--output is the list itself. Name another file, so that the original stays.")
        if not output.parent.is_dir():
            raise CommandError(f"{output.parent}: No such folder.")
        patterns = PatternsOfCopy(file, output)
        try:
            context = context_with_terrain(options["terrain"], self.warn)
            submission = read_cell_file(file, context, options, patterns.read)
            mended = mend(self.cells_of(submission), context, levels=not only)
        except TerrainError as error:
            raise CommandError(str(error)) from error
        cells = (
            replace(each.cell, pattern=each.cell.pattern and patterns.named(each.cell.pattern))
            for each in mended
        )
        output.write_bytes(write_cells("xlsx" if output.suffix.lower() == ".xlsx" else "csv", cells))
        self.report(mended)

    def cells_of(self, submission: Submission) -> list[Cell]:
        if account := how_it_was_read(submission.account):
            self.stderr.write(account, str)
        for warning in (
            *submission.warnings,
            *each_warning_once([(each.ref, each.warnings) for each in submission.entries]),
        ):
            self.warn(warning)
        for entry in submission.entries:
            if entry.cell is None:
                self.warn(f"{entry.ref} is a {entry.action} notice, which has no place in a cell table.")
        return [entry.cell for entry in submission.entries if entry.cell]

    def report(self, mended: Sequence[Mended]) -> None:
        for each in mended:
            for change in each.changes:
                self.stdout.write(f"{each.cell.ref}: {change}.")
            for fault in each.faults:
                self.stdout.write(f"{each.cell.ref}: Not mended. {fault}.")
        changed, failed = (
            sum(bool(each.changes) for each in mended),
            sum(bool(each.faults) for each in mended),
        )
        self.stdout.write(f"Cells: {len(mended)}. Changed: {changed}. Not mended: {failed}.")
