"""Whether the cells of a request meet the limits of the replies that decided them."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from django.utils.translation import gettext as _

from coordination.assessments.models import StoredAssessment
from coordination.batches import batches
from coordination.parties.models import Party
from coordination.register.conditions import breaches_of
from coordination.register.identity import names_of
from coordination.register.models import HistoryEntry
from coordination.requests.models import RequestedCell


def unmet(cells: Iterable[RequestedCell], party: Party, today: date) -> dict[int, list[str]]:
    """By the key of each cell with limits: a sentence for each that it does not meet.

    A cell that has since changed under the agreement, as by lowering its power, is judged as it is now.
    """
    limited = {cell: cell.assessment_of(party) for cell in cells if cell.limits}
    changed = _changed_since({cell: own for cell, own in limited.items() if own and cell.current}, party)
    return {
        cell.pk: breaches_of(cell.limits, changed.get(cell, own), today)
        if own
        else [str(_("It has not been checked."))]
        for cell, own in limited.items()
    }


def _changed_since(
    asked: dict[RequestedCell, StoredAssessment], party: Party
) -> dict[RequestedCell, StoredAssessment]:
    names = names_of(list(asked.values()))
    keys = {cell: (cell.round.request.reference, names[own.pk].ref) for cell, own in asked.items()}
    # By each assessment's first entry: a change may come while the round waits, and so before its outcome.
    in_turn: dict[tuple[str, str], dict[int, StoredAssessment]] = defaultdict(dict)
    for batch in batches(list(keys.values())):
        references, refs = zip(*batch, strict=True)
        entries = HistoryEntry.objects.filter(party=party, ref__in=refs, reference__in=set(references))
        for entry in entries.select_related("assessment").order_by("pk"):
            in_turn[entry.reference, entry.ref].setdefault(entry.assessment_id, entry.assessment)
    return {cell: [*in_turn[key].values()][-1] for cell, key in keys.items() if key in in_turn}
