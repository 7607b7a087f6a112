"""A request's state as a function of its facts: letters, replies, receipt and holds.

Every service that changes a fact ends with `settle`. Only the sweep acts on the passing of time.
"""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.db.models import Count, Q
from django.utils import timezone

from coordination.arrangement.clock import Clock
from coordination.cases import correspondence, system_clock, timeline
from coordination.cases.phrases import named
from coordination.mail import outbox
from coordination.mail.models import Outgoing
from coordination.requests import overlaps, standing
from coordination.requests.clock import doubts, early_marks, holds, silence
from coordination.requests.models import Reply, Request, RequestedCell, Round, Stage, Status
from coordination.words import NOTHING, say


def settle(case: Request, now: datetime) -> None:
    """Brings a locked request in line with its facts, and has the next sweep look at it."""
    settle_rounds(case, now)
    summarise(case, due_at=outbox.AT_ONCE)


def settle_rounds(case: Request, now: datetime) -> None:
    """The rounds and cells only. The caller must `summarise` before its transaction ends."""
    correspondence.note_news(case, now)
    letters = {message.pk: message for message in correspondence.letters(case)}
    _follow_reply_letters(letters)
    for round in case.rounds.all():
        if round.letter_id and not case.recipient.hosted:
            _follow_request_letter(round, letters[round.letter_id], now)
        reminder = letters[round.reminder_id] if round.reminder_id else None
        if reminder:
            round.reminded_at = reminder.created_at if case.recipient.hosted else _delivered_at(reminder)
        early_marks.take_back(round, now)
        _apply_replies(round, now)
        standing.follow_bounce(round, now)
        waiting = round.waiting().exists()
        if reminder and not reminder.sent_at and not reminder.internal:
            _recall_reminder(round, reminder, waiting, now)
        round.hold = holds.reason(round, now) if waiting else NOTHING
        round.save()


def _delivered_at(letter: Outgoing) -> datetime | None:
    return None if letter.bounced_at else letter.sent_at


def _follow_reply_letters(letters: dict[int, Outgoing]) -> None:
    """A reply that goes by mail counts once it has left, and no longer if it bounces."""
    for letter in (each for each in letters.values() if each.kind == "reply"):
        replies = Reply.objects.filter(letter=letter)
        if letter.internal:
            replies.filter(received_at=None).update(received_at=letter.created_at)
        else:
            replies.update(received_at=_delivered_at(letter))


def _follow_request_letter(round: Round, letter: Outgoing, now: datetime) -> None:
    """Starts the clock when the letter leaves, and stops it on a bounce. Once each: a correction stands."""
    case = round.request
    if letter.bounced_at and not timeline.has_happened(case, f"bounced:{letter.pk}"):
        round.stop_clock()
        text = say("receipt.bounced", number=round.number)
        timeline.record(case, "bounced", text, now, outgoing=letter, key=f"bounced:{letter.pk}")
    elif (
        letter.sent_at and not letter.bounced_at and not timeline.has_happened(case, f"received:{letter.pk}")
    ):
        left_on = timezone.localdate(letter.sent_at)
        if not letter.recorded_at:  # of one sent by hand we know only when it was written
            round.sent_on = left_on
        round.received_on = max(left_on, round.acknowledged_on or left_on)
        announce_receipt(round, now, at=letter.sent_at, key=f"received:{letter.pk}")


def announce_receipt(round: Round, now: datetime, **fields: Any) -> None:
    clock = round.clock
    assert clock
    text = say(
        "receipt.received",
        party=round.request.recipient,
        number=round.number,
        received=clock.received_on,
        last=clock.last_day,
    )
    timeline.record(round.request, "received", text, now, **fields)
    check_day_0(round, now)


def check_day_0(round: Round, now: datetime) -> None:
    """Puts a receipt that has just been recorded in doubt, if the system clock is."""
    if system_clock.stands_behind(now):
        doubts.doubt_day_0(round, now)
        case = round.request
        subject = say("receipt.in_doubt_subject")
        timeline.warn(
            case, case.hosted_parties[0], subject, say("receipt.in_doubt", number=round.number), now
        )


def _recall_reminder(round: Round, reminder: Outgoing, waiting: bool, now: datetime) -> None:
    """A reminder that is still in the outbox stays there only while it is due."""
    clock = round.clock
    is_due = waiting and clock and not clock.has_run_out(now)
    if reminder.cancelled_at or not is_due or system_clock.lies_ahead(reminder.created_at, now):
        outbox.cancel(reminder, now)
        if not round.reminded_at:
            round.reminder = None  # another is due if the clock is set back


def _apply_replies(round: Round, now: datetime) -> None:
    clock = round.clock
    # A cell with neither a reply nor a mark is waiting, and there is nothing to work out.
    cells = round.cells.exclude(status=Status.WITHDRAWN)
    cells = cells.filter(Q(replies__isnull=False) | ~Q(status=Status.WAITING)).distinct().order_by("pk")
    changed, undone, newly_late = [], [], []
    for cell in cells.prefetch_related("replies"):
        before = (cell.status, cell.decided_at, cell.text, cell.limits)
        deciding, late = _weigh(list(cell.replies.all()), clock)
        newly_late += _flag(cell, late)
        if deciding:
            cell.decide(deciding.outcome, deciding.received_at, deciding.text, deciding.limits)
        elif cell.status == Status.COORDINATED_BY_SILENCE and clock and _mark_stands(cell, clock, now):
            cell.decide(cell.status, clock.deadline)
        else:
            cell.decide(Status.WAITING, None)
        if (cell.status, cell.decided_at, cell.text, cell.limits) != before:
            changed.append(cell)
            if before[0] == Status.COORDINATED_BY_SILENCE != cell.status:
                undone.append(cell)
    standing.save(round.request, changed, now)
    overlaps.list_revived(round.request, changed)
    if undone:
        silence.announce_undone(round, undone, now)
    if newly_late:
        timeline.record(round.request, "late", say("receipt.late_reply", refs=named(newly_late)), now)


def _mark_stands(cell: RequestedCell, clock: Clock, now: datetime) -> bool:
    return clock.has_run_out(max(now, cell.decided_at or now))  # the clock may step back by up to a day


def _weigh(replies: Sequence[Reply], clock: Clock | None) -> tuple[Reply | None, list[Reply]]:
    """The reply that decides a cell, and those that came late.

    The latest timely one decides. After a question or a refusal no clock runs, so nothing is late.
    """
    deciding, late = None, []
    received = {reply: reply.received_at for reply in replies if reply.received_at}
    # By the day, since an officer gives no time: within it, what was recorded last is the last word.
    for reply, received_at in sorted(
        received.items(), key=lambda pair: (timezone.localdate(pair[1]), pair[0].pk)
    ):
        stopped = deciding is not None and deciding.outcome in (Status.QUESTION, Status.REFUSED)
        if clock and clock.has_run_out(received_at) and not stopped:
            late.append(reply)
        else:
            deciding = reply
    return deciding, late


def _flag(cell: RequestedCell, late: Sequence[Reply]) -> list[RequestedCell]:
    """Stores which replies are late. Gives the cell if that is news."""
    news = any(not reply.late for reply in late)
    for reply in cell.replies.all():
        if reply.late != (reply in late):
            reply.late = not reply.late
            reply.save(update_fields=["late"])
    return [cell] if news else []


def summarise(case: Request, *, due_at: datetime | None) -> None:
    """Copies onto the request what lists sort and filter by."""
    tally = case.cells().order_by().values_list("round", "status").annotate(count=Count("pk"))
    counts: Counter[str] = Counter()
    for _round, status, count in tally:
        counts[status] += count
    rounds = list(case.rounds.all())
    waiting = [round for round in rounds if any(row[:2] == (round.pk, Status.WAITING) for row in tally)]
    running = [clock for round in waiting if (clock := round.clock)]
    stages = {
        Stage.UNSENT: len(running) < len(waiting),
        Stage.HELD: any(round.hold for round in waiting),
        Stage.WAITING: bool(waiting),
        Stage.QUESTION: Status.QUESTION in counts,
        Stage.CLOSED: True,
    }
    case.stage = next(stage for stage, applies in stages.items() if applies)
    clock = min(running, key=lambda clock: clock.last_day) if running else (waiting or rounds)[-1].clock
    case.received_on = clock.received_on if clock else None
    case.reminder_on = clock.reminder_on if clock else None
    case.last_day = clock.last_day if clock else None
    case.counts, case.due_at = dict(counts), due_at
    case.save(update_fields=["stage", "counts", "received_on", "reminder_on", "last_day", "due_at"])
