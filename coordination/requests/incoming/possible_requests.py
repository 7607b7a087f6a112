"""A message in the queue that may be a request has the clock of one, until it is entered or dismissed."""

from dataclasses import replace
from datetime import date, datetime
from functools import cache

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.arrangement.clock import Clock
from coordination.cases.models import Unmatched
from coordination.cases.phrases import day
from coordination.mail import staff
from coordination.mail.models import Incoming
from coordination.pages.links import link
from coordination.treaty.versions import treaty_on


def running() -> QuerySet[Unmatched]:
    queued = Unmatched.objects.filter(is_request=True, message__state=Incoming.State.QUEUED)
    queued = queued.select_related("message__party").defer("message__raw", "message__text")
    return queued.order_by("message__arrived_at", "pk")


def clock_from(arrived_on: date) -> Clock:
    """We cannot tell when their reminder leaves, so we count on no extension."""
    return Clock(replace(treaty_on(arrived_on).periods, late_reminder_extends=False), arrived_on)


def clock_of(message: Incoming) -> Clock:
    return clock_from(timezone.localdate(message.arrived_at))


def announce(unmatched: Unmatched, now: datetime) -> None:
    """Tells staff of a message that has just been queued. This also stands for any warning already due."""
    clock = clock_of(unmatched.message)
    Unmatched.objects.filter(pk=unmatched.pk).update(warned_on=_latest_warning(clock, now))
    _warn(unmatched, clock, _("A message that may be a request waits in the queue"), now)


def warn_due(now: datetime) -> None:
    """The sweep's step. It gives only the latest warning that is due, so that downtime ends with one."""
    clocks = cache(clock_from)
    for unmatched in running():
        clock = clocks(timezone.localdate(unmatched.message.arrived_at))
        due = _latest_warning(clock, now)
        # Unequal rather than later, so that warnings go on after the system clock was wrong.
        if due == unmatched.warned_on:
            continue
        with transaction.atomic():
            unwarned = Unmatched.objects.filter(pk=unmatched.pk, warned_on=unmatched.warned_on)
            if unwarned.update(warned_on=due) and due:  # picks one winner among racing sweeps
                target = clock.reminder_on if now < clock.reminder_at else clock.last_day
                subject = _("A message in the queue may be a request: our answer is due by {day}")
                _warn(unmatched, clock, subject.format(day=day(target)), now)


def _latest_warning(clock: Clock, now: datetime) -> date | None:
    return max((moment.date() for moment in clock.warnings() if moment <= now), default=None)


def _warn(unmatched: Unmatched, clock: Clock, subject: str, now: datetime) -> None:
    message = unmatched.message
    text = _(
        "“{subject}” from {sender} arrived on {arrived}, and waits in the queue. If it is a request, our "
        "answer is due by {due}. After {last}, silence is consent. Enter it as a request, or dismiss it."
    ).format(
        subject=message.subject,
        sender=message.sender,
        arrived=day(clock.received_on),
        due=day(clock.reminder_on),
        last=day(clock.last_day),
    )
    body = "\n\n".join([text, unmatched.reason, link(reverse("cases:message", args=[message.pk]))])
    staff.warn(message.party, subject=subject, body=body, now=now)
