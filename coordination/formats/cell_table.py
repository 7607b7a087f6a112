"""The cells in a table."""

from collections.abc import Callable
from dataclasses import replace

from coordination.formats.exchange import Entry, PartlyRead, Submission, Unread
from coordination.formats.problems import BadInput, Problem
from coordination.formats.table import Table
from coordination.formats.text import shortened


def read_entries(
    table: Table, read: Callable[[dict[str, str], str], Entry], heading: Submission
) -> Submission:
    """`heading` with one entry for each row, or else PartlyRead. `read` is a `CellReader`'s, or like it."""
    if table.errors:
        raise BadInput(table.errors)
    refs = Refs()
    entries, unread = [], []
    for row in table.rows:
        found = refs.repeated(row.values.get("ref", ""), row.place)
        try:
            entry = read(row.values, row.place)
        except BadInput as error:
            found = [*error.problems, *found]
        if problems := row.errors_with(found):
            ref = shortened(row.values.get("ref", ""))
            unread.append(Unread(ref=ref, place=row.place, problems=tuple(problems), values=row.values))
        else:
            entries.append(entry)
    submission = replace(
        heading, entries=tuple(entries), unread=tuple(unread), warnings=tuple(table.warnings)
    )
    if unread:
        raise PartlyRead(submission)
    return submission


class Refs:
    """The refs that a file has used so far."""

    def __init__(self) -> None:
        self._places: dict[str, str] = {}

    def repeated(self, ref: str, place: str) -> list[Problem]:
        """Notes a ref, and gives the error if it was used before."""
        if ref not in self._places:
            self._places[ref] = place
        elif ref:
            return [
                Problem(
                    f"This ref is also in {self._places[ref]}. Give each cell its own.", place, "ref", ref
                )
            ]
        return []
