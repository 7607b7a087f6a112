"""What requests and their mail put on the first page. The page folds the tasks of one case into a line."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta

from django.db.models import Count, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from coordination.arrangement.clock import WARNING_DAYS_AHEAD
from coordination.cases.models import Case, Filing, Letter, Unmatched
from coordination.cases.phrases import day, listed
from coordination.formats.text import shortened
from coordination.mail import outbox
from coordination.mail.models import Incoming
from coordination.pages.todo_lines import AT_MOST, Task
from coordination.parties.models import Party
from coordination.requests.clock import doubts, holds
from coordination.requests.incoming import possible_requests
from coordination.requests.models import Request, RequestedCell, Sending, Stage, Status
from coordination.requests.outgoing import adverse_replies
from coordination.words import say


def tasks(party: Party, now: datetime) -> list[Task]:
    queue = _queue(party)
    queued = list(queue[:AT_MOST])
    return [
        *(_queued(each, now) for each in queued),
        *(_rest_of(queue) if len(queued) == AT_MOST else ()),
        *_to_answer(party, now),
        *_not_sent(party),
        *_undelivered(party),
        *_held(party, {each.pk for each in queued}),
        *_adverse_replies(party),
        *_questions(party),
    ]


def open_requests(party: Party) -> QuerySet[Request]:
    return Request.of(party).filter(stage__in=set(Stage) - {Stage.CLOSED}).order_by("last_day", "pk")


def cases_of_unsent_letters(party: Party) -> dict[str, str]:
    """The reference of each case by the address of its unsent letter, so that the two are one matter."""
    letters = Letter.objects.filter(message__in=outbox.unsent().filter(party=party)).select_related("case")
    return {reverse("mail:outgoing", args=[each.pk]): each.case.reference for each in letters}


def _queue(party: Party) -> QuerySet[Unmatched]:
    queued = Unmatched.objects.filter(message__party=party, message__state=Incoming.State.QUEUED)
    queued = queued.select_related("message").defer("message__raw").prefetch_related("cited")
    return queued.order_by("-is_request", "message__sender_party", "message__arrived_at")


def _rest_of(queue: QuerySet[Unmatched]) -> Iterator[Task]:
    if (more := queue.count() - AT_MOST) > 0:
        title = ngettext(
            "{count} more message waits in the queue", "{count} more messages wait in the queue", more
        )
        urgent = queue.filter(is_request=True).count() > AT_MOST
        yield Task(title=title.format(count=more), url=reverse("cases:inbox"), matter="queue", urgent=urgent)


def _queued(unmatched: Unmatched, now: datetime) -> Task:
    message = unmatched.message
    url, detail = reverse("cases:message", args=[message.pk]), _about(message)
    if unmatched.is_request:
        clock = possible_requests.clock_of(message)
        if clock.has_run_out(now):
            title = _("A message may be a request, and its last day has passed")
        else:
            title = _("A message may be a request, and its clock is running")
        due = _next_date(clock.reminder_on, clock.last_day, now)
        return Task(title=title, detail=detail, url=url, due=due, urgent=True)
    if cited := ", ".join(case.reference for case in unmatched.cited.all()):
        title = _("File a message that names {cases}").format(cases=cited)
        return Task(title=title, detail=detail, url=url, urgent=True)
    forwarded = message.sender_party_id is not None and message.nature == Incoming.Nature.PERSON
    return Task(title=_("File or dismiss a message"), detail=detail, url=url, urgent=forwarded)


def _about(message: Incoming) -> str:
    return _("From {sender} on {day}: “{subject}”").format(
        sender=message.sender, day=day(message.arrived_at), subject=shortened(message.subject, 100)
    )


def _next_date(reminder_on: date, last_day: date, now: datetime) -> date:
    return reminder_on if timezone.localdate(now) <= reminder_on else last_day


def _to_answer(party: Party, now: datetime) -> Iterator[Task]:
    cases = list(open_requests(party).filter(recipient=party, counts__has_key=Status.WAITING)[:AT_MOST])
    cells = RequestedCell.objects.filter(
        round__request__in=cases, current=True, status=Status.WAITING, submitted=None
    )
    unchecked = dict(cells.order_by().values_list("round__request").annotate(Count("pk")))
    for case in cases:
        if not (case.reminder_on and case.last_day):
            continue
        detail = say(
            "request_task.to_answer", count=case.counts[Status.WAITING], party=case.sender, last=case.last_day
        )
        count = unchecked.get(case.pk, 0)
        aside = ngettext("{count} cell is not checked.", "{count} cells are not checked.", count)
        yield Task(
            title=_("Answer {case}").format(case=case),
            detail=detail,
            url=case.get_absolute_url(),
            matter=case.reference,
            due=_next_date(case.reminder_on, case.last_day, now),
            urgent=timezone.localdate(now) >= case.reminder_on - timedelta(max(WARNING_DAYS_AHEAD)),
            asides=(aside.format(count=count),) if count else (),
        )


def _not_sent(party: Party) -> Iterator[Task]:
    failed = Sending.objects.filter(draft__party=party, draft__submitted_at=None, failed=True)
    for sending in failed.select_related("draft")[:AT_MOST]:
        yield Task(
            title=_("“{draft}” was not sent").format(draft=sending.draft),
            detail=sending.causes[0],
            url=reverse("requests:submit", args=[sending.pk]),
            matter=sending.draft.get_absolute_url(),
            urgent=True,
        )


def _undelivered(party: Party) -> Iterator[Task]:
    for case in open_requests(party).filter(sender=party, stage=Stage.UNSENT)[:AT_MOST]:
        yield Task(
            title=_("{case} has not been delivered").format(case=case),
            detail=say("request_task.no_clock", party=case.recipient),
            url=case.get_absolute_url(),
            matter=case.reference,
            urgent=True,
        )


def _held(party: Party, queued: set[int]) -> Iterator[Task]:
    """A request that only one message in the queue holds is part of that message's line."""
    held_by: dict[int, list[Request]] = defaultdict(list)
    for case in open_requests(party).filter(sender=party, stage=Stage.HELD)[:AT_MOST]:
        rounds = list(case.rounds.exclude(hold=""))
        holding = {
            pk for each in rounds for pk in holds.holding_messages(each).values_list("message", flat=True)
        }
        if not holding and all(doubts.reason(each) for each in rounds):
            continue  # the line that asks for the confirmation names it
        if len(holding) == 1 and holding <= queued:
            held_by[holding.pop()].append(case)
            continue
        yield Task(
            title=_("{case} is held").format(case=case),
            detail=_("Silence will not coordinate it until the hold ends."),
            url=case.get_absolute_url(),
            due=case.last_day,
            urgent=True,
            matter=case.reference,
            aside=_("It is held."),
        )
    for message, cases in held_by.items():
        yield Task(
            title=_("It holds {cases}.").format(cases=listed(map(str, cases))),
            url=reverse("cases:message", args=[message]),
            due=cases[0].last_day,
            urgent=True,
        )


def _adverse_replies(party: Party) -> Iterator[Task]:
    by_case = defaultdict(list)
    for reply in adverse_replies.waiting(party):
        by_case[reply.cell.round.request].append(reply)
    for case, replies in list(by_case.items())[-AT_MOST:]:
        said = adverse_replies.in_words(replies, case.recipient)
        yield Task(
            title=_("See to the reply to {case}").format(case=case),
            detail=said,
            aside=said,
            url=case.get_absolute_url(),
            matter=case.reference,
            urgent=any(reply.outcome == Status.REFUSED for reply in replies),
        )


def _questions(party: Party) -> Iterator[Task]:
    for case in open_requests(party).filter(counts__has_key=Status.QUESTION)[:AT_MOST]:
        title = (
            _("Answer the question about {case}")
            if case.sender == party
            else _("Our question about {case} is open")
        )
        count = case.counts[Status.QUESTION]
        yield Task(
            title=title.format(case=case),
            detail=say("request_task.clock_stopped", count=count),
            aside=say("request_task.question_open", count=count),
            url=case.get_absolute_url(),
            matter=case.reference,
        )


def unread_messages(party: Party) -> list[Task]:
    """For every kind of case. They come after the case's own tasks, whose line they join."""
    unread = Filing.objects.filter(meaning=Filing.Meaning.UNCLASSIFIED, message__party=party, guessed=False)
    unread = unread.exclude(message__state=Incoming.State.QUEUED)  # that has a line of its own
    by_case: dict[Case, list[Incoming]] = defaultdict(list)
    for filed in (
        unread.select_related("case", "message").defer("message__raw", "message__text").order_by("pk")
    ):
        by_case[filed.case].append(filed.message)
    return [_unread(case, messages) for case, messages in list(by_case.items())[:AT_MOST]]


def _unread(case: Case, messages: list[Incoming]) -> Task:
    first, count = messages[0], len(messages)
    values = {"case": case, "count": count, "sender": first.sender, "day": day(first.arrived_at)}
    values["subject"] = shortened(first.subject, 100)
    title = ngettext("Read a message about {case}", "Read {count} messages about {case}", count)
    aside = ngettext(
        "A message from {sender} of {day} needs reading: “{subject}”",
        "{count} messages need reading, the first from {sender} of {day}.",
        count,
    )
    return Task(
        title=title.format(**values),
        detail=_about(first),
        aside=aside.format(**values),
        url=reverse("cases:message", args=[first.pk]) if count == 1 else case.get_absolute_url(),
        matter=case.reference,
        urgent=True,
    )
