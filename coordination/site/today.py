"""The first page: what must I do today?"""

from dataclasses import replace
from datetime import date, datetime

from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from coordination.applications import todo as applications
from coordination.drafts import attention_todo
from coordination.drafts import todo as drafts
from coordination.interference import todo as interference
from coordination.mail import todo as mail
from coordination.operators import todo as operators
from coordination.pages.todo_lines import Task, one_for_each_matter
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Party, Role, User
from coordination.register import conditions_todo
from coordination.register.lapses import todo as lapses
from coordination.requests import approvals_todo
from coordination.requests import todo as requests
from coordination.requests.clock import confirmations_todo, mail_todo
from coordination.requests.models import Stage
from coordination.revisions import todo as revisions
from coordination.site import first_steps, health
from coordination.workbench import todo as workbench

APPS = (
    requests,
    mail_todo,
    confirmations_todo,
    interference,
    applications,
    mail,
    health,
    conditions_todo,
    attention_todo,
    revisions,
    lapses,
    operators,
    workbench,
    drafts,
)


def lines(party: Party, now: datetime, reader: User | None = None) -> list[Task]:
    """One for each matter, the earliest date first."""
    tasks = [*(task for app in APPS for task in app.tasks(party, now)), *requests.unread_messages(party)]
    tasks[:0] = approvals_todo.tasks(reader) if reader else []  # first, so that each leads its line
    case_of = requests.cases_of_unsent_letters(party)
    tasks = [replace(task, matter=case_of.get(task.matter or task.url, task.matter)) for task in tasks]
    return sorted(one_for_each_matter(tasks), key=lambda task: task.due or date.max)


@allow(Role.VIEWER)
def page(request: SignedIn) -> HttpResponse:
    party, now = request.user.party, timezone.now()
    tasks = lines(party, now, request.user)
    context = {
        "today": timezone.localdate(now),
        "steps": first_steps.listed(party, now) if request.user.is_admin else [],
        "urgent": [task for task in tasks if task.urgent],
        "others": [task for task in tasks if not task.urgent],
        "waiting": requests.open_requests(party).filter(sender=party, stage=Stage.WAITING)[:10],
        "any_held": requests.open_requests(party).filter(sender=party, stage=Stage.HELD).exists(),
        "neighbour": party.neighbour(),
    }
    return render(request, "site/today.html", context)
