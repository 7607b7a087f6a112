"""A file that is named on the command line: the options that say how to read it, and what is said of it."""

import re
from argparse import ArgumentParser, ArgumentTypeError
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from coordination.arrangement.check import Context
from coordination.formats.antennas.folder import patterns_beside
from coordination.formats.cell_table.cells import Patterns
from coordination.formats.exchange import Submission
from coordination.formats.limits import content_of
from coordination.formats.problems import BadInput, Problem
from coordination.formats.reader import UnknownHeaders, read_cells
from coordination.formats.table.account import Account
from coordination.formats.text import fold
from coordination.words import NOTHING, say, some_of

REFS_NAMED = 3

_HOW_TO_ANSWER = (
    "To say what a column holds, add --column 'HEADER=MEANING', where the meaning is such as {example},"
    " or ignore. To state one value for all rows, add --set COLUMN=VALUE."
)


def add_reading_options(parser: ArgumentParser, *, meaning: str, value: str) -> None:
    """`meaning` and `value` are examples for the help."""
    parser.add_argument(
        "--column",
        dest="mapping",
        metavar="HEADER=MEANING",
        action="append",
        default=[],
        type=_pair,
        help=f"what a column holds, as in '{meaning}', or 'HEADER=ignore'; repeatable",
    )
    parser.add_argument(
        "--set",
        dest="stated",
        metavar="COLUMN=VALUE",
        action="append",
        default=[],
        type=_pair,
        help=f"a value for every row that lacks one, as in {value}; repeatable",
    )


def _pair(text: str) -> tuple[str, str]:
    name, _, value = text.rpartition("=")
    if not (name.strip() and value.strip()):
        raise ArgumentTypeError(f"“{text}” needs a name, an equals sign and a value")
    return name.strip(), value.strip()


@contextmanager
def naming_the_options(example: str) -> Iterator[None]:
    """Adds to a table's open questions how the command line answers them."""
    try:
        yield
    except UnknownHeaders as error:
        raise BadInput([*error.problems, Problem(_HOW_TO_ANSWER.format(example=example))]) from None


def read_cell_file(
    path: Path, context: Context, options: Mapping[str, Any] | None = None, patterns: Patterns | None = None
) -> Submission:
    """A table's patterns are files, relative to the table."""
    mapping, stated = (dict((options or {}).get(name, ())) for name in ("mapping", "stated"))
    with naming_the_options("'eirp (dBm/MHz)' or 'height (m)'"):
        submission = read_cells(
            content(path),
            context=context,
            patterns=patterns or patterns_beside(path),
            mapping=mapping,
            stated=stated,
        )
    check_options(mapping, stated, submission.account if submission.form == "table" else None)
    return submission


def check_options(mapping: Mapping[str, str], stated: Mapping[str, str], account: Account | None) -> None:
    """An option that has changed nothing may have been meant to correct a figure."""
    if account is None:
        if mapping or stated:
            raise BadInput("--column and --set serve tables only. This file names its values itself.")
        return
    columns = [(sheet.name, column.header) for sheet in account.sheets for column in sheet.columns]
    headers = {fold(name) for sheet, header in columns for name in (header, f"{sheet}!{header}")}
    if unknown := [header for header in mapping if fold(header) not in headers]:
        message = say("table.no_such_header", headers=some_of([header for _, header in columns], 60))
        raise BadInput(Problem(message, value=header) for header in unknown)


def content(path: Path) -> bytes:
    with path.open("rb") as file:
        return content_of(file)


def how_it_was_read(account: Account | None) -> str:
    """Empty where every row was read as it stands."""
    if account is None or account.is_plain:
        return ""
    return "\n".join(["How the file was read:", *(f"  {line}" for line in account.lines())])


def each_warning_once(cells: Sequence[tuple[str, Iterable[object]]]) -> Iterator[str]:
    """From each cell's ref and warnings: every kind of warning once, with the cells that earned it."""
    kinds: dict[str, dict[str, str]] = defaultdict(dict)
    for ref, warnings in cells:
        for warning in warnings:
            text = (
                str(replace(warning, place=NOTHING, value=""))
                if isinstance(warning, Problem)
                else str(warning)
            )
            kinds[re.sub(r"\d+(\.\d+)?", "", text)].setdefault(ref, text)
    for texts in kinds.values():
        (ref, text), *others = texts.items()
        if len(texts) == len(cells) > 1 and len(set(texts.values())) == 1:
            yield f"All {len(cells)} cells: {text}"
        elif others:
            refs = some_of([other for other, _ in others], REFS_NAMED)
            yield str(say("problem.likewise", ref=ref, warning=text, others=refs))
        else:
            yield f"{ref}: {text}"
