"""Stores what arrives, once, and says who sent it and what it answers. The apps above file it."""

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from coordination.formats import mime
from coordination.formats.text import one_line
from coordination.mail import letter_ids, senders, signals
from coordination.mail.models import Incoming, Outgoing
from coordination.parties.locks import lock_parties
from coordination.parties.models import Party

Nature = Incoming.Nature
DAY = timedelta(days=1)


def receive(
    raw: bytes, *, arrived_at: datetime, now: datetime, party: Party | None = None, by_hand: bool = False
) -> Incoming:
    """Takes an .eml or .msg file, whatever is in it. One that was seen before keeps its earliest arrival.

    One that is handed in `by_hand` may be the original of a stand-in, and then takes its arrival.
    """
    message = mime.read(raw)
    parties = list(Party.objects.order_by("code"))
    sender_party = senders.configured_party(message.sender, parties)
    answers, copied = _answered(message), _copied(message, sender_party)
    addressee = party or _addressee(message, parties, sender_party, answers)
    with transaction.atomic():
        lock_parties()
        incoming, new = Incoming.objects.get_or_create(
            fingerprint=message.fingerprint,
            party=addressee,
            defaults={
                "sender_party": sender_party,
                "sender": message.sender,
                "message_id": message.message_id,
                "thread": list(message.thread),
                "answers": answers,
                "subject": message.subject,
                "text": message.text,
                # Anyone can write these headers, so a stranger's are not kept.
                "kind": message.kind[:30] if sender_party else "",
                "details": dict(message.details) if sender_party else {},
                "nature": Nature.OWN if copied else _nature(message, addressee),
                "problem": message.problem,
                "raw": raw,
                "arrived_at": arrived_at,
                "by_hand": by_hand,
                "state": Incoming.State.DISMISSED if copied else Incoming.State.NEW,
            },
        )
        if new and (ours := copied or (answers if message.is_report else None)):
            letter_ids.remember(ours, message.ids)
        # An officer of one Party cannot, by an upload, make the other's message bounce.
        if new and message.failures and answers and party in (None, answers.party):
            record_bounce(answers, message.failures, arrived_at, now)
        if new and by_hand and (stand_in := _stand_in_for(message, addressee)):
            Incoming.objects.filter(pk=stand_in.pk).update(original=incoming)
            arrived_at = min(arrived_at, stand_in.arrived_at)
        if arrived_at < incoming.arrived_at:
            redate(incoming, arrived_at, now)
    return incoming


def read_again(stored: Incoming) -> None:
    """Brings what was read from a message up to date. No letter bounces by this: an officer must say so."""
    message = mime.read(bytes(stored.raw))
    stored.nature = Nature.OWN if _copied(message, stored.sender_party) else _nature(message, stored.party)
    stored.answers, stored.text = stored.answers or _answered(message), message.text
    stored.save(update_fields=["nature", "answers", "text"])


def attachments(message: Incoming | Outgoing) -> list[mime.Attachment]:
    """Its files in a stable order, each container followed by what it holds."""
    return list(mime.read(bytes(message.raw)).attachments)


def _nature(message: mime.Message, party: Party) -> Incoming.Nature:
    """From the other Party, a message that only resembles a report may well be an answer or a request."""
    doubtful = message.nature == Nature.PERSON and message.resembles_report and not message.kind
    if doubtful and not senders.may_be_from(party.neighbour(), message.sender):
        return Nature.REPORT
    return Nature(message.nature)


def _copied(message: mime.Message, sender: Party | None) -> Outgoing | None:
    """Our message of which this is a copy. The ID alone proves nothing: some programs put it on an answer."""
    if message.is_report:
        return None
    ours = letter_ids.first_of(message.ids)
    if not ours and sender and message.kind:  # its ID may have been replaced
        alike = Outgoing.objects.filter(party=sender, kind=message.kind, subject=message.subject)
        ours = next((each for each in alike if mime.read(bytes(each.raw)).text == message.text), None)
    if not ours or not (ours.party == sender or ours.sender.lower() == message.sender):
        return None
    return ours if message.kind or message.subject == ours.subject else None


def _answered(message: mime.Message) -> Outgoing | None:
    return letter_ids.first_of(message.thread) or letter_ids.with_headers(message.returned)


def _stand_in_for(message: mime.Message, party: Party) -> Incoming | None:
    """A stand-in states the sender and the subject of its message. They must fit only one."""
    waiting = Incoming.objects.filter(party=party, nature=Nature.STAND_IN, original=None).defer("raw")
    if message.received_at:
        waiting = waiting.filter(arrived_at__range=(message.received_at - DAY, message.received_at + DAY))
    fitting = [
        each
        for each in waiting
        if f'"{message.subject}"' in one_line(each.text) and message.sender in each.text.lower()
    ]
    return fitting[0] if message.sender and len(fitting) == 1 else None


def _addressee(
    message: mime.Message, parties: Sequence[Party], sender: Party | None, answers: Outgoing | None
) -> Party:
    hosted = [party for party in parties if party.hosted]
    if not hosted:
        raise ValidationError(_("No Party is hosted here yet. Run “coordination init” first."))
    addressed = [senders.configured_party(address, parties) for address in message.recipients]
    # What a Party writes to third parties, with a blind copy to the mailbox, is not for the other to read.
    likely = [party for party in hosted if party != sender and _may_be_for(party, message)]
    answered = [answers.party] if answers else []
    uploaders = [
        each.party for each in Incoming.objects.filter(fingerprint=message.fingerprint).only("party")
    ]
    clues: list[Sequence[Party | None]] = [addressed, likely or [sender], answered, uploaders]
    return min(hosted, key=lambda party: [party not in clue for clue in clues])


def _may_be_for(party: Party, message: mime.Message) -> bool:
    domains = set(map(senders.domain, party.addresses))
    return not message.recipients or any(senders.domain(address) in domains for address in message.recipients)


def redate(message: Incoming, arrived_at: datetime, now: datetime) -> None:
    before, message.arrived_at = message.arrived_at, arrived_at
    message.save(update_fields=["arrived_at"])
    signals.redated.send(Incoming, message=message, before=before, now=now)


def record_bounce(ours: Outgoing, failures: Mapping[str, str], at: datetime, now: datetime) -> None:
    """`failures` has the cause for each address, in lower case. Needs a transaction."""
    ours.refresh_from_db(from_queryset=Outgoing.objects.select_for_update(no_key=True))
    named = [address for address in ours.recipients if address.lower() in failures]
    if causes := {address: failures[address.lower()] for address in named if address not in ours.failed}:
        ours.record_failures(causes, at)
        ours.save()
        signals.changed.send(Outgoing, message=ours, now=now)
