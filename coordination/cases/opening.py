"""Filing's part about requests to us: what a message opens, and when it must wait in the queue."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime

from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.cases import cell_matching, incoming, notices, timeline
from coordination.cases.matching import is_from_neighbour
from coordination.cases.models import Filing, Request, RequestedCell, Unmatched
from coordination.cases.notices import Notices
from coordination.cases.phrases import day
from coordination.mail import staff
from coordination.mail.models import Incoming

Nature = Incoming.Nature
REPORTS = (Nature.BOUNCE, Nature.DELAY, Nature.READ_RECEIPT)


@dataclass
class Found:
    """The neighbour's cells in a message, with our check of each."""

    notices: Notices = field(default_factory=Notices)
    checks: incoming.Checks = field(default_factory=dict)

    @property
    def has_cells(self) -> bool:
        return bool(self.notices.entries)


@dataclass
class Taken:
    opened: list[Request] = field(default_factory=list)  # those that got a round
    about: list[Request] = field(default_factory=list)  # those whose cells it repeats or withdraws


def read(message: Incoming) -> Found:
    """The slow part, which runs before any lock is taken."""
    sender = message.sender_party
    if not sender or sender.hosted or message.nature in REPORTS:
        return Found()
    found = cell_matching.under_known_refs(notices.in_message(message, sender), sender)
    checks = incoming.check(found, timezone.localdate(message.arrived_at)) if found.entries else {}
    return Found(found, checks)


def take(found: Found, message: Incoming, now: datetime) -> Taken:
    """Opens what is new in a message. Needs a transaction."""
    sender, taken = message.sender_party, Taken()
    if not sender:
        return taken
    if found.has_cells:
        taken.opened, repeated = incoming.take(found.notices, found.checks, message, now)
        taken.about += _repeated_requests(repeated, message, now)
    withdrawing = {cell.round.request for cell in cell_matching.removal_targets(found.notices, sender)}
    message.filings.filter(case__in=withdrawing).update(meaning=Filing.Meaning.UNCLASSIFIED)
    taken.about += withdrawing
    return taken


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


def queue_if_in_doubt(message: Incoming, found: Found, now: datetime, *, filed: bool) -> None:
    """The last step for every message. `filed` says that it opened a case, or belongs to one."""
    unreadable = found.notices.unreadable
    if unreadable or (message.problem and is_from_neighbour(message) and not filed):
        reason = _("It may be a request, but cannot be read. {cause}")
        queue(message, reason.format(cause=" ".join(unreadable[:5]) or message.problem), now, is_request=True)
    elif filed:
        return
    elif is_from_neighbour(message):
        queue(message, _("It names no case."), now)
    else:
        queue(message, _("The sender is not one of the other Party's addresses."), now)


def queue_after_fault(message: Incoming, reason: str, now: datetime) -> None:
    """For a message whose reading or opening raised an error."""
    queue(message, reason, now, is_request=is_from_neighbour(message))


def may_be_a_request(message: Incoming) -> bool:
    """A Party's own words that match no case: a request as a PDF, say, or one that a colleague forwards."""
    return message.sender_party_id is not None and message.nature in (Nature.PERSON, Nature.AUTOMATIC)


def queue(message: Incoming, reason: str, now: datetime, *, is_request: bool = False) -> None:
    Incoming.objects.filter(pk=message.pk).update(state=Incoming.State.QUEUED)
    Unmatched.objects.create(message=message, reason=reason, is_request=is_request)
    if is_request or (may_be_a_request(message) and is_from_neighbour(message)):
        body = _("“{subject}” from {sender} waits in the queue. If it is a request, its clock is running.")
        body = f"{body.format(subject=message.subject, sender=message.sender)}\n\n{reason}"
        subject = _("A request cannot be read") if is_request else _("A message matches no case")
        staff.warn(message.party, subject=subject, body=body, now=now)
