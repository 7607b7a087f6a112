"""The cells in a table."""

from collections.abc import Callable

from coordination.formats.exchange import Entry
from coordination.formats.problems import BadInput, Problem
from coordination.formats.table import Table


def read_entries(table: Table, read: Callable[[dict[str, str], str], Entry]) -> tuple[Entry, ...]:
    """One entry for each row, or BadInput with every row's errors. `read` is a `CellReader`'s, or like it."""
    refs = Refs()

    def read_once(values: dict[str, str], place: str) -> Entry:
        repeated = refs.repeated(values.get("ref", ""), place)
        try:
            entry = read(values, place)
        except BadInput as error:
            raise BadInput([*error.problems, *repeated]) from None
        if repeated:
            raise BadInput(repeated)
        return entry

    return tuple(table.read(read_once))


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
