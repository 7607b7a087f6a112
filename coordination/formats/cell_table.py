"""The cells in a table."""

from collections.abc import Callable, Iterable

from coordination.formats.exchange import Entry
from coordination.formats.problems import BadInput, Problem
from coordination.formats.table import Table


def read_entries(table: Table, read: Callable[[dict[str, str], str], Entry]) -> tuple[Entry, ...]:
    """One entry for each row, or BadInput with every row's errors. `read` is a `CellReader`'s, or like it."""
    entries = []
    errors = list(table.errors)
    in_doubt = {error.column for error in table.errors}
    refs = Refs()
    for row in table.rows:
        found: Iterable[Problem] = ()
        try:
            entries.append(read(row.values, row.place))
        except BadInput as error:
            found = error.problems
        errors += row.errors_with([problem for problem in found if problem.column not in in_doubt])
        errors += refs.repeated(row.values.get("ref", ""), row.place)
    if errors:
        raise BadInput(errors)
    return tuple(entries)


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
