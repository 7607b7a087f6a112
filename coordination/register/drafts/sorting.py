"""Which cells a request carries, given their verdicts, the officer's decisions and the register."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from django.db import models
from django.db.models.fields.json import KeyTextTransform
from django.db.models.functions import Cast
from django.utils.translation import gettext_lazy as _

from coordination.arrangement.assessment import Coordination, PciUse
from coordination.arrangement.identity import Identity
from coordination.register.assessments import StoredAssessment, digest_of
from coordination.register.batches import batches
from coordination.register.cells.comparison import beyond_agreed
from coordination.register.cells.identity import identify
from coordination.register.cells.models import COORDINATED, UNDER_WAY, RegisteredCell, Standing
from coordination.register.drafts.models import Draft, Fate

_ASKED = COORDINATED | UNDER_WAY | {Standing.REFUSED}
# As text: a ref such as "2027" would otherwise come back as a number.
_AGREED_REF = Cast(KeyTextTransform("ref", "agreed__assessment__inputs"), models.TextField())


class Novelty(models.TextChoices):
    NEW = "new", _("New")
    UNCHANGED = "unchanged", _("Unchanged")
    CHANGED = "changed", _("Changed")


class Known(NamedTuple):
    """A cell as the register has it."""

    pk: int
    standing: str
    assessment_id: int
    digest: str
    agreed_assessment_id: int | None
    agreed_digest: str | None
    agreed_ref: str | None  # under which the other Party agreed
    bounced: bool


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
    identity: Identity | None = None  # none once the draft is submitted
    known: Known | None = None
    renamed: StoredAssessment | None = None  # under its suffixed ref, from its submission on
    covered: bool = False  # by the agreement that the register holds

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
        if self.known is None or self.known.digest != self.digest:
            return self.covered
        still_out = (
            self.known.standing == Standing.LEFT_OUT and self.coordination == Coordination.NO_ALLOWANCE
        )
        return self.covered or still_out or (self.known.standing in _ASKED and not self.known.bounced)

    @property
    def moves_within_agreed(self) -> bool:
        """Whether the register should take these parameters under its agreement, with no request open."""
        if not (self.known and self.covered) or self.known.standing in UNDER_WAY:
            return False
        return self.known.digest != self.digest or self.known.standing not in _ASKED

    @property
    def reason(self) -> str:
        """The officer's written reason, if the present verdicts call for one."""
        if self.pci == PciUse.VIOLATION:
            return self.pci_reason
        return self.leave_out_reason if self.coordination == Coordination.NO_ALLOWANCE else ""


def fate_of(line: Line) -> Fate:
    if line.settled and not line.added:
        return Fate.UNCHANGED
    if line.pci == PciUse.VIOLATION:
        # Item 2.3 frees a cell only on its own preferential PCIs.
        return Fate.CARRIED if line.reason else Fate.BLOCKED
    if line.coordination == Coordination.NO_ALLOWANCE and line.reason:
        return Fate.LEFT_OUT
    return Fate.CARRIED if line.added or line.coordination != Coordination.NOT_REQUIRED else Fate.FREED


def lines_of(draft: Draft, *, only: Iterable[int] | None = None) -> list[Line]:
    """A draft's cells in their order, each with its fate. A submitted draft keeps the fates that it had."""
    cells = draft.cells.all() if only is None else draft.cells.filter(pk__in=only)
    results = (
        f"assessment__{name}" for name in ("digest", "coordination", "pci", "margin_db", "border_dbuv_m")
    )
    decisions = ("added", "pci_reason", "leave_out_reason", "moved", "conditions_confirmed", "fate")
    place = (
        f"assessment__inputs__{name}" for name in ("latitude", "longitude", "frequency_mhz", "bandwidth_mhz")
    )
    rows = cells.order_by("position").values_list(
        "pk", "ref", "site", "operator", "assessment_id", *results, *decisions, *place
    )
    lines = [Line(*row) for row in rows]
    if draft.submitted_at:
        return lines
    _find_known(draft, lines)
    _find_covered(lines)
    for line in lines:
        line.fate = fate_of(line)
    return lines


def _find_known(draft: Draft, lines: list[Line]) -> None:
    moved = {line.ref for line in lines if line.moved}
    identities = identify(draft.party, draft.party_id, lines, moved=moved)
    register = RegisteredCell.objects.filter(party_id=draft.party_id, country=draft.party_id)
    agreed = ("agreed__assessment_id", "agreed__assessment__digest", _AGREED_REF)
    columns = ("pk", "standing", "assessment_id", "assessment__digest", *agreed, "bounced")
    known = {
        ref: Known(*row)
        for batch in batches([identity.ref for identity in identities if identity.registered])
        for ref, *row in register.filter(ref__in=batch).values_list("ref", *columns)
    }
    suffixed = []
    for line, identity in zip(lines, identities, strict=True):
        line.identity, line.known = identity, known.get(identity.ref)
        if identity.ref != line.ref:
            suffixed.append((line, identity.ref))
    # The ref is among the parameters that a digest stands for.
    stored = StoredAssessment.objects.defer("result").in_bulk([line.assessment_id for line, _ref in suffixed])
    for line, ref in suffixed:
        line.digest = digest_of(replace(stored[line.assessment_id].cell, ref=ref))


def _find_covered(lines: list[Line]) -> None:
    doubtful = []
    for line in lines:
        if line.known and line.known.agreed_assessment_id:
            line.covered = line.known.agreed_digest == line.digest
            if not line.covered:
                doubtful.append((line, line.known.agreed_assessment_id))
    stored = StoredAssessment.objects.in_bulk(
        [pk for line, agreed in doubtful for pk in (line.assessment_id, agreed)]
    )
    for line, agreed in doubtful:
        line.covered = not beyond_agreed(stored[agreed], stored[line.assessment_id])
