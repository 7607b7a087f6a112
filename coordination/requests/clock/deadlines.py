"""The sweep's step for requests: reminders, silence and warnings, each when it falls due."""

import logging
from collections.abc import Iterator
from datetime import date, datetime, timedelta

from django.db import transaction
from django.db.models import Min
from django.utils import timezone

from coordination.arrangement.clock import Clock, next_after
from coordination.cases import correspondence, system_clock, timeline
from coordination.cases.letters import compose
from coordination.cases.models import Case, Letter
from coordination.cases.phrases import named
from coordination.mail import mailbox, outbox
from coordination.requests import letters
from coordination.requests.clock import holds, no_mailbox, silence, status
from coordination.requests.models import Approval, Request, Round, Stage, Status
from coordination.requests.phrases import cell_lines
from coordination.words import say

log = logging.getLogger(__name__)

WEEK = timedelta(days=7)
MAILBOX_GRACE = timedelta(minutes=15)  # a healthy mailbox is read within this, and needs no warning


def advance_due(now: datetime) -> None:
    """Raises only after every case has had its turn."""
    due = set(Request.objects.filter(due_at__lte=now).values_list("pk", flat=True))
    due |= set(Letter.objects.filter(has_news=True).values_list("case", flat=True))
    failures = []
    for pk in sorted(due):
        case = Request.objects.filter(pk=pk).first() or Case.objects.get(pk=pk)
        try:
            advance(case, now)
        except Exception as error:
            log.exception("%s: the sweep failed, and will try again", case)
            failures.append(error)
    if failures:
        raise ExceptionGroup("Some cases could not be advanced", failures)


def running_since() -> date | None:
    """A day before which no mail can concern a running request of ours."""
    running = Request.objects.filter(sender__hosted=True, stage__in=[Stage.UNSENT, Stage.HELD, Stage.WAITING])
    first = running.aggregate(first=Min("created_at"))["first"]
    return timezone.localdate(first) - timedelta(1) if first else None


@transaction.atomic
def advance(case: Case, now: datetime) -> None:
    """Does what is due for one case. Racing sweeps queue on its lock, and all but one find nothing to do."""
    timeline.lock(case)
    if not isinstance(case, Request):
        correspondence.note_news(case, now)
        return
    status.settle_rounds(case, now)
    moments = list(_warn_of_questions(case, now))
    for round in case.rounds.all():
        if (clock := round.clock) and round.waiting().exists():
            moments += _advance_round(round, clock, now)
    status.summarise(case, due_at=min(moments, default=None))


def _advance_round(round: Round, clock: Clock, now: datetime) -> list[datetime]:
    """Gives the moments at which the round needs another look."""
    case = round.request
    if not clock.has_run_out(now):
        if case.sender.hosted and now >= clock.reminder_at and _lacks_reminder(round, now):
            _remind(round, clock, now)
            clock = round.clock or clock
        if case.recipient.hosted:
            _warn_recipient(round, clock, now)
        no_mailbox.ask(round, clock, now)
        warnings = clock.warnings() if case.recipient.hosted else no_mailbox.moments(round, clock)
        return list(filter(None, [next_after(now, [clock.reminder_at, clock.deadline, *warnings])]))
    if not round.hold:
        log.info("%s: round %s is coordinated by silence", case, round.number)
        silence.mark(round, clock, now)
        return [outbox.AT_ONCE] if round.waiting().exists() else []  # the next look holds the rest
    if holds.holding_messages(round).exists() or mailbox.problem(now) or now > clock.deadline + MAILBOX_GRACE:
        text = say("deadline.mark_held", why=round.hold)
        key = f"held:{round.pk}:{clock.last_day}"
        timeline.warn(case, case.sender, say("deadline.mark_held_subject"), text, now, key=key)
    return [outbox.AT_ONCE]  # nothing tells us when the mailbox has been read


def _lacks_reminder(round: Round, now: datetime) -> bool:
    return round.reminder is None or system_clock.lies_ahead(round.reminder.created_at, now)


def _remind(round: Round, clock: Clock, now: datetime) -> None:
    case = round.request
    cells = list(round.waiting())
    last_day = Clock(clock.periods, clock.received_on, timezone.localdate(now)).last_day
    text = compose(
        letters.REMINDER,
        case,
        case.sender,
        cells=cell_lines(cells),
        count=say("letter_text.cell_count", count=len(cells)),
        received_on=clock.received_on,
        last_day=last_day,
        item=clock.periods.item,
    )
    round.reminder = correspondence.send(case, case.sender, "reminder", text, now, after=round.letter)
    round.reminded_at = now if case.recipient.hosted else None
    round.save()
    log.info("%s: the reminder for round %s is queued", case, round.number)
    summary = say("deadline.reminded", day=clock.day(now), refs=named(cells))
    timeline.record(case, "reminder", summary, now, outgoing=round.reminder)


def _warn_recipient(round: Round, clock: Clock, now: datetime) -> None:
    """Only the latest warning that is due, so that downtime ends with one."""
    due = [moment for moment in clock.warnings() if moment <= now]
    if not due:
        return
    case = round.request
    text = say(
        "deadline.answer_awaited",
        party=case.sender,
        refs=named(round.waiting()),
        due=clock.reminder_on,
        last=clock.last_day,
    )
    if Approval.objects.filter(request=case, state__in=Approval.OPEN).exists():
        text = say("deadline.not_approved", warning=text)
    target = clock.reminder_on if now < clock.reminder_at else clock.last_day
    subject = say("deadline.answer_due_subject", day=target)
    timeline.warn(case, case.recipient, subject, text, now, key=f"answer:{round.pk}:{due[-1].date()}")


def _warn_of_questions(case: Request, now: datetime) -> Iterator[datetime]:
    """An open question has no clock, so it would otherwise be forgotten."""
    asked = case.cells().filter(status=Status.QUESTION)
    if not asked.exists():
        return
    cells = list(asked)
    since = min(cell.decided_at or now for cell in cells)
    weeks = max((now - since) // WEEK, 0)
    if weeks:
        text = say("deadline.question_open", day=timezone.localdate(since), refs=named(cells))
        key = f"question:{since.date()}:{weeks}"
        timeline.warn(case, case.hosted_parties[0], say("deadline.question_open_subject"), text, now, key=key)
    yield since + (weeks + 1) * WEEK
