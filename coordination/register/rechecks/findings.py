"""The cells whose verdict a recheck has changed, until an officer has seen them."""

from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet

from coordination.parties import audit
from coordination.parties.models import Party, User
from coordination.register.models import ChangedVerdict
from coordination.words import say


def unseen(party: Party) -> QuerySet[ChangedVerdict]:
    return ChangedVerdict.objects.filter(cell__party=party, seen_at=None).order_by("cell__ref", "pk")


@transaction.atomic
def mark_seen(party: Party, *, up_to: int, by: User, now: datetime) -> int:
    """Leaves what was found after the row with that key, since the officer's page did not show it."""
    if count := unseen(party).filter(pk__lte=up_to).update(seen_at=now):
        audit.record(by, say("recheck.seen", count=count), now)
    return count
