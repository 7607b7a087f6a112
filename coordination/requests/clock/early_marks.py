"""Marks that a system clock made before their deadline: taking them back, and telling the other Party."""

from datetime import datetime

from django.db.models import QuerySet
from django.utils import timezone

from coordination.cases import correspondence, system_clock, timeline
from coordination.cases.letters import compose
from coordination.cases.phrases import named
from coordination.mail import outbox
from coordination.parties.models import User
from coordination.requests import letters, standing
from coordination.requests.models import Doubt, Request, RequestedCell, Round, Status
from coordination.requests.phrases import cell_lines
from coordination.words import say


def marked_early(now: datetime) -> QuerySet[RequestedCell]:
    return RequestedCell.objects.filter(
        status=Status.COORDINATED_BY_SILENCE, decided_at__gt=system_clock.horizon(now)
    )


def take_back(round: Round, now: datetime) -> None:
    """The cells wait again. No letter goes yet, since it may be now that the clock is wrong."""
    early = marked_early(now).filter(round=round)
    if not early.exists():
        return
    cells = list(early.select_related("submitted", "review"))
    case, deadline = round.request, cells[0].decided_at
    assert deadline
    for cell in cells:
        cell.decide(Status.WAITING, None)
    standing.save(case, cells, now)
    _recall_notices(case, deadline, now)
    round.mailbox_released = False  # that release knew nothing of the days still to come
    round.save(update_fields=["mailbox_released"])
    text = say(
        "early_mark.undone",
        refs=named(cells),
        deadline=timezone.localdate(deadline),
        today=timezone.localdate(now),
    )
    timeline.record(case, "silence_undone", text, now)
    for party in case.hosted_parties:
        warning = say("early_mark.check_clock", undone=text)
        timeline.warn(case, party, say("early_mark.subject"), warning, now)
    if case.sender.hosted:
        refs_marked = [cell.ref for cell in cells]
        Doubt.objects.create(round=round, cause=Doubt.Cause.EARLY_MARK, cells=refs_marked, noticed_at=now)


def _recall_notices(case: Request, deadline: datetime, now: datetime) -> None:
    marks = case.events.filter(kind="silence", at=deadline)
    for notice in outbox.unsent().filter(pk__in=marks.values("outgoing")).order_by("pk"):
        outbox.cancel(notice, now)


def send_correction(doubt: Doubt, by: User, now: datetime) -> None:
    """Tells both Parties that the mark does not stand. The case must be locked."""
    round = doubt.round
    case, clock = round.request, round.clock
    cells = [cell for cell in round.cells.all() if cell.ref in doubt.cells]
    cause = say("early_mark.cause_with_last_day", last=clock.last_day) if clock else say("early_mark.cause")
    values = {
        "cells": cell_lines(cells),
        "count": say("letter_text.cell_count", count=len(cells)),
        "cause": cause,
    }
    text = compose(letters.SILENCE_UNDONE, case, case.sender, **values)
    doubt.correction = correspondence.send(case, case.sender, "notice", text, now, to_both=True)
    doubt.confirmed_at, doubt.confirmed_by = now, by
    doubt.save()
    summary = say("early_mark.corrected")
    timeline.record(case, "confirmed", summary, now, by=by, outgoing=doubt.correction)
