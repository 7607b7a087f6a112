"""The whole register on one map."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from coordination.maps.cells import MapRow, block, grouped
from coordination.maps.features import Symbol
from coordination.register.conditions import unmet_among
from coordination.register.models import RegisteredCell, Standing

UNMET = "unmet"

# Drawn in this order, so that what needs attention lies on top.
SYMBOLS: dict[str, Symbol] = {
    Standing.OUT_OF_SERVICE: Symbol(Standing.OUT_OF_SERVICE.label, "bar", "muted"),
    Standing.WITHDRAWN: Symbol(Standing.WITHDRAWN.label, "wedge", "muted"),
    Standing.NOT_REQUIRED: Symbol(Standing.NOT_REQUIRED.label, "circle", "muted"),
    Standing.LEFT_OUT: Symbol(Standing.LEFT_OUT.label, "ring", "ink"),
    Standing.AGREED: Symbol(Standing.AGREED.label, "square", "good"),
    Standing.COORDINATED_BY_SILENCE: Symbol(Standing.COORDINATED_BY_SILENCE.label, "diamond", "good"),
    Standing.AGREED_WITH_CONDITIONS: Symbol(Standing.AGREED_WITH_CONDITIONS.label, "plus", "good"),
    Standing.WAITING: Symbol(Standing.WAITING.label, "triangle", "info"),
    Standing.QUESTION: Symbol(Standing.QUESTION.label, "star", "warn"),
    Standing.NEEDS_COORDINATION: Symbol(Standing.NEEDS_COORDINATION.label, "hourglass", "warn"),
    Standing.REFUSED: Symbol(Standing.REFUSED.label, "cross", "bad"),
    UNMET: Symbol(_("Conditions not met"), "frame", "bad"),
}


def groups(cells: QuerySet[RegisteredCell]) -> list[dict[str, Any]]:
    return grouped(_rows(cells), SYMBOLS)


def _rows(cells: QuerySet[RegisteredCell]) -> Iterator[tuple[str, MapRow]]:
    beam = ("assessment__inputs__azimuth_deg", "assessment__inputs__h_beamwidth_deg")
    columns = ("standing", "latitude", "longitude", "low_mhz", "high_mhz", "pk", "ref", "site", "operator")
    unmet = unmet_among(cells, timezone.localdate())
    for standing, latitude, longitude, low, high, pk, *rest in cells.values_list(
        *columns, *beam, "assessment"
    ):
        row = MapRow._make([round(latitude, 5), round(longitude, 5), block(low, high), pk, *rest, None])
        yield UNMET if pk in unmet else standing, row
