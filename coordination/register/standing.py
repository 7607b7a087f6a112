"""Adding entries to cells' histories in the register, and storing the standing that follows from them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.db import transaction

from coordination.arrangement.assessment import PciUse
from coordination.assessments.models import StoredAssessment
from coordination.batches import batches
from coordination.bulk import ReadyRows
from coordination.parties.models import Party, User
from coordination.register.histories import Key, states_of
from coordination.register.identity import Name, assign
from coordination.register.models import HistoryEntry, RegisteredCell, Standing, searchable
from coordination.register.replay import State
from coordination.words import Statement, say

OWN_PCIS_ONLY = say("standing.own_pcis_only")

_COPIED = ("site", "operator", "latitude", "longitude", "low_mhz", "high_mhz")
_STATE = ("assessment", "standing", "reference", "note", "limits", "since", "bounced", "agreed")
_UNIQUE = ("party", "country", "ref")
_REPLACED = (*_STATE, *_COPIED, "search_text", "pcis", "rechecked_on")
_AFTER_EVERY_KEY = 2**62  # a replay orders entries by their keys


@dataclass(frozen=True, kw_only=True)
class Change:
    assessment: StoredAssessment  # the keeper's own check, which also says what cell it is
    standing: Standing
    at: datetime  # when it took effect
    reference: str = ""  # the request's
    note: Statement | str = ""  # conditions, or a reason
    limits: dict[str, Any] = field(default_factory=dict)  # as `Limits.as_json` gives them
    vouched: bool = False  # an officer said that these parameters meet conditions that are only text
    by: User | None = None
    within_agreed: bool = False  # new parameters under the agreement that holds or the running round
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


def under_round(cell: RegisteredCell, assessment: StoredAssessment, at: datetime, by: User | None) -> Change:
    """New parameters of a waiting cell, which an agreement on its round would cover."""
    return Change(
        assessment=assessment,
        standing=Standing.WAITING,
        reference=cell.reference,
        within_agreed=True,
        at=at,
        by=by,
    )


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
    known = _locked(party, refs)
    entries = [_entry(party, change, names[change.assessment.pk].ref, now) for change in changes]
    ReadyRows(HistoryEntry, entries).insert()
    given = {(entry.country, entry.ref): names[entry.assessment_id].given_ref for entry in entries}
    _store_states(party, given, known, entries)


def replay_again(party: Party, country: str, refs: Sequence[str]) -> None:
    """Brings registered cells in line with their histories, within the caller's transaction."""
    known = {key: cell for key, cell in _locked(party, refs).items() if cell.country == country}
    _store_states(party, {key: cell.given_ref for key, cell in known.items()}, known, ())


def _locked(party: Party, refs: Collection[str]) -> dict[Key, RegisteredCell]:
    # The lock keeps two writers from each replaying a history that lacks the other's entry.
    cells = RegisteredCell.objects.select_for_update().filter(party=party, ref__in=refs)
    return {(cell.country, cell.ref): cell for cell in cells.order_by("ref", "pk")}


def _store_states(
    party: Party, given: Mapping[Key, str], known: Mapping[Key, RegisteredCell], added: Iterable[HistoryEntry]
) -> None:
    states = states_of(party.pk, sorted({ref for _country, ref in given}))
    _cells(states, given, known, added).upsert(_UNIQUE, _REPLACED)


def _cells(
    states: Mapping[Key, State],
    given: Mapping[Key, str],
    known: Mapping[Key, RegisteredCell],
    added: Iterable[HistoryEntry],
) -> ReadyRows[RegisteredCell]:
    loaded = {entry.pk: entry for entry in added}
    wanted = {step.pk for key in given for step in (states[key].outcome, states[key].parameters)}
    earlier = HistoryEntry.objects.select_related("assessment").defer("assessment__result")
    loaded |= earlier.in_bulk(wanted - loaded.keys())
    cells = [_cell(states[key], loaded, known.get(key), given_ref) for key, given_ref in given.items()]
    return ReadyRows(RegisteredCell, cells)


class Ahead:
    """What `record` would store, worked out before the lock is taken. No change may be an agreement.

    It holds only for as long as these cells' histories stay as they are, which `watch.Watch` tells.
    """

    def __init__(self, party: Party, changes: Sequence[tuple[Change, Name]], now: datetime) -> None:
        entries = [_entry(party, change, name.ref, now) for change, name in changes]
        for key, entry in enumerate(entries, _AFTER_EVERY_KEY):
            entry.pk = key
        given = {(party.code, name.ref): name.given_ref for _change, name in changes}
        refs = [entry.ref for entry in entries]
        register = RegisteredCell.objects.filter(party=party).only("country", "ref", "given_ref", "operator")
        known = {(c.country, c.ref): c for batch in batches(refs) for c in register.filter(ref__in=batch)}
        self._entries = ReadyRows(HistoryEntry, entries)
        self._cells = _cells(states_of(party.pk, refs, entries), given, known, entries)

    def store(self) -> None:
        self._entries.append()
        self._cells.upsert(_UNIQUE, _REPLACED)


def _entry(party: Party, change: Change, ref: str, now: datetime) -> HistoryEntry:
    facts = {name: value for name, value in vars(change).items() if name != "moved"}
    country = change.assessment.inputs["country"]
    return HistoryEntry(party=party, country=country, ref=ref, recorded_at=now, **facts)


def _cell(
    state: State, entries: Mapping[int, HistoryEntry], before: RegisteredCell | None, given_ref: str
) -> RegisteredCell:
    entry, stored = entries[state.outcome.pk], entries[state.parameters.pk].assessment
    cell = stored.cell
    given_ref = before.given_ref if before else given_ref
    # A list that states no operator must not leave the cell open to any operator's row.
    operator = cell.operator or (before.operator if before else "")
    copied = {column: getattr(cell, column) for column in _COPIED} | {"operator": operator}
    outcome = {column: getattr(entry, column) for column in ("standing", "note", "limits", "bounced")}
    if state.unsupported:
        note = say("standing.changed_since_sent", reference=entry.reference)
        outcome = {"standing": Standing.NEEDS_COORDINATION, "note": note}
    return RegisteredCell(
        party_id=entry.party_id,
        country=entry.country,
        ref=entry.ref,
        given_ref=given_ref,
        assessment_id=stored.pk,
        reference=entry.reference,
        since=entry.at,
        agreed_id=state.agreed.outcome.pk if state.agreed else None,
        search_text=searchable(*dict.fromkeys([entry.ref, given_ref]), cell.site, operator, entry.reference),
        pcis="".join(f" {pci} " for pci in cell.pci),
        **outcome,
        **copied,
    )
