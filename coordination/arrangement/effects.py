"""What a neighbour's cell does to our network. Estimates, and no part of a verdict."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from coordination.arrangement import verdicts
from coordination.arrangement.cell import Cell
from coordination.arrangement.check import Context
from coordination.arrangement.coverage import Coverage, field_at
from coordination.arrangement.identity import apart_m
from coordination.arrangement.pcis import COLLISION_M, blocks_overlap, collide
from coordination.arrangement.ranges import Footprint
from coordination.batches import batches
from coordination.radio.arrays import Floats
from coordination.radio.places import places

EXPOSED_AT_MOST = 5

_AREAS_KEPT = 600
_AREAS_AT_ONCE = 40


@dataclass(frozen=True, kw_only=True)
class Affected:
    """One of our cells that shares frequencies with the neighbour's."""

    key: int  # as the caller gave it
    ref: str
    site: str
    operator: str
    distance_km: float
    share: float  # of its service area, in which the neighbour's cell is the stronger
    colliding_pcis: tuple[int, ...]
    antenna_dbuv_m: float | None  # the neighbour's whole block at our antenna, if either is unsynchronised
    before_change: bool = False  # these figures are for ours as it was, while its change is not cleared


@dataclass(frozen=True, kw_only=True)
class Effects:
    reach_km2: float
    towns: tuple[str, ...]  # in the reach, the largest first
    affected: tuple[Affected, ...]  # with a share or a collision, the largest share first
    exposed: tuple[Affected, ...]  # the nearest others that have only a field at their antenna

    @property
    def severity(self) -> tuple[float, bool, float]:
        share = self.affected[0].share if self.affected else 0.0
        return share, any(each.colliding_pcis for each in self.affected), self.reach_km2


class _Served(NamedTuple):
    """The points of a service area."""

    latitude: Floats
    longitude: Floats
    km2: Floats
    margin_db: Floats  # over the level, which compares blocks of any width per 5 MHz


class Network:
    """Weighs the neighbour's cells against ours, and remembers the service areas that it has drawn."""

    def __init__(self, context: Context, fineness: float = 1) -> None:
        self._context, self._fineness = context, fineness
        self._served = lru_cache(_AREAS_KEPT)(self._draw)

    def footprint(self, cell: Cell) -> Footprint:
        return Footprint(Coverage(cell, self._context, self._fineness), self._context)

    def effects(self, footprint: Footprint, ours: Mapping[int, Cell]) -> Effects:
        cell = footprint.coverage.cell
        sharing = {key: own for key, own in ours.items() if blocks_overlap(cell, own)}
        shares = self._shares(footprint, sharing)
        nearest_first = sorted(sharing, key=lambda key: (apart_m(cell, sharing[key]), sharing[key].ref))
        hit = {key: shares[key] for key in nearest_first if shares[key] or collide(cell, sharing[key])}
        exposed = [
            key
            for key in nearest_first
            if key not in hit
            and apart_m(cell, sharing[key]) <= COLLISION_M
            and self._clash(cell, sharing[key])
        ]
        return Effects(
            reach_km2=footprint.coverage.reach.km2,
            towns=self._towns(footprint),
            affected=tuple(
                self._affected(cell, key, sharing[key], hit[key])
                for key in sorted(hit, key=lambda k: -hit[k])
            ),
            exposed=tuple(self._affected(cell, key, sharing[key], 0.0) for key in exposed[:EXPOSED_AT_MOST]),
        )

    def _draw(self, own: Cell) -> _Served:
        coverage = Coverage(own, self._context, self._fineness)
        area = coverage.service_area
        return _Served(*area.places, area.grid.km2[area.points], area.field_dbuv_m - coverage.level_dbuv_m)

    def _shares(self, footprint: Footprint, ours: Mapping[int, Cell]) -> dict[int, float]:
        shares: dict[int, float] = {}
        for keys in batches(list(ours), _AREAS_AT_ONCE):
            areas = [self._served(ours[key]) for key in keys]
            latitude, longitude, km2, margin_db = map(np.concatenate, zip(*areas, strict=True))
            owner = np.repeat(np.arange(len(areas)), [len(area.km2) for area in areas])
            lost = self._over(footprint, latitude, longitude, margin_db)
            lost_km2, all_km2 = (np.bincount(owner, weights, len(areas)) for weights in (km2 * lost, km2))
            shares |= {
                key: float(lost_km2[at] / all_km2[at]) if all_km2[at] else 0.0 for at, key in enumerate(keys)
            }
        return shares

    def _over(
        self, footprint: Footprint, latitude: Floats, longitude: Floats, margin_db: Floats
    ) -> np.ndarray:
        """Where the neighbour's field is further over its level than `margin_db`."""
        coverage = footprint.coverage
        over = footprint.most_margin_db(latitude, longitude) > margin_db
        field = field_at(coverage.cell, self._context, latitude[over], longitude[over])
        over[over] = field - coverage.level_dbuv_m > margin_db[over]
        return over

    def _towns(self, footprint: Footprint) -> tuple[str, ...]:
        country = self._context.treaty.neighbour(footprint.coverage.cell.country)
        towns = [place for place in places() if place.country == country]
        latitude, longitude = np.array([(town.latitude, town.longitude) for town in towns]).reshape(-1, 2).T
        reached = self._over(footprint, latitude, longitude, np.zeros(len(towns)))
        return tuple(towns[at].name for at in reached.nonzero()[0])

    def _clash(self, cell: Cell, own: Cell) -> bool:
        """Whether one may transmit while the other receives."""
        return not all(verdicts.is_synchronised(each, self._context.treaty) for each in (cell, own))

    def _affected(self, cell: Cell, key: int, own: Cell, share: float) -> Affected:
        return Affected(
            key=key,
            ref=own.ref,
            site=own.site,
            operator=own.operator,
            distance_km=apart_m(cell, own) / 1000,
            share=share,
            colliding_pcis=tuple(sorted({*cell.pci} & {*own.pci})) if collide(cell, own) else (),
            antenna_dbuv_m=self._at_antenna(cell, own) if self._clash(cell, own) else None,
        )

    def _at_antenna(self, cell: Cell, own: Cell) -> float:
        treaty = self._context.treaty
        height_m = max(own.height_m, treaty.prediction.receiver_height_m)
        raised = replace(treaty, prediction=replace(treaty.prediction, receiver_height_m=height_m))
        place = np.array([own.latitude]), np.array([own.longitude])
        return float(field_at(cell, replace(self._context, treaty=raised), *place)[0])
