"""Each message that arrives finds its case, opens one, or waits in the queue."""

import logging
from collections.abc import Callable
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import OperationalError, transaction
from django.utils.translation import gettext as _

from coordination.cases import cell_matching, matching, opening, receipt, status, timeline
from coordination.cases.matching import is_from_neighbour
from coordination.cases.models import Case, Filing, Request, Unmatched
from coordination.mail import staff
from coordination.mail.models import Incoming
from coordination.parties.models import User

log = logging.getLogger(__name__)

Nature = Incoming.Nature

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
    found = opening.read(message)
    with transaction.atomic():
        if not _claim(message):
            return
        if found.may_open and not found.has_cells and any(opens(message, now) for opens in openers):
            return
        cases = matching.cases_of(message) or list(
            cell_matching.returned_requests(found.notices, message.party)
        )
        taken = opening.take(found, message, now)
        # Beside a new request, a message can still hold a reply to one of ours.
        cases = [case for case in cases if not taken.opened or case.sender != message.sender_party]
        for case in {case.pk: case for case in (*cases, *taken.about)}.values():
            attach(case, message, now)
        opening.queue_if_in_doubt(message, found, now, filed=bool(cases or taken.about or taken.opened))
        _warn_of_citations(message, now)


def _warn_of_citations(message: Incoming, now: datetime) -> None:
    if unmatched := Unmatched.objects.filter(message=message).first():
        text = _("A message from {sender} names this case and waits in the queue, where it holds nothing.")
        unmatched.cited.set(_warn_cited(message, text.format(sender=message.sender), now))
    elif message.nature == Nature.PERSON and not is_from_neighbour(message):
        _warn_cited(message, _("A message that is filed under another case also names this one."), now)


@transaction.atomic
def _rescue(message: Incoming, reason: str, now: datetime) -> None:
    """Whatever went wrong with its attachments, a reply must still hold its case."""
    if not _claim(message):
        return
    try:
        with transaction.atomic():
            for case in matching.cases_of(message):
                attach(case, message, now)
            opening.queue_after_fault(message, reason, now)
            _warn_of_citations(message, now)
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
