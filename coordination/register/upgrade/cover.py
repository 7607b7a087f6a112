"""Asks again, on today's basis, whether each cell that changed within its agreement is covered by it."""

from collections.abc import Sequence
from datetime import datetime

from django.db import transaction
from django.db.models import Exists, OuterRef
from django.utils import timezone

from coordination.arrangement.assessment import Assessment, Coordination, PciUse
from coordination.arrangement.check import assess_many
from coordination.arrangement.cover import Cover
from coordination.assessments.context import context_on
from coordination.assessments.storing import store
from coordination.batches import batches
from coordination.parties.locks import lock_parties
from coordination.parties.models import Party
from coordination.register.histories import states_of
from coordination.register.identity import Name, remember
from coordination.register.models import CellInDoubt, HistoryEntry, RegisteredCell, Standing
from coordination.register.prospects import prospects
from coordination.register.replay import State
from coordination.register.standing import Change, freed, record, under_agreement
from coordination.words import Statement, say


def judge_changes(now: datetime) -> None:
    changed = Exists(HistoryEntry.objects.filter(assessment=OuterRef("assessment"), within_agreed=True))
    for party in Party.objects.filter(hosted=True).order_by("code"):
        cells = RegisteredCell.objects.filter(changed, party=party, country=party.code)
        for refs in batches(sorted(cells.values_list("ref", flat=True)), 200):
            _judge(party, refs, now)


def _judge(party: Party, refs: Sequence[str], now: datetime) -> None:
    today = timezone.localdate(now)
    states = states_of(party.pk, refs)
    register = RegisteredCell.objects.filter(party=party, country=party.code, ref__in=refs)
    loaded = register.select_related("assessment", "agreed").order_by("ref")
    cells = {
        cell: state for cell in loaded if (state := states[party.code, cell.ref]).parameters.within_agreed
    }
    found = prospects([(state, cell.assessment) for cell, state in cells.items()], today)
    covers = {
        cell: _cover(state, each.round if state.running else each.agreement)
        for (cell, state), each in zip(cells.items(), found, strict=True)
    }
    exposed = [cell for cell, cover in covers.items() if not (cover.covered or cover.needs_word)]
    results = (
        list(assess_many([cell.assessment.cell for cell in exposed], context_on(today))) if exposed else []
    )
    with transaction.atomic():
        lock_parties()
        # An officer's list may have come meanwhile, and has then been judged by today's rules.
        present = set(register.values_list("assessment", "standing"))
        as_judged = {cell for cell in cells if (cell.assessment_id, cell.standing) in present}
        for cell, result in zip(exposed, results, strict=True):
            if cell in as_judged:
                _expose(cell, result, covers[cell].reason, now)
        for cell in cells:
            if cell in as_judged and cell not in exposed and not cells[cell].running:
                _keep(cell, cells[cell], covers[cell], now)


def _cover(state: State, found: Cover | None) -> Cover:
    reason = say("standing.no_agreement_of_its_own", reference=state.parameters.reference)
    return Cover(reason) if found is None else found


def _expose(cell: RegisteredCell, result: Assessment, reason: Statement, now: datetime) -> None:
    [stored] = store(cell.party, [(cell.assessment.cell, result)], now)
    remember([(stored, Name(cell.ref, cell.given_ref))])
    if result.coordination.outcome == Coordination.NOT_REQUIRED and result.pci.outcome != PciUse.VIOLATION:
        change = freed(stored, now)
    else:
        note = say("standing.wrongly_coordinated", reason=reason)
        change = Change(assessment=stored, standing=Standing.NEEDS_COORDINATION, note=note, at=now)
    record(cell.party, [change], now)


def _keep(cell: RegisteredCell, state: State, cover: Cover, now: datetime) -> None:
    agreed = cell.agreed
    assert agreed
    if (state.parameters.reference, state.parameters.terms) != (
        agreed.reference,
        state.agreed and state.agreed.outcome.terms,
    ):
        # Its own agreement covers it, but it was entered under that of another cell.
        record(cell.party, [under_agreement(agreed, cell.assessment, agreed.at)], now)
    if cover.needs_word and not cell.history().filter(assessment=cell.assessment, vouched=True).exists():
        CellInDoubt.objects.get_or_create(
            cell=cell, kind=CellInDoubt.Kind.CONDITIONS, defaults={"references": [agreed.reference]}
        )
