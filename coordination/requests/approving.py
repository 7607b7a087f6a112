"""What an approver is shown, and sending it once it is approved."""

from datetime import datetime

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from coordination.drafts.checking import todays_fingerprint
from coordination.mail.models import Outgoing
from coordination.parties.models import User
from coordination.requests import approvals, replies
from coordination.requests.models import Approval
from coordination.requests.outgoing import background, submission
from coordination.requests.outgoing.preparing import Order, Preparation
from coordination.requests.reply_letter import ReplyLetter


def prepared(approval: Approval, now: datetime) -> Preparation | ReplyLetter:
    """What would leave now, provided that it is just what the approval was asked for."""
    ready: Preparation | ReplyLetter | None = None
    if case := approval.request:
        ready = replies.write(case, approvals.decisions_of(approval), note=approval.note, now=now)
    elif (draft := approval.draft) and not draft.cells.exclude(fingerprint=todays_fingerprint(now)).exists():
        ready = Preparation(draft, Order(note=approval.note, in_parts=True, counts=approval.counts), now)
    if ready is None or ready.digest != approval.digest:
        raise ValidationError(_("Its cells or its letter have changed since approval was asked for."))
    return ready


def approve(approval: Approval, *, by: User, now: datetime) -> Outgoing | None:
    """Sends it in the name of whoever asked. If sending fails, it stays on the first page.

    Gives the first letter, unless that is still being written in the background.
    """
    ready = prepared(approval, now)
    approvals.approve(approval, by=by, now=now)
    asker = approval.asked_by
    sender = asker if asker and asker.is_active and asker.is_officer else by
    if isinstance(ready, ReplyLetter):
        decisions = approvals.decisions_of(approval)
        return replies.answer(
            ready.case, decisions, note=approval.note, previewed=ready.digest, by=sender, now=now
        )
    if background.is_large(ready.draft):
        background.order(ready, by=sender, now=now)
        return None
    round = submission.submit(ready.draft, **vars(ready.order), previewed=ready.digest, by=sender, now=now)
    return round.letter if round else None
