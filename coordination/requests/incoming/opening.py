"""Opening requests to us from incoming mail, and queueing for an officer any message that is in doubt."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from coordination.cases import timeline
from coordination.cases.arrival import predates_installation
from coordination.cases.models import Filing, Unmatched
from coordination.cases.phrases import named
from coordination.formats import mime
from coordination.mail.models import Incoming
from coordination.mail.senders import may_be_from
from coordination.parties.locks import lock_parties
from coordination.parties.models import Party
from coordination.radio.terrain import TerrainError
from coordination.requests.incoming import cell_history, cell_matching, notices, possible_requests, receiving
from coordination.requests.incoming.notices import Notices
from coordination.requests.models import Request, RequestedCell, Status
from coordination.words import NOTHING, Statement, say

log = logging.getLogger(__name__)

Nature = Incoming.Nature
CERTAIN_REPORTS = (Nature.BOUNCE, Nature.DELAY, Nature.READ_RECEIPT)
REPORTS = (*CERTAIN_REPORTS, Nature.REPORT)
ASKS_NOTHING = (*CERTAIN_REPORTS, Nature.ACKNOWLEDGEMENT, Nature.OUT_OF_OFFICE, Nature.OWN)
ENDED_UNAGREED = (Status.REFUSED, Status.QUESTION, Status.WITHDRAWN)
CAUSES_NAMED = 5


@dataclass
class Found:
    """The neighbour's cells in a message, with our check of each."""

    notices: Notices = field(default_factory=Notices)
    checks: receiving.Checks = field(default_factory=dict)
    may_open: bool = False  # it is from a configured address or domain, and no older than this installation
    fault: str = ""  # a passing one, which kept the cells from being checked
    asked_again: list[RequestedCell] = field(default_factory=list)  # repeats with no clock, from `take`

    @property
    def has_cells(self) -> bool:
        return bool(self.notices.entries)


def _carried(message: Incoming) -> Notices:
    neighbour = message.party.neighbour()
    carried = notices.in_message(message, neighbour)
    if message.nature in REPORTS:  # what it returns is ours, and may be cut short
        return Notices(entries=carried.entries, unread=carried.unread)
    if not may_be_from(neighbour, message.sender):
        carried.returned.clear()
    return carried


def read(message: Incoming) -> Found:
    """The slow part, which runs before any lock is taken."""
    neighbour, carried = message.party.neighbour(), _carried(message)
    configured = message.sender_party == neighbour and not neighbour.hosted and message.nature not in REPORTS
    found = Found(carried, may_open=configured and not predates_installation(message))
    if found.may_open and carried.any_read:
        found.notices = cell_history.under_known_refs(carried, neighbour)
        try:
            found.checks = receiving.check(found.notices, timezone.localdate(message.arrived_at))
        except ValidationError as error:
            found.fault = " ".join(error.messages)
        except (TerrainError, OSError, MemoryError) as error:
            found.fault = str(error) or type(error).__name__
    return found


def take(found: Found, message: Incoming, now: datetime) -> tuple[list[Request], list[Request]]:
    """Gives the requests that got a round, and those whose cells it repeats or withdraws.

    Needs a transaction.
    """
    sender = message.sender_party
    if not (sender and found.may_open):
        return [], []
    opened, repeated = receiving.take(found.notices, found.checks, message, now) if found.checks else ([], [])
    about = _repeated_requests(repeated, message, now)
    found.asked_again = [cell for cell in repeated if cell.status in ENDED_UNAGREED]
    withdrawing = {cell.round.request for cell in cell_matching.removal_targets(found.notices, sender)}
    message.filings.filter(case__in=withdrawing).update(meaning=Filing.Meaning.UNCLASSIFIED)
    return opened, [*about, *withdrawing]


def _repeated_requests(cells: Sequence[RequestedCell], message: Incoming, now: datetime) -> set[Request]:
    arrived_on = timezone.localdate(message.arrived_at)
    for round in {cell.round for cell in cells}:
        if round.received_on and arrived_on < round.received_on:
            text = say("opening.arrived_before", number=round.number, day=arrived_on)
            timeline.warn(
                round.request,
                message.party,
                say("opening.arrived_before_subject"),
                text,
                now,
                incoming=message,
            )
    return {cell.round.request for cell in cells}


def queue_if_in_doubt(message: Incoming, found: Found, now: datetime, *, filed: bool) -> None:
    """The last step for every message. `filed` says that it opened a case, or belongs to one."""
    neighbour = message.party.neighbour()
    if filed and neighbour.hosted:
        return  # its requests are made here, so these notices are copies
    if doubt := _doubt(message, found):
        queue(message, doubt, now, is_request=True, retry=bool(found.fault))
    elif not filed:
        theirs = _may_be_theirs(message)
        if message.nature == Nature.STAND_IN:
            reason = say("opening.stand_in")
        elif theirs and message.problem:
            reason = say("opening.unreadable", cause=message.problem)
        elif theirs:
            reason = say("opening.no_case")
        else:
            reason = say("opening.stranger")
        queue(message, reason, now, is_request=may_be_a_request(message))


def _doubt(message: Incoming, found: Found) -> Statement:
    """Why the notices in a message may ask for something that has no clock yet, if they may."""
    carried = found.notices
    causes = list(carried.unreadable)
    if carried.entries and message.problem:  # the part that could not be opened may have more
        causes.append(str(message.problem))
    if not carried.any_read:
        causes += [f"{ref}: {notices.cause(unread)}" for ref, unread in carried.unread.items()]
    if found.fault:
        return say("opening.cannot_check", cause=found.fault)
    if causes:
        return say("opening.unreadable", cause=" ".join(causes[:CAUSES_NAMED]))
    if found.asked_again:
        return say("opening.repeats", refs=named(found.asked_again))
    if found.may_open or not (carried.entries or carried.removals):
        return NOTHING
    if predates_installation(message):
        return say("opening.before_set_up")
    return say("opening.not_configured")


def queue_after_fault(message: Incoming, reason: Statement, now: datetime) -> None:
    """For a message whose reading or opening raised an error. Nobody knows what it holds."""
    queue(message, reason, now, is_request=message.nature not in ASKS_NOTHING)


def may_be_a_request(message: Incoming) -> bool:
    """Of a message that belongs to no case and has no notice: it may still ask, in a PDF for example."""
    if message.nature == Nature.STAND_IN:
        return True  # it hides who wrote, too
    return message.nature not in ASKS_NOTHING and _may_be_theirs(message)


def _may_be_theirs(message: Incoming) -> bool:
    """A list or a gateway may have put its own address in From."""
    neighbour = message.party.neighbour()
    return any(may_be_from(neighbour, address) for address in mime.read(bytes(message.raw)).origins)


def queue(
    message: Incoming, reason: Statement, now: datetime, *, is_request: bool = False, retry: bool = False
) -> None:
    Incoming.objects.filter(pk=message.pk).update(state=Incoming.State.QUEUED)
    unmatched, _new = Unmatched.objects.update_or_create(
        message=message, defaults={"reason": reason, "is_request": is_request, "retry": retry}
    )
    if is_request:
        possible_requests.announce(unmatched, now)


def try_again(now: datetime) -> None:
    """The sweep's step. A message whose fault has passed is filed anew, still dated at its arrival."""
    _start_clocks_of_new_senders(now)
    for unmatched in possible_requests.running().filter(retry=True):
        try:
            if read(unmatched.message).fault:
                continue
        except Exception:
            log.exception("Message %s still cannot be read", unmatched.pk)
            continue
        with transaction.atomic():
            lock_parties()
            queued = Incoming.objects.filter(pk=unmatched.pk, state=Incoming.State.QUEUED)
            if queued.update(state=Incoming.State.NEW):
                unmatched.delete()


def _start_clocks_of_new_senders(now: datetime) -> None:
    """A stranger's message in the queue is the other Party's once its address or domain is configured."""
    unclocked = Unmatched.objects.filter(message__state=Incoming.State.QUEUED, is_request=False)
    unclocked = unclocked.exclude(message__nature__in=ASKS_NOTHING)
    if not unclocked.exists():
        return
    for party in Party.objects.filter(hosted=True):
        neighbour, ours = party.neighbour(), unclocked.filter(message__party=party)
        senders = ours.values_list("pk", "message__sender")
        for pk in [pk for pk, sender in senders if may_be_from(neighbour, sender)]:
            with transaction.atomic():
                lock_parties()
                if ours.filter(pk=pk).update(is_request=True, reason=say("opening.no_case")):
                    possible_requests.announce(Unmatched.objects.get(pk=pk), now)


def has_notices(message: Incoming) -> bool:
    """Whether it carries, or may carry, a notice or a sheet that asks for a cell of the neighbour."""
    carried = _carried(message)
    return bool(carried.entries or carried.unreadable)


def start_clocks(now: datetime) -> None:
    """At the upgrade: what release 1.0.0 left in the queue gets its clock, if it may be a request."""
    queued = Unmatched.objects.filter(message__state=Incoming.State.QUEUED, is_request=False)
    for pk in list(queued.values_list("pk", flat=True)):
        message = Incoming.objects.get(pk=pk)
        if may_be_a_request(message) or has_notices(message):
            queued.filter(pk=pk).update(is_request=True)
