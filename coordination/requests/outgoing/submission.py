"""Sending a draft: as a new request, or as a new round of one."""

from collections.abc import Callable, Sequence
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.arrangement.assessment import PciUse
from coordination.arrangement.storage import dump
from coordination.assessments.storing import store
from coordination.cases import correspondence, timeline
from coordination.cases.phrases import named
from coordination.drafts import checking
from coordination.drafts import services as drafts
from coordination.drafts.models import Draft
from coordination.drafts.sorting import weigh_ahead
from coordination.formats.exchange import Action, Entry, Stated, Submission
from coordination.formats.text import printable
from coordination.parties.locks import lock_parties
from coordination.parties.models import Party, User
from coordination.requests import files, rounds
from coordination.requests.clock import silence, status
from coordination.requests.models import Amendment, Request, RequestedCell, Round
from coordination.requests.outgoing import replacement, withdrawal_letters
from coordination.treaty.versions import require_in_force
from coordination.words import say


def submit(
    draft: Draft, *, by: User | None, now: datetime, reason: str = "", note: str = "", seen: int | None = None
) -> Round | None:
    """Stores a draft's cells and sends those that need coordination; None if none does.

    A draft that has been submitted gives its round again, so a double click sends once.
    `reason` overrides PCI violations, and `seen` is the draft's revision that a preview showed.
    """
    draft.refresh_from_db()
    if not draft.submitted_at:
        require_in_force(timezone.localdate(now))
        drafts.plan(draft, now=now)  # any new check runs before the lock is taken
    with transaction.atomic():
        lock_parties()  # or two drafts that hold the same cell could both send it
        draft = Draft.objects.select_for_update(no_key=True).get(pk=draft.pk)
        if draft.submitted_at:
            return Round.objects.filter(draft=draft).first()
        plan = drafts.plan(draft, now=now, reason=reason)
        if seen is not None and seen != draft.edition:
            raise ValidationError(_("The draft has changed since this preview was made. Check it again."))
        drafts.close(draft, plan, by=by, now=now)
        return _send(draft, plan, printable(note).strip(), by, now) if plan.carried else None


def check_cells(party: Party, cells: Submission, now: datetime) -> checking.Checked:
    """The slow part of `submit_cells`, for a caller that goes on to hold a lock of its own."""
    checked = checking.check(drafts.items_of(party, cells.entries), now)
    weigh_ahead(party, checked.items, now)
    return checked


def submit_cells(
    party: Party,
    cells: Submission,
    *,
    checked: checking.Checked | None = None,
    name: str,
    by: User | None,
    now: datetime,
    reason: str = "",
    caution: Callable[[str], object] = str,
) -> Round | None:
    """From cells to a request in one step. A refusal leaves no draft behind.

    `caution` is told of each clash of refs, and of each cell that is neither sent nor cleared.
    """
    checked = checked or check_cells(party, cells, now)
    with transaction.atomic():
        draft = drafts.new_draft(party, name=name, by=by, now=now, warnings=cells.warnings)
        checking.save(draft, checked, now)
        round = submit(draft, by=by, now=now, reason=reason)
    draft.refresh_from_db()
    for sentence in draft.cautions:
        caution(sentence)
    return round


def _send(draft: Draft, plan: drafts.Plan, note: str, by: User | None, now: datetime) -> Round:
    today = timezone.localdate(now)
    if amendment := Amendment.objects.filter(draft=draft).first():
        case = amendment.request
        timeline.begin_change(case, None)
        status.settle(case, now)
        silence.mark_expired(case, now, now)
    else:
        case = rounds.open_request(draft.party, on=today, now=now)
    timeline.adopt(case, by)
    replacement.replace(plan.carried, case, by=by, now=now)
    hosted = case.recipient.hosted
    round = rounds.open_round(
        case, draft=draft, note=note, sent_on=today, received_on=today if hosted else None
    )
    cells = _requested(case, plan.carried, now)
    rounds.add_cells(round, cells, now)
    text = files.cover(round)
    round.letter = correspondence.send(
        case,
        case.sender,
        "request",
        text,
        now,
        attachments=files.write_all(round, text),
        details={"round": str(round.number)},
        follows=withdrawal_letters.unsent_about(case.sender, {cell.ref for cell in cells}),
    )
    round.save()
    summary = say("submission.submitted", number=round.number, count=len(cells), refs=named(cells))
    timeline.record(case, "submitted", summary, now, by=by, reason=note, outgoing=round.letter)
    _record_reasons(case, plan, by, now)
    if hosted:
        status.announce_receipt(round, now)
    status.settle(case, now)
    return round


def _requested(case: Request, rows: Sequence[drafts.Row], now: datetime) -> list[RequestedCell]:
    cells = []
    for row in rows:
        result = row.assessment.assessment
        stated = Stated(
            border_dbuv_m=result.border.worst.field_dbuv_m,
            inner_dbuv_m=result.inner.worst.field_dbuv_m,
            arrangement=result.deviation.name if result.deviation else "",
        )
        action = Action.MODIFY if row.modifies else Action.ADD
        cells.append(RequestedCell(ref=row.ref, action=action, submitted=row.assessment, stated=dump(stated)))
    if case.recipient.hosted:
        # One installation has one border and one terrain, so the recipient's check gives the same result.
        reviews = store(
            case.recipient, ((row.assessment.cell, row.assessment.assessment) for row in rows), now
        )
        for cell, review in zip(cells, reviews, strict=True):
            cell.review = review
    return cells


def _record_reasons(case: Request, plan: drafts.Plan, by: User | None, now: datetime) -> None:
    overridden = [row for row in plan.carried if row.assessment.pci == PciUse.VIOLATION]
    for kind, rows in (
        ("submission.despite_pci", overridden),
        ("submission.left_out", plan.left_out),
    ):
        for reason in dict.fromkeys(row.reason for row in rows):
            text = say(kind, refs=named(row for row in rows if row.reason == reason))
            timeline.record(case, "reason", text, now, by=by, reason=reason, private_to=case.sender)


@transaction.atomic
def start_amendment(case: Request, cells: Sequence[int], *, by: User, now: datetime) -> Draft:
    """A draft of some of a request's cells, to change or leave as they are, and send as a new round."""
    if by.party != case.sender:
        raise ValidationError(_("Only the requester can send a cell again."))
    entries = [Entry(ref=cell.ref, cell=cell.checked.cell) for cell in rounds.chosen(case, cells)]
    name = _("New round of {case}").format(case=case)
    draft = drafts.create(case.sender, entries, name=name, by=by, now=now, added=True)
    Amendment.objects.create(draft=draft, request=case)
    return draft
