"""Where a cell serves, how far it reaches, and what a change costs. Estimates, and no part of a verdict."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from coordination.arrangement import check
from coordination.arrangement.cell import Cell
from coordination.arrangement.check import Context
from coordination.arrangement.treaty import Treaty, signed
from coordination.radio.arrays import Floats, Indices
from coordination.radio.geodesy import to_map
from coordination.radio.grid import Grid, grid, paths_to_places


def service_level_dbuv_m(cell: Cell, treaty: Treaty) -> float:
    """The inner-line level of item 2.3 for the cell's block: the signed one, if a revision has none."""
    levels = (*treaty.levels, *signed().levels)
    inner = next(level for level in levels if level.line == "inner" and level.synchronised)
    return inner.dbuv_m + treaty.block_correction_db(cell.bandwidth_mhz)


def field_at(cell: Cell, context: Context, latitude: Floats, longitude: Floats) -> Floats:
    """The field of the whole block at each place, for the Arrangement's receiver."""
    if not len(latitude):
        return np.empty(0)
    survey, geography = check.survey(cell, context), context.geography
    at_sea = ~geography.on_land(to_map(np.column_stack([longitude, latitude])))
    return survey.at(paths_to_places(survey.link, geography.coast, latitude, longitude, at_sea)).field_dbuv_m


@dataclass(frozen=True)
class Area:
    """Some points of a cell's grid."""

    grid: Grid
    points: Indices

    @property
    def km2(self) -> float:
        return float(self.grid.km2[self.points].sum())

    @property
    def field_dbuv_m(self) -> Floats:
        return self.grid.field_dbuv_m[self.points]

    @cached_property
    def places(self) -> tuple[Floats, Floats]:
        """The latitude and the longitude of each point."""
        paths = self.grid.paths[self.points]
        return self.grid.site.lon_lat(paths.bearing_deg, paths.distance_km)[::-1]

    def share(self, where: np.ndarray) -> float:
        """The share of the area, from 0 to 1, for which `where` is true. An empty area has none."""
        return float(self.grid.km2[self.points[where]].sum()) / self.km2 if len(self.points) else 0.0


class Coverage:
    """A cell's field on a grid. A `fineness` of 2 halves the grid's steps."""

    def __init__(self, cell: Cell, context: Context, fineness: float = 1) -> None:
        self.cell, self._context = cell, context
        self.level_dbuv_m = service_level_dbuv_m(cell, context.treaty)
        survey = check.survey(cell, context)
        self._link = survey.link
        self.grid = grid(survey, context.geography, self.level_dbuv_m, fineness)

    @cached_property
    def service_area(self) -> Area:
        return self._land_of(self.cell.country)

    @cached_property
    def reach(self) -> Area:
        return self._land_of(self._context.treaty.neighbour(self.cell.country))

    def price(self, changed: Cell) -> float:
        """The share of the service area that the changed cell no longer serves. Gains do not offset it."""
        area = self.service_area
        if not len(area.points):
            return 0.0
        return area.share(self._field_of(changed, area) < service_level_dbuv_m(changed, self._context.treaty))

    def _field_of(self, changed: Cell, area: Area) -> Floats:
        survey, paths = check.survey(changed, self._context), self.grid.paths[area.points]
        old, new = self._link, survey.link
        if (new.latitude, new.longitude) != (old.latitude, old.longitude):
            return field_at(changed, self._context, *area.places)
        if replace(new, antenna=old.antenna, erp_dbw=old.erp_dbw) != old:
            return survey.at(paths).field_dbuv_m
        # Power and antenna leave the paths' losses as they are.
        direction = paths.bearing_deg, self.grid.depression_deg[area.points]
        before_db, after_db = (
            link.erp_dbw - link.antenna.attenuation_db(*link.antenna.own_angles(*direction))
            for link in (old, new)
        )
        return area.field_dbuv_m + (after_db - before_db)

    def _land_of(self, country: str) -> Area:
        reached = (self.grid.field_dbuv_m >= self.level_dbuv_m) & ~self.grid.paths.rx_at_sea
        inside = self._context.geography.in_country(country, self.grid.east_north(reached))
        return Area(self.grid, reached.nonzero()[0][inside])
