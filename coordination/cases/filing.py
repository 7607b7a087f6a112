"""Each message that arrives finds its cases, opens one, or waits in the queue."""

import logging
from collections.abc import Iterator
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import OperationalError, transaction

from coordination.cases import attaching, concerns, kinds, references, timeline
from coordination.cases.concerns import Clues, Concern, Ground
from coordination.cases.models import Case, Unmatched
from coordination.mail import staff
from coordination.mail.models import Incoming
from coordination.parties.locks import lock_parties
from coordination.words import Statement, say

log = logging.getLogger(__name__)

Nature = Incoming.Nature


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
            _rescue(message, clues, say("filing.fault", cause=cause), now)
    attaching.end_guesses(now)
    for kind in kinds.every():
        kind.review_filing(now)


def _claim(message: Incoming) -> bool:
    """Picks one winner among racing sweeps. One whose arrival has just moved waits for the next."""
    lock_parties()
    unclaimed = Incoming.objects.filter(
        pk=message.pk, state=Incoming.State.NEW, arrived_at=message.arrived_at
    )
    return bool(unclaimed.update(state=Incoming.State.FILED))


def _file(message: Incoming, clues: Clues, now: datetime) -> None:
    intakes = [kind.read_mail(message) for kind in kinds.every()]
    with transaction.atomic():
        if not _claim(message):
            return
        taken = list(_take(intakes, now))
        opened, by_cells = any(t.opened for t in taken), [case for t in taken for case in t.about]
        belongs = opened or bool(by_cells) or any(t.opens_later for t in taken)
        concerned = concerns.find(message, clues, now, belongs=belongs)
        # Beside a new case, a message can still hold a reply to one of ours.
        concerned = [each for each in concerned if not opened or each.case.sender_id == message.party_id]
        concerned = [Concern(case, Ground.CELL) for case in by_cells] + concerned
        for each in concerned:
            attaching.attach(each, message, now)
        attaching.end_stand_ins(message, now)
        filed = opened or any(not each.guessed for each in concerned)
        for intake in intakes:
            intake.queue_if_in_doubt(now, filed=filed)
        _warn_of_citations(message, clues, now)


def _take(intakes: list[kinds.Intake], now: datetime) -> Iterator[kinds.Taken]:
    """A message opens cases of one kind at most."""
    for intake in intakes:
        yield (taken := intake.take(now))
        if taken.opened or taken.exclusive:
            return


@transaction.atomic
def _rescue(message: Incoming, clues: Clues, reason: Statement, now: datetime) -> None:
    """Whatever went wrong with its notices, a reply must still hold its case."""
    if not _claim(message):
        return
    try:
        with transaction.atomic():
            for each in concerns.find(message, clues, now):
                attaching.attach(each, message, now)
            for kind in kinds.every():
                kind.queue_after_fault(message, reason, now)
            _warn_of_citations(message, clues, now)
    except Exception:
        log.exception("Message %s could not be matched", message.pk)
        Incoming.objects.filter(pk=message.pk).update(state=Incoming.State.QUEUED)
        Unmatched.objects.update_or_create(message=message, defaults={"reason": reason, "is_request": True})
        for kind in kinds.every():
            kind.distrust_filing()


def _warn_of_citations(message: Incoming, clues: Clues, now: datetime) -> None:
    """A stranger's message that only names a case holds nothing, and warns."""
    if message.nature != Nature.PERSON or message.kind == staff.KIND or clues.from_them:
        return  # a warning must not earn another
    passes_on = clues.from_home and concerns.any_of(message.party.neighbour(), clues.words.quoted)
    if clues.from_home and message.filings.exists() and not passes_on:
        return  # our letters to an operator name our requests, though never the neighbour's addresses
    named = references.cited_in(clues.words.text, message.party)
    cited = [case for case in named if not _is_on_record(message, case)]
    if unmatched := Unmatched.objects.filter(message=message).first():
        unmatched.cited.set(cited)
    text = say("filing.cited", sender=message.sender)
    for case in cited:
        timeline.warn(case, message.party, say("filing.cited_subject"), text, now, incoming=message)


def _is_on_record(message: Incoming, case: Case) -> bool:
    """A kind may put a message on the timeline without filing it, as with an operator's view."""
    on_timeline = case.events.filter(incoming=message).exclude(kind="warning")
    return case.filings.filter(message=message).exists() or on_timeline.exists()
