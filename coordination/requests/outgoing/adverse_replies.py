"""A refusal or a condition that has come in stays on the first page until an officer has seen to it."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils.translation import gettext as _

from coordination.cases import timeline
from coordination.cases.phrases import named
from coordination.parties.models import Party, User
from coordination.requests.models import ADVERSE, Reply, Request, Status
from coordination.words import say

OLD_AT_UPGRADE = timedelta(days=30)


def waiting(party: Party) -> QuerySet[Reply]:
    """Those on a Party's own cells, unless a later reply, a new round or a withdrawal has overtaken them."""
    replies = Reply.objects.filter(
        Q(cell__status=F("outcome")) | Q(late=True),
        seen_to=False,
        outcome__in=ADVERSE,
        cell__current=True,
        cell__round__request__sender=party,
    )
    return (
        replies.exclude(cell__status=Status.WITHDRAWN).select_related("cell__round__request").order_by("pk")
    )


def in_words(replies: Sequence[Reply], party: Party) -> str:
    """What `party` has said, in a sentence for each outcome."""
    kinds = {
        Status.REFUSED: "adverse_reply.refused",
        Status.AGREED_WITH_CONDITIONS: "adverse_reply.conditions",
    }
    return " ".join(
        str(say(kind, party=party, refs=named(cells)))
        for outcome, kind in kinds.items()
        if (cells := dict.fromkeys(reply.cell for reply in replies if reply.outcome == outcome))
    )


@transaction.atomic
def see_to(case: Request, *, by: User, now: datetime, seen: int | None = None) -> None:
    timeline.begin_change(case, seen)
    replies = waiting(by.party).filter(cell__round__request=case)
    cells = dict.fromkeys(reply.cell for reply in replies)
    if not cells:
        raise ValidationError(_("No refusal or condition is left to see to."))
    replies.update(seen_to=True)
    text = say("adverse_reply.seen_to", refs=named(cells))
    timeline.record(case, "seen_to", text, now, by=by, private_to=by.party)


def pass_over_old(now: datetime) -> None:
    """At the upgrade: years of replies that were dealt with must not fill the first page."""
    Reply.objects.filter(received_at__lt=now - OLD_AT_UPGRADE).update(seen_to=True)
