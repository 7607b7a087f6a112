"""How a cell that an operator sends again differs from the one in the register."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from coordination.arrangement.cell import Cell
from coordination.formats.cell_table.cells import COLUMNS, cell_values


@dataclass(frozen=True)
class Difference:
    label: str
    before: str
    after: str


def differences(before: Cell, after: Cell) -> list[Difference]:
    old, new = cell_values(before), cell_values(after)
    if before.pattern and after.pattern and before.pattern.digest != after.pattern.digest:
        new["pattern"] = _("%(name)s, with other values") % {"name": new["pattern"]}
    return [Difference(c.heading, old[c.name], new[c.name]) for c in COLUMNS if old[c.name] != new[c.name]]
