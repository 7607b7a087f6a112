"""What an officer says about a message: where it belongs, what it means, and whether it holds."""

from collections.abc import Iterable
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from coordination.cases import attaching, kinds, timeline
from coordination.cases.concerns import Concern
from coordination.cases.models import Case, Filing, Unmatched
from coordination.cases.phrases import sender_of
from coordination.formats.text import shortened
from coordination.mail import inbox
from coordination.mail.models import Incoming, Outgoing
from coordination.parties.locks import lock_parties
from coordination.parties.models import User
from coordination.words import say

Meaning = Filing.Meaning


@transaction.atomic
def file_under(message: Incoming, case: Case, *, by: User, now: datetime) -> None:
    """The message belongs to this case, so it no longer holds the others for belonging to none."""
    asks = _keeps_its_clock(message)
    lock_parties()
    if not asks:
        Incoming.objects.filter(pk=message.pk).update(state=Incoming.State.FILED)
    if not message.filings.filter(case=case, guessed=False).exists():
        attaching.attach(Concern(case, Filing.Ground.OFFICER), message, now, by=by)
    guesses = message.filings.filter(ground__in=[Filing.Ground.NO_CASE, Filing.Ground.RECIPIENT])
    _clear(guesses.filter(meaning=Meaning.UNCLASSIFIED), by, now)


def _keeps_its_clock(message: Incoming) -> bool:
    """Notices wait in the queue until they are entered, or dismissed on their own page."""
    queued = Unmatched.objects.filter(message=message, message__state=Incoming.State.QUEUED, is_request=True)
    return queued.exists() and any(kind.keeps_in_queue(message) for kind in kinds.every())


@transaction.atomic
def dismiss(message: Incoming, *, by: User, now: datetime) -> None:
    """Takes a message out of the queue, and ends the holds that were a guess. It can still be filed."""
    lock_parties()
    belongs = message.filings.filter(guessed=False).exists()
    state = Incoming.State.FILED if belongs else Incoming.State.DISMISSED
    if not Incoming.objects.filter(pk=message.pk, state=Incoming.State.QUEUED).update(state=state):
        raise ValidationError(_("The message is no longer in the queue."))
    Unmatched.objects.filter(message=message).update(dismissed_by=by, dismissed_at=now)
    _clear(message.filings.filter(guessed=True, meaning=Meaning.UNCLASSIFIED), by, now)


@transaction.atomic
def clear(case: Case, messages: Iterable[Incoming], *, everywhere: bool, by: User, now: datetime) -> int:
    """Says that some messages decide nothing in this case, or `everywhere`. Gives how many needed it."""
    lock_parties()
    filings = case.filings.filter(message__in=messages, message__party=by.party, meaning=Meaning.UNCLASSIFIED)
    # Nobody has read what a stand-in stands for.
    chosen = list(filings.exclude(message__nature=Incoming.Nature.STAND_IN).select_related("message"))
    _clear(chosen, by, now)
    for message in (filed.message for filed in chosen if everywhere and filed.guessed):
        _clear(message.filings.filter(guessed=True, meaning=Meaning.UNCLASSIFIED), by, now)
        if message.state == Incoming.State.QUEUED and not _keeps_its_clock(message):
            dismiss(message, by=by, now=now)
    return len(chosen)


def _clear(filings: Iterable[Filing], by: User, now: datetime) -> None:
    for filed in filings:
        classify(filed, Meaning.OTHER, by=by, now=now)


@transaction.atomic
def classify(filed: Filing, meaning: str, *, by: User, now: datetime) -> None:
    """Says that a message decides nothing, which ends its hold."""
    case = filed.case
    timeline.begin_change(case, None)
    if not Filing.objects.filter(pk=filed.pk, meaning=Meaning.UNCLASSIFIED).update(meaning=meaning):
        raise ValidationError(_("The message has already been classified."))
    subject = shortened(filed.message.subject, 80)
    text = say(f"classified.{meaning}", subject=subject, sender=sender_of(filed.message))
    timeline.record(case, "classified", text, now, by=by, incoming=filed.message, private_to=by.party)
    kinds.of(case).settle(case, now)


@transaction.atomic
def confirm_bounce(filed: Filing, letter: Outgoing, *, by: User, now: datetime) -> None:
    """Says that by this report one of the case's letters reached nobody, which stops what rested on it."""
    timeline.lock(filed.case)
    cause = _("An officer has confirmed a failure report.")
    failures = dict.fromkeys(map(str.lower, letter.recipients), cause)
    inbox.record_bounce(letter, failures, filed.message.arrived_at, now)
    classify(filed, Meaning.AUTOMATIC, by=by, now=now)
