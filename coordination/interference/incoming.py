"""Complaints to us from a Party that is not hosted: mailed by its installation, or entered here."""

from contextlib import suppress
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.arrangement.check import Context
from coordination.arrangement.measurement import Reading
from coordination.arrangement.sources import Emission
from coordination.arrangement.storage import dump
from coordination.cases import attaching, references, timeline
from coordination.cases.arrival import Arrival
from coordination.cases.concerns import Concern
from coordination.cases.models import Case, Filing
from coordination.formats.appendix10.exchange import Received, read_complaint
from coordination.formats.appendix10.report import MAX_ITEM_LENGTH
from coordination.formats.problems import BadInput
from coordination.formats.readings.reader import read_readings
from coordination.formats.text import shortened
from coordination.interference import editing
from coordination.interference.models import Complaint
from coordination.mail import inbox
from coordination.mail.models import Incoming
from coordination.parties.locks import lock_parties
from coordination.parties.models import Party
from coordination.words import say

_TABLES = (".csv", ".txt", ".tsv", ".xlsx", ".xls", ".ods")
_TABLES_TRIED = 10


def open_from_mail(message: Incoming, now: datetime) -> Case | None:
    """Opens another installation's complaint, once however often it comes."""
    sender = message.sender_party
    if not sender or sender.hosted or message.nature != Incoming.Nature.PERSON:
        return None
    received = _carried(message, sender)
    if not received or not received.reference or len(received.readings) > editing.MAX_READINGS:
        return None
    lock_parties()  # two copies may be filed at once
    if known := _named(received.reference, sender):
        attaching.attach(Concern(known, Filing.Ground.REFERENCE), message, now)
        return known
    case = _open(
        received, Arrival(sender=sender, on=timezone.localdate(message.arrived_at), message=message), now
    )
    text = say("complaint.needs_acknowledging", party=sender)
    timeline.mail_staff(case, case.recipient, say("complaint.has_come"), text, now)
    return case


def found_in(message: Incoming, sender: Party) -> Received:
    """What a message says by itself, for an officer to start from."""
    if received := _carried(message, sender):
        return received
    readings: list[Reading] = []
    tables = [file for file in inbox.attachments(message) if file.name.lower().endswith(_TABLES)]
    for file in tables[:_TABLES_TRIED]:
        with suppress(BadInput):
            known = set(readings)  # the same table may be attached in two forms
            readings += [each for each in read_readings(file.data, Context())[0] if each not in known]
    stated = {"nature": shortened(message.text, MAX_ITEM_LENGTH)}
    return Received(emission=Emission(), stated=stated, readings=readings)


def _carried(message: Incoming, sender: Party) -> Received | None:
    """Our own report, sent back with a reply, is not theirs."""
    found = (read_complaint(file.data, Context()) for file in inbox.attachments(message))
    return next((each for each in found if each and each.sender == sender.code), None)


def _named(reference: str, sender: Party) -> Complaint | None:
    known = Complaint.objects.filter(sender=sender, their_reference__iexact=reference)
    return known.first() if reference else None


@transaction.atomic
def enter(received: Received, arrival: Arrival, *, now: datetime) -> Complaint:
    """An officer opens a complaint from a letter or a message. It need not be admissible."""
    if arrival.sender.hosted:
        raise ValidationError(str(say("complaint.sender_is_hosted", party=arrival.sender)))
    if arrival.on > timezone.localdate(now):
        raise ValidationError({"received_on": _("The date of receipt cannot be in the future.")})
    lock_parties()  # a double click enters it once
    if known := _named(received.reference, arrival.sender) or _entered(received, arrival):
        raise ValidationError(_("This complaint has been entered as {case}.").format(case=known))
    return _open(received, arrival, now)


def _entered(received: Received, arrival: Arrival) -> Complaint | None:
    """The complaint that the same message opened, or else one of that day which says just the same."""
    if arrival.message:
        opened = Complaint.objects.filter(
            filings__message=arrival.message, filings__meaning=Filing.Meaning.REQUEST
        )
        return opened.first()
    said = (received.reference, received.emission, received.stated, received.readings)
    that_day = Complaint.objects.filter(sender=arrival.sender, reported_on=arrival.on)
    return next(
        (c for c in that_day if (c.their_reference, c.emission, c.stated, c.judgement.readings) == said), None
    )


def _open(received: Received, arrival: Arrival, now: datetime) -> Complaint:
    sender, message = arrival.sender, arrival.message
    case = Complaint(
        kind=Complaint.KIND,
        reference=references.issue(Complaint.KIND, sender, now, theirs=received.reference),
        their_reference=received.reference,
        sender=sender,
        recipient=sender.neighbour(),
        created_at=now,
        reported_on=arrival.on,
        observed=dump(received.emission),
        stated=received.stated,
    )
    case.keep(editing.judged(received.readings, now))
    case.save()
    timeline.adopt(case, arrival.by)
    event = timeline.record(
        case,
        "reported",
        say("complaint.received", party=sender),
        now,
        at=message.arrived_at if message else now,
        by=arrival.by,
        incoming=message,
        document=arrival.document,
    )
    if arrival.by:
        editing.keep_copy(case, event)
    if message:
        Filing.objects.create(case=case, message=message, meaning=Filing.Meaning.REQUEST)
        Incoming.objects.filter(pk=message.pk).update(state=Incoming.State.FILED)
    return case
