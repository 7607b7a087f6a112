"""What a mark rests on: the folders that were read, and what became of each message about the request."""

from datetime import datetime

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from coordination.cases import timeline
from coordination.cases.models import Event, Filing
from coordination.cases.phrases import day
from coordination.formats.text import shortened
from coordination.mail import mailbox
from coordination.requests.clock import periods
from coordination.requests.models import Round

KIND = "proof"
BULLET = "• "  # begins the line of each message


def record(round: Round, mark: Event, now: datetime) -> None:
    """The private half of the mark's event. The other Party sees neither our mailbox nor our officers."""
    filings = periods.timely(round).select_related("message").defer("message__raw", "message__text")
    messages = [_about(filed) for filed in filings.order_by("message__arrived_at", "pk")]
    heading = _("These messages concerned it:") if messages else _("No message concerned it.")
    opening = _("The silence on round {number} rests on the following.").format(number=round.number)
    text = "\n".join([opening, *_reading(round), heading, *(BULLET + each for each in messages)])
    key = f"{KIND}:{round.pk}:{mark.pk}"
    timeline.record(round.request, KIND, text, now, at=mark.at, private_to=round.request.sender, key=key)


def _reading(round: Round) -> list[str]:
    if not mailbox.configured():
        return [_("No mailbox is configured, so no folder was read. Only mail that was handed in is known.")]
    read, left = mailbox.folders_read(), mailbox.folders_left_alone()
    lines = []
    if read:
        text = _("These folders were read until {moment}: {folders}.")
        until = min(moment for _name, moment in read)
        lines.append(text.format(moment=_moment(until), folders=", ".join(name for name, _at in read)))
    if left:
        lines.append(_("These folders were left alone: {folders}.").format(folders=", ".join(left)))
    if round.clock and not mailbox.read_since(round.clock.deadline):
        release = round.request.events.filter(kind="released").select_related("by").latest("pk")
        text = _("The mailbox had not been read since the deadline. {officer} released that hold on {day}.")
        lines.append(text.format(officer=release.by, day=day(release.at)))
    return lines


def _about(filed: Filing) -> str:
    message = filed.message
    if message.party_id != filed.case.sender_id:
        text = _("{moment}, a message in the inbox of {party}, which no longer held the mark.")
        return text.format(moment=_moment(message.arrived_at), party=message.party)
    return _("{moment}, from {sender}: “{subject}”. {outcome}").format(
        moment=_moment(message.arrived_at),
        sender=message.sender or _("no sender"),
        subject=shortened(message.subject, 150),
        outcome=_outcome(filed),
    )


def _outcome(filed: Filing) -> str:
    events = filed.case.events.select_related("by").order_by("pk")
    about = events.filter(incoming=filed.message_id)
    if filed.meaning == Filing.Meaning.UNCLASSIFIED:
        filing = about.filter(kind="message").last()
        event = events.filter(kind="released", pk__gt=filing.pk if filing else 0).first()
        text = _("{officer} released its hold on {day}.")
    else:
        event = about.exclude(kind__in=["message", "warning"]).exclude(by=None).last()
        text = _("{officer} cleared it on {day}: {meaning}.")
    if event:
        return text.format(officer=event.by, day=day(event.at), meaning=filed.get_meaning_display().lower())
    if ended := about.filter(kind="hold_ended").last():
        return str(ended.text)
    return _("It needed no officer: {kind}.").format(kind=filed.message.get_nature_display().lower())


def _moment(when: datetime) -> str:
    return date_format(timezone.localtime(when), "DATETIME_FORMAT")
