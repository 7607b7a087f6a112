"""What a corrected list changes, kept so that it can be shown in any language."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from coordination.arrangement.cell import Cell
from coordination.formats.cell_table.cells import COLUMNS, cell_values
from coordination.register.comparison import Difference


def between(before: Mapping[str, Cell], after: Sequence[Cell]) -> dict[str, Any]:
    """`before` is by ref."""
    changed = {}
    for cell in (cell for cell in after if cell.ref in before):
        old, new = cell_values(before[cell.ref]), cell_values(cell)
        if values := [[name, old[name], new[name]] for name in old if old[name] != new[name]]:
            changed[cell.ref] = values
    added = [cell.ref for cell in after if cell.ref not in before]
    return {"added": added, "changed": list(changed.items()), "same": len(after) - len(added) - len(changed)}


@dataclass(frozen=True)
class Changes:
    added: list[str]
    changed: list[tuple[str, list[Difference]]]
    same: int


def worded(stored: Mapping[str, Any]) -> Changes:
    headings = {column.name: column.heading for column in COLUMNS}
    changed = [
        (ref, [Difference(headings[name], old, new) for name, old, new in values])
        for ref, values in stored["changed"]
    ]
    return Changes(stored["added"], changed, stored["same"])
