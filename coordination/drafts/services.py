"""Making a draft, and replacing one of its cells."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from coordination.arrangement.cell import Cell
from coordination.arrangement.treaty import signed
from coordination.assessments.models import StoredAssessment
from coordination.drafts.checking import FirstRows, Item, check, save
from coordination.drafts.fates import weigh_ahead
from coordination.drafts.locking import changing
from coordination.drafts.models import Draft, DraftCell
from coordination.formats.exchange import Action, Entry
from coordination.formats.problems import BadInput, Problem
from coordination.formats.text import one_line, shortened
from coordination.parties.models import Party, User
from coordination.words import NOTHING, Statement, say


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
