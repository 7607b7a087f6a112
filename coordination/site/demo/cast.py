"""The demonstration's users and cells. The cells and operators are invented; the places are real."""

from functools import cache
from importlib.resources import files

from coordination.arrangement.check import Context
from coordination.formats.exchange import Entry
from coordination.formats.reader import read_cells
from coordination.parties.models import User


def user(login: str) -> User:
    return User.objects.get(username=login)


def cells(*refs: str) -> tuple[Entry, ...]:
    return tuple(_entries()[ref] for ref in refs)


@cache
def _entries() -> dict[str, Entry]:
    table = files(__package__).joinpath("cells.csv").read_bytes()
    return {entry.ref: entry for entry in read_cells(table, context=Context()).entries}
