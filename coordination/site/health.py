"""Whether the background work is being done: for monitoring, and as a banner on every page."""

from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.db import Error as DatabaseError
from django.http import HttpRequest, JsonResponse
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from coordination.mail import mailbox, outbox
from coordination.parties.access import public
from coordination.parties.models import User
from coordination.site.models import Heartbeat

STALE_AFTER = timedelta(minutes=5)


def sweep_stopped(now: datetime) -> str:
    """Whether sweeps take place, whatever comes of them. This is all that beat answers for."""
    beat = Heartbeat.objects.first()
    if beat is None:
        return _("The sweep has not run yet, so no deadline is being acted on.")
    # A heartbeat from the future means that the clock stepped back and nothing has run since.
    if abs(now - beat.at) > max(STALE_AFTER, timedelta(seconds=2 * settings.SWEEP_INTERVAL_S)):
        last = date_format(timezone.localtime(beat.at), "DATETIME_FORMAT")
        return _("The sweep has not run since %s, so no deadline is being acted on.") % last
    return ""


def sweep_problem(now: datetime) -> str:
    if stopped := sweep_stopped(now):
        return stopped
    failed = Heartbeat.objects.get().failed
    return _("The last sweep failed at %s.") % ", ".join(failed) if failed else ""


def problems(now: datetime) -> dict[str, str]:
    """Each check by name, with what is wrong or else nothing."""
    return {
        "sweep": sweep_problem(now),
        "outbox": _("Mail is stuck in the outbox.") if outbox.stuck(now) else "",
        "mailbox": mailbox.problem(now),
    }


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
        return [_("%s. Tell your IT department.") % text.rstrip(".") for text in found]

    return {"banners": texts}
