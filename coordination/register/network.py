"""Warnings about cells as parts of a network: colliding PCIs, and blocks with no right of use."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from coordination.arrangement.cell import Cell, Technology
from coordination.arrangement.pcis import Collision, collisions
from coordination.operators.licensing import Licences
from coordination.parties.models import Party
from coordination.register.identity import identify
from coordination.register.models import RegisteredCell, Standing
from coordination.words import Statement

_NEAR_DEG = 0.2  # more than the distance of a collision, in latitude and in longitude


class Emitter(NamedTuple):
    """As much of a cell as these warnings need, so that a whole network loads in a moment."""

    ref: str
    operator: str
    country: str
    latitude: float
    longitude: float
    low_mhz: float
    high_mhz: float
    technology: Technology
    pci: Sequence[int]
    in_service: date | None = None


@dataclass(slots=True)
class Faults:
    collision: Collision | None = None
    unlicensed: Statement | None = None

    @property
    def warnings(self) -> list[Statement]:
        return [each for each in (self.collision and self.collision.sentence, self.unlicensed) if each]


def registered(
    party: Party, restated: Collection[tuple[str, str]], near: Sequence[Cell | Emitter] = ()
) -> list[Emitter]:
    """Both countries' cells in service that have PCIs, but for `restated`, which has countries and refs."""
    cells = RegisteredCell.objects.filter(party=party).exclude(standing=Standing.OUT_OF_SERVICE)
    for axis in ("latitude", "longitude") if near else ():
        degrees = [getattr(cell, axis) for cell in near]
        cells = cells.filter(**{f"{axis}__range": (min(degrees) - _NEAR_DEG, max(degrees) + _NEAR_DEG)})
    rows = cells.values_list(*Emitter._fields[:7], "assessment__inputs__technology", "pcis")
    return [
        Emitter._make((ref, operator, country, *place, technology, [*map(int, pcis.split())], None))
        for ref, operator, country, *place, technology, pcis in rows
        if pcis.strip() and (country, ref) not in restated
    ]


def faults(
    party: Party, cells: Sequence[Cell | Emitter], restated: Collection[tuple[str, str]], today: date
) -> dict[int, Faults]:
    """By position, for the cells that have any. Rights are those of the day when a cell is first in use."""
    found: dict[int, Faults] = defaultdict(Faults)
    if not cells:
        return {}
    for at, collision in collisions(cells, registered(party, restated, near=cells)).items():
        found[at].collision = collision
    licences = Licences(party.code)
    for at, cell in enumerate(cells):
        day = max(today, cell.in_service or today)
        if cell.country == party.code and (
            warning := licences.warning(cell.operator, cell.low_mhz, cell.high_mhz, day)
        ):
            found[at].unlicensed = warning
    return dict(found)


def warnings(party: Party, cells: Sequence[Cell], today: date) -> list[list[Statement]]:
    """For each cell of a list that is in no draft, and may be of both countries."""
    restated = {
        (country, identity.ref)
        for country in {cell.country for cell in cells}
        for identity in identify(party, country, [cell for cell in cells if cell.country == country])
    }
    found = faults(party, cells, restated, today)
    return [found[at].warnings if at in found else [] for at in range(len(cells))]
