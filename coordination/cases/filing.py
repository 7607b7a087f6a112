"""Each message that arrives finds its case, opens one, or waits in the queue."""

import logging
from collections.abc import Callable, Sequence
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import OperationalError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.cases import cell_matching, incoming, matching, notices, receipt, status, timeline
from coordination.cases.matching import is_from_neighbour
from coordination.cases.models import Case, Filing, Request, RequestedCell, Unmatched
from coordination.cases.notices import Notices
from coordination.cases.phrases import day
from coordination.mail import staff
from coordination.mail.models import Incoming
from coordination.parties.models import User

log = logging.getLogger(__name__)

Nature = Incoming.Nature
REPORTS = (Nature.BOUNCE, Nature.DELAY, Nature.READ_RECEIPT)

openers: list[Callable[[Incoming, datetime], Case | None]] = []
"""Apps above may open a case of their own kind from the neighbour's message, before it is matched."""


def file_new(now: datetime) -> None:
    """The sweep's step. A message that cannot be dealt with goes to the queue, and the next is taken."""
    new = Incoming.objects.filter(state=Incoming.State.NEW).order_by("arrived_at", "pk")
    for pk in new.values_list("pk", flat=True):
        message = Incoming.objects.get(pk=pk)
        try:
            _file(message, now)
        except OperationalError:
            raise  # the database, not the message: it stays new for the next sweep
        except Exception as error:
            log.exception("Message %s could not be filed", pk)
            cause = " ".join(error.messages) if isinstance(error, ValidationError) else type(error).__name__
            _rescue(message, _("Its contents could not be taken in: {cause}").format(cause=cause), now)


def _claim(message: Incoming) -> bool:
    """Picks one winner among racing sweeps. One whose arrival has just moved waits for the next."""
    unclaimed = Incoming.objects.filter(
        pk=message.pk, state=Incoming.State.NEW, arrived_at=message.arrived_at
    )
    return bool(unclaimed.update(state=Incoming.State.FILED))


def _file(message: Incoming, now: datetime) -> None:
    sender, found = message.sender_party, Notices()
    if sender and not sender.hosted and message.nature not in REPORTS:
        found = cell_matching.under_known_refs(notices.in_message(message, sender), sender)
    checks = incoming.check(found, timezone.localdate(message.arrived_at)) if found.entries else {}
    with transaction.atomic():
        if not _claim(message):
            return
        if is_from_neighbour(message) and not found.entries and any(opens(message, now) for opens in openers):
            return
        cases = matching.cases_of(message) or list(cell_matching.returned_requests(found, message.party))
        opened: list[Request] = []
        if sender and found.entries:
            opened, repeated = incoming.take(found, checks, message, now)
            # Beside a new request, a message can still hold a reply to one of ours.
            cases = [case for case in cases if not opened or case.sender != sender]
            cases += _repeated_requests(repeated, message, now)
        if sender:
            withdrawing = {cell.round.request for cell in cell_matching.removal_targets(found, sender)}
            message.filings.filter(case__in=withdrawing).update(meaning=Filing.Meaning.UNCLASSIFIED)
            cases += withdrawing
        for case in {case.pk: case for case in cases}.values():
            attach(case, message, now)
        _follow_up(message, found, now, filed=bool(cases or opened))


def _repeated_requests(cells: Sequence[RequestedCell], message: Incoming, now: datetime) -> set[Request]:
    arrived_on = timezone.localdate(message.arrived_at)
    for round in {cell.round for cell in cells}:
        if round.received_on and arrived_on < round.received_on:
            text = _("The cells of round {number} had already arrived on {day}. Correct its date of receipt.")
            text = text.format(number=round.number, day=day(arrived_on))
            timeline.warn(
                round.request, message.party, _("day 0 may be earlier"), text, now, incoming=message
            )
    return {cell.round.request for cell in cells}


def _follow_up(message: Incoming, found: Notices, now: datetime, *, filed: bool) -> None:
    if found.unreadable or (message.problem and is_from_neighbour(message) and not filed):
        reason = _("It may be a request, but cannot be read. {cause}")
        cause = " ".join(found.unreadable[:5]) or message.problem
        _queue(message, reason.format(cause=cause), now, is_request=True)
    elif filed:
        if message.nature == Nature.PERSON and not is_from_neighbour(message):
            _warn_cited(message, _("A message that is filed under another case also names this one."), now)
    elif is_from_neighbour(message):
        _queue(message, _("It names no case."), now)
    else:
        _queue(message, _("The sender is not one of the other Party's addresses."), now)


@transaction.atomic
def _rescue(message: Incoming, reason: str, now: datetime) -> None:
    """Whatever went wrong with its attachments, a reply must still hold its case."""
    if not _claim(message):
        return
    try:
        with transaction.atomic():
            for case in matching.cases_of(message):
                attach(case, message, now)
            _queue(message, reason, now, is_request=is_from_neighbour(message))
    except Exception:
        log.exception("Message %s could not be matched", message.pk)
        Incoming.objects.filter(pk=message.pk).update(state=Incoming.State.QUEUED)
        Unmatched.objects.create(message=message, reason=reason, is_request=True)


def attach(case: Case, message: Incoming, now: datetime, *, by: User | None = None) -> None:
    """Files a message under a case. A person's stays unclassified until an officer says what it means."""
    meanings = {
        Nature.PERSON: Filing.Meaning.UNCLASSIFIED,
        Nature.ACKNOWLEDGEMENT: Filing.Meaning.ACKNOWLEDGEMENT,
    }
    timeline.lock(case)
    meaning = meanings.get(Nature(message.nature), Filing.Meaning.AUTOMATIC)
    if not Filing.objects.get_or_create(case=case, message=message, defaults={"meaning": meaning})[1]:
        return
    text = _("Message from {sender}: “{subject}”").format(sender=message.sender, subject=message.subject)
    if message.nature != Nature.PERSON:
        text += f" ({message.get_nature_display().lower()})"
    timeline.record(
        case, "message", text, now, at=message.arrived_at, incoming=message, private_to=message.party, by=by
    )
    if meaning == Filing.Meaning.UNCLASSIFIED and not by:
        text = _("The message from {sender} needs an officer to read it.").format(sender=message.sender)
        timeline.mail_staff(case, message.party, _("a message needs reading"), text, now)
    if message.nature == Nature.BOUNCE and not (message.answers and message.answers.failed):
        text = _("A failure report names none of our recipients. Check that our letter arrived.")
        timeline.warn(case, message.party, _("a message may have bounced"), text, now, incoming=message)
    if request := Request.objects.filter(pk=case.pk).first():
        if meaning == Filing.Meaning.ACKNOWLEDGEMENT:
            receipt.acknowledged(request, message, now)
        status.settle(request, now)


def may_be_a_request(message: Incoming) -> bool:
    """A Party's own words that match no case: a request as a PDF, say, or one that a colleague forwards."""
    return message.sender_party_id is not None and message.nature in (Nature.PERSON, Nature.AUTOMATIC)


def _queue(message: Incoming, reason: str, now: datetime, *, is_request: bool = False) -> None:
    Incoming.objects.filter(pk=message.pk).update(state=Incoming.State.QUEUED)
    unmatched = Unmatched.objects.create(message=message, reason=reason, is_request=is_request)
    text = _("A message from {sender} names this case and waits in the queue, where it holds nothing.")
    cited = _warn_cited(message, text.format(sender=message.sender), now)
    unmatched.cited.set(cited)
    if is_request or (may_be_a_request(message) and is_from_neighbour(message)):
        body = _("“{subject}” from {sender} waits in the queue. If it is a request, its clock is running.")
        body = f"{body.format(subject=message.subject, sender=message.sender)}\n\n{reason}"
        subject = _("A request cannot be read") if is_request else _("A message matches no case")
        staff.warn(message.party, subject=subject, body=body, now=now)


def _warn_cited(message: Incoming, text: str, now: datetime) -> list[Case]:
    """Warns the officers of the cases that a message names and is not filed under."""
    if message.nature != Nature.PERSON and message.answers and message.answers.kind == staff.KIND:
        return []  # an automatic answer to a warning must not earn another
    cases = [case for case in matching.cited(message) if not case.filings.filter(message=message).exists()]
    if message.nature in (Nature.PERSON, Nature.BOUNCE):
        for case in cases:
            # Once for failure reports, which the warning itself might cause.
            key = f"bounce-cited:{message.party_id}" if message.nature == Nature.BOUNCE else ""
            timeline.warn(
                case, message.party, _("a message names this case"), text, now, incoming=message, key=key
            )
    return cases
