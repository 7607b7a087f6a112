"""Our own registered cells that a neighbour's cell could disturb."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from coordination.arrangement.cell import Cell
from coordination.parties.models import Party
from coordination.radio.geodesy import WGS84
from coordination.register.models import RegisteredCell, Standing

_KM_IN_A_DEGREE = 110  # of latitude, at the least
_TOUCHING_MHZ = 1e-6  # blocks that only meet at an edge share nothing


@dataclass(frozen=True)
class Sharing:
    cell: RegisteredCell
    distance_km: float
    mhz: tuple[float, float] | None  # the frequencies that both use
    pcis: tuple[int, ...]  # the PCIs that both use


def sharing(party: Party, cell: Cell, within_km: float) -> list[Sharing]:
    """Our cells in service within that distance that share frequencies or PCIs with a cell, nearest first."""
    return sharing_many(party, [cell], within_km)[0]


def sharing_many(party: Party, cells: Sequence[Cell], within_km: float) -> list[list[Sharing]]:
    """The same for each of several cells, in one query."""
    if not cells:
        return []
    reach_deg = within_km / _KM_IN_A_DEGREE
    band = (min(c.latitude for c in cells) - reach_deg, max(c.latitude for c in cells) + reach_deg)
    in_band = RegisteredCell.objects.filter(party=party, country=party.code, latitude__range=band)
    ours = list(in_band.exclude(standing=Standing.OUT_OF_SERVICE).order_by("ref"))
    longitudes, latitudes = np.array([(own.longitude, own.latitude) for own in ours]).reshape(-1, 2).T
    found = []
    for cell in cells:
        near = np.flatnonzero(abs(latitudes - cell.latitude) <= reach_deg)
        origin = (np.full(near.size, cell.longitude), np.full(near.size, cell.latitude))
        distances_km = WGS84.inv(*origin, longitudes[near], latitudes[near])[2] / 1000
        order = (at for at in np.argsort(distances_km, kind="stable") if distances_km[at] <= within_km)
        compared = (_compare(cell, ours[near[at]], float(distances_km[at])) for at in order)
        found.append([each for each in compared if each.mhz or each.pcis])
    return found


def _compare(cell: Cell, own: RegisteredCell, distance_km: float) -> Sharing:
    low, high = max(cell.low_mhz, own.low_mhz), min(cell.high_mhz, own.high_mhz)
    pcis = tuple(pci for pci in cell.pci if f" {pci} " in own.pcis)
    return Sharing(own, distance_km, (low, high) if high - low > _TOUCHING_MHZ else None, pcis)
