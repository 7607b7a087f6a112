"""A row of a draft, with its verdicts, the officer's decisions and what the register holds of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db import models
from django.utils.translation import gettext_lazy as _

from coordination.arrangement.assessment import Coordination, PciUse
from coordination.arrangement.cell import Technology
from coordination.arrangement.identity import Identity, Match
from coordination.assessments.models import StoredAssessment
from coordination.drafts.models import Fate
from coordination.register.models import COORDINATED, UNDER_WAY, Standing
from coordination.register.network import Faults

_ANSWERED_OR_WAITING = UNDER_WAY | {Standing.REFUSED}


class Novelty(models.TextChoices):
    NEW = "new", _("New")
    UNCHANGED = "unchanged", _("Unchanged")
    CHANGED = "changed", _("Changed")


class Known(NamedTuple):
    """A cell as the register has it."""

    pk: int
    ref: str
    site: str
    operator: str
    latitude: float
    longitude: float
    low_mhz: float
    high_mhz: float
    standing: str
    reference: str
    assessment_id: int
    digest: str
    agreed_digest: str | None
    agreed_ref: str | None  # under which the other Party agreed
    bounced: bool
    limits: dict[str, Any]


@dataclass(slots=True)
class Line:
    """A draft's cell without its parameters and results, so that a whole network sorts in a moment."""

    pk: int
    ref: str
    site: str
    operator: str
    assessment_id: int
    digest: str
    coordination: str
    pci: str
    margin_db: float | None
    border_dbuv_m: float
    added: bool
    pci_reason: str
    leave_out_reason: str
    moved: bool
    conditions_confirmed: bool
    fate: str
    latitude: float
    longitude: float
    frequency_mhz: float
    bandwidth_mhz: float
    technology: Technology
    pcis: Sequence[int] | None
    in_service: str | None  # in ISO form
    identity: Identity | None = None  # none once the draft is submitted
    namesake: Known | None = None  # the registered cell that it is, or with which it clashes
    renamed: StoredAssessment | None = None  # under its suffixed ref, from its submission on
    covered: bool = False  # by the agreement that the register holds
    within_round: bool = False  # it waits, and an agreement on that round would cover it
    objection: str = ""  # why neither is so
    needs_word: bool = False  # an officer may say that it meets its conditions in text
    conditions: str = ""  # that text
    ended: bool = False  # the last date of its agreement has passed
    unmet: Sequence[str] = ()  # the limits that it does not meet, as it stands in the register
    rejudged: bool = False  # the register's check, on an earlier terrain or border, found otherwise
    faults: Faults | None = None  # once `lines_with_faults` has looked

    @property
    def known(self) -> Known | None:
        """The registered cell that it is."""
        return None if self.clashes else self.namesake

    @property
    def registered_ref(self) -> str:
        """The register's, which is the one that the other Party sees."""
        return self.identity.ref if self.identity else self.ref

    @property
    def low_mhz(self) -> float:
        return self.frequency_mhz - self.bandwidth_mhz / 2

    @property
    def high_mhz(self) -> float:
        return self.frequency_mhz + self.bandwidth_mhz / 2

    @property
    def novelty(self) -> Novelty:
        if self.known is None:
            return Novelty.NEW
        return Novelty.UNCHANGED if self.known.digest == self.digest else Novelty.CHANGED

    @property
    def settled(self) -> bool:
        """Whether the register already holds all that a request could ask."""
        if self.covered or self.within_round:
            return True
        if self.known is None or self.known.digest != self.digest:
            return False
        if self.known.standing in COORDINATED:  # it fails the limits with the very figures that were answered
            return self.known.agreed_digest == self.digest and not self.ended
        if self.known.standing == Standing.LEFT_OUT:
            return self.coordination == Coordination.NO_ALLOWANCE
        return self.known.standing in _ANSWERED_OR_WAITING and not self.known.bounced

    @property
    def moves_within_agreed(self) -> bool:
        """Whether the register should take these parameters under its agreement, with no request open."""
        if not (self.known and self.covered) or self.known.standing in UNDER_WAY:
            return False
        return self.known.digest != self.digest or self.known.standing not in COORDINATED

    @property
    def replaces_round(self) -> bool:
        return bool(self.known and self.known.standing in UNDER_WAY and self.fate == Fate.CARRIED)

    @property
    def uncleared(self) -> bool:
        """It is not sent again, although the neighbour has not allowed it as it is."""
        if self.fate != Fate.UNCHANGED or self.covered or self.known is None:
            return False
        return bool(self.unmet) or self.known.standing in (Standing.REFUSED, Standing.QUESTION)

    @property
    def clashes(self) -> bool:
        """It is another cell than the registered one with its ref."""
        return bool(self.identity and self.identity.match == Match.CLASH)

    @property
    def renamed_operator(self) -> bool:
        return bool(self.identity and self.identity.match == Match.RENAMED)

    @property
    def said_moved(self) -> bool:
        return bool(self.identity and self.identity.match == Match.MOVED)

    @property
    def awaits_word(self) -> bool:
        """It is sent only because no officer has said that it meets its conditions in text."""
        return self.needs_word and self.fate == Fate.CARRIED and not self.added

    @property
    def collides(self) -> bool:
        return bool(self.faults and self.faults.collision)

    @property
    def unlicensed(self) -> bool:
        return bool(self.faults and self.faults.unlicensed)

    @property
    def over_a_level(self) -> bool:
        """It is to be sent because of its field, so a change could free it."""
        return self.coordination == Coordination.REQUIRED and self.fate != Fate.UNCHANGED

    @property
    def mendable(self) -> bool:
        return self.over_a_level or self.fate == Fate.BLOCKED or (self.collides and not self.keeps_pcis)

    @property
    def keeps_pcis(self) -> bool:
        """It is not sent again, or has a written reason for its PCIs."""
        return self.fate == Fate.UNCHANGED or (self.pci == PciUse.VIOLATION and bool(self.reason))

    @property
    def decided(self) -> bool:
        """An officer has said something about it that can be taken back."""
        return bool(self.added or self.reason or self.said_moved or self.conditions_confirmed)

    @property
    def reason(self) -> str:
        """The officer's written reason, if the present verdicts call for one."""
        if self.pci == PciUse.VIOLATION:
            return self.pci_reason
        return self.leave_out_reason if self.coordination == Coordination.NO_ALLOWANCE else ""
