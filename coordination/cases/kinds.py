"""What a kind of case must supply. The setting `CASE_KINDS` names one such object for each kind."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Protocol

from django.conf import settings
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.module_loading import import_string

from coordination.arrangement.clock import Clock
from coordination.cases.models import Case, Filing
from coordination.formats.pdf.document import Pdf
from coordination.mail.models import Incoming, Outgoing
from coordination.parties.models import Party
from coordination.words import Statement

File = tuple[str, bytes]


@dataclass(frozen=True)
class Taken:
    """What a kind made of a message."""

    opened: bool = False  # a case, or a further round of one
    about: Sequence[Case] = ()  # known cases that its files are about
    opens_later: bool = False  # a passing fault is in the way
    exclusive: bool = False  # no kind that is listed later may open a case from it


class Intake(ABC):
    """A message as one kind has read it. Both steps run in the transaction that files it."""

    @abstractmethod
    def take(self, now: datetime) -> Taken:
        """Opens what is new in it. Not called once an earlier kind has opened a case."""

    def queue_if_in_doubt(self, now: datetime, *, filed: bool) -> None:
        """The last step for every message. `filed` says that it opened a case, or belongs to one."""
        return


@dataclass(frozen=True)
class Holds:
    """The filed messages that keep a case from being decided by silence."""

    inboxes: dict[int, str] = field(default_factory=dict)  # by filing, the Party that received each
    overdue: bool = False  # nothing else is waited for


class Correspondent(Protocol):
    """Whom a case's letters go to."""

    @property
    def addresses(self) -> list[str]: ...

    @property
    def hosted(self) -> bool: ...


class CaseKind(ABC):
    """The defaults are those of a case between the two Parties in which silence decides nothing."""

    route: str  # of a case's page, which takes the reference
    reference_mark: str  # stands before the number, as C in LVA-2027-C001
    reference_digits: int
    filed_template: str  # on a message's page: what can be recorded from it. Takes `message` and `filed`
    entry_template: str  # on a message's page: a link that enters it as a new case
    events_in_outcome: tuple[str, ...] = ()  # the evidence has these in its outcome, not in its timeline
    events_in_confidence: tuple[str, ...] = ()  # the evidence leaves these out, as it does notes

    def address(self, case: Case) -> str:
        return reverse(self.route, args=[case.reference])

    # Opening from mail

    @abstractmethod
    def read_mail(self, message: Incoming) -> Intake:
        """Does what is slow, before any lock is taken."""

    def corresponds_with(self, party: Party, address: str) -> bool:
        """Whether the address is of somebody in the Party's own country with whom it has such cases."""
        return False

    def queue_after_fault(self, message: Incoming, reason: Statement, now: datetime) -> None:
        """Reading or opening the message has raised an error."""
        return

    def keeps_in_queue(self, message: Incoming) -> bool:
        """Whether a queued message must still be entered, wherever else an officer files it."""
        return False

    def clock_if_opened(self, message: Incoming) -> Clock | None:
        """The periods that already run against us, if a queued message proves to be such a case."""
        return None

    # Silence: the facts on which `concerns` decides

    def counts_silence(self, case: Case, party: Party) -> bool:
        """Whether the case is decided for this Party if nothing comes."""
        return False

    def waiting_at(self, message: Incoming, now: datetime) -> list[Case]:
        """The cases whose silence a message could have broken when it arrived."""
        return []

    def cell_refs(self, cases: Collection[int]) -> Iterable[tuple[int, str]]:
        """A case's key with each ref by which a message may name it."""
        return ()

    def addresses_asked(self, party: Party) -> set[str]:
        """The Party's addresses from which an answer is awaited, in lower case."""
        return set()

    def holds(self, case: Case, party: Party, now: datetime) -> Holds:
        return Holds()

    def doubting_marks(self, case: Case) -> QuerySet[Filing]:
        """The messages that would have held a mark, had they been known or judged so at the time."""
        return case.filings.none()

    def reply_address(self, case: Case, party: Party) -> str:
        """The page on which the Party records the answer that it awaits, if there is one."""
        return ""

    def distrust_filing(self) -> None:
        """A message could not be matched. Silence must decide nothing until `review_filing` has run."""
        return

    def review_filing(self, now: datetime) -> None:
        """Runs each time that new mail has been filed."""
        return

    # Settling

    @abstractmethod
    def settle(self, case: Case, now: datetime) -> None:
        """Brings a locked case up to date with its mail. It must call `correspondence.note_news`."""

    def acknowledged(self, case: Case, message: Incoming, now: datetime) -> None:
        """The other installation has confirmed receipt."""
        return

    def arrived_earlier(self, message: Incoming, before: datetime, now: datetime) -> None:
        """A stored message, filed under any case or none, has proved to be older than `before`."""
        return

    # Letters

    def correspondent(self, case: Case, party: Party) -> Correspondent:
        return case.other(party)

    def may_send_again(self, letter: Outgoing) -> bool:
        return True

    def sent_again(self, case: Case, letter: Outgoing, copy: Outgoing, now: datetime) -> None:
        """Whatever rested on the letter now rests on the copy."""
        return

    # Evidence

    @abstractmethod
    def record_title(self, case: Case) -> str: ...

    def particulars(self, case: Case) -> list[tuple[str, str]]:
        """Further lines at the head of the record."""
        return []

    @abstractmethod
    def write_outcome(self, document: Pdf, case: Case, party: Party, now: datetime) -> None: ...

    def evidence_files(self, case: Case, party: Party) -> Iterable[File]:
        """Besides the messages and the documents."""
        return ()


def named(name: str) -> CaseKind:
    return import_string(settings.CASE_KINDS[name])


def of(case: Case) -> CaseKind:
    return named(case.kind)


def every() -> list[CaseKind]:
    return [named(name) for name in settings.CASE_KINDS]
