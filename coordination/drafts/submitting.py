"""What submitting a draft would do with each cell, and closing the draft by that plan."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from coordination.arrangement.assessment import PciUse
from coordination.arrangement.identity import Match
from coordination.assessments.models import StoredAssessment
from coordination.assessments.storing import store
from coordination.batches import batches
from coordination.drafts.cautions import about_network, about_terrain, cautions
from coordination.drafts.checking import check, save, stale_items
from coordination.drafts.fates import fate_of
from coordination.drafts.lines import Line
from coordination.drafts.locking import changing, require_checked, require_open
from coordination.drafts.models import Draft, DraftCell, Fate
from coordination.drafts.network import lines_with_faults
from coordination.formats.text import printable, shortened
from coordination.parties.models import User
from coordination.register.identity import Name, remember
from coordination.register.models import RegisteredCell, Standing
from coordination.register.standing import Ahead, Change, freed, record, under_agreement, under_round
from coordination.words import Statement


@dataclass(frozen=True)
class PlannedCell:
    line: Line
    load: Callable[[], Mapping[int, StoredAssessment]]

    @property
    def assessment(self) -> StoredAssessment:
        """Loaded when first needed, with those of all the rows of the same fate."""
        return self.line.renamed or self.load()[self.line.assessment_id]

    @property
    def ref(self) -> str:
        return self.line.registered_ref

    @property
    def suffixed(self) -> bool:
        return self.ref != self.line.ref

    @property
    def reason(self) -> str:
        return self.line.reason

    @property
    def modifies(self) -> bool:
        """Whether the register holds the cell as coordinated, so that its notice is a MODIFY."""
        return bool(self.line.known and self.line.known.agreed_ref == self.ref)


@dataclass(frozen=True)
class Plan:
    """What submitting a draft would do with each of its cells."""

    carried: list[PlannedCell]
    freed: list[PlannedCell]
    left_out: list[PlannedCell]
    unchanged: list[PlannedCell]  # already asked for, or within what was agreed
    blocked: list[PlannedCell]  # PCI violations without a written reason
    reason: str  # given for the violations that had none of their own
    doubts: Sequence[Statement] = ()  # about the terrain on which the cells were checked

    @property
    def rows(self) -> list[PlannedCell]:
        return [row for fate in Fate.values for row in getattr(self, fate)]

    @property
    def refs(self) -> set[str]:
        """Every ref under which the register was asked about these cells."""
        lines = [row.line for row in self.rows]
        namesakes = {line.namesake.ref for line in lines if line.namesake}
        return namesakes | {ref for line in lines for ref in (line.ref, line.registered_ref)}

    @property
    def cautions(self) -> list[Statement]:
        lines = [row.line for row in self.rows]
        return [
            *self.doubts,
            *(caution for line in lines for caution in cautions(line)),
            *about_network(lines),
        ]


def plan(draft: Draft, *, now: datetime, reason: str = "") -> Plan:
    """Sorts the cells as of today. `reason` stands for every PCI violation that has none of its own.

    Cells that were checked under another context are checked again first, which raises `draft.edition`.
    """
    require_open(draft)
    require_checked(draft)
    edition = draft.edition
    if stale := stale_items(draft, now):
        checked = check(stale, now)
        with changing(draft, by=None, now=now, edition=edition):
            save(draft, checked, now)
    reason, lines = printable(reason).strip(), lines_with_faults(draft, now)
    for line in lines:
        if line.fate == Fate.BLOCKED:
            line.pci_reason = reason
            line.fate = fate_of(line)
    return Plan(**{fate: _rows(lines, fate) for fate in Fate.values}, reason=reason, doubts=about_terrain())


def _rows(lines: Sequence[Line], fate: str) -> list[PlannedCell]:
    chosen = [line for line in lines if line.fate == fate]
    stored = StoredAssessment.objects.all()
    if fate == Fate.FREED:
        stored = stored.defer("result")  # most of a network, of which the register needs only the parameters
    load = cache(lambda: stored.in_bulk([line.assessment_id for line in chosen]))
    return [PlannedCell(line, load) for line in chosen]


def require_unblocked(plan: Plan) -> None:
    if plan.blocked:
        refs = shortened(", ".join(row.ref for row in plan.blocked), 200)
        raise ValidationError(
            _("Change the PCIs of these cells, or give a written reason: %(refs)s") % {"refs": refs}
        )


def freed_ahead(draft: Draft, plan: Plan, *, by: User | None, now: datetime) -> Ahead:
    """Prepares the register's entries for the cells that need no request, the slow part of `close`."""
    changes = [
        (freed(row.assessment, now, by), Name(row.ref, identity.given_ref))
        for row in plan.freed
        if (identity := row.line.identity) and not row.suffixed
    ]
    return Ahead(draft.party, changes, now)


def close(draft: Draft, plan: Plan, *, by: User | None, now: datetime, ahead: Ahead | None = None) -> None:
    """Marks a draft submitted, and enters in the register the cells that no request carries."""
    require_unblocked(plan)
    ahead = ahead or freed_ahead(draft, plan, by=by, now=now)
    with changing(draft, by=by, now=now):
        draft.submitted_at, draft.cautions = now, plan.cautions
        for fate in Fate.values:
            for batch in batches(getattr(plan, fate)):
                draft.cells.filter(pk__in=[row.line.pk for row in batch]).update(fate=fate)
        overridden = draft.cells.filter(fate=Fate.CARRIED, assessment__pci=PciUse.VIOLATION, pci_reason="")
        overridden.update(pci_reason=plan.reason)
        _fix_identities(draft, plan.rows, now)
        ahead.store()
        record(draft.party, _changes(plan, by, now), now)


def _fix_identities(draft: Draft, rows: Sequence[PlannedCell], now: datetime) -> None:
    """Stores a cell again under its suffixed ref, and remembers what the rule alone would not find."""
    suffixed = [row for row in rows if row.suffixed]
    originals = StoredAssessment.objects.in_bulk([row.line.assessment_id for row in suffixed])
    pairs = ((originals[row.line.assessment_id], row.ref) for row in suffixed)
    copies = store(draft.party, ((replace(old.cell, ref=ref), old.assessment) for old, ref in pairs), now)
    for row, copy in zip(suffixed, copies, strict=True):
        row.line.renamed = copy
    rows_of_copies = [DraftCell(pk=row.line.pk, assessment=row.assessment) for row in suffixed]
    DraftCell.objects.bulk_update(rows_of_copies, ["assessment"], batch_size=200)
    remember(
        (row.assessment, identity)
        for row in rows
        if (identity := row.line.identity) and (row.line.renamed or identity.match == Match.MOVED)
    )


def _changes(plan: Plan, by: User | None, now: datetime) -> Iterable[Change]:
    """All the changes to the register but those that `freed_ahead` has prepared."""
    yield from (freed(row.assessment, now, by) for row in plan.freed if row.suffixed)
    for row in plan.left_out:
        yield Change(assessment=row.assessment, standing=Standing.LEFT_OUT, note=row.reason, at=now, by=by)
    # A cell that changed within its agreement or its round keeps that standing, with its new parameters.
    changed = {
        row.line.known.pk: row
        for row in plan.unchanged
        if row.line.known and (row.line.moves_within_agreed or row.line.within_round or row.line.rejudged)
    }
    for pk, cell in RegisteredCell.objects.select_related("agreed").in_bulk(changed).items():
        row = changed[pk]
        if row.line.within_round:
            yield under_round(cell, row.assessment, now, by)
        elif agreed := cell.agreed:
            yield replace(under_agreement(agreed, row.assessment, agreed.at, by), vouched=row.line.needs_word)
