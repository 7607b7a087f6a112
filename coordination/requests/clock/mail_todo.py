"""The first page's lines about mail that puts a request's day 0 or its mark in doubt."""

from collections.abc import Iterator
from datetime import datetime

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from coordination.cases.models import Case, Filing
from coordination.mail.models import Incoming
from coordination.pages.todo_lines import Task
from coordination.parties.models import Party
from coordination.requests.clock import holds, periods
from coordination.requests.models import Request, Status


def delay_reports(party: Party) -> QuerySet[Filing]:
    running = Request.objects.filter(sender=party, recipient__hosted=False, stage__in=periods.RUNNING)
    delays = Filing.objects.filter(case__in=running, message__nature=Incoming.Nature.DELAY, released=False)
    return delays.select_related("case", "message").defer("message__raw")


def tasks(party: Party, now: datetime) -> Iterator[Task]:
    for case in dict.fromkeys(filed.case for filed in delay_reports(party).order_by("case")):
        title = _("Check day 0 of {case}").format(case=case)
        detail = _("A mail server reported that our letter was delayed.")
        yield _task(case, title, detail)
    reports = Filing.objects.filter(meaning=Filing.Meaning.UNCLASSIFIED, ground=Filing.Ground.RECIPIENT)
    for case in Case.objects.filter(
        filings__in=reports.filter(message__party=party), recipient=party
    ).distinct():
        title = _("Check that our letter about {case} arrived").format(case=case)
        detail = _("A mail system may be reporting that it failed.")
        yield _task(case, title, detail)
    for case in marks_in_doubt(party):
        title = _("Check the coordination by silence of {case}").format(case=case)
        detail = _(
            "A message that nobody has read would have held it. The mark stands until a reply is recorded."
        )
        yield _task(case, title, detail)


def _task(case: Case, title: str, detail: str) -> Task:
    url = case.get_absolute_url()
    return Task(title=title, detail=detail, aside=detail, url=url, matter=case.reference, urgent=True)


def marks_in_doubt(party: Party) -> list[Request]:
    unread = Filing.objects.filter(meaning=Filing.Meaning.UNCLASSIFIED, released=False).values("case")
    marked = Request.objects.filter(
        pk__in=unread, sender=party, counts__has_key=Status.COORDINATED_BY_SILENCE
    )
    return [case for case in marked.order_by("pk") if holds.doubting_marks(case).exists()]
