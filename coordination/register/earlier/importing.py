"""Entering cells that were coordinated outside this installation. It sends no mail."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.arrangement.assessment import Assessment, Coordination, PciUse
from coordination.arrangement.cell import Cell
from coordination.arrangement.check import Context, assess, assess_many
from coordination.arrangement.conditions import Conditions, Limits
from coordination.arrangement.cover import Agreement, Cover, covers
from coordination.assessments.context import context_on
from coordination.assessments.models import StoredAssessment
from coordination.assessments.storing import digest_of, store
from coordination.batches import batches
from coordination.formats.problems import BadInput, Problem
from coordination.formats.text import one_line, printable
from coordination.parties.locks import lock_parties
from coordination.parties.models import Party, User
from coordination.register.histories import states_of
from coordination.register.identity import Name, identify, remember
from coordination.register.models import COORDINATED, UNDER_WAY, HistoryEntry, RegisteredCell, Standing
from coordination.register.services import start_of
from coordination.register.standing import Change, freed, record


@dataclass(frozen=True, kw_only=True)
class Earlier:
    """A cell of either country that was coordinated outside this installation."""

    cell: Cell
    on: date
    reference: str
    standing: Standing = Standing.AGREED
    conditions: str = ""
    limits: Limits = field(default_factory=Limits)


Known = dict[Earlier, RegisteredCell | None]
Judged = tuple[Assessment, Cover]


def import_coordinated(party: Party, cells: Sequence[Earlier], *, by: User | None, now: datetime) -> int:
    """Enters all the cells or none. Gives how many were not in the register in just this form already.

    A cell that has had other parameters since its agreement keeps them, and is coordinated only if covered.
    """
    today = timezone.localdate(now)
    context = context_on(today)
    tidy = (
        replace(e, reference=one_line(e.reference), conditions=printable(e.conditions).strip()) for e in cells
    )
    wanted = _new_among(party, list(tidy), today)
    results = dict(zip(wanted, assess_many([earlier.cell for earlier in wanted], context), strict=True))
    judged = {pair: _judge(*pair, context, today) for pair in _changed_since(wanted)}
    with transaction.atomic():
        lock_parties()
        # The check took a while, in which a request may have left or a second click have come first.
        kept = _new_among(party, list(wanted), today)
        stored = store(party, [(earlier.cell, results[earlier]) for earlier in kept], now)
        agreed = {earlier: _agreement(earlier, each, by) for earlier, each in zip(kept, stored, strict=True)}
        record(party, agreed.values(), now)
        later = []
        for earlier, present in _changed_since(kept):
            result, cover = judged.get((earlier, present)) or _judge(earlier, present, context, today)
            [checked] = store(party, [(present.cell, result)], now)
            later.append(_as_it_is_now(kept[earlier], checked, agreed[earlier], cover, now))
        record(party, later, now)
    return len(kept)


def _new_among(party: Party, cells: Sequence[Earlier], today: date) -> Known:
    """Those that are not entered yet, each with the registered cell that it is."""
    known = {e: cell for e, cell in _registered(party, cells).items() if not (cell and _is_entered(e, cell))}
    objections = ((earlier.cell.ref, _objection(earlier, cell, today)) for earlier, cell in known.items())
    if problems := [Problem(text, column="ref", value=ref) for ref, text in objections if text]:
        raise BadInput(problems)
    return known


def _registered(party: Party, cells: Sequence[Earlier]) -> Known:
    known: Known = dict.fromkeys(cells)
    for country in {earlier.cell.country for earlier in cells}:
        rows = [earlier for earlier in cells if earlier.cell.country == country]
        identities = identify(party, country, [earlier.cell for earlier in rows])
        by_ref = {each.ref: row for row, each in zip(rows, identities, strict=True) if each.registered}
        for batch in batches(list(by_ref)):
            found = RegisteredCell.objects.filter(party=party, country=country, ref__in=batch)
            known |= {
                by_ref[cell.ref]: cell for cell in found.select_related("assessment", "agreed__assessment")
            }
    return known


def _is_entered(earlier: Earlier, cell: RegisteredCell) -> bool:
    if not (agreed := cell.agreed):
        return False
    held = (agreed.reference, timezone.localdate(agreed.at), agreed.standing, str(agreed.note), agreed.limits)
    terms = (earlier.reference, earlier.on, earlier.standing, earlier.conditions, earlier.limits.as_json())
    return held == terms and agreed.assessment.digest == digest_of(earlier.cell)


def _objection(earlier: Earlier, cell: RegisteredCell | None, today: date) -> str:
    if earlier.standing not in COORDINATED:
        return _("Only a coordinated cell can be imported.")
    if earlier.limits and earlier.standing != Standing.AGREED_WITH_CONDITIONS:
        return _("Only an agreement with conditions has limits.")
    if earlier.on > today:
        return _("Its date of coordination is in the future.")
    if cell is None:
        return ""
    if cell.standing in UNDER_WAY:
        return _("The request {reference} for this cell is still open.").format(reference=cell.reference)
    # An import may be corrected by another, but does not push aside what a request here has settled since.
    if cell.agreed and not cell.agreed.imported and cell.agreed.at >= start_of(earlier.on):
        return _("It has been coordinated since, in {reference}.").format(reference=cell.agreed.reference)
    ended = cell.history().filter(standing=Standing.OUT_OF_SERVICE).values_list("at", flat=True)
    if any(timezone.localdate(at) > earlier.on for at in ended):
        return _("It has been taken out of service since, which ended this agreement.")
    if refusal := _refused_since(earlier, cell, today):
        text = _("Parameters that this agreement would cover have been refused since, in {reference}.")
        return text.format(reference=refusal.reference)
    return ""


def _refused_since(earlier: Earlier, cell: RegisteredCell, today: date) -> HistoryEntry | None:
    """The history goes by the order of its entries, so an import would pass for the neighbour's last word."""
    later = cell.history().filter(standing=Standing.REFUSED, at__date__gt=earlier.on)
    if not later.exists():
        return None
    standing = states_of(cell.party_id, [cell.ref])[cell.country, cell.ref].refusals
    refusals = later.filter(pk__in=[step.pk for step in standing]).select_related("assessment")
    agreement, context = Agreement(earlier.cell), context_on(today)
    return next((each for each in refusals if covers(agreement, each.assessment.cell, context, today)), None)


def _changed_since(known: Known) -> list[tuple[Earlier, StoredAssessment]]:
    """Each whose cell has other parameters from a list or a request that is later than the agreement."""
    return [
        (earlier, cell.assessment)
        for earlier, cell in known.items()
        if cell
        and cell.standing != Standing.OUT_OF_SERVICE
        and not (cell.agreed and cell.agreed.imported and cell.agreed.assessment_id == cell.assessment_id)
        and cell.assessment.created_at >= start_of(earlier.on)
        and cell.assessment.digest != digest_of(earlier.cell)
    ]


def _judge(earlier: Earlier, present: StoredAssessment, context: Context, today: date) -> Judged:
    conditional = earlier.standing == Standing.AGREED_WITH_CONDITIONS
    agreement = Agreement(earlier.cell, Conditions(earlier.conditions if conditional else "", earlier.limits))
    return assess(present.cell, context), covers(agreement, present.cell, context, today)


def _agreement(earlier: Earlier, stored: StoredAssessment, by: User | None) -> Change:
    return Change(
        assessment=stored,
        standing=earlier.standing,
        at=start_of(earlier.on),
        reference=earlier.reference,
        note=earlier.conditions,
        limits=earlier.limits.as_json(),
        imported=True,
        by=by,
    )


def _as_it_is_now(
    cell: RegisteredCell | None, checked: StoredAssessment, agreed: Change, cover: Cover, now: datetime
) -> Change:
    assert cell
    remember([(checked, Name(cell.ref, cell.given_ref))])
    if cover:
        return replace(agreed, assessment=checked, within_agreed=True, at=now)
    if cell.standing in (Standing.REFUSED, Standing.WITHDRAWN, Standing.LEFT_OUT):
        kept, since = Standing(cell.standing), cell.since or now
        return Change(assessment=checked, standing=kept, reference=cell.reference, note=cell.note, at=since)
    if checked.coordination == Coordination.NOT_REQUIRED and checked.pci != PciUse.VIOLATION:
        return freed(checked, now, agreed.by)
    standing = Standing.NEEDS_COORDINATION
    return Change(assessment=checked, standing=standing, note=cover.reason, at=now, by=agreed.by)
