"""The sweep's step: when an operators' arrangement lapses, the cells that relied on it are assessed again."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet, TextField
from django.db.models.fields.json import KeyTextTransform, KeyTransform
from django.db.models.functions import Cast
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from coordination.arrangement.assessment import Assessment, Coordination, PciUse
from coordination.formats.exchange import Entry
from coordination.mail import staff
from coordination.parties.models import Party, User
from coordination.register.assessments import StoredAssessment, store
from coordination.register.cells.comparison import beyond_agreed
from coordination.register.cells.models import RegisteredCell, Standing
from coordination.register.cells.standing import Change, record
from coordination.register.context import context_on
from coordination.register.drafts.models import Draft
from coordination.register.drafts.services import OWN_PCIS_ONLY
from coordination.register.drafts.uploads import create_soon
from coordination.register.letters import link
from coordination.register.operators import expiry
from coordination.register.operators.in_force import arrangements, obstacles
from coordination.register.operators.models import LapsedCell, OperatorArrangement
from coordination.register.rejudging import judge_again

_CELLS_IN_A_MAIL = 200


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


def relying_on(arrangement: OperatorArrangement, party: Party) -> QuerySet[RegisteredCell]:
    """A Party's cells that stand as needing no coordination by this arrangement's levels."""
    free = RegisteredCell.objects.filter(party=party, country=party.code, standing=Standing.NOT_REQUIRED)
    # As text: a plain comparison would read a name such as "2027" as JSON's number.
    cited = Cast(KeyTextTransform("name", KeyTransform("deviation", "assessment__result")), TextField())
    return free.alias(cited=cited).filter(cited=arrangement.name)


def exposed(party: Party) -> QuerySet[RegisteredCell]:
    """A Party's cells that need coordination since a lapse, and for which none has been asked."""
    return RegisteredCell.objects.filter(party=party, standing=Standing.NEEDS_COORDINATION).order_by("ref")


def exposed_by(arrangement: OperatorArrangement, party: Party) -> QuerySet[RegisteredCell]:
    return exposed(party).filter(assessment__lapse__arrangement=arrangement)


def draft_exposed(arrangement: OperatorArrangement, party: Party, *, by: User | None, now: datetime) -> Draft:
    """A draft of those cells. Asking again gives the same draft for as long as it holds them."""
    cells = [row.assessment.cell for row in exposed_by(arrangement, party).select_related("assessment")]
    if not cells:
        raise ValidationError(_("None of your cells needs coordination because of this arrangement."))
    name = _("After the lapse of %s") % arrangement
    for draft in Draft.objects.filter(party=party, name=name, submitted_at=None):
        held = set(draft.cells.values_list("ref", flat=True))
        if draft.chunks.exists() or held >= {cell.ref for cell in cells}:
            return draft
    return create_soon(party, [Entry(ref=cell.ref, cell=cell) for cell in cells], name=name, by=by, now=now)


def headline(arrangement: object, count: int) -> str:
    if not count:
        return _("“%s” has lapsed: none of your cells needs coordination") % arrangement
    return ngettext(
        "“%(name)s” has lapsed: %(count)s cell now needs coordination",
        "“%(name)s” has lapsed: %(count)s cells now need coordination",
        count,
    ) % {"name": arrangement, "count": count}


@transaction.atomic
def _review(pk: int, now: datetime) -> None:
    """Goes by the register as it stands, so a late or a repeated review ends like a punctual one."""
    today = timezone.localdate(now)
    # Not the Parties' lock, which a submission takes after those of its cells: the two would deadlock.
    arrangement = arrangements().select_for_update(no_key=True).filter(pk=pk, review_on__lte=today).first()
    if arrangement is None:  # another sweep came first
        return
    why_not = obstacles(arrangement, today)
    for party in Party.objects.filter(hosted=True).order_by("code"):
        if why_not:
            _withdraw_from_cells(arrangement, why_not, party, now)
        else:
            _free_cells(arrangement, party, now)
    if arrangement.was_in_force == bool(why_not):
        text = " ".join([_("Lapsed."), *why_not]) if why_not else _("Came into force")
        arrangement.events.create(text=text, at=now)
    # One more review after its end finds a cell that was being submitted at that moment.
    finished = arrangement.is_over(today) and not arrangement.was_in_force
    OperatorArrangement.objects.filter(pk=pk).update(
        was_in_force=not why_not, review_on=None if finished else today + timedelta(1)
    )


def _withdraw_from_cells(
    arrangement: OperatorArrangement, why_not: list[str], party: Party, now: datetime
) -> None:
    judged = _judged_again(relying_on(arrangement, party), timezone.localdate(now))
    stored = _store(party, judged, now)
    note = _("The operators' arrangement “%s” has lapsed") % arrangement
    changes = [_change(cell, new, note, now) for (cell, _result), new in zip(judged, stored, strict=True)]
    record(party, changes, now)
    needing = [change.assessment for change in changes if change.standing == Standing.NEEDS_COORDINATION]
    LapsedCell.objects.bulk_create(
        (LapsedCell(arrangement=arrangement, assessment=each) for each in needing), batch_size=400
    )
    if needing or arrangement.was_in_force:
        lines = [
            " ".join([f"{note}.", *why_not]),
            _("Cells assessed again: %s.") % len(changes),
            _listed(needing),
        ]
        body = "\n\n".join(filter(None, [*lines, link(arrangement.get_absolute_url())]))
        staff.warn(party, subject=headline(arrangement, len(needing)), body=body, now=now)


def _free_cells(arrangement: OperatorArrangement, party: Party, now: datetime) -> None:
    """A renewed right, or a new arrangement, takes back the cells that a lapse exposed."""
    freed = [
        (cell, result)
        for cell, result in _judged_again(exposed(party), timezone.localdate(now))
        if _is_free(result) and result.deviation and result.deviation.name == arrangement.name
    ]
    if stored := _store(party, freed, now):
        record(party, [_free(each, now) for each in stored], now)
        subject = _("“%s” is in force: these cells no longer need coordination") % arrangement
        staff.warn(
            party,
            subject=subject,
            body=f"{_listed(stored)}\n\n{link(arrangement.get_absolute_url())}",
            now=now,
        )


def _judged_again(cells: QuerySet[RegisteredCell], today: date) -> list[tuple[RegisteredCell, Assessment]]:
    # Locked, so that a cell which an officer is submitting keeps its newer standing.
    locked = list(cells.select_for_update(of=["self"]).select_related("assessment").order_by("ref", "pk"))
    if not locked:
        return []
    context = context_on(today)
    return [(cell, judge_again(cell.assessment, context)) for cell in locked]


def _store(
    party: Party, judged: list[tuple[RegisteredCell, Assessment]], now: datetime
) -> list[StoredAssessment]:
    return store(party, [(cell.assessment.cell, result) for cell, result in judged], now)


def _is_free(result: Assessment) -> bool:
    return result.coordination.outcome == Coordination.NOT_REQUIRED and result.pci.outcome != PciUse.VIOLATION


def _free(stored: StoredAssessment, now: datetime) -> Change:
    note = OWN_PCIS_ONLY if stored.pci == PciUse.UNKNOWN else ""
    return Change(assessment=stored, standing=Standing.NOT_REQUIRED, note=note, at=now)


def _change(cell: RegisteredCell, new: StoredAssessment, note: str, now: datetime) -> Change:
    if _is_free(new.assessment):
        return _free(new, now)
    change = Change(assessment=new, standing=Standing.NEEDS_COORDINATION, note=note, at=now)
    if (agreed := cell.agreed) and not beyond_agreed(agreed.assessment, new):
        # It was coordinated before the arrangement freed it, and that agreement still covers it.
        return replace(
            change,
            standing=Standing(agreed.standing),
            reference=agreed.reference,
            note=agreed.note,
            imported=agreed.imported,
            within_agreed=True,
        )
    return change


def _listed(cells: Sequence[StoredAssessment]) -> str:
    lines = [
        f"- {each.cell.ref}: {each.assessment.coordination.sentence}" for each in cells[:_CELLS_IN_A_MAIL]
    ]
    if len(cells) > len(lines):
        lines.append(_("and %s more, which the arrangement's page lists.") % (len(cells) - len(lines)))
    return "\n".join(lines)
