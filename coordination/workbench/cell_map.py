"""What a cell's page puts on its map."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext_lazy as _

from coordination.arrangement.assessment import WorstPoint
from coordination.formats.calculation.layout import FIELD_UNIT, Calculation, decibels, whereabouts
from coordination.maps import features as maps
from coordination.maps.cells import grouped, row_of

_SITE = maps.Symbol(_("The cell"), "triangle", "ink")
_EXCEEDING = maps.Symbol(_("Over the limit"), "band", "bad")
_WORST = maps.Symbol(_("Worst point"), "diamond", "bad")
_WORST_ON_LAND = maps.Symbol(_("Worst on land"), "circle", "muted")


def features(calculation: Calculation) -> dict[str, Any]:
    site = grouped([("site", row_of(calculation.cell, "site"))], {"site": _SITE})
    return maps.collection(_features(calculation), view=calculation.extent) | {"groups": site}


def _features(calculation: Calculation) -> Iterator[maps.Feature]:
    for line in calculation.lines:
        yield _point(line.result.worst, _WORST, line.title)
        if on_land := line.result.worst_on_land:
            yield _point(on_land, _WORST_ON_LAND, str(_WORST_ON_LAND.legend))
        yield from (maps.line(stretch.positions, _EXCEEDING) for stretch in line.trace.exceeding)


def _point(point: WorstPoint, symbol: maps.Symbol, label: str) -> maps.Feature:
    field = decibels(point.field_dbuv_m)
    details = [f"{field} {FIELD_UNIT}", whereabouts(point)]
    return maps.point((point.latitude, point.longitude), symbol, label, details=details, tag=field)
