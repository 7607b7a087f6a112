"""Day 0 when it is not simply the sending: corrections, acknowledgements, and sending again."""

from collections.abc import Collection
from datetime import date, datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.cases import timeline
from coordination.cases.phrases import day
from coordination.mail import outbox
from coordination.mail.models import Incoming, Outgoing
from coordination.parties.locks import lock_parties
from coordination.parties.models import User
from coordination.requests.clock import doubts, status
from coordination.requests.models import Doubt, Reply, Request, Round
from coordination.words import Statement, say


def can_be_corrected(round: Round) -> bool:
    """Between two hosted Parties the receipt is the submission, unless the clock was in doubt."""
    if round.received_on and _open_doubts(round).exists():
        return True
    return len(round.request.hosted_parties) == 1 and (
        round.letter is None or round.letter.sent_at is not None
    )


def _open_doubts(round: Round) -> QuerySet[Doubt]:
    return doubts.unconfirmed(Doubt.Cause.DAY_0).filter(round=round)


@transaction.atomic
def confirm_day_0(rounds: Collection[int], *, by: User, now: datetime) -> None:
    """An officer says that these rounds were received on the days that a doubtful clock gave them."""
    lock_parties()
    for round in doubts.with_doubtful_day_0(by.party).filter(pk__in=rounds):
        assert round.received_on
        if round.received_on > timezone.localdate(now):
            problem = _("Day 0 of {case} is in the future. Correct it, or confirm today's date first.")
            raise ValidationError(problem.format(case=round.request))
        _open_doubts(round).update(confirmed_at=now, confirmed_by=by)
        text = say("receipt.confirmed", number=round.number, day=round.received_on)
        timeline.record(round.request, "confirmed", text, now, by=by)
        status.settle(Request.objects.get(pk=round.request_id), now)


@transaction.atomic
def correct(
    round: Round, received_on: date, *, reason: str, by: User, now: datetime, seen: int | None = None
) -> None:
    case = round.request
    timeline.begin_change(case, seen)
    round = case.rounds.get(pk=round.pk)
    if not can_be_corrected(round):
        raise ValidationError(_("The date of receipt of this round cannot be changed."))
    if not reason.strip():
        raise ValidationError({"reason": _("Give the reason.")})
    if received_on > timezone.localdate(now):
        raise ValidationError({"received_on": _("The date of receipt cannot be in the future.")})
    # The clock that dated a doubtful receipt may have dated its sending too.
    if round.sent_on and received_on < round.sent_on and not _open_doubts(round).exists():
        problem = _("It cannot have been received before it was sent, on {day}.").format(
            day=day(round.sent_on)
        )
        raise ValidationError({"received_on": problem})
    status.settle(case, now)  # so that older news of the letter cannot overrule the officer
    round = case.rounds.get(pk=round.pk)
    if received_on == round.received_on:
        raise ValidationError({"received_on": _("This is already the date of receipt.")})
    timeline.record(case, "corrected", move(round, received_on), now, by=by, reason=reason)
    _open_doubts(round).update(confirmed_at=now, confirmed_by=by)
    status.check_day_0(round, now)
    status.settle(case, now)


def move(round: Round, on: date) -> Statement:
    before, round.received_on, round.mailbox_released = round.received_on, on, False
    round.save()
    assert round.clock
    kind = "receipt.moved" if before else "receipt.now_known"
    return say(kind, number=round.number, on=on, before=before, last=round.clock.last_day)


def acknowledged(case: Request, message: Incoming, now: datetime) -> None:
    """The other installation states when it received a round. The case must be locked.

    The date can only delay day 0, and never beyond the acknowledgement's own arrival.
    """
    if message.sender_party != case.recipient or case.recipient.hosted:
        return
    try:
        stated = date.fromisoformat(message.details.get("received-on", ""))
    except ValueError:
        return
    status.settle(case, now)
    round = _round_acknowledged(case, message)
    if not round or stated > timezone.localdate(message.arrived_at) or round.acknowledged_on:
        return
    round.acknowledged_on = stated
    round.save()
    if round.received_on and stated > round.received_on:
        text = say("receipt.acknowledged_later", party=case.recipient, moved=move(round, stated))
        timeline.record(case, "corrected", text, now, incoming=message)
        timeline.mail_staff(case, case.sender, say("receipt.moved_subject"), text, now)


def arrived_earlier(message: Incoming, before: datetime, now: datetime) -> None:
    """A round that the message opened follows it, unless an officer has given another date."""
    on, was_on = timezone.localdate(message.arrived_at), timezone.localdate(before)
    if on == was_on:
        return
    for case in Request.objects.filter(filings__message=message).order_by("pk"):
        timeline.lock(case)
        for round in case.rounds.filter(message=message, received_on=was_on):
            round.sent_on = round.sent_on and min(round.sent_on, on)
            timeline.record(case, "corrected", move(round, on), now, incoming=message)
        status.settle(case, now)


def _round_acknowledged(case: Request, message: Incoming) -> Round | None:
    if message.answers_id and (round := case.rounds.filter(letter=message.answers_id).first()):
        return round
    number = message.details.get("round", "1")
    return next((round for round in case.rounds.all() if str(round.number) == number), None)


def sent_again(case: Request, letter: Outgoing, copy: Outgoing, now: datetime) -> None:
    """Whatever rested on the letter now rests on the copy: a round's clock starts anew when it leaves."""
    for round in case.rounds.filter(letter=letter):
        round.stop_clock()
        if round.reminder:  # the new period gets a reminder of its own
            outbox.cancel(round.reminder, now)
        round.reminder = round.reminded_at = None
        round.letter, round.sent_on = copy, timezone.localdate(now)
        round.save()
    case.rounds.filter(reminder=letter).update(reminder=copy)
    Reply.objects.filter(letter=letter).update(letter=copy)
    Doubt.objects.filter(correction=letter).update(correction=copy)
    status.settle(case, now)
