"""What a cell's page puts on its map."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext_lazy as _

from coordination.arrangement.assessment import WorstPoint
from coordination.formats.calculation.layout import FIELD_UNIT, Calculation, decibels, whereabouts
from coordination.workbench import maps

_SITE = maps.Symbol(_("Site"), "triangle", "ink")
_BEAM = maps.Symbol(_("Beam"), "area", "info")
_EXCEEDING = maps.Symbol(_("Over the limit"), "band", "bad")
_WORST = maps.Symbol(_("Worst point"), "diamond", "bad")
_WORST_ON_LAND = maps.Symbol(_("Worst on land"), "circle", "muted")


def features(calculation: Calculation) -> dict[str, Any]:
    return maps.collection(_features(calculation), view=calculation.extent)


def _features(calculation: Calculation) -> Iterator[maps.Feature]:
    yield maps.point(calculation.site, _SITE, calculation.cell.ref, details=[calculation.summary])
    yield maps.area(calculation.beam, _BEAM)
    for line in calculation.lines:
        yield _point(line.result.worst, _WORST, line.title)
        if on_land := line.result.worst_on_land:
            yield _point(on_land, _WORST_ON_LAND, str(_WORST_ON_LAND.legend))
        yield from (maps.line(stretch.positions, _EXCEEDING) for stretch in line.trace.exceeding)


def _point(point: WorstPoint, symbol: maps.Symbol, label: str) -> maps.Feature:
    field = decibels(point.field_dbuv_m)
    details = [f"{field} {FIELD_UNIT}", whereabouts(point)]
    return maps.point((point.latitude, point.longitude), symbol, label, details=details, tag=field)
