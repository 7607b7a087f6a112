"""Which cases a message concerns, and whether it is harmless to their silence (item 3.2).

Nothing here reads a message for its meaning. That is for an officer.
"""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import Q

from coordination.cases import kinds, references
from coordination.cases.models import Case, Filing, Letter
from coordination.formats import mime
from coordination.formats.reader import recognise
from coordination.formats.text import without_marks
from coordination.mail import letter_ids, senders
from coordination.mail.models import Incoming
from coordination.parties.models import Party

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
    from_home: bool = False  # somebody with whom we have domestic cases, such as an operator


def read(message: Incoming) -> Clues:
    """The slow part, which runs before any lock is taken."""
    raw, other = bytes(message.raw), message.party.neighbour()
    words = mime.search(raw)
    origins = words.quoted if message.nature == Nature.STAND_IN else mime.read(raw).origins
    from_them = any_of(other, origins)
    return Clues(words, from_them, not from_them and _is_correspondent(message.party, message.sender))


def _is_correspondent(party: Party, address: str) -> bool:
    return any(kind.corresponds_with(party, address) for kind in kinds.every())


def any_of(other: Party, addresses: Collection[str]) -> bool:
    """An address to which a running request went stays the Party's, also once an admin has replaced it."""
    if any(senders.may_be_from(other, address) for address in addresses):
        return True
    return any(not kind.addresses_asked(other).isdisjoint(addresses) for kind in kinds.every())


def find(message: Incoming, clues: Clues, now: datetime, *, belongs: bool = False) -> list[Concern]:
    """Each case once, on its firmest ground. `belongs` says that it opens or repeats a request to us."""
    running = {case.pk: case for kind in kinds.every() for case in kind.waiting_at(message, now)}
    quoted = [case for case in _quoting(clues.words, message.answers_id) if case.is_known_to(message.party)]
    searched = clues.from_them or message.nature in FROM_MAIL_SYSTEM
    named = references.cited_in(clues.words.text, message.party) if searched else []
    if clues.from_them:  # a domestic case never explains the neighbour's mail, so it must not avert a hold
        quoted, named = _between_parties(quoted), _between_parties(named)
    found = [Concern(case, Ground.LETTER) for case in quoted]
    # A report about mail to our staff or to an operator returns its text, which names our requests.
    about_domestic_mail = (message.answers_id or quoted) and not _between_parties(quoted)
    if clues.from_them:
        thread = Filing.objects.filter(message__message_id__in=message.thread, guessed=False)
        continued = _between_parties(filed.case for filed in thread.select_related("case"))
        found += [Concern(case, Ground.THREAD) for case in continued if not found]
        found += [Concern(case, Ground.REFERENCE) for case in named if case.pk in running or not found]
        found += _naming(running.values(), message, clues.words)
        if not belongs and all(each.guessed for each in found):
            found += [Concern(case, Ground.NO_CASE, guessed=True) for case in running.values()]
        elif not (belongs or clues.words.whole):
            found += [Concern(case, Ground.UNREAD, guessed=True) for case in running.values()]
    if message.nature in FROM_MAIL_SYSTEM and not (about_domestic_mail or clues.from_home):
        found += [Concern(case, Ground.REFERENCE) for case in named]
        if all(each.guessed or each.case.is_domestic for each in found):
            # The recipient finds a letter where nothing else does.
            found += _addressed_to(clues.words.quoted, running, message)
    firmest: dict[int, Concern] = {}
    for each in sorted(found, key=lambda each: each.guessed):
        firmest.setdefault(each.case.pk, each)
    return list(firmest.values())


def _between_parties(cases: Iterable[Case]) -> list[Case]:
    return [case for case in cases if not case.is_domestic]


def is_harmless(message: Incoming, case: Case) -> bool:
    """Any other message holds the mark of a request that it concerns, until an officer says what it is."""
    letter = message.answers
    if message.nature == Nature.BOUNCE and letter and case.letters.filter(message=letter).exists():
        if kinds.of(case).counts_silence(case, message.party):
            return bool(letter.kind == case.kind and letter.bounced_at)  # which has stopped the clock
        return bool(letter.failed)
    return message.nature in HARMLESS or message.original_id is not None


def may_matter(raw: bytes) -> bool:
    """Whether a message could concern a case, or be a request to us. Stores nothing."""
    message, words = mime.read(raw), mime.search(raw)
    from_mail_system = message.nature in FROM_MAIL_SYSTEM or message.resembles_report
    addresses = {*message.origins, *(words.quoted if from_mail_system else ())}
    hosted = Party.objects.filter(hosted=True)
    return bool(
        any(any_of(party.neighbour(), addresses) for party in hosted)
        or any(_is_correspondent(party, message.sender) for party in hosted)
        or message.nature == Nature.STAND_IN
        or _quoting(words)
        or any(references.cited_in(words.text, party) for party in hosted)
        or any(recognise(file.data) not in (None, "table") for file in message.attachments)
    )


def _quoting(words: mime.Searchable, answers: int | None = None) -> list[Case]:
    quoted = [*letter_ids.with_ids(words.quoted).values(), answers]
    return list(Case.objects.filter(letters__message__in=filter(None, quoted)).distinct().order_by("pk"))


def _naming(running: Iterable[Case], message: Incoming, words: mime.Searchable) -> Iterator[Concern]:
    """The requests whose reference or cells it names, however their parts are joined or declined."""
    cases = {case.pk: case for case in running}
    folded = _folded(words.text) if cases else ""
    text = _spaced(folded)
    tokens, said = set(text.split()), f"{message.subject}\n{message.text}"
    yield from (Concern(c, Ground.REFERENCE) for c in cases.values() if _spaced(c.reference) in text)
    for pk, ref in (each for kind in kinds.every() for each in kind.cell_refs(list(cases))):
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
