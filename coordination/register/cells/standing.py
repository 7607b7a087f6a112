"""The one way into the register. A cell's present state is a function of its history."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

from django.db import transaction

from coordination.arrangement.assessment import PciUse
from coordination.parties.models import Party, User
from coordination.register.assessments import StoredAssessment
from coordination.register.batches import batches
from coordination.register.cells.identity import Name, assign
from coordination.register.cells.models import (
    COORDINATED,
    HistoryEntry,
    RegisteredCell,
    Standing,
    searchable,
    still_of_its_cell,
)

OWN_PCIS_ONLY = "own preferential PCIs only"

_COPIED = ("site", "operator", "latitude", "longitude", "low_mhz", "high_mhz")
_STATE = ("assessment", "standing", "reference", "note", "limits", "since", "bounced", "agreed")

Key = tuple[str, str]
"""A cell's country and ref."""


@dataclass(frozen=True, kw_only=True)
class Change:
    assessment: StoredAssessment  # the keeper's own check, which also says what cell it is
    standing: Standing
    at: datetime  # when it took effect
    reference: str = ""  # the request's
    note: str = ""  # conditions, or a reason
    limits: dict[str, Any] = field(default_factory=dict)  # as `Limits.as_json` gives them
    vouched: bool = False  # an officer said that these parameters meet conditions that are only text
    by: User | None = None
    within_agreed: bool = False  # new parameters under the agreement that holds, and no new agreement
    imported: bool = False  # settled outside the product, so that its reference names no request here
    bounced: bool = False  # the round in which it waits reached nobody
    moved: bool = False  # a MODIFY notice: it is the registered cell with its ref, wherever that stood


def freed(assessment: StoredAssessment, at: datetime, by: User | None = None) -> Change:
    note = OWN_PCIS_ONLY if assessment.pci == PciUse.UNKNOWN else ""
    return Change(assessment=assessment, standing=Standing.NOT_REQUIRED, note=note, at=at, by=by)


def under_agreement(
    agreed: HistoryEntry, assessment: StoredAssessment, at: datetime, by: User | None = None
) -> Change:
    """A new check of a cell whose agreement still covers it."""
    return Change(
        assessment=assessment,
        standing=Standing(agreed.standing),
        reference=agreed.reference,
        note=agreed.note,
        limits=agreed.limits,
        imported=agreed.imported,
        within_agreed=True,
        at=at,
        by=by,
    )


class Step(NamedTuple):
    """What the rules need of a history entry."""

    pk: int
    standing: str
    reference: str
    assessment_id: int
    within_agreed: bool
    digest: str

    @property
    def round(self) -> tuple[str, int]:
        return self.reference, self.assessment_id


def replay(history: Sequence[Step]) -> tuple[Step, Step | None]:
    """The step that gives a cell's present standing, and the agreement that holds."""
    present = history[0]
    began: dict[tuple[str, int], int] = {}
    agreements: list[Step] = []
    for index, step in enumerate(history):
        if began.setdefault(step.round, index) == index or not _overtaken(step, present):
            present = step
        if present.standing == Standing.OUT_OF_SERVICE:
            agreements = []
        elif not step.within_agreed:
            # A request's new word on the same parameters replaces its old one, as when silence is undone.
            agreements = [
                old for old in agreements if (old.reference, old.digest) != (step.reference, step.digest)
            ]
            if step.standing in COORDINATED:
                agreements.append(step)
    return present, max(agreements, key=lambda step: began[step.round], default=None)


def _overtaken(step: Step, present: Step) -> bool:
    """An earlier round that runs on must not put its parameters back over newer ones."""
    if not step.reference or step.round == present.round or step.standing == Standing.OUT_OF_SERVICE:
        return False
    return not (present.within_agreed and present.reference == step.reference)


@transaction.atomic(savepoint=False)
def record(party: Party, changes: Iterable[Change], now: datetime) -> None:
    """Enters changes of standing in a Party's register, within the caller's transaction."""
    changes = list(changes)
    moved = {change.assessment.pk for change in changes if change.moved}
    names = assign(party, [change.assessment for change in changes], moved)
    for batch in batches(sorted(changes, key=lambda change: names[change.assessment.pk].ref)):
        _record(party, batch, names, now)


def _record(party: Party, changes: Sequence[Change], names: Mapping[int, Name], now: datetime) -> None:
    refs = {names[change.assessment.pk].ref for change in changes}
    # The lock keeps two writers from each replaying a history that lacks the other's entry.
    locked = (
        RegisteredCell.objects.select_for_update().filter(party=party, ref__in=refs).order_by("ref", "pk")
    )
    known = {(cell.country, cell.ref): cell for cell in locked}
    histories = _histories(party, refs)
    entries = HistoryEntry.objects.bulk_create(
        _entry(party, change, names[change.assessment.pk].ref, now) for change in changes
    )
    added = {entry.pk: entry for entry in entries}
    for entry in entries:
        step = Step._make([*(getattr(entry, name) for name in Step._fields[:-1]), entry.assessment.digest])
        histories[entry.country, entry.ref].append(step)
    cells = []
    for key in dict.fromkeys((entry.country, entry.ref) for entry in entries):
        present, agreed = replay(histories[key])
        if entry := added.get(present.pk):
            cell = _cell(entry, known.get(key), names[entry.assessment_id])
        else:
            cell = known[key]
        cell.pk, cell.agreed_id = None, agreed.pk if agreed else None
        cells.append(cell)
    RegisteredCell.objects.bulk_create(
        cells,
        update_conflicts=True,
        unique_fields=["party", "country", "ref"],
        update_fields=[*_STATE, *_COPIED, "search_text", "pcis"],
    )


def _histories(party: Party, refs: Iterable[str]) -> dict[Key, list[Step]]:
    entries = HistoryEntry.objects.filter(still_of_its_cell(), party=party, ref__in=refs).order_by("pk")
    histories = defaultdict(list)
    columns = (*Step._fields[:-1], "assessment__digest")
    for country, ref, *step in entries.values_list("country", "ref", *columns):
        histories[country, ref].append(Step(*step))
    return histories


def _entry(party: Party, change: Change, ref: str, now: datetime) -> HistoryEntry:
    facts = {name: value for name, value in vars(change).items() if name != "moved"}
    country = change.assessment.inputs["country"]
    return HistoryEntry(party=party, country=country, ref=ref, recorded_at=now, **facts)


def _cell(entry: HistoryEntry, before: RegisteredCell | None, name: Name) -> RegisteredCell:
    cell = entry.assessment.cell
    given_ref = before.given_ref if before else name.given_ref
    # A list that states no operator must not leave the cell open to any operator's row.
    operator = cell.operator or (before.operator if before else "")
    copied = {column: getattr(cell, column) for column in _COPIED} | {"operator": operator}
    return RegisteredCell(
        party_id=entry.party_id,
        country=entry.country,
        ref=entry.ref,
        given_ref=given_ref,
        assessment_id=entry.assessment_id,
        standing=entry.standing,
        reference=entry.reference,
        note=entry.note,
        limits=entry.limits,
        since=entry.at,
        search_text=searchable(*dict.fromkeys([entry.ref, given_ref]), cell.site, operator, entry.reference),
        bounced=entry.bounced,
        pcis="".join(f" {pci} " for pci in cell.pci),
        **copied,
    )
