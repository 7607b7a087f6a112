"""A draft from its making to its submission."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from coordination.arrangement.assessment import PciUse
from coordination.arrangement.cell import Cell
from coordination.arrangement.identity import Match
from coordination.arrangement.treaty import signed
from coordination.assessments.models import StoredAssessment
from coordination.assessments.storing import store
from coordination.batches import batches
from coordination.drafts.cautions import about_network, about_terrain, cautions
from coordination.drafts.checking import FirstRows, Item, check, save, stale_items
from coordination.drafts.lines import Line, fate_of
from coordination.drafts.locking import changing, require_checked, require_open
from coordination.drafts.models import Draft, DraftCell, Fate
from coordination.drafts.network import lines_with_faults
from coordination.drafts.sorting import weigh_ahead
from coordination.formats.exchange import Action, Entry
from coordination.formats.problems import BadInput, Problem
from coordination.formats.text import one_line, printable, shortened
from coordination.parties.models import Party, User
from coordination.register.identity import Name, remember
from coordination.register.models import RegisteredCell, Standing
from coordination.register.standing import Ahead, Change, freed, record, under_agreement, under_round
from coordination.words import NOTHING, Statement, say


@dataclass(frozen=True)
class Row:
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

    carried: list[Row]
    freed: list[Row]
    left_out: list[Row]
    unchanged: list[Row]  # already asked for, or within what was agreed
    blocked: list[Row]  # PCI violations without a written reason
    reason: str  # given for the violations that had none of their own
    doubts: Sequence[Statement] = ()  # about the terrain on which the cells were checked

    @property
    def rows(self) -> list[Row]:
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


def items_of(party: Party, entries: Sequence[Entry]) -> list[Item]:
    """The entries as a draft's cells, or BadInput naming all that a draft of this Party cannot hold."""
    items, problems = [], []
    for position, entry in enumerate(entries):
        if entry.cell is None or entry.action not in (Action.ADD, Action.MODIFY):
            message = say("upload.action_has_no_cell", action=entry.action)
            problems.append(Problem(message, column="ref", value=entry.ref))
        elif entry.cell.country != party.code:
            message = say("upload.remove_their_cell", theirs=signed().country(entry.cell.country), ours=party)
            problems.append(Problem(message, column="ref", value=entry.ref))
        else:
            warnings = [replace(warning, place=NOTHING).statement for warning in entry.warnings]
            items.append(Item(position, entry.cell, warnings, moved=entry.action == Action.MODIFY))
    twice = (ref for ref, count in Counter(item.cell.ref for item in items).items() if count > 1)
    problems += [Problem(say("upload.ref_twice"), column="ref", value=ref) for ref in twice]
    if problems:
        raise BadInput(problems)
    return items


def new_draft(
    party: Party, *, name: str, by: User | None, now: datetime, warnings: Iterable[Problem | Statement] = ()
) -> Draft:
    return Draft.objects.create(
        party=party,
        name=shortened(one_line(name), 120),
        warnings=[each.statement if isinstance(each, Problem) else each for each in warnings],
        created_at=now,
        changed_at=now,
        changed_by=by,
    )


def create(
    party: Party,
    entries: Sequence[Entry],
    *,
    name: str,
    by: User | None,
    now: datetime,
    warnings: Iterable[Problem | Statement] = (),
    added: bool = False,
) -> Draft:
    """A draft whose cells are checked at once.

    With `added`, its request carries every one of them, and each stays the same cell however it is changed.
    """
    checked = check(items_of(party, entries), now)
    weigh_ahead(party, checked.items, now)
    rows = FirstRows(party, checked, now)
    with transaction.atomic():
        draft = new_draft(party, name=name, by=by, now=now, warnings=warnings)
        rows.store(draft)
        if added:
            draft.cells.update(added=True, moved=True)
    return draft


def open_draft_of(assessment: StoredAssessment) -> Draft | None:
    """The unsubmitted draft of which this is a cell's present assessment."""
    return Draft.objects.filter(cells__assessment=assessment, submitted_at=None).first()


def replace_cell(
    draft: Draft,
    ref: str,
    cell: Cell,
    *,
    by: User | None,
    now: datetime,
    warnings: Sequence[Problem] | None = None,
    edition: int | None = None,
) -> StoredAssessment:
    """Checks a cell and puts it in place of `ref`, whose warnings stay unless others are given."""
    checked = check(
        items_of(draft.party, [Entry(ref=cell.ref, cell=cell, warnings=tuple(warnings or ()))]), now
    )
    with changing(draft, by=by, now=now, edition=edition):
        row = row_of(draft, ref)
        if cell.ref != ref:
            require_free(draft, cell.ref)
            # The word that it has moved was about the registered cell with its former ref.
            draft.cells.filter(pk=row.pk).update(ref=cell.ref, moved=False)
        kept = row.warnings if warnings is None else checked.items[0].warnings
        item = Item(row.position, cell, kept, altered=True)
        save(draft, replace(checked, items=[item]), now)
        return row_of(draft, cell.ref).assessment


def row_of(draft: Draft, ref: str) -> DraftCell:
    if row := draft.cells.filter(ref=ref).first():
        return row
    raise ValidationError(_("The draft no longer has the cell %(ref)s.") % {"ref": ref})


def require_free(draft: Draft, ref: str) -> None:
    if draft.cells.filter(ref=ref).exists():
        raise ValidationError({"ref": _("The draft already has a cell with this ref.")})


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


def _rows(lines: Sequence[Line], fate: str) -> list[Row]:
    chosen = [line for line in lines if line.fate == fate]
    stored = StoredAssessment.objects.all()
    if fate == Fate.FREED:
        stored = stored.defer("result")  # most of a network, of which the register needs only the parameters
    load = cache(lambda: stored.in_bulk([line.assessment_id for line in chosen]))
    return [Row(line, load) for line in chosen]


def require_unblocked(plan: Plan) -> None:
    if plan.blocked:
        refs = shortened(", ".join(row.ref for row in plan.blocked), 200)
        raise ValidationError(
            _("Change the PCIs of these cells, or give a written reason: %(refs)s") % {"refs": refs}
        )


def freed_ahead(draft: Draft, plan: Plan, *, by: User | None, now: datetime) -> Ahead:
    """Most of a network needs no request. Its entries in the register are the slow part of `close`."""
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


def _fix_identities(draft: Draft, rows: Sequence[Row], now: datetime) -> None:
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
    """All that `freed_ahead` leaves."""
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
