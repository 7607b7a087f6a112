"""An officer enters a request to us, or a new round of it, from a letter or from a message in the queue."""

from dataclasses import replace
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.cases import timeline
from coordination.cases.arrival import Arrival
from coordination.formats.exchange import Action, Entry, Submission, Unread
from coordination.formats.problems import BadInput, Problem
from coordination.parties.locks import lock_parties
from coordination.parties.models import Party, User
from coordination.requests import rounds
from coordination.requests.clock import status
from coordination.requests.incoming import cell_history, receiving
from coordination.requests.incoming.notices import Notices
from coordination.requests.models import Request, Round, Status
from coordination.words import NOTHING, say


def notices_of(submission: Submission, sender: Party) -> Notices:
    """A file's or a form's cells, if one is good, and all are the sender's and ask for something."""
    if not submission.entries and (left_out := submission.unread + submission.passed_over):
        raise BadInput(problem for each in left_out for problem in each.problems)
    notices = Notices()
    notices.add(submission, sender)
    if notices.unreadable:
        raise ValidationError(notices.unreadable)
    if not notices.entries or len(notices.entries) < len(submission.entries) + len(submission.unread):
        raise ValidationError(str(say("entering.only_own_cells", party=sender)))
    return notices


def enter(
    notices: Notices,
    arrival: Arrival,
    *,
    now: datetime,
    their_reference: str = "",
    case: Request | None = None,
) -> Round:
    """Opens a request, or a new round of `case`."""
    sender = arrival.sender
    if sender.hosted:
        raise ValidationError(str(say("entering.hosted", party=sender)))
    if arrival.on > timezone.localdate(now):
        raise ValidationError({"received_on": _("The date of receipt cannot be in the future.")})
    if not notices.entries:
        raise ValidationError(str(say("entering.no_cell", party=sender)))
    notices = replace(notices, reference=their_reference or notices.reference, round=None)
    notices = cell_history.under_known_refs(notices, sender)
    checks = receiving.check(notices, arrival.on)
    with transaction.atomic():
        lock_parties()  # a double click enters it once
        waiting = [
            latest
            for history in cell_history.histories(notices, sender).values()
            if (latest := history.latest) and latest.status == Status.WAITING and history.repeats(latest)
        ]
        if len(waiting) == len(notices.entries):
            text = _("These cells are already waiting in {case}.")
            raise ValidationError(text.format(case=waiting[0].round.request))
        return receiving.open_round(case, notices, checks, arrival, now)


def restart(case: Request, cells: list[int], arrival: Arrival, *, now: datetime) -> Round:
    """The requester has answered our question, or asks again, without changing the cells."""
    notices = Notices()
    for cell in rounds.chosen(case, cells):
        known = cell.review or cell.submitted
        notices.entries[cell.ref] = Entry(
            ref=cell.ref, cell=known.cell if known else None, action=Action.MODIFY, stated=cell.figures
        )
        if not known:
            problems = (Problem(cell.problem),)
            notices.unread[cell.ref] = Unread(
                ref=cell.ref, place=NOTHING, problems=problems, values=cell.given
            )
    return enter(notices, arrival, now=now, case=case)


def add_cell(round: Round, entry: Entry, *, by: User, now: datetime, seen: int | None = None) -> None:
    """One more cell of a letter that an officer is typing in."""
    case = round.request
    notices = notices_of(Submission(entries=(entry,)), case.sender)
    checks = receiving.check(notices, timezone.localdate(now))
    with transaction.atomic():
        timeline.begin_change(case, seen)
        if round.cells.filter(ref=entry.ref).exists():
            raise ValidationError({"ref": _("The round already has a cell with this ref.")})
        [history] = cell_history.histories(notices, case.sender).values()
        if history.has_namesake_in(case):
            raise ValidationError({"ref": _("Another cell of this request has this ref.")})
        receiving.add_cells(round, notices, checks, now)
        text = say("entering.cell_entered", ref=entry.ref, number=round.number)
        timeline.record(case, "entered", text, now, by=by)
        status.settle(case, now)
