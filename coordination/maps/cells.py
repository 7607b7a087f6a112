"""A list of cells on a map. A cell is a bare row, to keep tens of thousands small."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from coordination.arrangement.cell import Cell
from coordination.assessments.models import StoredAssessment
from coordination.batches import batches
from coordination.maps.features import Symbol


class MapRow(NamedTuple):
    """static/maps/cells.js reads these by their order."""

    latitude: float
    longitude: float
    block: str
    key: int | str  # the `data-mark` of its row in the page's table
    ref: str
    site: str
    operator: str
    azimuth_deg: float | None
    beamwidth_deg: float | None
    assessment: int | None  # the reader's own check, whose field the map can draw
    page: int | None  # of the table, or None where the map has no table


class TableRow(NamedTuple):
    """A row of a table."""

    key: int
    ref: str
    symbol: str
    parameters: int | None  # the assessment that holds them; a cell without one is not on the map
    assessment: int | None


def block(low_mhz: float, high_mhz: float) -> str:
    return f"{low_mhz:g}–{high_mhz:g} MHz"


def row_of(cell: Cell, key: int | str, assessment: int | None = None, page: int | None = None) -> MapRow:
    place = round(cell.latitude, 5), round(cell.longitude, 5), block(cell.low_mhz, cell.high_mhz)
    beam = cell.azimuth_deg, cell.h_beamwidth_deg
    return MapRow(*place, key, cell.ref, cell.site, cell.operator, *beam, assessment, page)


def rows_of(table: Sequence[TableRow], per_page: int) -> Iterator[tuple[str, MapRow]]:
    """Each cell with the name of its symbol. `table` holds every page, in order."""
    inputs: dict[int | None, dict[str, Any]] = {}
    for batch in batches([each.parameters for each in table if each.parameters], 2000):
        inputs.update(StoredAssessment.objects.filter(pk__in=batch).values_list("pk", "inputs"))
    for position, each in enumerate(table):
        if given := inputs.get(each.parameters):
            cell = Cell(**given)  # unchecked, since only plain numbers and texts are read
            row = row_of(cell, each.key, each.assessment, position // per_page + 1)
            yield each.symbol, row._replace(ref=each.ref)


def grouped(rows: Iterable[tuple[str, MapRow]], symbols: Mapping[str, Symbol]) -> list[dict[str, Any]]:
    """Each symbol with its cells. Later symbols are drawn on top, so put what needs attention last."""
    cells: dict[str, list[MapRow]] = {name: [] for name in symbols}
    for name, row in rows:
        cells[name].append(row)
    return [symbol.properties() | {"cells": cells[name]} for name, symbol in symbols.items() if cells[name]]
