"""An officer's changes to a draft. With `edition`, each is refused if the draft has changed since."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from coordination.arrangement.assessment import Coordination, PciUse
from coordination.assessments.models import StoredAssessment
from coordination.batches import batches
from coordination.drafts.checking import Item, check, save
from coordination.drafts.locking import changing, lock, require_open
from coordination.drafts.models import Draft
from coordination.drafts.services import items_of, require_free, row_of
from coordination.formats.exchange import Entry
from coordination.formats.text import printable
from coordination.parties.models import User


def add_cell(draft: Draft, entry: Entry, *, by: User | None, now: datetime) -> None:
    checked = check(items_of(draft.party, [entry]), now)
    with changing(draft, by=by, now=now):
        require_free(draft, entry.ref)
        last = draft.cells.aggregate(last=Max("position", default=-1))["last"]
        save(draft, replace(checked, items=[replace(checked.items[0], position=last + 1)]), now)


def remove(
    draft: Draft, refs: Sequence[str], *, by: User | None, now: datetime, edition: int | None = None
) -> None:
    with changing(draft, by=by, now=now, edition=edition):
        for batch in batches(refs):
            draft.cells.filter(ref__in=batch).delete()


def include(
    draft: Draft, refs: Sequence[str], *, by: User | None, now: datetime, edition: int | None = None
) -> None:
    """Puts into the request cells that it would not carry."""
    with changing(draft, by=by, now=now, edition=edition):
        _update(draft, refs, added=True, leave_out_reason="")


def undo(
    draft: Draft, refs: Sequence[str], *, by: User | None, now: datetime, edition: int | None = None
) -> None:
    """Takes back every decision about these cells, so that their verdicts alone decide."""
    with changing(draft, by=by, now=now, edition=edition):
        _update(
            draft,
            refs,
            added=False,
            moved=False,
            conditions_confirmed=False,
            leave_out_reason="",
            pci_reason="",
        )


def drop_proposals(
    draft: Draft, refs: Sequence[str], *, by: User | None, now: datetime, edition: int | None = None
) -> None:
    with changing(draft, by=by, now=now, edition=edition):
        _update(draft, refs, proposed=[])


def keep_pcis(
    draft: Draft,
    refs: Sequence[str],
    reason: str,
    *,
    by: User | None,
    now: datetime,
    edition: int | None = None,
) -> None:
    """One written reason for the PCI violations of all these cells."""
    reason = _required(reason)
    with changing(draft, by=by, now=now, edition=edition):
        for batch in batches(refs):
            draft.cells.filter(ref__in=batch, assessment__pci=PciUse.VIOLATION).update(pci_reason=reason)


def say_moved(
    draft: Draft, refs: Sequence[str], *, by: User | None, now: datetime, edition: int | None = None
) -> None:
    """Each is the registered cell with its ref, which has moved or changed hands."""
    with changing(draft, by=by, now=now, edition=edition):
        _update(draft, refs, moved=True)


def confirm_conditions(
    draft: Draft, refs: Sequence[str], *, by: User | None, now: datetime, edition: int | None = None
) -> None:
    """Each meets its agreement's conditions in text, for as long as its parameters stay as they are."""
    with changing(draft, by=by, now=now, edition=edition):
        _update(draft, refs, conditions_confirmed=True)


def leave_out(
    draft: Draft,
    refs: Sequence[str],
    reason: str,
    *,
    by: User | None,
    now: datetime,
    edition: int | None = None,
) -> None:
    """Only a cell for which the Arrangement gives no level may stay out of the request."""
    reason = _required(reason)
    with changing(draft, by=by, now=now, edition=edition):
        for batch in batches(refs):
            allowed = draft.cells.filter(ref__in=batch, assessment__coordination=Coordination.NO_ALLOWANCE)
            if allowed.update(leave_out_reason=reason, added=False) != len(batch):
                raise ValidationError(
                    _("Only a cell for which the Arrangement gives no level can be left out.")
                )


def mend_pcis(
    draft: Draft,
    pcis: Mapping[str, tuple[int, ...]],
    reasons: Mapping[str, str],
    *,
    by: User | None,
    now: datetime,
    edition: int | None = None,
) -> None:
    """Gives cells new PCIs, and written reasons for keeping a violation. Both are by ref."""
    with changing(draft, by=by, now=now, edition=edition):
        rows = [row_of(draft, ref) for ref in pcis]
        items = [
            Item(row.position, replace(row.assessment.cell, pci=pcis[row.ref]), row.warnings, altered=True)
            for row in rows
        ]
        save(draft, check(items, now), now)
        for ref, reason in reasons.items():
            violating = draft.cells.filter(ref=ref, assessment__pci=PciUse.VIOLATION)
            violating.update(pci_reason=printable(reason).strip())


@transaction.atomic
def delete(draft: Draft) -> None:
    """A draft that was never submitted is no evidence, so its results go with it."""
    lock(draft)
    require_open(draft)
    results = list(draft.cells.values_list("assessment_id", flat=True))
    draft.delete()
    for batch in batches(results):
        StoredAssessment.objects.filter(pk__in=batch).only("pk").delete()


def _update(draft: Draft, refs: Sequence[str], **values: object) -> None:
    for batch in batches(refs):
        draft.cells.filter(ref__in=batch).update(**values)


def _required(reason: str) -> str:
    if not (reason := printable(reason).strip()):
        raise ValidationError({"reason": _("Give the reason.")})
    return reason
