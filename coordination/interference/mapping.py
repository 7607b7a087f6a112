"""The readings of a complaint on the map, with its likeliest sources."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext_lazy as _

from coordination.formats.appendix10.report import Report
from coordination.interference.suspects import Ranked
from coordination.workbench import maps

COUNTED = maps.Symbol(_("Reading"), "circle", "bad")
LEFT_OUT = maps.Symbol(_("Reading that does not count"), "cross", "muted")
LIKELIEST = maps.Symbol(_("Likeliest source"), "star", "warn")
SUSPECT = maps.Symbol(_("Other possible source"), "triangle", "warn")
VICTIM = maps.Symbol(_("Cell that suffers"), "square", "info")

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
        )
        for point in points
    ]
    view = [point.reading.position for point in report.judgement.counted or points]
    for each in reversed([each for each in ranked if not each.suspect.too_weak]):  # the likeliest on top
        cell, first = each.suspect.cell, each.rank == 1
        position = cell.latitude, cell.longitude
        details = [_("Predicted: {field:.1f} dB(µV/m)").format(field=each.suspect.median_dbuv_m)]
        label, url = f"{each.rank}. {cell.ref}", each.registered.get_absolute_url()
        found.append(maps.point(position, LIKELIEST if first else SUSPECT, label, details=details, url=url))
        if first and each.suspect.distance_km < _IN_VIEW_KM:
            view.append(position)
    if victim := report.victim:
        found.append(maps.point((victim.latitude, victim.longitude), VICTIM, victim.ref))
    return maps.collection(found, view)
