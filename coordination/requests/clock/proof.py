"""What a mark rests on: the folders that were read, and what became of each message about the request."""

from datetime import datetime

from django.utils import timezone

from coordination.cases import timeline
from coordination.cases.models import Event, Filing
from coordination.formats.text import shortened
from coordination.mail import mailbox
from coordination.requests.clock import periods
from coordination.requests.models import Round
from coordination.words import Statement, say

KIND = "proof"
BULLET = "• "  # begins the line of each message


def record(round: Round, mark: Event, now: datetime) -> None:
    """The private half of the mark's event. The other Party sees neither our mailbox nor our officers."""
    filings = periods.timely(round).select_related("message").defer("message__raw", "message__text")
    messages = [_about(filed) for filed in filings.order_by("message__arrived_at", "pk")]
    heading = say("proof.some") if messages else say("proof.none")
    opening = say("proof.opening", number=round.number)
    listed = [say("proof.entry", message=each) for each in messages]
    text = say("proof.whole", lines=[opening, *_reading(round), heading, *listed])
    key = f"{KIND}:{round.pk}:{mark.pk}"
    timeline.record(round.request, KIND, text, now, at=mark.at, private_to=round.request.sender, key=key)


def _reading(round: Round) -> list[Statement]:
    if not mailbox.configured():
        return [say("proof.no_mailbox")]
    read, left = mailbox.folders_read(), mailbox.folders_left_alone()
    lines = []
    if read:
        until = min(moment for _name, moment in read)
        lines.append(
            say(
                "proof.folders_read",
                moment=timezone.localtime(until),
                folders=", ".join(name for name, _at in read),
            )
        )
    if left:
        lines.append(say("proof.left_alone", folders=", ".join(left)))
    if round.clock and not mailbox.read_since(round.clock.deadline):
        release = round.request.events.filter(kind="released").select_related("by").latest("pk")
        lines.append(say("proof.mailbox_released", officer=release.by, day=timezone.localdate(release.at)))
    return lines


def _about(filed: Filing) -> Statement:
    message = filed.message
    if message.party_id != filed.case.sender_id:
        return say("proof.their_inbox", moment=timezone.localtime(message.arrived_at), party=message.party)
    return say(
        "proof.message",
        moment=timezone.localtime(message.arrived_at),
        sender=message.sender or say("proof.no_sender"),
        subject=shortened(message.subject, 150),
        outcome=_outcome(filed),
    )


def _outcome(filed: Filing) -> Statement:
    events = filed.case.events.select_related("by").order_by("pk")
    about = events.filter(incoming=filed.message_id)
    if filed.meaning == Filing.Meaning.UNCLASSIFIED:
        filing = about.filter(kind="message").last()
        event = events.filter(kind="released", pk__gt=filing.pk if filing else 0).first()
        kind = "proof.released"
    else:
        event = about.exclude(kind__in=["message", "warning"]).exclude(by=None).last()
        kind = "proof.cleared"
    if event:
        return say(
            kind,
            officer=event.by,
            day=timezone.localdate(event.at),
            meaning=filed.get_meaning_display().lower(),
        )
    if ended := about.filter(kind="hold_ended").last():
        return ended.text
    return say("proof.no_officer", kind=filed.message.get_nature_display().lower())
