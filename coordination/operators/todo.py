"""What operators' arrangements put on the first page."""

from collections.abc import Iterator
from datetime import date, datetime

from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.operators import expiry
from coordination.operators.in_force import arrangements
from coordination.operators.models import Right
from coordination.pages.todo_lines import Task
from coordination.parties.models import Party

_URGENT_DAYS = 7


def tasks(party: Party, now: datetime) -> list[Task]:
    today = timezone.localdate(now)
    return [*_arrangements(party, today), *_rights(party, today)]


def _arrangements(party: Party, today: date) -> Iterator[Task]:
    for arrangement in arrangements().exclude(ends_on__lt=today).exclude(terminated_on__lte=today):
        url, last = arrangement.get_absolute_url(), arrangement.last_day
        if party.code not in {consent.party_id for consent in arrangement.consents.all()}:
            title = _("The operators' arrangement “%s” awaits your consent") % arrangement
            yield Task(
                title=title, url=url, due=arrangement.starts_on if arrangement.starts_on >= today else None
            )
        elif last and last - today <= expiry.WARNINGS[0] and expiry.would_lapse(arrangement):
            yield Task(title=expiry.title_of(arrangement), url=url, due=last, urgent=_is_near(last, today))


def _rights(party: Party, today: date) -> Iterator[Task]:
    ending = Right.objects.filter(ends_on__range=(today, today + expiry.WARNINGS[0]))
    related = ("operator__party", "operator__rights", "operator__participations__arrangement")
    for right in ending.prefetch_related(*related):
        if right.ends_on and expiry.concerns(right, party) and not expiry.is_renewed(right):
            yield Task(
                title=expiry.title_of(right),
                url=right.operator.get_absolute_url(),
                detail=expiry.consequence_of(right),
                due=right.ends_on,
                urgent=_is_near(right.ends_on, today) and bool(expiry.resting_on(right)),
            )


def _is_near(day: date, today: date) -> bool:
    return (day - today).days <= _URGENT_DAYS
