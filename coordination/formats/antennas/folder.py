"""The patterns that a table on the command line names, as paths relative to its folder."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

from coordination.formats.antennas import Catalogue, read_patterns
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
        ends = [len(text), *(index for index, letter in enumerate(text) if letter == "#")]
        files = [(table.parent / text[:end].rstrip().replace("\\", "/"), text[end + 1 :]) for end in ends]
        try:
            for file, name in files:
                if file.is_file():
                    return catalogue(file).pattern(name)
        except OSError as error:
            raise BadInput(say("pattern_file.unreadable", file=file, cause=error.strerror)) from None
        raise BadInput(say("pattern_file.no_file", file=files[-1][0]))

    return find
