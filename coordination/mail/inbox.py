"""Stores what arrives, once, and says who sent it and what it answers. The apps above file it."""

from collections.abc import Sequence
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from coordination.formats import mime
from coordination.mail import senders, signals
from coordination.mail.models import Incoming, Outgoing
from coordination.parties.models import Party


def receive(raw: bytes, *, arrived_at: datetime, now: datetime, party: Party | None = None) -> Incoming:
    """Takes an .eml or .msg file, whatever is in it. One that was seen before keeps its earliest arrival."""
    message = mime.read(raw)
    parties = list(Party.objects.order_by("code"))
    sender_party = senders.configured_party(message.sender, parties)
    answers = _answered(message)
    own = _is_own(message, sender_party)
    addressee = party or _addressee(message, parties, sender_party, answers)
    with transaction.atomic():
        incoming, new = Incoming.objects.select_for_update(no_key=True).get_or_create(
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
                "nature": Incoming.Nature.OWN if own else Incoming.Nature(message.nature),
                "problem": message.problem,
                "raw": raw,
                "arrived_at": arrived_at,
                "state": Incoming.State.DISMISSED if own else Incoming.State.NEW,
            },
        )
        # An officer of one Party cannot, by an upload, make the other's message bounce.
        if new and message.failures and answers and party in (None, answers.party):
            _record_bounce(answers, message, arrived_at, now)
        if arrived_at < incoming.arrived_at:
            redate(incoming, arrived_at, now)
    return incoming


def attachments(message: Incoming | Outgoing) -> list[mime.Attachment]:
    """Its files in a stable order, each container followed by what it holds."""
    return list(mime.read(bytes(message.raw)).attachments)


def _is_own(message: mime.Message, sender: Party | None) -> bool:
    """The Message-ID alone proves nothing: some mail programs put it on their answer."""
    from_us = Q(sender__iexact=message.sender) | Q(party=sender)
    return Outgoing.objects.filter(from_us, message_id=message.message_id).exists()


def _answered(message: mime.Message) -> Outgoing | None:
    quoted = [message_id.lower() for message_id in message.thread]
    ours = Outgoing.objects.filter(message_id__in=quoted).defer("raw")
    return min(ours, key=lambda outgoing: quoted.index(outgoing.message_id), default=None)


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


def _record_bounce(ours: Outgoing, report: mime.Message, arrived_at: datetime, now: datetime) -> None:
    ours.refresh_from_db(from_queryset=Outgoing.objects.select_for_update())
    named = [address for address in ours.recipients if address.lower() in report.failures]
    if causes := {
        address: report.failures[address.lower()] for address in named if address not in ours.failed
    }:
        ours.record_failures(causes, arrived_at)
        ours.save()
        signals.changed.send(Outgoing, message=ours, now=now)
