"""The first page: what must I do today?"""

from datetime import date

from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from coordination.cases import todo as cases
from coordination.cases.models import Stage
from coordination.interference import todo as interference
from coordination.mail import todo as mail
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.register.cells import conditions_todo
from coordination.register.drafts import todo as drafts
from coordination.register.operators import todo as operators
from coordination.register.revisions import todo as revisions
from coordination.register.workbench import todo as workbench


@allow(Role.VIEWER)
def page(request: SignedIn) -> HttpResponse:
    party, now = request.user.party, timezone.now()
    apps = (cases, interference, mail, conditions_todo, revisions, operators, workbench, drafts)
    tasks = [task for app in apps for task in app.tasks(party, now)]
    tasks.sort(key=lambda task: task.due or date.max)
    context = {
        "today": timezone.localdate(now),
        "urgent": [task for task in tasks if task.urgent],
        "others": [task for task in tasks if not task.urgent],
        "waiting": cases.open_requests(party).filter(sender=party, stage=Stage.WAITING)[:10],
        "neighbour": party.neighbour(),
    }
    return render(request, "site/today.html", context)
