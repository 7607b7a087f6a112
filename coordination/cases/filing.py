"""Each message that arrives finds its case, opens one, or waits in the queue."""

import logging
from collections.abc import Callable
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import OperationalError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.cases import incoming, notices, receipt, references, status, timeline
from coordination.cases.models import Case, Filing, Letter, Request, Unmatched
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
    for pk in (
        Incoming.objects.filter(state=Incoming.State.NEW)
        .order_by("arrived_at", "pk")
        .values_list("pk", flat=True)
    ):
        message = Incoming.objects.get(pk=pk)
        try:
            _file(message, now)
        except OperationalError:
            raise  # the database, not the message: it stays new for the next sweep
        except Exception as error:
            log.exception("Message %s could not be filed", pk)
            cause = " ".join(error.messages) if isinstance(error, ValidationError) else type(error).__name__
            _rescue(message, _("Its contents could not be taken in: {cause}").format(cause=cause), now)


def _is_from_neighbour(message: Incoming) -> bool:
    return message.sender_party_id not in (None, message.party_id)


def _claim(message: Incoming) -> bool:
    """Picks one winner among racing sweeps."""
    return bool(
        Incoming.objects.filter(pk=message.pk, state=Incoming.State.NEW).update(state=Incoming.State.FILED)
    )


def _file(message: Incoming, now: datetime) -> None:
    sender, arrived_on = message.sender_party, timezone.localdate(message.arrived_at)
    may_ask = sender and not sender.hosted and message.nature not in (*REPORTS, Nature.OWN)
    found = notices.in_message(message, sender) if sender and may_ask else notices.Notices()
    checks = incoming.check(found, arrived_on) if found.entries else {}
    with transaction.atomic():
        if not _claim(message) or message.nature == Nature.OWN:
            return
        if (
            _is_from_neighbour(message)
            and not found.entries
            and any(opens(message, now) for opens in openers)
        ):
            return
        # The thread is read first, since a request that this message opens would be part of it.
        cases = _cases_of(message)
        opened = []
        if sender and found.entries:
            arrival = incoming.Arrival(sender=sender, on=arrived_on, message=message)
            new_rounds, repeated = incoming.take(found, checks, arrival, now)
            opened = [round.request for round in new_rounds]
            # Beside a new request, a message can still hold a reply to one of ours.
            cases = [case for case in cases if not opened or case.sender != sender] + list(repeated)
        if sender:
            cases += {cell.round.request for cell in notices.removal_targets(found, sender)}
        for case in {case.pk: case for case in cases if all(case.pk != new.pk for new in opened)}.values():
            attach(case, message, now)
        _follow_up(message, found, now, opened=opened, filed=bool(cases or opened))


def _follow_up(
    message: Incoming, found: notices.Notices, now: datetime, *, opened: list[Request], filed: bool
) -> None:
    for case in opened:
        text = _("A request has come from {party}, and its clock is running.").format(party=case.sender)
        timeline.mail_staff(case, case.recipient, _("a request has come"), text, now)
    if found.unreadable or (message.problem and _is_from_neighbour(message) and not filed):
        reason = _("It may be a request, but cannot be read. {cause}")
        queue(
            message, reason.format(cause=" ".join(found.unreadable) or message.problem), now, is_request=True
        )
    elif filed:
        _warn_cited(message, _("A message that is filed under another case also names this one."), now)
    elif not _is_from_neighbour(message):
        queue(message, _("The sender is not one of the other Party's addresses."), now)
    else:
        queue(message, _("It names no case."), now)


@transaction.atomic
def _rescue(message: Incoming, reason: str, now: datetime) -> None:
    """Whatever went wrong with its attachments, a reply must still hold its case."""
    if _claim(message):
        for case in _cases_of(message):
            attach(case, message, now)
        queue(message, reason, now, is_request=_is_from_neighbour(message))


def _cases_of(message: Incoming) -> list[Case]:
    """By the thread, then by reference. A stranger's message counts only in the thread of our letter."""
    ours = Letter.objects.filter(message__message_id__in=message.thread).select_related("case", "message")
    if message.answers_id:
        ours |= Letter.objects.filter(message=message.answers_id)
    threads = {letter.message.message_id: [letter.case] for letter in ours.defer("message__raw")}
    if _is_from_neighbour(message):
        for filing in Filing.objects.filter(message__message_id__in=message.thread).select_related("case"):
            threads.setdefault(filing.message.message_id, []).append(filing.case)
    if nearest := next((threads[each] for each in [*message.thread, *threads] if each in threads), None):
        return nearest
    return _cited(message) if _is_from_neighbour(message) else []


def _cited(message: Incoming) -> list[Case]:
    return references.cited_in(
        "\n".join([message.details.get("reference", ""), message.subject, message.text])
    )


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
    if request := Request.objects.filter(pk=case.pk).first():
        if meaning == Filing.Meaning.ACKNOWLEDGEMENT:
            receipt.acknowledged(request, message, now)
        status.settle(request, now)


def queue(message: Incoming, reason: str, now: datetime, *, is_request: bool = False) -> None:
    Incoming.objects.filter(pk=message.pk).update(state=Incoming.State.QUEUED)
    unmatched = Unmatched.objects.create(message=message, reason=reason, is_request=is_request)
    text = _(
        "A message from {sender} names this case and waits in the queue. It holds nothing until it is filed."
    )
    unmatched.cited.set(_warn_cited(message, text.format(sender=message.sender), now))
    if is_request:
        body = _("“{subject}” from {sender} waits in the queue. If it is a request, its clock is running.")
        body = f"{body.format(subject=message.subject, sender=message.sender)}\n\n{reason}"
        staff.warn(message.party, subject=_("A request cannot be read"), body=body, now=now)


def _warn_cited(message: Incoming, text: str, now: datetime) -> list[Case]:
    """Warns the officers of the cases that a person's message names and is not filed under."""
    if message.nature != Nature.PERSON:
        return []
    cases = [case for case in _cited(message) if not case.filings.filter(message=message).exists()]
    for case in cases:
        timeline.warn(case, message.party, _("a message names this case"), text, now, incoming=message)
    return cases
