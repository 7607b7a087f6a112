"""What the limits of conditions put on the first page."""

from datetime import date, datetime, timedelta
from urllib.parse import urlencode

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from coordination.pages.todo_lines import Task
from coordination.parties.models import Party
from coordination.register.conditions import unmet_among
from coordination.register.listing import Cells, register_of
from coordination.register.models import Standing

NAMED_AT_MOST = 10  # cells of each country
_NOTICE = timedelta(days=90)  # time to prepare a request and to wait for its reply


def tasks(party: Party, now: datetime) -> list[Task]:
    today, cells = timezone.localdate(now), register_of(party)
    own = cells.filter(country=party.code)
    theirs = cells.exclude(country=party.code)
    return [*_unmet(own, today, urgent=True), *_unmet(theirs, today, urgent=False), *_ending(own, today)]


def _unmet(cells: Cells, today: date, *, urgent: bool) -> list[Task]:
    unmet = unmet_among(cells, today)
    named = list(cells.filter(pk__in=list(unmet)[:NAMED_AT_MOST]))
    found = [
        Task(
            title=_("{ref} does not meet its conditions").format(ref=cell.ref),
            detail=" ".join(unmet[cell.pk]),
            url=cell.get_absolute_url(),
            matter=cell.reference,
            aside=" ".join([_("{ref} does not meet its conditions.").format(ref=cell.ref), *unmet[cell.pk]]),
            urgent=urgent,
        )
        for cell in named
    ]
    if more := len(unmet) - len(named):
        title = ngettext(
            "{count} more cell does not meet its conditions",
            "{count} more cells do not meet their conditions",
            more,
        )
        url = _listed(standing="unmet", country=named[0].country)
        found.append(Task(title=title.format(count=more), url=url, urgent=urgent))
    return found


def _ending(cells: Cells, today: date) -> list[Task]:
    """One line for each request and last date."""
    limited = cells.filter(standing=Standing.AGREED_WITH_CONDITIONS, limits__has_key="last_date")
    ends = {
        (date.fromisoformat(limits["last_date"]), name)
        for limits, name in limited.values_list("limits", "reference")
    }
    return [
        Task(
            title=_("An agreement in {reference} is about to end").format(reference=reference),
            detail=_("Its conditions have a last date. Send its cells again in time if they are to stay."),
            url=_listed(standing=Standing.AGREED_WITH_CONDITIONS, q=reference),
            due=last,
            matter=reference,
            aside=_("An agreement is about to end."),
        )
        for last, reference in sorted(ends)
        if today <= last <= today + _NOTICE
    ]


def _listed(**filters: str) -> str:
    return f"{reverse('register:list')}?{urlencode(filters)}"
