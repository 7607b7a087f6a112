"""Marks that a system clock made before their deadline: taking them back, and telling the other Party."""

from datetime import datetime

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from coordination.cases import correspondence, system_clock, timeline
from coordination.cases.phrases import cell_count, day, refs
from coordination.mail import outbox
from coordination.parties.models import User
from coordination.requests import letters, standing
from coordination.requests.models import Doubt, Request, RequestedCell, Round, Status
from coordination.requests.phrases import cell_lines


def marked_early(now: datetime) -> QuerySet[RequestedCell]:
    return RequestedCell.objects.filter(
        status=Status.COORDINATED_BY_SILENCE, decided_at__gt=system_clock.horizon(now)
    )


def take_back(round: Round, now: datetime) -> None:
    """The cells wait again. No letter goes yet, since it may be now that the clock is wrong."""
    cells = list(marked_early(now).filter(round=round).select_related("submitted", "review"))
    if not cells:
        return
    case, deadline = round.request, cells[0].decided_at
    assert deadline
    for cell in cells:
        cell.decide(Status.WAITING, None)
    standing.save(case, cells, now)
    _recall_notices(case, deadline, now)
    round.mailbox_released = False  # that release knew nothing of the days still to come
    round.save(update_fields=["mailbox_released"])
    text = _(
        "The coordination by silence is undone for {refs}: it was dated {deadline}, "
        "and the system clock says {today}."
    ).format(refs=refs(cells), deadline=day(deadline), today=day(now))
    timeline.record(case, "silence_undone", text, now)
    for party in case.hosted_parties:
        warning = _("{undone} Have the system clock checked, then confirm today's date.").format(undone=text)
        timeline.warn(case, party, _("a mark was made too early"), warning, now)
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
    if clock:
        cause = _("Our system clock was wrong. The last day for a reply is {last}.")
        cause = cause.format(last=day(clock.last_day))
    else:
        cause = _("Our system clock was wrong.")
    values = {"cells": cell_lines(cells), "count": cell_count(len(cells)), "cause": cause}
    text = letters.compose(letters.SILENCE_UNDONE, case, case.sender, **values)
    doubt.correction = correspondence.send(case, case.sender, "notice", text, now, to_both=True)
    doubt.confirmed_at, doubt.confirmed_by = now, by
    doubt.save()
    summary = _("Today's date is confirmed, and both Parties are told that the early mark does not stand.")
    timeline.record(case, "confirmed", summary, now, by=by, outgoing=doubt.correction)
