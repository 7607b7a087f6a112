"""Without a mailbox only an officer can know of a reply, so the officer is asked before the mark."""

from collections.abc import Collection
from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone

from coordination.arrangement.clock import Clock
from coordination.cases import timeline
from coordination.cases.phrases import named
from coordination.mail import mailbox
from coordination.parties.locks import lock_parties
from coordination.parties.models import Party, User
from coordination.requests.models import Round, Stage, Status
from coordination.words import say

DAYS_BEFORE_THE_MARK = (7, 1)


def moments(round: Round, clock: Clock) -> list[datetime]:
    """When the officer is asked, earliest first. A hosted Party answers here, and not by mail."""
    if round.request.recipient.hosted:
        return []
    return [clock.deadline - timedelta(days) for days in DAYS_BEFORE_THE_MARK]


def _latest(round: Round, now: datetime) -> str:
    """Names the question that is open now, if one is. Downtime thus ends with a single one."""
    clock = round.clock
    if mailbox.configured() or clock is None or clock.has_run_out(now):
        return ""
    due = [moment for moment in moments(round, clock) if moment <= now]
    return f"{round.pk}:{due[-1].date()}" if due else ""


def ask(round: Round, clock: Clock, now: datetime) -> None:
    if question := _latest(round, now):
        case = round.request
        text = say(
            "no_mailbox.ask",
            party=case.recipient,
            refs=named(round.waiting()),
            day=timezone.localdate(clock.deadline),
        )
        timeline.warn(case, case.sender, say("no_mailbox.ask_subject"), text, now, key=f"ask:{question}")


def unanswered(party: Party, now: datetime) -> list[Round]:
    if mailbox.configured():
        return []
    soon = timezone.localdate(now) + timedelta(max(DAYS_BEFORE_THE_MARK))
    rounds = Round.objects.filter(
        request__sender=party,
        request__stage__in=set(Stage) - {Stage.CLOSED},
        request__last_day__lt=soon,
        cells__current=True,
        cells__status=Status.WAITING,
    )
    return [
        round
        for round in rounds.distinct().select_related("request__recipient").order_by("received_on", "pk")
        if (question := _latest(round, now)) and timeline.unused_key(round.request, f"none:{question}", now)
    ]


@transaction.atomic
def confirm_no_reply(rounds: Collection[int], *, by: User, now: datetime) -> None:
    lock_parties()
    for round in unanswered(by.party, now):
        if round.pk in rounds:
            key = timeline.unused_key(round.request, f"none:{_latest(round, now)}", now)
            text = say("no_mailbox.no_reply", number=round.number)
            timeline.record(round.request, "confirmed", text, now, by=by, key=key, private_to=by.party)
