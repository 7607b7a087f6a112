"""The upgrade of the register, as far as it needs to know what the requests said."""

from collections import defaultdict
from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet

from coordination.assessments.models import StoredAssessment
from coordination.formats.exchange import Action
from coordination.parties.locks import lock_parties
from coordination.parties.models import Party
from coordination.register.identity import Operators, names_of
from coordination.register.models import CellInDoubt, HistoryEntry, RegisteredCell
from coordination.register.upgrade import histories
from coordination.requests.models import RequestedCell, Status


@transaction.atomic
def correct_histories(now: datetime) -> None:
    lock_parties()
    for party in Party.objects.filter(hosted=True).order_by("code"):
        for sender in (party, party.neighbour()):
            histories.correct(party, sender.code, _moved(party, sender), now)
            _list_twice_waiting(party, sender)


def _moved(party: Party, sender: Party) -> set[int]:
    """The keys of a Party's assessments of the cells that a notice gave as moved or changed."""
    cells = RequestedCell.objects.filter(round__request__sender=sender).select_related("submitted", "review")
    cells = cells.defer("submitted__result", "review__result")
    if not sender.hosted:
        modified = cells.filter(action=Action.MODIFY).values_list("submitted", flat=True)
        # An officer may have corrected the position on completing a cell.
        reviews = set(cells.values_list("review", flat=True)) - set(cells.values_list("submitted", flat=True))
        return {*modified, *reviews}
    # Release 1.0.0 wrote MODIFY for any cell with an agreed one's ref, so that alone is nobody's word.
    operators, moved = Operators(sender.code), set()
    for cell in cells.filter(action=Action.MODIFY):
        stored = cell.assessment_of(party)
        earlier = HistoryEntry.objects.filter(party=party, country=sender.code, ref=cell.ref)
        if stored and (cell.previous_id or _same_operator(stored, earlier, operators)):
            moved.add(stored.pk)
    return moved


def _same_operator(stored: StoredAssessment, entries: QuerySet[HistoryEntry], operators: Operators) -> bool:
    """Whether its operator had a cell with this ref before."""
    name = operators.key(stored.cell.operator)
    earlier = entries.filter(assessment__lt=stored.pk).values_list("assessment__inputs", flat=True)
    return bool(name) and any(operators.key(inputs["operator"]) == name for inputs in earlier)


def _list_twice_waiting(party: Party, sender: Party) -> None:
    if sender.hosted and sender != party:
        return  # only the requester can withdraw one of the two
    waiting = RequestedCell.objects.filter(round__request__sender=sender, current=True, status=Status.WAITING)
    loaded = waiting.select_related("round__request", "submitted", "review").order_by("pk")
    asked = [(stored, cell.round.request) for cell in loaded if (stored := cell.assessment_of(party))]
    names = names_of([stored for stored, _case in asked])
    references = defaultdict(list)
    for stored, case in asked:
        references[names[stored.pk].ref].append(case.reference)
    for ref, cases in references.items():
        if len(cases) > 1:
            cell = RegisteredCell.objects.get(party=party, country=sender.code, ref=ref)
            CellInDoubt.objects.get_or_create(
                cell=cell, kind=CellInDoubt.Kind.TWO_REQUESTS, defaults={"references": cases}
            )
