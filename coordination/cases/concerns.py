"""Which cases a message concerns, and whether it is harmless to their silence (item 3.2).

Nothing here reads a message for its meaning. That is for an officer.
"""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from coordination.cases import references
from coordination.cases.models import Case, Event, Filing, Letter
from coordination.formats import mime
from coordination.formats.reader import recognise
from coordination.formats.text import without_marks
from coordination.mail import letter_ids, senders
from coordination.mail.models import Incoming
from coordination.parties.models import Party
from coordination.requests.models import Request, RequestedCell, Round, Stage, Status

Ground = Filing.Ground
Nature = Incoming.Nature

HARMLESS = (
    Nature.OWN,
    Nature.ACKNOWLEDGEMENT,
    Nature.AUTOMATIC,
    Nature.READ_RECEIPT,
    Nature.OUT_OF_OFFICE,
    Nature.DELAY,
)
FROM_MAIL_SYSTEM = (Nature.BOUNCE, Nature.REPORT, Nature.STAND_IN, Nature.DELAY, Nature.READ_RECEIPT)
RUNNING = (Stage.UNSENT, Stage.HELD, Stage.WAITING)
CLOCKS_DIFFER_BY = timedelta(minutes=5)  # a mail system answers within seconds, by its own clock
SERVERS_GIVE_UP_AFTER = timedelta(days=7)


@dataclass(frozen=True)
class Concern:
    case: Case
    ground: Ground
    guessed: bool = False  # the message is not known to belong to the case


@dataclass(frozen=True)
class Clues:
    words: mime.Searchable
    from_them: bool  # the other Party's addresses, their domains or a subdomain


def read(message: Incoming) -> Clues:
    """The slow part, which runs before any lock is taken."""
    raw, other = bytes(message.raw), message.party.neighbour()
    words = mime.search(raw)
    origins = words.quoted if message.nature == Nature.STAND_IN else mime.read(raw).origins
    return Clues(words, _any_of(other, origins))


def _any_of(other: Party, addresses: Collection[str]) -> bool:
    """An address to which a running request went stays the Party's, also once an admin has replaced it."""
    if any(senders.may_be_from(other, address) for address in addresses):
        return True
    running = Round.objects.filter(request__recipient=other, request__stage__in=RUNNING).exclude(letter=None)
    asked = {each.lower() for to in running.values_list("letter__recipients", flat=True) for each in to}
    return not asked.isdisjoint(addresses)


def find(message: Incoming, clues: Clues, now: datetime, *, belongs: bool = False) -> list[Concern]:
    """Each case once, on its firmest ground. `belongs` says that it opens or repeats a request to us."""
    running = {round.request.pk: round.request for round in rounds_running_at(message, now)}
    found = [Concern(case, Ground.LETTER) for case in _quoting(clues.words, message.answers_id)]
    about_staff_mail = message.answers_id and not found
    if clues.from_them:
        thread = Filing.objects.filter(message__message_id__in=message.thread, guessed=False)
        found += [Concern(filed.case, Ground.THREAD) for filed in thread.select_related("case") if not found]
        named = references.cited_in(clues.words.text)
        found += [Concern(case, Ground.REFERENCE) for case in named if case.pk in running or not found]
        found += _naming(running.values(), message, clues.words)
        if not belongs and all(each.guessed for each in found):
            found += [Concern(case, Ground.NO_CASE, guessed=True) for case in running.values()]
        elif not (belongs or clues.words.whole):
            found += [Concern(case, Ground.UNREAD, guessed=True) for case in running.values()]
    if message.nature in FROM_MAIL_SYSTEM and not about_staff_mail:
        found += [Concern(case, Ground.REFERENCE) for case in references.cited_in(clues.words.text)]
        if all(each.guessed for each in found):  # the recipient finds a letter where nothing else does
            found += _addressed_to(clues.words.quoted, running, message)
    firmest: dict[int, Concern] = {}
    for each in sorted(found, key=lambda each: each.guessed):
        firmest.setdefault(each.case.pk, each)
    return list(firmest.values())


def is_harmless(message: Incoming, case: Case) -> bool:
    """Any other message holds the mark of a request that it concerns, until an officer says what it is."""
    letter = message.answers
    if message.nature == Nature.BOUNCE and letter and case.letters.filter(message=letter).exists():
        is_our_request = case.kind == Case.Kind.REQUEST and case.sender_id == message.party_id
        return bool(letter.kind == "request" and letter.bounced_at if is_our_request else letter.failed)
    return message.nature in HARMLESS or message.original_id is not None


def may_matter(raw: bytes) -> bool:
    """Whether a message could concern a case, or be a request to us. Stores nothing."""
    message, words = mime.read(raw), mime.search(raw)
    from_mail_system = message.nature in FROM_MAIL_SYSTEM or message.resembles_report
    addresses = {*message.origins, *(words.quoted if from_mail_system else ())}
    others = [party.neighbour() for party in Party.objects.filter(hosted=True)]
    return bool(
        any(_any_of(other, addresses) for other in others)
        or message.nature == Nature.STAND_IN
        or _quoting(words)
        or references.cited_in(words.text)
        or any(recognise(file.data) not in (None, "table") for file in message.attachments)
    )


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


def _quoting(words: mime.Searchable, answers: int | None = None) -> list[Case]:
    quoted = [*letter_ids.with_ids(words.quoted).values(), answers]
    return list(Case.objects.filter(letters__message__in=filter(None, quoted)).distinct().order_by("pk"))


def _naming(running: Iterable[Request], message: Incoming, words: mime.Searchable) -> Iterator[Concern]:
    """The requests whose reference or cells it names, however their parts are joined or declined."""
    cases = {case.pk: case for case in running}
    folded = _folded(words.text) if cases else ""
    text = _spaced(folded)
    tokens, said = set(text.split()), f"{message.subject}\n{message.text}"
    yield from (Concern(c, Ground.REFERENCE) for c in cases.values() if _spaced(c.reference) in text)
    cells = RequestedCell.objects.filter(round__request__in=cases).values_list("round__request", "ref")
    for pk, ref in cells.order_by().distinct():
        spaced = _spaced(_folded(ref))
        parts = spaced.split()
        if len(ref) < 3 and len(parts) < 2:  # "A" or "12" stands in any message's headers
            named = _has_word(re.escape(ref), said)
        elif len(ref) < 5:  # "A1" stands within any checksum
            named = tokens.issuperset(parts) and _has_word(r"[\W_]?".join(parts), folded)
        else:
            named = tokens.issuperset(parts) and spaced in text
        # A ref such as "Valka" or "12" may be any word, so it must not keep the message from other requests.
        distinct = len(ref) > 4 and len(parts) > 1 and not all(map(str.isdigit, parts))
        if named:
            yield Concern(cases[pk], Ground.CELL, guessed=not distinct)


def _folded(text: str) -> str:
    return without_marks(text).upper()


def _spaced(text: str) -> str:
    return " ".join(["", *re.findall(r"[^\W\d_]+|\d+", text), ""])


def _has_word(pattern: str, text: str) -> bool:
    return re.search(rf"(?<![^\W_]){pattern}(?![^\W_])", text) is not None


def _addressed_to(addresses: set[str], running: Iterable[int], message: Incoming) -> list[Concern]:
    lately = Q(
        message__sent_at__range=(
            message.arrived_at - SERVERS_GIVE_UP_AFTER,
            message.arrived_at + CLOCKS_DIFFER_BY,
        )
    )
    letters = Letter.objects.filter(Q(case__in=running) | lately, message__party=message.party)
    theirs = addresses - set(map(str.lower, message.party.addresses))
    return [
        Concern(letter.case, Ground.RECIPIENT, guessed=True)
        for letter in letters.select_related("case", "message").defer("message__raw").order_by("pk")
        if theirs.intersection(map(str.lower, letter.message.recipients))
    ]
