"""Checks cells and stores the results as a draft's rows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.db.models.functions import Coalesce
from django.utils import timezone

from coordination.arrangement.assessment import Assessment
from coordination.arrangement.cell import Cell
from coordination.arrangement.check import assess_many
from coordination.arrangement.likeness import same_site
from coordination.assessments.context import context_on, fingerprint
from coordination.assessments.models import StoredAssessment
from coordination.assessments.storing import ready, store, store_ready
from coordination.batches import batches
from coordination.bulk import ReadyRows
from coordination.drafts.models import Draft, DraftCell
from coordination.parties.models import Party
from coordination.words import Statement

_FOR_THESE_PARAMETERS = ("pci_reason", "leave_out_reason", "conditions_confirmed", "proposed", "given_id")


@dataclass(frozen=True)
class Item:
    """A cell on its way into a draft."""

    position: int
    cell: Cell
    warnings: list[Statement]
    moved: bool = False  # it came in a MODIFY notice
    altered: bool = False  # by an officer, so the operator's own values are kept beside it


@dataclass(frozen=True)
class Checked:
    items: Sequence[Item]
    assessments: Sequence[Assessment]
    fingerprint: str


def todays_fingerprint(now: datetime) -> str:
    return fingerprint(context_on(timezone.localdate(now)))


def check(items: Sequence[Item], now: datetime) -> Checked:
    """The slow part, which holds no lock."""
    context = context_on(timezone.localdate(now))
    return Checked(items, list(assess_many([item.cell for item in items], context)), fingerprint(context))


def stale_items(draft: Draft, now: datetime) -> list[Item]:
    """The cells that were checked under another Arrangement, geography, terrain or method than today's."""
    stale = draft.cells.exclude(fingerprint=todays_fingerprint(now)).select_related("assessment")
    return [
        Item(row.position, row.assessment.cell, row.warnings) for row in stale.defer("assessment__result")
    ]


def _forget_moves(earlier: QuerySet[DraftCell], cells: Mapping[str, Cell]) -> None:
    """The word that a cell has moved or changed hands holds only for that place and operator."""
    for row in earlier.filter(moved=True, added=False).select_related("assessment"):
        was, now = row.assessment.cell, cells[row.ref]
        if was.operator != now.operator or not same_site(was, now):
            earlier.filter(pk=row.pk).update(moved=False)


def _keep_given(
    earlier: QuerySet[DraftCell],
    batch: Sequence[tuple[Item, StoredAssessment]],
    decisions: dict[str, dict[str, Any]],
) -> None:
    """Adds to the decisions, by digest, the operator's own cell wherever an officer's differs from it."""
    own = earlier.values_list(
        "ref", Coalesce("given", "assessment"), Coalesce("given__digest", "assessment__digest")
    )
    given = {ref: (pk, digest) for ref, pk, digest in own}
    for item, stored in batch:
        pk, digest = given.get(item.cell.ref, (None, ""))
        if item.altered and digest != stored.digest:
            decisions.setdefault(stored.digest, {})["given_id"] = pk


def save(draft: Draft, checked: Checked, now: datetime) -> None:
    """Adds the cells to a draft that the caller has locked, each in place of any with its ref."""
    stored = store(
        draft.party, zip((item.cell for item in checked.items), checked.assessments, strict=True), now
    )
    for batch in batches(list(zip(checked.items, stored, strict=True))):
        earlier = draft.cells.filter(ref__in=[item.cell.ref for item, _ in batch])
        _forget_moves(earlier, {item.cell.ref: item.cell for item, _ in batch})
        decisions = {
            row.pop("assessment__digest"): row
            for row in earlier.values("assessment__digest", *_FOR_THESE_PARAMETERS)
        }
        if any(item.altered for item, _ in batch):
            _keep_given(earlier, batch, decisions)
        rows = [
            _row(
                item,
                checked,
                draft_id=draft.pk,
                assessment_id=assessment.pk,
                **decisions.get(assessment.digest, {}),
            )
            for item, assessment in batch
        ]
        replaced = ["position", "site", "operator", "assessment", "fingerprint", "warnings"]
        DraftCell.objects.bulk_create(
            rows,
            update_conflicts=True,
            unique_fields=["draft", "ref"],
            update_fields=[*replaced, *_FOR_THESE_PARAMETERS],
        )
        if moved := [item.cell.ref for item, _ in batch if item.moved]:
            draft.cells.filter(ref__in=moved).update(moved=True)


def _row(item: Item, checked: Checked, **more: object) -> DraftCell:
    return DraftCell(
        position=item.position,
        ref=item.cell.ref,
        site=item.cell.site,
        operator=item.cell.operator,
        fingerprint=checked.fingerprint,
        warnings=item.warnings,
        **more,
    )


class FirstRows:
    """As `save` for a new draft, with the slow part done before its transaction."""

    def __init__(self, party: Party, checked: Checked, now: datetime) -> None:
        cells = (item.cell for item in checked.items)
        self._assessments = ready(party, zip(cells, checked.assessments, strict=True), now)
        rows = [_row(item, checked, moved=item.moved) for item in checked.items]
        self._rows = ReadyRows(DraftCell, rows, late=("draft_id", "assessment_id"))

    def store(self, draft: Draft) -> None:
        for row, assessment in zip(self._rows.rows, store_ready(self._assessments), strict=True):
            row.draft_id, row.assessment_id = draft.pk, assessment.pk
        self._rows.append()
