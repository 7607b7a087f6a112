"""A message in the queue that may be a request has the clock of one, until it is entered or dismissed."""

from dataclasses import replace
from datetime import date, datetime
from functools import cache

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from coordination.arrangement.clock import Clock
from coordination.cases.models import Unmatched
from coordination.mail import staff
from coordination.mail.models import Incoming
from coordination.treaty.versions import treaty_on
from coordination.words import Statement, say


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
    _warn(unmatched, clock, say("possible_request.queued_subject"), now)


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
                _warn(unmatched, clock, say("possible_request.due_subject", day=target), now)


def _latest_warning(clock: Clock, now: datetime) -> date | None:
    return max((moment.date() for moment in clock.warnings() if moment <= now), default=None)


def _warn(unmatched: Unmatched, clock: Clock, subject: Statement, now: datetime) -> None:
    message = unmatched.message
    text = say(
        "possible_request.warning",
        subject=message.subject,
        sender=message.sender,
        arrived=clock.received_on,
        due=clock.reminder_on,
        last=clock.last_day,
    )
    path = reverse("cases:message", args=[message.pk])
    staff.warn(message.party, subject=subject, body=[text, unmatched.reason], path=path, now=now)
