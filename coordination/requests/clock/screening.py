"""Judges stored mail again when something that its judgement rested on has changed.

That is so at an upgrade, and when the other Party gets an address, a letter turns out to have another ID,
a request runs again, or a message proves to be older.
"""

import hashlib
from collections.abc import Collection
from datetime import datetime

from django.db import transaction
from django.db.models import Count, Q, QuerySet

from coordination.cases import attaching, concerns, filing
from coordination.cases.concerns import Concern, Ground
from coordination.cases.models import Event, Letter, Unmatched
from coordination.mail import inbox
from coordination.mail.models import Incoming
from coordination.parties.locks import lock_parties
from coordination.requests.clock import periods
from coordination.requests.models import Request, Status

_RUNS_AGAIN = ("retracted", "silence_undone")


def stale(requests: QuerySet[Request]) -> dict[Request, str]:
    """Those whose mail must be judged again, each with what to store in `screened` once it has been."""
    cases = list(requests.select_related("recipient"))
    if not cases:
        return {}
    letters = Letter.objects.filter(case__in=requests)
    other_ids = dict(letters.values_list("case").annotate(Count("message__other_ids")).order_by())
    events = Event.objects.filter(case__in=requests, kind__in=_RUNS_AGAIN)
    restarts = dict(events.values_list("case").annotate(Count("pk")))
    found = {}
    for case in cases:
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
    return min(map(periods.sent_at, case.rounds.all()))


def is_pending(case: Request) -> bool:
    return bool(stale(Request.objects.filter(pk=case.pk))) and mail_since(first_sent_at(case)).exists()


def distrust(requests: QuerySet[Request]) -> None:
    """None of them is marked until its mail has been judged again."""
    requests.filter(stage__in=periods.RUNNING).update(screened="")


def judge_stale(now: datetime) -> None:
    running = Request.objects.filter(stage__in=periods.RUNNING, sender__hosted=True)
    if digests := stale(running):
        judge_again(digests, now)
        for case, digest in digests.items():
            running.filter(pk=case.pk, screened=case.screened).update(screened=digest)


def judge_again(requests: Collection[Request], now: datetime) -> None:
    """Files under these requests the stored mail that concerns them by today's facts."""
    stored = mail_since(min([now, *map(first_sent_at, requests)]))
    for pk in stored.order_by("arrived_at", "pk").values_list("pk", flat=True):
        judge_message_again(Incoming.objects.get(pk=pk), now, only={case.pk for case in requests})


def judge_message_again(message: Incoming, now: datetime, *, only: set[int] | None = None) -> None:
    inbox.read_again(message)
    clues = concerns.read(message)
    with transaction.atomic():
        lock_parties()
        if not mail_since(message.arrived_at).filter(pk=message.pk).exists():
            return
        running = {round.request_id for round in periods.rounds_running_at(message, now)}
        firm = message.filings.filter(guessed=False).select_related("case")
        opens_later = Unmatched.objects.filter(message=message, retry=True).exists()
        concerned = concerns.find(message, clues, now, belongs=opens_later or firm.exists())
        for each in concerned + [
            Concern(filed.case, Ground(filed.ground or Ground.THREAD)) for filed in firm
        ]:
            if each.case.pk in running and (only is None or each.case.pk in only):
                attaching.attach(each, message, now)


def judge_earlier_releases_mail(now: datetime) -> None:
    """At the upgrade. A mark that a stored message would now have held stands, and an officer is asked."""
    marked = Request.objects.filter(sender__hosted=True, counts__has_key=Status.COORDINATED_BY_SILENCE)
    judge_again(list(marked), now)
    filing.file_new(now)
