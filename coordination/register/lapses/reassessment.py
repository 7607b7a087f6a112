"""The sweep's step: when an operators' arrangement lapses, the cells that relied on it are assessed again."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.arrangement.assessment import Assessment
from coordination.assessments.context import context_on
from coordination.assessments.models import StoredAssessment
from coordination.assessments.storing import store
from coordination.batches import batches
from coordination.mail import staff
from coordination.operators import expiry
from coordination.operators.in_force import arrangements, obstacles
from coordination.operators.models import OperatorArrangement
from coordination.pages.links import link
from coordination.parties.models import Party
from coordination.register.identity import Name, remember
from coordination.register.lapses.exposure import exposed, exposed_by, headline, relying_on
from coordination.register.models import COORDINATED, LapsedCell, RegisteredCell, Standing
from coordination.register.rejudging import cover_again, is_vouched, judge_again, round_covers
from coordination.register.standing import Change, freed, record, under_agreement, under_round
from coordination.words import Statement, say

CELLS_AT_ONCE = 200  # in one transaction, and in one mail

Judged = dict[RegisteredCell, Assessment]


def review(now: datetime) -> None:
    failures = []
    due = OperatorArrangement.objects.filter(review_on__lte=timezone.localdate(now))
    for pk in due.values_list("pk", flat=True):
        try:
            _review(pk, now)
        except Exception as failure:  # it stays due, and must not hold up the others
            failures.append(failure)
    expiry.warn(now)
    if failures:
        raise failures[0]


def fall_due_again(now: datetime) -> None:
    """Takes up the reviews and the warnings that a clock which was ahead has put off or used up."""
    today = timezone.localdate(now)
    for arrangement in OperatorArrangement.objects.order_by("pk"):
        put_off = arrangement.review_on and arrangement.review_on > today + timedelta(1)
        if put_off or not (arrangement.review_on or arrangement.is_over(today)):
            OperatorArrangement.objects.filter(pk=arrangement.pk).update(review_on=today)
    expiry.warn_again(today)


def _review(pk: int, now: datetime) -> None:
    """Goes by the register as it stands, so a late, broken or repeated review ends like a punctual one."""
    today = timezone.localdate(now)
    arrangement = arrangements().filter(pk=pk).first()
    if arrangement is None:
        return
    why_not = obstacles(arrangement, today)
    for party in Party.objects.filter(hosted=True).order_by("code"):
        if why_not:
            _withdraw_from_cells(arrangement, party, now)
        else:
            _free_cells(arrangement, party, now)
    with transaction.atomic():
        if current := _still_due(arrangement, today, in_force=not why_not):
            _conclude(current, why_not, now)


def _still_due(
    arrangement: OperatorArrangement, today: date, *, in_force: bool
) -> OperatorArrangement | None:
    """Locks it, unless another sweep has finished the review or an officer has just changed its outcome."""
    # Not the Parties' lock, which every submission waits for.
    due = (
        arrangements().select_for_update(no_key=True).filter(pk=arrangement.pk, review_on__lte=today).first()
    )
    return due if due and in_force != bool(obstacles(due, today)) else None


def _conclude(arrangement: OperatorArrangement, why_not: list[Statement], now: datetime) -> None:
    today = timezone.localdate(now)
    if why_not and arrangement.was_in_force:
        arrangement.events.create(text=say("operator_arrangement.lapsed", why=why_not), at=now)
        for party in Party.objects.filter(hosted=True).order_by("code"):
            cells = exposed_by(arrangement, party)
            lead = " ".join([f"{_lapsed(arrangement)}.", *map(str, why_not)])
            _tell(party, arrangement, headline(arrangement, cells.count()), lead, cells, now)
    elif not (why_not or arrangement.was_in_force):
        arrangement.events.create(text=say("operator_arrangement.came_into_force"), at=now)
    # One more review after its end finds a cell that was being submitted at that moment.
    finished = arrangement.is_over(today) and not arrangement.was_in_force
    OperatorArrangement.objects.filter(pk=arrangement.pk).update(
        was_in_force=not why_not, review_on=None if finished else today + timedelta(1)
    )


def _withdraw_from_cells(arrangement: OperatorArrangement, party: Party, now: datetime) -> None:
    today = timezone.localdate(now)
    for judged in _judged_again(relying_on(arrangement, party), today):
        context = context_on(today)
        covered = {cell for cell in judged if cover_again(cell, context, today)}
        waiting = {cell for cell in judged if round_covers(cell, context, today)}
        with transaction.atomic():
            if not _still_due(arrangement, today, in_force=False):
                return
            changes = [
                under_round(cell, new, now, None)
                if cell in waiting
                else _change(cell, new, cell in covered, _lapsed(arrangement), now)
                for cell, new in _store(party, judged, now)
            ]
            record(party, changes, now)
            LapsedCell.objects.bulk_create(
                LapsedCell(arrangement=arrangement, assessment=change.assessment)
                for change in changes
                if change.standing == Standing.NEEDS_COORDINATION
            )
            if changes:  # cells relied on it, so staff are owed the list, whichever sweep concludes
                OperatorArrangement.objects.filter(pk=arrangement.pk).update(was_in_force=True)


def _free_cells(arrangement: OperatorArrangement, party: Party, now: datetime) -> None:
    """A renewed right, or a new arrangement, takes back the cells that a lapse exposed."""
    today = timezone.localdate(now)
    for judged in _judged_again(exposed(party), today):
        covered = {
            cell: result
            for cell, result in judged.items()
            if result.is_free and result.deviation and result.deviation.name == arrangement.name
        }
        with transaction.atomic():
            if not _still_due(arrangement, today, in_force=True):
                return
            if stored := [new for _cell, new in _store(party, covered, now)]:
                record(party, [freed(each, now) for each in stored], now)
                subject = _("“%s” is in force: these cells no longer need coordination") % arrangement
                _tell(
                    party, arrangement, subject, "", RegisteredCell.objects.filter(assessment__in=stored), now
                )


def _judged_again(cells: QuerySet[RegisteredCell], today: date) -> Iterator[Judged]:
    """A few at a time and under no lock, so that officers can save between the batches of a large network."""
    pks = list(cells.order_by("ref", "pk").values_list("pk", flat=True))
    if not pks:
        return
    context = context_on(today)
    for batch in batches(pks, CELLS_AT_ONCE):
        rows = cells.filter(pk__in=batch).select_related("assessment", "agreed__assessment")
        yield {cell: judge_again(cell.assessment, context) for cell in rows}


def _store(party: Party, judged: Judged, now: datetime) -> list[tuple[RegisteredCell, StoredAssessment]]:
    """Leaves out a cell that has changed since it was judged, as by a submission."""
    locked = RegisteredCell.objects.select_for_update().filter(pk__in=[cell.pk for cell in judged])
    present = set(locked.order_by("ref", "pk").values_list("assessment", "standing"))
    cells = [cell for cell in judged if (cell.assessment_id, cell.standing) in present]
    stored = store(party, [(cell.assessment.cell, judged[cell]) for cell in cells], now)
    pairs = list(zip(cells, stored, strict=True))
    remember((new, Name(cell.ref, cell.given_ref)) for cell, new in pairs)
    return pairs


def _lapsed(arrangement: OperatorArrangement) -> Statement:
    return say("standing.arrangement_lapsed", name=arrangement)


def _change(
    cell: RegisteredCell, new: StoredAssessment, covered: bool, note: Statement, now: datetime
) -> Change:
    free = new.assessment.is_free
    if cell.agreed and covered and (cell.standing in COORDINATED or not free):
        return replace(under_agreement(cell.agreed, new, now), vouched=is_vouched(cell))
    if free:
        return freed(new, now)
    return Change(assessment=new, standing=Standing.NEEDS_COORDINATION, note=note, at=now)


def _tell(
    party: Party,
    arrangement: OperatorArrangement,
    subject: str,
    lead: str,
    cells: QuerySet[RegisteredCell],
    now: datetime,
) -> None:
    named = cells.select_related("assessment").order_by("ref")[:CELLS_AT_ONCE]
    lines = [f"- {cell.ref}: {cell.assessment.assessment.coordination.sentence}" for cell in named]
    if more := cells.count() - len(lines):
        lines.append(_("and %s more, which the arrangement's page lists.") % more)
    parts = [lead, "\n".join(lines), link(arrangement.get_absolute_url())]
    staff.warn(party, subject=subject, body="\n\n".join(filter(None, parts)), now=now)
