"""The readings of a complaint on the map, with its likeliest sources."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext_lazy as _

from coordination.formats.appendix10.report import Report
from coordination.interference.suspects import Ranked
from coordination.maps import features as maps
from coordination.maps.cells import grouped, row_of
from coordination.pages.responses import PAGE_SIZE

COUNTED = maps.Symbol(_("Reading"), "circle", "bad")
LEFT_OUT = maps.Symbol(_("Reading that does not count"), "cross", "muted")
_CELLS = {
    "weak": maps.Symbol(_("Too weak to be the source"), "circle", "muted"),
    "victim": maps.Symbol(_("Cell that suffers"), "square", "info"),
    "suspect": maps.Symbol(_("Other possible source"), "triangle", "warn"),
    "likeliest": maps.Symbol(_("Likeliest source"), "star", "warn"),
}

_TAGGED_AT_MOST = 8
_IN_VIEW_KM = 5  # a source further away would shrink the readings to one dot


def features(report: Report, ranked: Sequence[Ranked]) -> dict[str, Any]:
    points = report.judgement.points
    found = [
        maps.point(
            point.reading.position,
            LEFT_OUT if point.faults else COUNTED,
            _("Reading {number}").format(number=point.number),
            details=[f"{point.reading.field_dbuv_m:g} dB(µV/m)", *map(str, point.faults)],
            tag=str(point.number) if len(points) <= _TAGGED_AT_MOST else "",
            key=f"reading-{point.number}",
            page=position // PAGE_SIZE + 1,
        )
        for position, point in enumerate(points)
    ]
    view = [point.reading.position for point in report.judgement.counted or points]
    cells = [("victim", row_of(report.victim, "victim"))] if report.victim else []
    for each in ranked:
        cell, registered = each.suspect.cell, each.registered
        kind = "weak" if each.suspect.too_weak else "likeliest" if each.rank == 1 else "suspect"
        cells.append((kind, row_of(cell, f"source-{registered.pk}", registered.assessment_id)))
        if kind == "likeliest" and each.suspect.distance_km < _IN_VIEW_KM:
            view.append((cell.latitude, cell.longitude))
    return maps.collection(found, view) | {"groups": grouped(cells, _CELLS)}
