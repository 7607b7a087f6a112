"""A case's events, its responsible officer and private notes, and warnings to staff."""

from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from coordination.cases import system_clock
from coordination.cases.models import Case, Document, Event, Responsibility
from coordination.formats.mime import Attachment
from coordination.mail import staff
from coordination.parties.locks import lock_parties
from coordination.parties.models import Party, User
from coordination.words import Statement, say, verbatim


def lock(case: Case) -> None:
    """Waits for whoever else is changing a case, then reads it afresh. Needs a transaction."""
    parties = {party.code: party for party in lock_parties()}
    case.refresh_from_db()
    case.sender, case.recipient = parties[case.sender_id], parties[case.recipient_id]


def begin_change(case: Case, seen: int | None) -> None:
    """Locks the case for an officer's change. `seen` is the edition that their page showed."""
    lock(case)
    if seen is not None and seen != case.edition:
        raise out_of_date(case)
    case.edition += 1
    case.save(update_fields=["edition"])


def out_of_date(case: Case) -> ValidationError:
    message = _(
        "{case} was changed after you opened this page, so nothing was saved. Check it, then try again."
    )
    return ValidationError(message.format(case=case))


def record(
    case: Case,
    kind: str,
    text: Statement | str,
    now: datetime,
    *,
    document: Attachment | None = None,
    **fields: Any,
) -> Event:
    """Appends an event. `fields` are those of Event; `at` is `now` unless given."""
    event = Event.objects.create(case=case, kind=kind, text=text, recorded_at=now, **({"at": now} | fields))
    if document:
        Document.objects.create(event=event, name=document.name, data=document.data)
    return event


def has_happened(case: Case, key: str) -> bool:
    return case.events.filter(key=key).exists()


def unused_key(case: Case, key: str, now: datetime) -> str:
    """The key under which to record something, or nothing if it has been done.

    What was done while the clock was ahead is done again when its time really comes.
    """
    while event := case.events.filter(key=key).first():
        if not system_clock.lies_ahead(event.recorded_at, now):
            return ""
        key += "+"
    return key


def warn(
    case: Case,
    party: Party,
    subject: Statement | str,
    text: Statement | str,
    now: datetime,
    *,
    key: str = "",
    **fields: Any,
) -> None:
    """Warns a Party's staff on the timeline and by mail; with a key, only once."""
    if key and not (key := unused_key(case, key, now)):
        return
    record(case, "warning", text, now, private_to=party, key=key, **fields)
    mail_staff(case, party, subject, text, now)


def mail_staff(
    case: Case, party: Party, subject: Statement | str, text: Statement | str, now: datetime
) -> None:
    heading, body = (say("timeline.about", case=case, text=each) for each in (subject, text))
    officer = responsible(case, party)
    staff.warn(party, subject=heading, body=body, path=case.get_absolute_url(), now=now, officer=officer)


def responsible(case: Case, party: Party) -> User | None:
    held = (
        case.responsibilities.filter(party=party, officer__is_active=True).select_related("officer").first()
    )
    return held.officer if held else None


def adopt(case: Case, by: User | None) -> None:
    """The first officer who acts on a case becomes responsible for it."""
    if by:
        Responsibility.objects.get_or_create(case=case, party=by.party, defaults={"officer": by})


@transaction.atomic
def assign(case: Case, officer: User, *, by: User, now: datetime) -> None:
    if officer.party != by.party or not officer.is_officer:
        raise ValidationError({"officer": _("Choose an officer of your own Party.")})
    lock(case)
    Responsibility.objects.update_or_create(case=case, party=by.party, defaults={"officer": officer})
    text = say("timeline.assigned", officer=officer)
    record(case, "assigned", text, now, by=by, private_to=by.party)


@transaction.atomic
def add_note(case: Case, text: str, *, by: User, now: datetime, document: Attachment | None = None) -> None:
    record(case, "note", verbatim(text), now, by=by, private_to=by.party, document=document)
