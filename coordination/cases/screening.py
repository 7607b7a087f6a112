"""Judges stored mail again when something that its judgement rested on has changed.

That is so at an upgrade, and when the other Party gets an address, a letter turns out to have another ID,
a request runs again, or a message proves to be older.
"""

import hashlib
from datetime import datetime

from django.db.models import Count, Q, QuerySet

from coordination.cases import concerns
from coordination.cases.models import Event, Letter
from coordination.mail.models import Incoming
from coordination.requests.models import Request

_RUNS_AGAIN = ("retracted", "silence_undone")


def stale(requests: QuerySet[Request]) -> dict[Request, str]:
    """Those whose mail must be judged again, each with what to store in `screened` once it has been."""
    letters = Letter.objects.filter(case__in=requests)
    other_ids = dict(letters.values_list("case").annotate(Count("message__other_ids")).order_by())
    events = Event.objects.filter(case__in=requests, kind__in=_RUNS_AGAIN)
    restarts = dict(events.values_list("case").annotate(Count("pk")))
    found = {}
    for case in requests.select_related("recipient"):
        facts = (
            case.recipient.addresses,
            case.recipient.domains,
            other_ids.get(case.pk, 0),
            restarts.get(case.pk, 0),
        )
        if (digest := hashlib.sha256(repr(facts).encode()).hexdigest()) != case.screened:
            found[case] = digest
    return found


def mail_since(moment: datetime) -> QuerySet[Incoming]:
    """What an officer has dismissed stays so."""
    taken = Q(state__in=[Incoming.State.FILED, Incoming.State.QUEUED])
    return Incoming.objects.filter(taken, arrived_at__gte=moment - concerns.CLOCKS_DIFFER_BY)


def first_sent_at(case: Request) -> datetime:
    return min(map(concerns.sent_at, case.rounds.all()))


def is_pending(case: Request) -> bool:
    return bool(stale(Request.objects.filter(pk=case.pk))) and mail_since(first_sent_at(case)).exists()
