"""The whole register on one map."""

from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from coordination.register.conditions import unmet_among
from coordination.register.models import RegisteredCell, Standing
from coordination.workbench.maps import Symbol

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
    """Each standing's symbol with its cells. A cell is a bare row, to keep tens of thousands small."""
    rows: dict[str, list[object]] = {standing: [] for standing in SYMBOLS}
    columns = ("standing", "latitude", "longitude", "low_mhz", "high_mhz", "pk", "ref", "site", "operator")
    unmet = unmet_among(cells, timezone.localdate())
    for standing, latitude, longitude, low, high, pk, *names in cells.values_list(*columns):
        row = [round(latitude, 5), round(longitude, 5), f"{low:g}–{high:g} MHz", pk, *names]
        rows[UNMET if pk in unmet else standing].append(row)
    return [
        SYMBOLS[standing].properties() | {"cells": rows[standing]} for standing in SYMBOLS if rows[standing]
    ]
