"""Loads the histories of many cells, and replays them."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from coordination.arrangement.cell import Cell
from coordination.arrangement.cover import same_radio
from coordination.assessments.models import StoredAssessment
from coordination.batches import batches
from coordination.register.models import HistoryEntry, still_of_its_cell
from coordination.register.replay import HistoryStep, State, replay

Key = tuple[str, str]
"""A cell's country and ref."""


def states_of(party_id: str, refs: Sequence[str], coming: Sequence[HistoryEntry] = ()) -> dict[Key, State]:
    """With `coming`, the states as they will be once those entries are stored."""
    histories = defaultdict(list)
    columns = (*HistoryStep._fields[:-1], "assessment__digest")
    for batch in batches(refs):
        entries = HistoryEntry.objects.filter(still_of_its_cell(), party_id=party_id, ref__in=batch)
        for country, ref, *step in entries.order_by("pk").values_list("country", "ref", *columns):
            histories[country, ref].append(HistoryStep(*step))
    for entry in coming:
        step = [getattr(entry, name) for name in HistoryStep._fields[:-1]]
        histories[entry.country, entry.ref].append(HistoryStep._make([*step, entry.assessment.digest]))

    @cache
    def cell(pk: int) -> Cell:
        return StoredAssessment.objects.defer("result").get(pk=pk).cell

    def alike(one: HistoryStep, other: HistoryStep) -> bool:
        return one.digest == other.digest or same_radio(cell(one.assessment_id), cell(other.assessment_id))

    return {key: replay(history, alike) for key, history in histories.items()}
