"""Each cell of a request to us, weighed against our register as it is today."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np
from django.db.models import Count, QuerySet, Sum

from coordination.arrangement import check, ranges
from coordination.arrangement.cell import Cell
from coordination.arrangement.effects import Affected, Effects, Network
from coordination.arrangement.storage import dump, load
from coordination.assessments.context import context_on, fingerprint
from coordination.assessments.models import unpack
from coordination.batches import batches
from coordination.register.models import RegisteredCell, Standing
from coordination.requests.models import RememberedReview, Request, RequestedCell, Status
from coordination.requests.review import suggestions
from coordination.requests.review.suggestions import Suggestion
from coordination.treaty.versions import treaty_version
from coordination.words import in_english

METHOD = 1
"""Rises with any change to the code that can change a review, so that remembered ones lapse."""


@dataclass(frozen=True)
class Review:
    effects: Effects | None  # a cell that is not checked has none
    suggestion: Suggestion


@dataclass(frozen=True)
class Row:
    cell: RequestedCell
    review: Review

    @property
    def is_open(self) -> bool:
        """Whether it waits, and no reply to it is on its way."""
        on_its_way = (r for r in self.cell.replies.all() if r.letter and r.letter.unsent)
        return self.cell.status == Status.WAITING and not any(on_its_way)


class Reviews:
    """Those that are remembered and still hold. Raises ValidationError while the terrain cannot be read."""

    def __init__(self, case: Request, today: date) -> None:
        self.case = case
        self._context = replace(context_on(today), treaty=treaty_version(case.treaty_version))
        self._ours = _in_service(case)
        cells = case.cells().exclude(status=Status.WITHDRAWN).select_related("review", "submitted")
        self.cells = list(cells.prefetch_related("replies__letter"))
        # A cell that is added, changed or taken out of service changes one of these.
        register = self._ours.aggregate(Count("pk"), Sum("pk"), Sum("assessment"))
        self._basis = repr((METHOD, fingerprint(self._context), sorted(register.items())))
        remembered = RememberedReview.objects.filter(cell__round__request=case, cell__current=True).in_bulk()
        self._known: dict[int, Review] = {}
        for cell in self.cells:
            if not cell.submitted:
                self._known[cell.pk] = Review(None, suggestions.for_unchecked(cell))
            elif cell.pk in remembered and remembered[cell.pk].basis == self._basis_of(cell):
                self._known[cell.pk] = load(Review, remembered[cell.pk].result)

    @property
    def missing(self) -> list[RequestedCell]:
        """From west to east, so that cells which meet the same service areas come together."""
        missing = (cell for cell in self.cells if cell.pk not in self._known)
        return sorted(missing, key=lambda cell: _parameters(cell).longitude)

    def work_out(self, cells: Sequence[RequestedCell]) -> None:
        """Stores nothing."""
        network, nearby = Network(self._context), None
        for requested in cells:
            cell = _parameters(requested)
            footprint = network.footprint(cell)
            nearby = nearby or _Nearby(self._ours, footprint, self._context)
            effects = network.effects(footprint, nearby.of(footprint))
            assessment = check.assess(cell, self._context)
            suggestion = suggestions.suggest(requested, cell, assessment, effects, self._context)
            self._known[requested.pk] = Review(effects, suggestion)

    def remember(self, cells: Sequence[RequestedCell]) -> None:
        rows = [
            RememberedReview(cell=cell, basis=self._basis_of(cell), result=dump(self._known[cell.pk]))
            for cell in cells
        ]
        RememberedReview.objects.bulk_create(
            rows, 200, update_conflicts=True, unique_fields=["cell"], update_fields=["basis", "result"]
        )

    def rows(self) -> list[Row]:
        """Those that are known, the worst first."""
        rows = [Row(cell, self._known[cell.pk]) for cell in self.cells if cell.pk in self._known]
        return sorted(rows, key=_severity, reverse=True)

    def _basis_of(self, cell: RequestedCell) -> str:
        return hashlib.sha256(f"{self._basis} {cell.review_id}".encode()).hexdigest()


def _parameters(requested: RequestedCell) -> Cell:
    return (requested.review or requested.checked).cell


def _severity(row: Row) -> tuple[float, bool, float]:
    return row.review.effects.severity if row.review.effects else (0, False, -1)


def _in_service(case: Request) -> QuerySet[RegisteredCell]:
    ours = RegisteredCell.objects.filter(party=case.recipient, country=case.recipient_id)
    return ours.exclude(standing=Standing.OUT_OF_SERVICE)


class _Nearby:
    """Reads a few figures of each of our cells, and the whole of only those that a footprint may meet."""

    def __init__(
        self, ours: QuerySet[RegisteredCell], like: ranges.Footprint, context: check.Context
    ) -> None:
        names = ("eirp_dbw", "height_m", "effective_height_m")
        inputs = (f"assessment__inputs__{name}" for name in names)
        rows = ours.order_by().values_list("pk", "latitude", "longitude", "low_mhz", "high_mhz", *inputs)
        keys, latitude, longitude, low, high, eirp, *heights = np.array(list(rows), float).reshape(-1, 8).T
        self._keys = keys.astype(int)
        self._masts = ranges.masts(
            like.coverage,
            context,
            latitude=latitude,
            longitude=longitude,
            low_mhz=low,
            high_mhz=high,
            eirp_dbw=eirp,
            height_m=np.fmax(*heights),
        )
        self._read: dict[int, Cell] = {}

    def of(self, footprint: ranges.Footprint) -> dict[int, Cell]:
        keys = self._keys[footprint.may_meet(self._masts)].tolist()
        for batch in batches([key for key in keys if key not in self._read]):
            rows = RegisteredCell.objects.filter(pk__in=batch)
            columns = ("pk", "ref", "operator", "assessment__inputs", "assessment__pattern")
            for key, ref, operator, inputs, pattern in rows.values_list(*columns):
                self._read[key] = replace(unpack(inputs, pattern), ref=ref, operator=operator)
        return {key: self._read[key] for key in keys}


@in_english()
def as_json(rows: Sequence[Row]) -> dict[str, Any]:
    return {"cells": [_cell_json(row) for row in rows]}


def _cell_json(row: Row) -> dict[str, Any]:
    effects, suggestion = row.review.effects, row.review.suggestion
    decision = suggestion.decision()
    return {
        "ref": row.cell.ref,
        "status": row.cell.status,
        "reach_km2": round(effects.reach_km2, 2) if effects else None,
        "towns": list(effects.towns) if effects else [],
        "affected": [_affected_json(each) for each in effects.affected] if effects else [],
        "exposed": [_affected_json(each) for each in effects.exposed] if effects else [],
        "suggestion": {
            "outcome": decision.outcome,
            **decision.limits.as_json(),
            "text": str(suggestion.reason),
            "reply_text": decision.text,
            "alternatives": [remedy.limits.as_json() for remedy in suggestion.remedies[1:]],
        },
    }


def _affected_json(own: Affected) -> dict[str, Any]:
    return {
        "ref": own.ref,
        "operator": own.operator,
        "distance_km": round(own.distance_km, 2),
        "share": float(f"{own.share:.3g}"),
        "pci_collision": bool(own.colliding_pcis),
        "field_at_antenna_dbuv_m": None if own.antenna_dbuv_m is None else round(own.antenna_dbuv_m, 2),
    }
