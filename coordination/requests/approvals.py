"""A second person's approval: asking, deciding, and the guard that every request and reply passes."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from coordination.arrangement.conditions import Limits
from coordination.cases import timeline
from coordination.drafts import locking
from coordination.drafts.models import Draft
from coordination.formats.text import printable
from coordination.mail import staff
from coordination.parties.locks import lock_parties
from coordination.parties.models import Party, User
from coordination.requests.decisions import Decision, Decisions
from coordination.requests.models import Approval, Request
from coordination.requests.reply_letter import ReplyLetter
from coordination.words import Statement, say

State = Approval.State


class AwaitsApproval(ValidationError):
    """A list was stored as a draft, and nothing was sent. No caller may take that for an all-clear."""

    def __init__(self, approval: Approval) -> None:
        waits = open_approvals().filter(pk=approval.pk, state__in=Approval.PENDING).exists()
        kind = "approval.not_sent_yet" if waits else "approval.not_sent"
        super().__init__(str(say(kind, path=approval.get_absolute_url())))


def required(party: Party) -> bool:
    return Party.objects.filter(pk=party.pk, approval_required=True).exists()


def open_approvals() -> QuerySet[Approval]:
    return Approval.objects.filter(state__in=Approval.OPEN, draft__submitted_at=None).order_by("pk")


def open_for(subject: Draft | Request) -> QuerySet[Approval]:
    """One at most."""
    rows = open_approvals()
    return rows.filter(draft=subject) if isinstance(subject, Draft) else rows.filter(request=subject)


def cells_awaiting(case: Request) -> set[int]:
    """The keys of the cells whose answer is with a second person."""
    pending = open_for(case).filter(state__in=Approval.PENDING)
    return {each["cell"] for approval in pending for each in approval.answers}


def title(approval: Approval) -> Statement:
    if approval.draft:
        return say("approval.request", draft=approval.draft.name)
    return say("approval.reply", case=approval.request)


def decisions_of(approval: Approval) -> Decisions:
    return {
        each["cell"]: Decision(each["outcome"], each["text"], Limits.from_json(each["limits"]))
        for each in approval.answers
    }


@transaction.atomic
def ask_for_request(
    draft: Draft, *, digest: str, note: str, counts: Sequence[int], by: User | None, now: datetime
) -> Approval:
    lock_parties()
    locking.lock(draft)
    locking.require_open(draft)
    return _ask(draft.party, draft, by, now, draft=draft, digest=digest, note=note, counts=list(counts))


@transaction.atomic
def ask_for_reply(ready: ReplyLetter, *, by: User, now: datetime, seen: int | None = None) -> Approval:
    """It stops no clock and no warning."""
    case = ready.case
    timeline.begin_change(case, seen)
    timeline.adopt(case, by)
    answers = [
        {"cell": cell.pk, "outcome": d.outcome, "text": d.text, "limits": d.limits.as_json()}
        for cell, d in ready.decided.items()
    ]
    return _ask(
        ready.sender, case, by, now, request=case, digest=ready.digest, note=ready.note, answers=answers
    )


def _ask(party: Party, subject: Draft | Request, by: User | None, now: datetime, **content: Any) -> Approval:
    """Takes the place of an earlier one. Asking for the same again changes nothing, not even who asked."""
    if same := open_for(subject).filter(state__in=Approval.PENDING, digest=content["digest"]).first():
        return same
    open_for(subject).update(state=State.WITHDRAWN)
    approval = Approval.objects.create(party=party, asked_by=by, asked_at=now, **content)
    _tell(approval, say("approval.asked", what=title(approval)), by, now)
    return approval


@transaction.atomic
def approve(approval: Approval, *, by: User, now: datetime) -> None:
    """Lets exactly this content pass the guard. `approving.approve` also sends it."""
    _decide(approval, State.APPROVED, by, now)


@transaction.atomic
def send_back(approval: Approval, *, remark: str, by: User, now: datetime) -> None:
    if not (remark := printable(remark).strip()):
        raise ValidationError({"remark": _("Say what must change.")})
    approval.remark = remark
    _decide(approval, State.RETURNED, by, now, "remark")
    _tell(approval, say("approval.returned", what=title(approval)), by, now)


@transaction.atomic
def withdraw(approval: Approval, *, by: User, now: datetime) -> None:
    lock_parties()
    if not open_approvals().filter(pk=approval.pk, party=by.party).update(state=State.WITHDRAWN):
        raise _settled()
    if case := approval.request:
        text = say("approval.withdrawn", what=title(approval))
        timeline.record(case, "approval", text, now, by=by, private_to=approval.party)


def admit(party: Party, subject: Draft | Request, digest: str) -> Approval | None:
    """Refuses what lacks an approval that it needs, and uses that up. The Parties must be locked."""
    approval = open_for(subject).filter(state=State.APPROVED, digest=digest).first()
    if approval:
        approval.state = State.SENT
        approval.save(update_fields=["state"])
    elif required(party):
        raise ValidationError(_("A second person must approve exactly this before it is sent."))
    return approval


def note_on(case: Request, approval: Approval, now: datetime) -> None:
    text = say("approval.given", what=title(approval))
    timeline.record(case, "approval", text, now, by=approval.decided_by, private_to=approval.party)


def _decide(approval: Approval, state: State, by: User, now: datetime, *more: str) -> None:
    if not approval.may_be_decided_by(by):
        raise ValidationError(_("Another officer of your Party must decide this."))
    lock_parties()
    if not open_approvals().filter(pk=approval.pk, state__in=Approval.PENDING).exists():
        raise _settled()
    approval.state, approval.decided_by, approval.decided_at = state, by, now
    approval.save(update_fields=["state", "decided_by", "decided_at", *more])


def _settled() -> ValidationError:
    return ValidationError(_("This no longer waits for approval."))


def _tell(approval: Approval, text: Statement, by: User | None, now: datetime) -> None:
    party, remark = approval.party, approval.remark
    if approval.request:
        timeline.record(approval.request, "approval", text, now, by=by, reason=remark, private_to=party)
    path, asker = approval.get_absolute_url(), approval.asked_by if remark else None
    staff.warn(party, subject=text, body=[text, remark], path=path, now=now, officer=asker)
