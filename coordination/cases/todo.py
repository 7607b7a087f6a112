"""What requests and their mail put on the first page."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.arrangement.clock import WARNING_DAYS_AHEAD
from coordination.cases.models import Filing, Request, Stage, Status, Unmatched
from coordination.cases.opening import may_be_a_request
from coordination.cases.phrases import cell_count, day
from coordination.formats.text import shortened
from coordination.mail.models import Incoming
from coordination.pages.tasks import Task
from coordination.parties.models import Party

AT_MOST = 50  # of each kind, the most pressing first; the lists have the rest


def tasks(party: Party, now: datetime) -> list[Task]:
    return [*_mail(party), *_to_answer(party, now), *_ours(party), *_questions(party)]


def open_requests(party: Party) -> QuerySet[Request]:
    return Request.of(party).filter(stage__in=set(Stage) - {Stage.CLOSED}).order_by("last_day", "pk")


def _mail(party: Party) -> Iterator[Task]:
    queued = Unmatched.objects.filter(message__party=party, message__state=Incoming.State.QUEUED)
    queued = queued.select_related("message").defer("message__raw").prefetch_related("cited")
    for each in queued.order_by("-is_request", "message__sender_party", "pk")[:AT_MOST]:
        cited = ", ".join(case.reference for case in each.cited.all())
        if each.is_request:
            title = _("A request cannot be read, and its clock is running")
        elif cited:
            title = _("File a message that names {cases}").format(cases=cited)
        else:
            title = _("File or dismiss a message")
        yield _about(
            each.message, title, urgent=bool(each.is_request or cited) or may_be_a_request(each.message)
        )
    unread = Filing.objects.filter(meaning=Filing.Meaning.UNCLASSIFIED, message__party=party)
    for filed in unread.select_related("case", "message").defer("message__raw").order_by("pk")[:AT_MOST]:
        yield _about(filed.message, _("Read a message about {case}").format(case=filed.case), urgent=True)


def _about(message: Incoming, title: str, *, urgent: bool) -> Task:
    detail = _("From {sender} on {day}: “{subject}”").format(
        sender=message.sender, day=day(message.arrived_at), subject=shortened(message.subject, 100)
    )
    return Task(title=title, detail=detail, url=reverse("cases:message", args=[message.pk]), urgent=urgent)


def _to_answer(party: Party, now: datetime) -> Iterator[Task]:
    today = timezone.localdate(now)
    for case in open_requests(party).filter(recipient=party, counts__has_key=Status.WAITING)[:AT_MOST]:
        if not (case.reminder_on and case.last_day):
            continue
        detail = _("{count} from {party}. After {last}, silence is consent.")
        yield Task(
            title=_("Answer {case}").format(case=case),
            detail=detail.format(
                count=cell_count(case.counts[Status.WAITING]), party=case.sender, last=day(case.last_day)
            ),
            url=case.get_absolute_url(),
            due=case.reminder_on if today <= case.reminder_on else case.last_day,
            urgent=today >= case.reminder_on - timedelta(max(WARNING_DAYS_AHEAD)),
        )


def _ours(party: Party) -> Iterator[Task]:
    for case in open_requests(party).filter(sender=party, stage__in=[Stage.UNSENT, Stage.HELD])[:AT_MOST]:
        if case.stage == Stage.UNSENT:
            title, detail = (
                _("{case} has not been delivered"),
                _("It has no clock until {party} has received it."),
            )
        else:
            title, detail = _("{case} is held"), _("Silence will not coordinate it until the hold ends.")
        yield Task(
            title=title.format(case=case),
            detail=detail.format(party=case.recipient),
            url=case.get_absolute_url(),
            due=case.last_day if case.stage == Stage.HELD else None,
            urgent=True,
        )


def _questions(party: Party) -> Iterator[Task]:
    for case in open_requests(party).filter(counts__has_key=Status.QUESTION)[:AT_MOST]:
        title = (
            _("Answer the question about {case}")
            if case.sender == party
            else _("Our question about {case} is open")
        )
        detail = _("No clock runs for {count} until a new round is sent.")
        count = cell_count(case.counts[Status.QUESTION])
        yield Task(
            title=title.format(case=case), detail=detail.format(count=count), url=case.get_absolute_url()
        )
