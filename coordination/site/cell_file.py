"""A file of cells that is named on the command line."""

from pathlib import Path

from coordination.arrangement.check import Context
from coordination.formats.exchange import Submission
from coordination.formats.limits import content_of
from coordination.formats.pattern import read_pattern
from coordination.formats.problems import BadInput
from coordination.formats.reader import read_cells
from coordination.radio.pattern import Pattern


def read_cell_file(path: Path, context: Context) -> Submission:
    """A table's patterns are files, relative to the table."""

    def pattern_at(name: str) -> Pattern:
        file = path.parent / name.replace("\\", "/")
        try:
            if not file.is_file():
                raise BadInput(f"There is no file {file}. Give the pattern's path relative to the table.")
            return read_pattern(_start_of(file), file.stem)
        except OSError as error:
            raise BadInput(f"{file} cannot be read: {error.strerror}.") from None

    return read_cells(_start_of(path), context=context, patterns=pattern_at)


def _start_of(path: Path) -> bytes:
    with path.open("rb") as file:
        return content_of(file)
