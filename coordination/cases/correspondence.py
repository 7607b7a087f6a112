"""Letters about a case: sending them in its thread, and noting what becomes of them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime

from django.db import transaction

from coordination.cases import kinds, timeline
from coordination.cases.models import Case, Filing, Letter
from coordination.cases.phrases import letter_name
from coordination.formats import mime
from coordination.formats.mime import Attachment
from coordination.mail import outbox
from coordination.mail.models import Incoming, Outgoing
from coordination.parties.models import Party
from coordination.words import say

THREAD_LENGTH = 10
# These are never answered, so that installations cannot loop.
AUTOMATIC_KINDS = ("acknowledgement", "reminder", "notice")


def send(
    case: Case,
    party: Party,
    kind: str,
    text: tuple[str, str],
    now: datetime,
    *,
    attachments: Sequence[Attachment] = (),
    after: Outgoing | Incoming | None = None,
    details: Mapping[str, str] | None = None,
    to_both: bool = False,
    follows: Sequence[Outgoing] = (),
) -> Outgoing:
    """Queues a letter, its subject and body in `text`, from a Party to the other one.

    It answers `after`, or else continues the case's thread. `to_both` also tells the sender's own staff.
    It stays in the outbox until the letters that it `follows` have left.
    """
    other = kinds.of(case).correspondent(case, party)
    to = addresses(case, party, after)
    if to_both:
        officers = (timeline.responsible(case, each) for each in case.hosted_parties)
        to += party.addresses + [officer.email for officer in officers if officer and officer.email]
    thread = [each for each in _thread(case) if not after or each != after.message_id]
    if after and after.message_id:
        thread.append(after.message_id)
    message = outbox.queue(
        party,
        to=to,
        subject=text[0],
        body=text[1],
        kind=kind,
        now=now,
        attachments=attachments,
        thread=thread[:1] + thread[1:][-THREAD_LENGTH:],
        details={"reference": case.reference, **(details or {})},
        automatic=kind in AUTOMATIC_KINDS,
        internal=other.hosted,
        follows=[*follows, *(() if kind == "reminder" else _paused(case, party))],
    )
    Letter.objects.create(case=case, message=message)
    return message


def addresses(case: Case, party: Party, after: Outgoing | Incoming | None) -> list[str]:
    """Where a Party's letter goes: to the other one, and to whoever of its staff wrote what it answers."""
    other = kinds.of(case).correspondent(case, party)
    writer = [after.sender] if isinstance(after, Incoming) and after.sender_party == other else []
    return list({address.lower(): address for address in [*other.addresses, *writer]}.values())


def _paused(case: Case, party: Party) -> list[Outgoing]:
    """Letters that a restore has kept back. Sent after a newer one, they would seem to be our last word."""
    paused = outbox.unsent().filter(pk__in=case.letters.values("message"), party=party, paused=True)
    return list(paused.exclude(kind="acknowledgement"))


def send_copy(case: Case, letter: Outgoing, now: datetime) -> Outgoing:
    """The same words and files as a new message."""
    was = mime.read(bytes(letter.raw))
    text = (letter.subject, was.text)
    return send(case, letter.party, letter.kind, text, now, attachments=was.attachments, details=was.details)


def _thread(case: Case) -> list[str]:
    ours = case.letters.filter(message__cancelled_at=None).values_list(
        "message__created_at", "message__message_id"
    )
    openers = case.filings.filter(meaning=Filing.Meaning.REQUEST).exclude(message__message_id="")
    theirs = openers.values_list("message__arrived_at", "message__message_id")
    dated = [*theirs.order_by("pk"), *ours.order_by("pk")]
    return [message_id for _when, message_id in sorted(dated, key=lambda pair: pair[0])]


@contextmanager
def rehearsal() -> Iterator[None]:
    """Runs services and keeps nothing, so that a preview shows the very letter that would be sent."""
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def letters(case: Case) -> list[Outgoing]:
    """A case's letters, oldest first, without their bytes."""
    return list(Outgoing.objects.filter(pk__in=case.letters.values("message")).defer("raw").order_by("pk"))


def note_news(case: Case, now: datetime) -> None:
    """Puts on the timeline which letters have left or failed. The case must be locked."""
    news = list(case.letters.filter(has_news=True).values_list("pk", flat=True))
    if not news:
        return
    # A message is locked before its letter, as the outbox does. Later news then raises the flag again.
    messages = list(
        Outgoing.objects.select_for_update(no_key=True).filter(pk__in=news).defer("raw").order_by("pk")
    )
    Letter.objects.filter(pk__in=news).update(has_news=False)
    for message in messages:
        _note_delivery(case, message, now)


def _note_delivery(case: Case, message: Outgoing, now: datetime) -> None:
    letter, key = letter_name(message), f"left:{message.pk}"
    if message.sent_at and not timeline.has_happened(case, key):
        text = say("case_letter.sent_by_hand" if message.recorded_at else "case_letter.left", letter=letter)
        by = message.recorded_by
        timeline.record(case, "left", text, now, at=message.sent_at, by=by, outgoing=message, key=key)
    if message.failed:
        causes = [say("case_letter.cause", address=to, cause=cause) for to, cause in message.failed.items()]
        subject = say("case_letter.failed_subject")
        text = say("case_letter.failed", letter=letter, causes=causes)
        key = f"failed:{message.pk}:{len(message.failed)}"
        timeline.warn(case, message.party, subject, text, now, key=key, outgoing=message)
    elif message.last_error and message.unsent:
        subject = say("case_letter.retried_subject")
        text = say("case_letter.retried", letter=letter, error=message.last_error)
        timeline.warn(case, message.party, subject, text, now, key=f"delayed:{message.pk}", outgoing=message)
