"""The period in which a message can break a round's silence. `cases.concerns` says which messages do."""

from datetime import datetime, timedelta

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from coordination.cases.concerns import CLOCKS_DIFFER_BY, FROM_MAIL_SYSTEM, Ground
from coordination.cases.models import Case, Event, Filing, Letter
from coordination.mail.models import Incoming
from coordination.requests.models import Request, RequestedCell, Round, Stage, Status

RUNNING = (Stage.UNSENT, Stage.HELD, Stage.WAITING)


def timely(round: Round) -> QuerySet[Filing]:
    """The messages that concern a round: those of its request from the sending to the end of day 65."""
    case, clock, sent = round.request, round.clock, sent_at(round)
    if not clock:
        return case.filings.none()
    after_sending = (
        Q(message__arrived_at__gte=sent)
        | Q(message__arrived_at__gte=sent - CLOCKS_DIFFER_BY, message__nature__in=FROM_MAIL_SYSTEM)
        | Q(message__answers=round.letter_id or 0)
        | Q(ground=Ground.OFFICER)
        | Q(message__in=_filed_after_clock_went_back(case, sent))
    )
    # Where both are hosted, mail for the other Party counts only if it quotes a letter.
    for_us = Q(message__party=case.sender_id) | Q(ground=Ground.LETTER) | Q(message__answers__isnull=False)
    return case.filings.filter(after_sending, for_us, message__arrived_at__lt=clock.deadline)


def sent_at(round: Round) -> datetime:
    """The earliest moment at which the round can have left, also if it was sent again later."""
    letter = round.letter
    while letter and (copied := round.request.events.filter(kind="sent_again", outgoing=letter).first()):
        letter = Letter.objects.get(pk=int(copied.key.removeprefix("again:"))).message
    return (letter or round.request).created_at.replace(microsecond=0)  # a mail server counts in seconds


def _filed_after_clock_went_back(case: Case, sent: datetime) -> QuerySet[Event, int]:
    """Events keep their true order, also if the round was sent while the system clock was ahead."""
    sending = case.events.filter(recorded_at__gte=sent).order_by("pk").values("pk")[:1]
    filed = case.events.filter(kind="message", pk__gt=sending, recorded_at__lt=sent)
    return filed.values_list("incoming", flat=True)


def rounds_running_at(message: Incoming, now: datetime) -> list[Round]:
    """Its Party's rounds that had been sent when it arrived, and still wait or were marked only later."""
    arrived = message.arrived_at
    undecided = Q(status=Status.WAITING, current=True)
    undecided |= Q(status=Status.COORDINATED_BY_SILENCE, decided_at__gt=arrived)
    recent = Q(stage__in=RUNNING) | Q(last_day__gte=timezone.localdate(arrived))
    rounds = Round.objects.filter(
        Exists(RequestedCell.objects.filter(undecided, round=OuterRef("pk"))),
        request__in=Request.objects.filter(recent, sender=message.party),
    )
    arrived += CLOCKS_DIFFER_BY if message.nature in FROM_MAIL_SYSTEM else timedelta()
    rounds = rounds.select_related("request", "letter").defer("letter__raw").order_by("pk")
    # A sending that lies ahead was dated by a wrong clock, unless the arrival lies ahead too.
    arrival_lies_ahead = message.arrived_at > now + timedelta(days=1)
    return [r for r in rounds if (sent := sent_at(r)) <= arrived or (sent > now and not arrival_lies_ahead)]
