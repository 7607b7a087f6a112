"""Sending a draft: as new requests, or as new rounds of one.

The plan and the letters are prepared without a lock. The transaction checks that they still hold, and stores.
"""

from collections.abc import Callable, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.arrangement.assessment import PciUse
from coordination.assessments import storing
from coordination.assessments.models import StoredAssessment
from coordination.bulk import ReadyRows
from coordination.cases import correspondence, references, timeline
from coordination.cases.phrases import named
from coordination.drafts import editing, locking, submitting
from coordination.drafts import services as drafts
from coordination.drafts.models import Draft
from coordination.formats.exchange import Entry, Submission
from coordination.parties.locks import lock_parties
from coordination.parties.models import Party, User
from coordination.requests import approvals, rounds
from coordination.requests.clock import silence, status
from coordination.requests.models import Amendment, Approval, Request, Round
from coordination.requests.outgoing import replacement, withdrawal_letters
from coordination.requests.outgoing.parts import RequestPart
from coordination.requests.outgoing.preparing import Order, Preparation
from coordination.treaty.versions import require_in_force
from coordination.words import Statement, say

TRIES_WITHOUT_LOCK = 3


@dataclass(frozen=True)
class SubmitResult:
    rounds: list[Round]  # none if no cell needs coordination
    warnings: list[Statement]  # clashes of refs, cells neither sent nor cleared, and letters too large


class ChangedSincePreview(ValidationError):
    def __init__(self) -> None:
        super().__init__(_("The draft has changed since this preview was made. Check it again."))


def submit(
    draft: Draft,
    *,
    by: User | None,
    now: datetime,
    reason: str = "",
    note: str = "",
    in_parts: bool = False,
    counts: Sequence[int] = (),
    seen: int | None = None,
    previewed: str | None = None,
    progress: Callable[[float], object] = float,
    then: Callable[[SubmitResult], object] = id,
) -> Round | None:
    """Stores a draft's cells and sends those that need coordination. Gives the first round, if there is one.

    A draft that has been submitted gives its round again, so a double click sends once. Nothing is sent
    unless the draft has the edition `seen` and the preparation has the digest `previewed`, where given.
    `then` runs in the transaction, and undoes it by raising. For the other arguments, see `Order`.
    """
    order = Order(note=note, reason=reason, in_parts=in_parts, counts=counts)
    holder = f"draft {draft.pk}"
    try:
        for tried in range(TRIES_WITHOUT_LOCK + 1):
            # The last try holds the lock throughout, so that a busy register cannot put it off for ever.
            last = tried == TRIES_WITHOUT_LOCK
            with transaction.atomic() if last else nullcontext():
                if last:
                    lock_parties()
                _read_again(draft)
                if draft.submitted_at:
                    break
                ready = Preparation(draft, order, now)
                ready.write(holder=holder, progress=progress)
                if seen not in (None, ready.edition) or previewed not in (None, ready.digest):
                    raise ChangedSincePreview
                if _store(ready, holder, by, then):
                    break
        else:
            raise ChangedSincePreview
    except ValidationError:
        _read_again(draft)
        if not draft.submitted_at:  # or else the other click was only quicker
            raise
    finally:
        references.release(holder)
    return rounds_of(draft).first()


def rounds_of(draft: Draft | int) -> QuerySet[Round]:
    return Round.objects.filter(draft=draft).order_by("pk")


def _read_again(draft: Draft) -> None:
    try:
        draft.refresh_from_db()
    except Draft.DoesNotExist:
        raise ValidationError(_("This draft has been deleted.")) from None


def _store(ready: Preparation, holder: str, by: User | None, then: Callable[[SubmitResult], object]) -> bool:
    """False if something has changed since the preparation, which then stores nothing."""
    draft, plan, now = ready.draft, ready.plan, ready.now
    freed = submitting.freed_ahead(draft, plan, by=by, now=now)
    reviews = [_reviews(part, now) for part in ready.parts]
    warnings = [*plan.cautions, *ready.oversize]
    quoted = set() if ready.amended else {part.round.request.reference for part in ready.parts}
    with transaction.atomic():
        lock_parties()  # or two drafts that hold the same cell could both send it
        locking.lock(draft)
        if not (ready.still_holds(draft) and quoted <= references.release(holder)):
            return False
        require_in_force(timezone.localdate(now))
        approval = approvals.admit(ready.sender, draft, ready.digest) if ready.parts else None
        submitting.close(draft, plan, by=by, now=now, ahead=freed)
        sent = [_send(draft, *each, by, now) for each in zip(ready.parts, reviews, strict=True)]
        _record_remarks(ready, by)
        if approval:
            for case in dict.fromkeys(round.request for round in sent):
                approvals.note_on(case, approval, now)
        then(SubmitResult(sent, warnings))
    return True


def _reviews(part: RequestPart, now: datetime) -> ReadyRows[StoredAssessment] | None:
    """One installation has one border and one terrain, so a hosted recipient's check gives the same."""
    recipient = part.round.request.recipient
    if not recipient.hosted:
        return None
    return storing.ready(recipient, ((c.checked.cell, c.checked.assessment) for c in part.cells), now)


def _send(
    draft: Draft,
    part: RequestPart,
    reviews: ReadyRows[StoredAssessment] | None,
    by: User | None,
    now: datetime,
) -> Round:
    round, case, cells = part.round, part.round.request, part.cells
    if case.pk:
        timeline.begin_change(case, None)
        status.settle(case, now)
        silence.mark_expired(case, now, now)
    else:
        case.save()
    timeline.adopt(case, by)
    replacement.replace(part.rows, case, by=by, now=now)
    hosted = case.recipient.hosted
    round.draft, round.received_on = draft, round.sent_on if hosted else None
    round.save()
    for cell, row in zip(cells, part.rows, strict=True):
        cell.submitted = row.assessment  # of a suffixed ref, it has only now been stored
    if reviews:
        for cell, review in zip(cells, storing.store_ready(reviews), strict=True):
            cell.review = review
    rounds.add_cells(round, cells, now)
    round.letter = correspondence.send(
        case,
        case.sender,
        "request",
        part.text,
        now,
        attachments=part.attachments,
        details={"round": str(round.number)},
        follows=withdrawal_letters.unsent_about(case.sender, {cell.ref for cell in cells}),
    )
    round.save()
    summary = say("submission.submitted", number=round.number, count=len(cells), refs=named(cells))
    timeline.record(case, "submitted", summary, now, by=by, reason=round.note, outgoing=round.letter)
    overridden = [row for row in part.rows if row.assessment.pci == PciUse.VIOLATION]
    for reason, rows in _by_reason(overridden):
        _note(case, "reason", say("submission.despite_pci", refs=named(rows)), by, now, reason)
    if hosted:
        status.announce_receipt(round, now)
    status.settle(case, now)
    return round


def _record_remarks(ready: Preparation, by: User | None) -> None:
    """What concerns the whole list goes on each of its requests."""
    cases = list(dict.fromkeys(part.round.request for part in ready.parts))
    for case in cases:
        for reason, rows in _by_reason(ready.plan.left_out):
            _note(case, "reason", say("submission.left_out", refs=named(rows)), by, ready.now, reason)
        if others := [other.reference for other in cases if other != case]:
            _note(case, "parts", say("submission.with_others", references=others), by, ready.now)


def _by_reason(rows: Sequence[submitting.PlannedCell]) -> list[tuple[str, list[submitting.PlannedCell]]]:
    reasons = dict.fromkeys(row.reason for row in rows)
    return [(reason, [row for row in rows if row.reason == reason]) for reason in reasons]


def _note(
    case: Request, kind: str, text: Statement, by: User | None, now: datetime, reason: str = ""
) -> None:
    timeline.record(case, kind, text, now, by=by, reason=reason, private_to=case.sender)


def submit_cells(
    party: Party,
    cells: Submission,
    *,
    name: str,
    by: User | None,
    now: datetime,
    reason: str = "",
    in_parts: bool = False,
    then: Callable[[SubmitResult], object] = id,
    asked: Callable[[Approval], object] = id,
) -> Round | None:
    """From cells to a request in one step, as `submit` does it. A refusal leaves no draft behind.

    Where the request needs approval, the draft stays, `asked` runs in place of `then`, and this raises
    AwaitsApproval.
    """
    require_in_force(timezone.localdate(now))
    draft = drafts.create(party, cells.entries, name=name, by=by, now=now, warnings=cells.warnings)
    try:
        approval = _ask_for_approval(draft, reason, asked, by, now) if approvals.required(party) else None
        if approval is None:
            return submit(draft, by=by, now=now, reason=reason, in_parts=in_parts, then=then)
    except BaseException:
        with suppress(ValidationError):  # an officer has sent or deleted it meanwhile
            editing.delete(draft)
        raise
    raise approvals.AwaitsApproval(approval)


def _ask_for_approval(
    draft: Draft, reason: str, asked: Callable[[Approval], object], by: User | None, now: datetime
) -> Approval | None:
    """None if no letter is needed. The reason goes into the draft, where the approver can read it."""
    if reason and (blocked := submitting.plan(draft, now=now).blocked):
        editing.mend_pcis(draft, {}, {row.line.ref: reason for row in blocked}, by=by, now=now)
    ready = Preparation(draft, Order(in_parts=True), now)
    ready.write()
    if not ready.parts:
        return None
    with transaction.atomic():
        approval = approvals.ask_for_request(
            draft, digest=ready.digest, note="", counts=ready.counts, by=by, now=now
        )
        asked(approval)
    return approval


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
