"""Puts a message on a case's record, and ends the holds that need no officer."""

from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from coordination.cases import concerns, kinds, timeline
from coordination.cases.concerns import Concern
from coordination.cases.models import Case, Filing
from coordination.cases.phrases import sender_of
from coordination.mail.models import Incoming
from coordination.parties.locks import lock_parties
from coordination.parties.models import User
from coordination.words import Statement, say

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
    text = say(f"filed.{message.nature}", sender=sender_of(message), subject=message.subject)
    timeline.record(
        case, "message", text, now, at=message.arrived_at, incoming=message, private_to=message.party, by=by
    )
    if message.nature == Nature.DELAY:
        _warn_of_delay(case, message, now)
    elif meaning == Meaning.UNCLASSIFIED and not by:
        _ask_to_read(case, message, now)
    elif message.nature == Nature.BOUNCE and meaning == harmless:  # its other recipients' reports say no more
        same = case.filings.filter(message__nature=Nature.BOUNCE, message__answers=message.answers_id)
        end_holds(same, say("hold_ended.bounced"), now)
    is_its_own = not message.answers_id or case.letters.filter(message=message.answers_id).exists()
    if meaning == Meaning.ACKNOWLEDGEMENT and is_its_own and not concern.guessed:
        kinds.of(case).acknowledged(case, message, now)
    kinds.of(case).settle(case, now)


def _passed_unread(filed: Filing) -> bool:
    """Whether it was once taken for harmless, with no officer having seen it."""
    said = filed.case.events.filter(incoming=filed.message_id, kind__in=["classified", "hold_ended"])
    by_officer = filed.case.events.filter(incoming=filed.message_id).exclude(kind="message").exclude(by=None)
    return filed.meaning in (Meaning.ACKNOWLEDGEMENT, Meaning.AUTOMATIC) and not (said | by_officer).exists()


def _warn_of_delay(case: Case, message: Incoming, now: datetime) -> None:
    has_clock = kinds.of(case).counts_silence(case, message.party)
    text = say("filing.delayed_day_0" if has_clock else "filing.delayed")
    key = f"delay-notice:{message.answers_id}"
    timeline.warn(case, message.party, say("filing.delayed_subject"), text, now, incoming=message, key=key)


def _ask_to_read(case: Case, message: Incoming, now: datetime) -> None:
    if kinds.of(case).doubting_marks(case).filter(message=message).exists():
        text = say("filing.doubts_mark", day=timezone.localdate(message.arrived_at))
        timeline.warn(case, case.sender, say("filing.doubts_mark_subject"), text, now)
    elif message.nature in (Nature.BOUNCE, Nature.REPORT):
        text = say("filing.may_have_bounced")
        key = f"report:{message.party_id}:{timezone.localdate(now)}"  # this warning may cause another report
        timeline.warn(
            case, message.party, say("filing.may_have_bounced_subject"), text, now, incoming=message, key=key
        )
    else:
        text = say("filing.needs_reading", sender=sender_of(message))
        timeline.mail_staff(case, message.party, say("filing.needs_reading_subject"), text, now)


def end_holds(filings: QuerySet[Filing], why: Statement, now: datetime) -> None:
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
        end_holds(stand_in.filings.all(), say("hold_ended.original_uploaded"), now)
        Incoming.objects.filter(pk=stand_in.pk, state=Incoming.State.QUEUED).update(
            state=Incoming.State.DISMISSED
        )


def end_guesses(now: datetime) -> None:
    """A message that has since opened a case no longer belongs to none."""
    guesses = Filing.objects.filter(meaning=Meaning.UNCLASSIFIED, ground=Filing.Ground.NO_CASE)
    if (explained := guesses.filter(message__filings__meaning=Meaning.REQUEST).distinct()).exists():
        with transaction.atomic():
            lock_parties()
            end_holds(explained, say("hold_ended.opened_a_case"), now)
