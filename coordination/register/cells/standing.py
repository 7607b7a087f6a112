"""The one way into the register. A cell's present state is a function of its history."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from django.db import transaction

from coordination.parties.models import Party, User
from coordination.register.assessments import StoredAssessment
from coordination.register.batches import batches
from coordination.register.cells.models import COORDINATED, HistoryEntry, RegisteredCell, Standing

_COPIED = ("site", "operator", "latitude", "longitude", "low_mhz", "high_mhz")
_STATE = ("assessment", "standing", "reference", "note", "since", "agreed")

Key = tuple[str, str]
"""A cell's country and ref."""


@dataclass(frozen=True, kw_only=True)
class Change:
    assessment: StoredAssessment  # the keeper's own check, which also says what cell it is
    standing: Standing
    at: datetime  # when it took effect
    reference: str = ""  # the request's
    note: str = ""  # conditions, or a reason
    by: User | None = None
    within_agreed: bool = False  # new parameters under the agreement that holds, and no new agreement
    imported: bool = False  # settled outside the product, so that its reference names no request here


class Step(NamedTuple):
    """What the rules need of a history entry."""

    pk: int
    standing: str
    reference: str
    digest: str
    within_agreed: bool
    imported: bool

    @property
    def asked(self) -> tuple[str, str]:
        """Which request asked for which parameters."""
        return self.reference, self.digest


def replay(history: Sequence[Step]) -> tuple[Step, Step | None]:
    """The step that gives a cell's present standing, and the agreement that holds."""
    present = history[0]
    agreements: list[Step] = []
    seen = set()
    for step in history:
        # An earlier request that runs on must not put its parameters back over newer ones.
        from_request = step.reference and not (step.within_agreed or step.imported)
        overtaken = from_request and step.asked in seen and step.reference != present.reference
        seen.add(step.asked)
        if not overtaken:
            present = step
        if present.standing == Standing.OUT_OF_SERVICE:
            agreements = []
        elif not step.within_agreed:
            # A request's new word on the same parameters replaces its old one, as when silence is undone.
            agreements = [earlier for earlier in agreements if earlier.asked != step.asked]
            if step.standing in COORDINATED:
                agreements.insert(
                    0 if overtaken and present.standing in COORDINATED else len(agreements), step
                )
    return present, agreements[-1] if agreements else None


@transaction.atomic(savepoint=False)
def record(party: Party, changes: Iterable[Change], now: datetime) -> None:
    """Enters changes of standing in a Party's register, within the caller's transaction."""
    for batch in batches(sorted(changes, key=lambda change: change.assessment.inputs["ref"])):
        _record(party, batch, now)


def _record(party: Party, changes: Sequence[Change], now: datetime) -> None:
    refs = {change.assessment.inputs["ref"] for change in changes}
    # The lock keeps two writers from each replaying a history that lacks the other's entry.
    locked = (
        RegisteredCell.objects.select_for_update().filter(party=party, ref__in=refs).order_by("ref", "pk")
    )
    known = {(cell.country, cell.ref): cell for cell in locked}
    histories = _histories(party, refs)
    entries = HistoryEntry.objects.bulk_create(_entry(party, change, now) for change in changes)
    added = {entry.pk: entry for entry in entries}
    for entry in entries:
        flags = (entry.within_agreed, entry.imported)
        step = Step(entry.pk, entry.standing, entry.reference, entry.assessment.digest, *flags)
        histories[entry.country, entry.ref].append(step)
    cells = []
    for key in dict.fromkeys((entry.country, entry.ref) for entry in entries):
        present, agreed = replay(histories[key])
        cell = _cell(added[present.pk]) if present.pk in added else known[key]
        cell.pk, cell.agreed_id = None, agreed.pk if agreed else None
        cells.append(cell)
    RegisteredCell.objects.bulk_create(
        cells,
        update_conflicts=True,
        unique_fields=["party", "country", "ref"],
        update_fields=[*_STATE, *_COPIED, "pcis"],
    )


def _histories(party: Party, refs: Iterable[str]) -> dict[Key, list[Step]]:
    entries = HistoryEntry.objects.filter(party=party, ref__in=refs).order_by("pk")
    histories = defaultdict(list)
    columns = ("pk", "standing", "reference", "assessment__digest", "within_agreed", "imported")
    for country, ref, *step in entries.values_list("country", "ref", *columns):
        histories[country, ref].append(Step(*step))
    return histories


def _entry(party: Party, change: Change, now: datetime) -> HistoryEntry:
    inputs = change.assessment.inputs
    return HistoryEntry(
        party=party, country=inputs["country"], ref=inputs["ref"], recorded_at=now, **vars(change)
    )


def _cell(entry: HistoryEntry) -> RegisteredCell:
    cell = entry.assessment.cell
    return RegisteredCell(
        party_id=entry.party_id,
        country=entry.country,
        ref=entry.ref,
        assessment_id=entry.assessment_id,
        standing=entry.standing,
        reference=entry.reference,
        note=entry.note,
        since=entry.at,
        pcis="".join(f" {pci} " for pci in cell.pci),
        **{name: getattr(cell, name) for name in _COPIED},
    )
