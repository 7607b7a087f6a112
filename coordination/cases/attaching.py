"""Puts a message on a case's record, and ends the holds that need no officer's word."""

from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.cases import concerns, kinds, timeline
from coordination.cases.concerns import Concern
from coordination.cases.models import Case, Filing
from coordination.cases.phrases import day
from coordination.mail.models import Incoming
from coordination.parties.locks import lock_parties
from coordination.parties.models import User

Meaning, Nature = Filing.Meaning, Incoming.Nature


def attach(concern: Concern, message: Incoming, now: datetime, *, by: User | None = None) -> None:
    """Unless it is harmless, the message stays unclassified until an officer says what it is."""
    case = concern.case
    timeline.lock(case)
    harmless = Meaning.ACKNOWLEDGEMENT if message.nature == Nature.ACKNOWLEDGEMENT else Meaning.AUTOMATIC
    meaning = harmless if concerns.is_harmless(message, case) else Meaning.UNCLASSIFIED
    facts = {"meaning": meaning, "ground": concern.ground, "guessed": concern.guessed}
    filed, new = Filing.objects.get_or_create(case=case, message=message, defaults=facts)
    if by:
        facts["meaning"] = meaning if new else filed.meaning
    elif not (new or (meaning == Meaning.UNCLASSIFIED and _passed_unread(filed))):
        return
    Filing.objects.filter(pk=filed.pk).update(**facts)
    text = _("Message from {sender}: “{subject}”")
    if message.nature != Nature.PERSON:
        text = _("Message from {sender}: “{subject}” ({kind})")
    sender = message.sender or _("no sender")
    text = text.format(sender=sender, subject=message.subject, kind=message.get_nature_display().lower())
    timeline.record(
        case, "message", text, now, at=message.arrived_at, incoming=message, private_to=message.party, by=by
    )
    if message.nature == Nature.DELAY:
        _warn_of_delay(case, message, now)
    elif meaning == Meaning.UNCLASSIFIED and not by:
        _ask_to_read(case, message, now)
    elif message.nature == Nature.BOUNCE and meaning == harmless:  # its other recipients' reports say no more
        same = case.filings.filter(message__nature=Nature.BOUNCE, message__answers=message.answers_id)
        end_holds(same, _("The letter has since bounced from every recipient."), now)
    is_its_own = not message.answers_id or case.letters.filter(message=message.answers_id).exists()
    if meaning == Meaning.ACKNOWLEDGEMENT and is_its_own and not concern.guessed:
        kinds.of(case).acknowledged(case, message, now)
    kinds.of(case).settle(case, now)


def _passed_unread(filed: Filing) -> bool:
    """Whether it was once taken for harmless, with no officer's word."""
    said = filed.case.events.filter(incoming=filed.message_id, kind__in=["classified", "hold_ended"])
    by_officer = filed.case.events.filter(incoming=filed.message_id).exclude(kind="message").exclude(by=None)
    return filed.meaning in (Meaning.ACKNOWLEDGEMENT, Meaning.AUTOMATIC) and not (said | by_officer).exists()


def _warn_of_delay(case: Case, message: Incoming, now: datetime) -> None:
    text = _("A mail server reports that our letter is delayed.")
    if kinds.of(case).counts_silence(case, message.party):
        text = _("A mail server reports that our letter is delayed, so day 0 may be wrong.")
    key = f"delay-notice:{message.answers_id}"
    timeline.warn(case, message.party, _("a letter is delayed"), text, now, incoming=message, key=key)


def _ask_to_read(case: Case, message: Incoming, now: datetime) -> None:
    if kinds.of(case).doubting_marks(case).filter(message=message).exists():
        text = _(
            "The message of {day} would have held the coordination by silence. The mark stands: read it."
        )
        subject, text = _("a mark is in doubt"), text.format(day=day(message.arrived_at))
        timeline.warn(case, case.sender, subject, text, now)
    elif message.nature in (Nature.BOUNCE, Nature.REPORT):
        text = _("A mail system may be reporting a failure. Check that our letter arrived.")
        key = f"report:{message.party_id}:{timezone.localdate(now)}"  # this warning may cause another report
        timeline.warn(
            case, message.party, _("a letter may have bounced"), text, now, incoming=message, key=key
        )
    else:
        text = _("The message from {sender} needs an officer to read it.")
        text = text.format(sender=message.sender or _("no sender"))
        timeline.mail_staff(case, message.party, _("a message needs reading"), text, now)


def end_holds(filings: QuerySet[Filing], why: str, now: datetime) -> None:
    for filed in (
        filings.filter(meaning=Meaning.UNCLASSIFIED).select_related("case", "message").order_by("pk")
    ):
        case, message = filed.case, filed.message
        timeline.lock(case)
        Filing.objects.filter(pk=filed.pk).update(meaning=Meaning.OTHER)
        timeline.record(case, "hold_ended", why, now, incoming=message, private_to=message.party)
        kinds.of(case).settle(case, now)


def end_stand_ins(original: Incoming, now: datetime) -> None:
    """The original has been filed, and holds or not by itself."""
    for stand_in in original.stand_ins.defer("raw"):
        end_holds(stand_in.filings.all(), _("The original of a stand-in has been uploaded."), now)
        Incoming.objects.filter(pk=stand_in.pk, state=Incoming.State.QUEUED).update(
            state=Incoming.State.DISMISSED
        )


def end_guesses(now: datetime) -> None:
    """A message that has since opened a case no longer belongs to none."""
    guesses = Filing.objects.filter(meaning=Meaning.UNCLASSIFIED, ground=Filing.Ground.NO_CASE)
    if (explained := guesses.filter(message__filings__meaning=Meaning.REQUEST).distinct()).exists():
        with transaction.atomic():
            lock_parties()
            end_holds(explained, _("The message has opened a case of its own."), now)
