"""The patterns that a table on the command line names, as paths relative to its folder."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

from coordination.formats.antennas import Catalogue, read_patterns
from coordination.formats.antennas.msi import write_pattern
from coordination.formats.limits import content_of
from coordination.formats.problems import BadInput
from coordination.radio.pattern import Pattern
from coordination.words import say


def patterns_beside(table: Path) -> Callable[[str], Pattern]:
    """`antennas.pafx#name` is one pattern of a file that has several."""

    @cache
    def catalogue(file: Path) -> Catalogue:
        with file.open("rb") as opened:
            return read_patterns(content_of(opened), file.stem)

    def find(text: str) -> Pattern:
        try:
            file, name = _locate(table, text)
            return catalogue(file).pattern(name)
        except OSError as error:
            raise BadInput(
                say("pattern_file.unreadable", file=error.filename, cause=error.strerror)
            ) from None

    return find


def _locate(table: Path, text: str) -> tuple[Path, str]:
    ends = [len(text), *(index for index, letter in enumerate(text) if letter == "#")]
    files = [(table.parent / text[:end].rstrip().replace("\\", "/"), text[end + 1 :]) for end in ends]
    for file, name in files:
        if file.is_file():
            return file, name
    raise BadInput(say("pattern_file.no_file", file=files[-1][0]))


class PatternsOfCopy:
    """Reads the patterns of one table, and names them for another that may lie elsewhere."""

    def __init__(self, table: Path, copy: Path) -> None:
        self._table, self._copy, self._find = table, copy, patterns_beside(table)
        self._names: dict[Pattern, str] = {}

    def read(self, text: str) -> Pattern:
        pattern, (file, name) = self._find(text), _locate(self._table, text)
        path = file.resolve()
        with suppress(ValueError):  # on Windows, no relative path leads to another drive
            path = Path(os.path.relpath(path, self._copy.parent.resolve()))
        self._names.setdefault(pattern, path.as_posix() + (f"#{name}" if name else ""))
        return pattern

    def named(self, pattern: Pattern) -> Pattern:
        """A pattern that came inside a notice or a sheet is written to a file beside the copy."""
        if pattern not in self._names:
            file = self._copy.with_name(f"{self._copy.stem}-{pattern.digest[:12]}.msi")
            file.write_bytes(write_pattern(pattern, f"From {self._table.name}"))
            self._names[pattern] = file.name
        return replace(pattern, name=self._names[pattern])
