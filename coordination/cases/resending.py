"""Sending a letter again that did not arrive."""

from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from coordination.cases import correspondence, kinds, timeline
from coordination.cases.models import Case
from coordination.cases.phrases import letter_name
from coordination.mail import outbox
from coordination.mail.models import Outgoing
from coordination.parties.models import User
from coordination.words import say


@transaction.atomic
def send_again(
    case: Case, letter: Outgoing, *, reason: str, by: User, now: datetime, seen: int | None = None
) -> Outgoing:
    """Sends a copy to the addresses that the Party has now."""
    timeline.begin_change(case, seen)
    letter.refresh_from_db()
    if not can_be_sent_again(case, letter, by):
        raise ValidationError(_("This message cannot be sent again."))
    copy = correspondence.send_copy(case, letter, now)
    outbox.cancel(letter, now)
    text = say("case_letter.sent_again", letter=letter_name(letter))
    timeline.record(
        case, "sent_again", text, now, by=by, reason=reason, outgoing=copy, key=f"again:{letter.pk}"
    )
    kinds.of(case).sent_again(case, letter, copy, now)
    return copy


def can_be_sent_again(case: Case, letter: Outgoing, by: User) -> bool:
    return (
        letter.party_id == by.party_id
        and not letter.internal
        and not letter.cancelled_at
        and bool(letter.sent_at or letter.bounced_at)
        and not timeline.has_happened(case, f"again:{letter.pk}")
        and kinds.of(case).may_send_again(letter)
    )
