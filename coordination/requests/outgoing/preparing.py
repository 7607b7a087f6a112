"""All that a submission works out before it takes a lock. A preview is this and no more."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime

from django.utils import timezone

from coordination.cases import references
from coordination.drafts import submitting
from coordination.drafts.checking import todays_fingerprint
from coordination.drafts.models import Draft
from coordination.formats.text import printable
from coordination.mail import outbox, wording
from coordination.parties import letterhead
from coordination.parties.models import Party
from coordination.register.watch import Watch
from coordination.requests import letters, rounds
from coordination.requests.models import Amendment, Request, Round
from coordination.requests.outgoing import parts
from coordination.treaty.versions import require_in_force, treaty_on
from coordination.words import Statement, say

_IN_LETTERS = ("hosted", "addresses", "itu_address_code", "itu_operating_agency", "largest_message_mb")


@dataclass(frozen=True, kw_only=True)
class Order:
    """What the sender says beside the draft."""

    note: str = ""  # for the letter
    reason: str = ""  # overrides PCI violations
    in_parts: bool = False  # a list that is too large for one message goes as several
    counts: Sequence[int] = ()  # the cells in each part, as a preview found them


class Preparation:
    """A draft's plan and letters. Making one stores nothing, unless cells must be checked again."""

    def __init__(self, draft: Draft, order: Order, now: datetime) -> None:
        require_in_force(timezone.localdate(now))
        self.draft, self.order, self.now = draft, order, now
        # Both are taken before anything that they vouch for is read.
        self._watch, self._basis = Watch(draft.party), _basis(draft, now)
        self.sender = Party.objects.get(pk=draft.party_id)
        self.recipient = self.sender.neighbour()
        self.amended = amended_by(draft)
        self.plan = submitting.plan(draft, now=now, reason=order.reason)
        self.edition = draft.edition
        self.parts: list[parts.RequestPart] = []

    def write(self, *, holder: str = "", progress: Callable[[float], object] = float) -> None:
        """Writes the letters. With a `holder`, the references that they quote are reserved for it."""
        submitting.require_unblocked(self.plan)
        if self.plan.carried:
            outbox.require_addresses(self.sender, self.recipient.addresses)
        self.parts = parts.write(
            self.plan.carried,
            lambda index: self._round(index, holder),
            limit=self.limit if self.order.in_parts else None,
            counts=self.order.counts,
            progress=progress,
        )

    def _round(self, index: int, holder: str) -> Round:
        today = timezone.localdate(self.now)
        if case := self.amended:
            number = rounds.last_number(case) + 1 + index
        else:
            numbering = references.reserve if holder else references.upcoming
            reference = numbering(Request.KIND, self.sender, self.now, count=index + 1, holder=holder)[index]
            case, number = rounds.new_request(self.sender, reference, on=today, now=self.now), 1
        return Round(request=case, number=number, note=printable(self.order.note).strip(), sent_on=today)

    @property
    def recipients(self) -> list[str]:
        return self.recipient.addresses

    @property
    def limit(self) -> int:
        """The largest message that the recipient takes, in bytes."""
        return round(self.recipient.largest_message_mb * parts.MEGABYTE)

    @property
    def counts(self) -> Sequence[int]:
        """The cells in each part: as they are written, or until then as they are ordered."""
        if self.parts or not self.plan.carried:
            return [len(part.rows) for part in self.parts]
        return self.order.counts or [len(self.plan.carried)]

    @property
    def digest(self) -> str:
        """Stands for what a preview shows: the draft, each cell's fate, the parts and their letters."""
        fates = [(row.ref, str(row.line.fate), row.modifies) for row in self.plan.rows]
        earlier = [
            row.line.known.reference for row in self.plan.carried if row.line.known
        ]  # which it replaces
        shown = (self.draft.pk, self.edition, fates, earlier, self.order.note, list(self.counts), self._basis)
        return hashlib.sha256(repr(shown).encode()).hexdigest()

    @property
    def oversize(self) -> list[Statement]:
        """A warning for each letter that the recipient's server may refuse."""
        party, limit = self.recipient, f"{self.recipient.largest_message_mb:g}"
        return [
            say(
                "submission.too_large", case=part.round.request, size=part.megabytes, party=party, limit=limit
            )
            for part in self.parts
            if part.size > self.limit
        ]

    def still_holds(self, draft: Draft) -> bool:
        """Whether nothing that it rests on has changed. The Parties and `draft` must be locked."""
        unchanged = draft.edition == self.edition and _basis(draft, self.now) == self._basis
        return unchanged and not self._watch.has_changed(self.plan.refs)


def amended_by(draft: Draft) -> Request | None:
    amendment = Amendment.objects.filter(draft=draft).first()
    return amendment.request if amendment else None


def _basis(draft: Draft, now: datetime) -> tuple[object, ...]:
    """What the plan and the letters rest on, beside the draft and the register."""
    amended = amended_by(draft)
    return (
        todays_fingerprint(now),
        treaty_on(timezone.localdate(now)).version,
        list(Party.objects.order_by("code").values_list(*_IN_LETTERS)),
        letterhead.of(draft.party),
        wording.in_use(draft.party, letters.NEW_ROUND if amended else letters.REQUEST),
        amended and rounds.last_number(amended),
    )
