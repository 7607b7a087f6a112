"""Whether the background work is being done: for monitoring, on the first page, and as a banner."""

from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.db import Error as DatabaseError
from django.http import HttpRequest, JsonResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from coordination.mail import mailbox, outbox
from coordination.pages.todo_lines import Task
from coordination.parties.access import public
from coordination.parties.models import Party, User
from coordination.site.models import Heartbeat

STALE_AFTER = timedelta(minutes=5)


def sweep_stopped(now: datetime) -> str:
    """Says so if no sweep has run lately, failed or not. Celery beat's health check asks only this."""
    beat = Heartbeat.objects.first()
    if beat is None:
        return _("The sweep has not run yet, so no deadline is being acted on.")
    # A heartbeat from the future means that the clock stepped back and nothing has run since.
    if abs(now - beat.at) > max(STALE_AFTER, timedelta(seconds=2 * settings.SWEEP_INTERVAL_S)):
        last = date_format(timezone.localtime(beat.at), "DATETIME_FORMAT")
        return _("The sweep has not run since {time}, so no deadline is being acted on.").format(time=last)
    return ""


def sweep_problem(now: datetime) -> str:
    if stopped := sweep_stopped(now):
        return stopped
    failed = [_(step) for step in Heartbeat.objects.get().failed]
    return _("The last sweep failed at {steps}.").format(steps=", ".join(failed)) if failed else ""


def problems(now: datetime) -> dict[str, str]:
    """Each check by name, with what is wrong or else nothing."""
    return {
        "sweep": sweep_problem(now),
        "outbox": _("Mail is stuck in the outbox.") if outbox.stuck(now) else "",
        "mailbox": mailbox.problem(now),
    }


def tasks(_party: Party, now: datetime) -> list[Task]:
    if not (problem := mailbox.problem(now)):
        return []
    title = _("New mail is not being taken in")
    return [Task(title=title, detail=problem, url=reverse("cases:inbox"), urgent=True)]


@public
@never_cache
def address(request: HttpRequest) -> JsonResponse:
    """Needs no login, so it names the checks and gives no detail."""
    try:
        checks = {"database": True} | {name: not text for name, text in problems(timezone.now()).items()}
    except DatabaseError:
        checks = {"database": False}
    healthy = all(checks.values())
    return JsonResponse({"healthy": healthy, "checks": checks}, status=200 if healthy else 503)


def banners(request: HttpRequest) -> dict[str, Any]:
    if not isinstance(getattr(request, "user", None), User):
        return {}

    def texts() -> list[str]:  # called only by a template that shows them
        found = filter(None, problems(timezone.now()).values())
        return [_("{problem}. Tell your IT department.").format(problem=text.rstrip(".")) for text in found]

    return {"banners": texts}
