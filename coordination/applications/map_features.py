"""An application's cells on its map, by their outcome."""

from collections.abc import Sequence
from typing import Any

from coordination.applications.letters.content import SECTIONS
from coordination.applications.outcomes import Group, Outcome
from coordination.maps.cells import TableRow, grouped, rows_of
from coordination.maps.features import Shape, Symbol, Tone

_LOOKS: dict[Group, tuple[Shape, Tone]] = {
    Group.GONE: ("bar", "muted"),
    Group.UNDECIDED: ("ring", "muted"),
    Group.FOUND_FREE: ("diamond", "good"),
    Group.FREE: ("circle", "good"),
    Group.COORDINATED: ("square", "good"),
    Group.WAITING: ("triangle", "info"),
    Group.TO_BE_SENT: ("hourglass", "warn"),
    Group.NOT_COORDINATED: ("frame", "bad"),
    Group.MUST_CHANGE: ("cross", "bad"),
}
SYMBOLS: dict[str, Symbol] = {group: Symbol(SECTIONS[group][0], *look) for group, look in _LOOKS.items()}


def features(shown: Sequence[Outcome], per_page: int) -> dict[str, Any]:
    table = [
        TableRow(each.applied.row.pk, each.ref, each.group, each.applied.stored.pk, each.applied.stored.pk)
        for each in shown
    ]
    return {"groups": grouped(rows_of(table, per_page), SYMBOLS)}
