"""A file of cells that is named on the command line."""

from pathlib import Path

from coordination.arrangement.check import Context
from coordination.formats.antennas.folder import patterns_beside
from coordination.formats.exchange import Submission
from coordination.formats.limits import content_of
from coordination.formats.reader import read_cells


def read_cell_file(path: Path, context: Context) -> Submission:
    """A table's patterns are files, relative to the table."""
    return read_cells(_start_of(path), context=context, patterns=patterns_beside(path))


def _start_of(path: Path) -> bytes:
    with path.open("rb") as file:
        return content_of(file)
