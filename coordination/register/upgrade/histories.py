"""The corrections that need no calculation: cells that shared a ref, and agreements that were withdrawn."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import fields, replace
from datetime import datetime
from itertools import count

from django.db.models import Count

from coordination.arrangement import identity
from coordination.arrangement.identity import Station
from coordination.batches import batches
from coordination.parties.models import Party
from coordination.register.histories import states_of
from coordination.register.identity import Name, Operators, remember
from coordination.register.models import (
    COORDINATED,
    HistoryEntry,
    RegisteredCell,
    Standing,
    still_of_its_cell,
)
from coordination.register.standing import Change, record, replay_again
from coordination.words import say

History = list[HistoryEntry]


def correct(party: Party, country: str, moved: Collection[int], now: datetime) -> None:
    """`moved` has the keys of the assessments that a notice gave as a change to the cell with their ref."""
    entries = HistoryEntry.objects.filter(still_of_its_cell(), party=party, country=country)
    changed = entries.values("ref").annotate(count=Count("assessment", distinct=True)).filter(count__gt=1)
    operators = Operators(country)
    for refs in batches(sorted(changed.values_list("ref", flat=True)), 200):
        histories = defaultdict(list)
        loaded = entries.filter(ref__in=refs).select_related("assessment__known_as", "by").order_by("pk")
        for entry in loaded.defer("assessment__result"):
            histories[entry.ref].append(entry)
        for ref, history in histories.items():
            first, *others = _by_cell(history, operators, moved)
            if others:
                _separate(party, first, others, now)
            _end_withdrawn(party, ref, first, now)
        _follow_agreements(party, country, refs)


def _by_cell(history: History, operators: Operators, moved: Collection[int]) -> list[History]:
    """Parts one ref's history among the cells that it is of, the first to have the ref first."""
    ref = history[0].ref
    stations: dict[str, Station] = {}
    cell_of: dict[int, str] = {}
    parts = defaultdict(list)
    for entry in history:
        stored = entry.assessment
        if stored.pk not in cell_of:
            row = operators.station(replace(stored.cell, ref=ref))
            settled = stored.pk in moved or hasattr(stored, "known_as")
            [found] = identity.identify([row], stations.values(), [ref] if settled else ())
            operator = row.operator or (stations[found.ref].operator if found.registered else "")
            stations[found.ref] = row._replace(ref=found.ref, operator=operator)
            cell_of[stored.pk] = found.ref
        parts[cell_of[stored.pk]].append(entry)
    return list(parts.values())


def _separate(party: Party, first: History, others: Sequence[History], now: datetime) -> None:
    """Each newcomer gets a suffixed ref and a copy of its entries, and the first cell comes back."""
    country, given = first[0].country, first[0].ref
    register = RegisteredCell.objects.filter(party=party, country=country)
    for history in others:
        refs = (identity.suffixed(given, number) for number in count(2))
        ref = next(ref for ref in refs if not register.filter(ref=ref).exists())
        remember((stored, Name(ref, given)) for stored in {entry.assessment for entry in history})
        record(party, map(_again, history), now)
        _end_withdrawn(party, ref, history, now)
    stated = [name for entry in first if (name := entry.assessment.cell.operator)]
    register.filter(ref=given).update(operator=stated[-1] if stated else "")
    replay_again(party, country, [given])


def _again(entry: HistoryEntry) -> Change:
    return Change(**{each.name: getattr(entry, each.name) for each in fields(Change) if each.name != "moved"})


def _end_withdrawn(party: Party, ref: str, history: History, now: datetime) -> None:
    """The letter withdrew the cell from its request as a whole, and so from its earlier rounds too."""
    outcomes = {(entry.reference, entry.assessment_id): entry for entry in history if not entry.within_agreed}
    rounds = [entry for entry in outcomes.values() if not entry.imported]
    ended = [
        entry
        for at, entry in enumerate(rounds)
        if entry.standing in COORDINATED
        and (entry.reference, Standing.WITHDRAWN)
        in {(later.reference, later.standing) for later in rounds[at:]}
    ]
    if not ended:
        return
    present = states_of(party.pk, [ref])[history[0].country, ref].parameters
    note = say("standing.withdrawn_whole")
    changes = [
        Change(
            assessment=entry.assessment,
            standing=Standing.WITHDRAWN,
            reference=entry.reference,
            note=note,
            at=now,
        )
        for entry in ended
    ]
    if present.within_agreed:  # the cell has been listed since, and these are still its parameters
        changes.append(_again(HistoryEntry.objects.get(pk=present.pk)))
    record(party, changes, now)


def _follow_agreements(party: Party, country: str, refs: Sequence[str]) -> None:
    """Today's rules may find another agreement in the same history, as after a refusal of its parameters."""
    states = states_of(party.pk, refs)
    held = RegisteredCell.objects.filter(party=party, country=country, ref__in=refs).values_list(
        "ref", "agreed"
    )
    other = [
        ref
        for ref, agreed in held
        if (state := states[country, ref]).unsupported or agreed != (state.agreed and state.agreed.outcome.pk)
    ]
    replay_again(party, country, other)
