"""Each cell of a request to us, weighed against our register as it is today."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from coordination.arrangement import check
from coordination.arrangement.cell import Cell
from coordination.arrangement.effects import Affected, Effects, Network
from coordination.arrangement.storage import dump, load
from coordination.assessments.context import context_on, fingerprint
from coordination.requests import approvals
from coordination.requests.models import RememberedReview, Request, RequestedCell, Status
from coordination.requests.review import nearby, suggestions
from coordination.requests.review.suggestions import Suggestion
from coordination.treaty.versions import treaty_version
from coordination.words import in_english

METHOD = 2
"""Rises with any change to the code that can change a review, so that remembered ones lapse."""


@dataclass(frozen=True)
class Review:
    effects: Effects | None  # a cell that is not checked has none
    suggestion: Suggestion


@dataclass(frozen=True)
class Row:
    cell: RequestedCell
    review: Review
    awaits_approval: bool  # an answer to it is with a second person

    @property
    def is_open(self) -> bool:
        """Whether it waits, and no reply to it is on its way or with a second person."""
        on_its_way = (r for r in self.cell.replies.all() if r.letter and r.letter.unsent)
        return self.cell.status == Status.WAITING and not (self.awaits_approval or any(on_its_way))


class Reviews:
    """Those that are remembered and still hold. Raises ValidationError while the terrain cannot be read."""

    def __init__(self, case: Request, today: date) -> None:
        self.case = case
        self._context = replace(context_on(today), treaty=treaty_version(case.treaty_version))
        cells = case.cells().exclude(status=Status.WITHDRAWN).select_related("review", "submitted")
        self.cells = list(cells.prefetch_related("replies__letter"))
        self._basis = repr((METHOD, fingerprint(self._context), nearby.edition(case.recipient)))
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
        network, ours = Network(self._context), None
        for requested in cells:
            cell = _parameters(requested)
            footprint = network.footprint(cell)
            ours = ours or nearby.Nearby(self.case.recipient, footprint, self._context)
            effects = ours.effects(network, footprint)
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
        asked = approvals.cells_awaiting(self.case)
        rows = [Row(c, self._known[c.pk], c.pk in asked) for c in self.cells if c.pk in self._known]
        return sorted(rows, key=_severity, reverse=True)

    def _basis_of(self, cell: RequestedCell) -> str:
        return hashlib.sha256(f"{self._basis} {cell.review_id}".encode()).hexdigest()


def _parameters(requested: RequestedCell) -> Cell:
    return (requested.review or requested.checked).cell


def _severity(row: Row) -> tuple[float, bool, float]:
    return row.review.effects.severity if row.review.effects else (0, False, -1)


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
