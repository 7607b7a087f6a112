"""Each message that arrives finds its cases, opens one, or waits in the queue."""

import logging
from collections.abc import Callable, Collection
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import OperationalError, transaction
from django.utils.translation import gettext as _

from coordination.cases import attaching, concerns, references, screening, timeline
from coordination.cases.concerns import Clues, Concern, Ground
from coordination.cases.models import Case, Unmatched
from coordination.mail import inbox, staff
from coordination.mail.models import Incoming
from coordination.parties.locks import lock_parties
from coordination.requests.incoming import cell_matching, opening
from coordination.requests.models import Request, Status

log = logging.getLogger(__name__)

Nature = Incoming.Nature

openers: list[Callable[[Incoming, datetime], Case | None]] = []
"""Apps above may open a case of their own kind from the neighbour's message, before it is matched."""


def file_new(now: datetime) -> None:
    """The sweep's step. A message that cannot be dealt with goes to the queue, and the next is taken."""
    new = Incoming.objects.filter(state=Incoming.State.NEW).order_by("arrived_at", "pk")
    for pk in new.values_list("pk", flat=True):
        message = Incoming.objects.get(pk=pk)
        clues = concerns.read(message)
        try:
            _file(message, clues, now)
        except OperationalError:
            raise  # the database, not the message: it stays new for the next sweep
        except Exception as error:
            log.exception("Message %s could not be filed", pk)
            cause = " ".join(error.messages) if isinstance(error, ValidationError) else type(error).__name__
            _rescue(message, clues, _("Its contents could not be taken in: {cause}").format(cause=cause), now)
    attaching.end_guesses(now)
    running = Request.objects.filter(stage__in=concerns.RUNNING, sender__hosted=True)
    if stale := screening.stale(running):
        judge_again(stale, now)
        for case, digest in stale.items():
            running.filter(pk=case.pk, screened=case.screened).update(screened=digest)


def _claim(message: Incoming) -> bool:
    """Picks one winner among racing sweeps. One whose arrival has just moved waits for the next."""
    lock_parties()
    unclaimed = Incoming.objects.filter(
        pk=message.pk, state=Incoming.State.NEW, arrived_at=message.arrived_at
    )
    return bool(unclaimed.update(state=Incoming.State.FILED))


def _file(message: Incoming, clues: Clues, now: datetime) -> None:
    found = opening.read(message)
    with transaction.atomic():
        if not _claim(message):
            return
        opened = found.may_open and not found.has_cells and any(opens(message, now) for opens in openers)
        taken = opening.Taken() if opened else opening.take(found, message, now)
        opened = opened or bool(taken.opened)
        by_cells = [*taken.about, *cell_matching.returned_requests(found.notices, message.party)]
        concerned = concerns.find(message, clues, now, belongs=opened or bool(by_cells or found.fault))
        # Beside a new case, a message can still hold a reply to one of ours.
        concerned = [each for each in concerned if not opened or each.case.sender_id == message.party_id]
        concerned = [Concern(case, Ground.CELL) for case in by_cells] + concerned
        for each in concerned:
            attaching.attach(each, message, now)
        attaching.end_stand_ins(message, now)
        filed = opened or any(not each.guessed for each in concerned)
        opening.queue_if_in_doubt(message, found, now, filed=filed)
        _warn_of_citations(message, clues, now)


@transaction.atomic
def _rescue(message: Incoming, clues: Clues, reason: str, now: datetime) -> None:
    """Whatever went wrong with its notices, a reply must still hold its case."""
    if not _claim(message):
        return
    try:
        with transaction.atomic():
            for each in concerns.find(message, clues, now):
                attaching.attach(each, message, now)
            opening.queue_after_fault(message, reason, now)
            _warn_of_citations(message, clues, now)
    except Exception:
        log.exception("Message %s could not be matched", message.pk)
        Incoming.objects.filter(pk=message.pk).update(state=Incoming.State.QUEUED)
        Unmatched.objects.update_or_create(message=message, defaults={"reason": reason, "is_request": True})
        # Until it has been judged, no request is marked.
        Request.objects.filter(stage__in=concerns.RUNNING).update(screened="")


def _warn_of_citations(message: Incoming, clues: Clues, now: datetime) -> None:
    """A stranger's message that only names a case holds nothing, and warns."""
    if message.nature != Nature.PERSON or message.kind == staff.KIND or clues.from_them:
        return  # a warning must not earn another
    cited = [
        c for c in references.cited_in(clues.words.text) if not c.filings.filter(message=message).exists()
    ]
    if unmatched := Unmatched.objects.filter(message=message).first():
        unmatched.cited.set(cited)
    text = _("A message from {sender} names this case. It holds nothing unless an officer files it here.")
    for case in cited:
        subject = _("a message names this case")
        timeline.warn(case, message.party, subject, text.format(sender=message.sender), now, incoming=message)


def judge_again(requests: Collection[Request], now: datetime) -> None:
    """Files under these requests the stored mail that concerns them by today's facts."""
    stored = screening.mail_since(min([now, *map(screening.first_sent_at, requests)]))
    for pk in stored.order_by("arrived_at", "pk").values_list("pk", flat=True):
        judge_message_again(Incoming.objects.get(pk=pk), now, only={case.pk for case in requests})


def judge_message_again(message: Incoming, now: datetime, *, only: set[int] | None = None) -> None:
    inbox.read_again(message)
    clues = concerns.read(message)
    with transaction.atomic():
        lock_parties()
        if not screening.mail_since(message.arrived_at).filter(pk=message.pk).exists():
            return
        running = {round.request_id for round in concerns.rounds_running_at(message, now)}
        firm = message.filings.filter(guessed=False).select_related("case")
        opens_later = Unmatched.objects.filter(message=message, retry=True).exists()
        concerned = concerns.find(message, clues, now, belongs=opens_later or firm.exists())
        for each in concerned + [
            Concern(filed.case, Ground(filed.ground or Ground.THREAD)) for filed in firm
        ]:
            if each.case.pk in running and (only is None or each.case.pk in only):
                attaching.attach(each, message, now)


def judge_earlier_releases_mail(now: datetime) -> None:
    """At the upgrade. A mark that a stored message would now have held stands, and an officer is asked."""
    marked = Request.objects.filter(sender__hosted=True, counts__has_key=Status.COORDINATED_BY_SILENCE)
    judge_again(list(marked), now)
    file_new(now)
