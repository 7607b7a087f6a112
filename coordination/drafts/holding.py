"""Cells that are held back wait in a draft of their own, so that the rest can be sent."""

from collections.abc import Sequence
from datetime import datetime

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from coordination.batches import batches
from coordination.drafts.locking import changing
from coordination.drafts.models import Draft
from coordination.drafts.services import new_draft
from coordination.parties.models import User


def family(draft: Draft) -> list[Draft]:
    """A draft, and all those that hold cells that were once its own."""
    return [draft, *(each for held in draft.held_back.order_by("pk") for each in family(held))]


def hold_back(
    draft: Draft, refs: Sequence[str], *, by: User | None, now: datetime, edition: int | None = None
) -> Draft:
    """Moves the cells, with their results, decisions and proposals, to another draft, and returns it."""
    with changing(draft, by=by, now=now, edition=edition):
        held = draft.held_back.filter(submitted_at=None).first()
        if held is None:
            held = new_draft(
                draft.party, name=_("Held back from %(name)s") % {"name": draft.name}, by=by, now=now
            )
            held.held_from, held.operator = draft, draft.operator
            held.save(update_fields=["held_from", "operator"])
        with changing(held, by=by, now=now):
            _move(refs, draft, held)
        if not draft.cells.exists():
            raise ValidationError(_("That would hold back every cell, and leave nothing to send."))
    return held


def put_back(held: Draft, *, by: User | None, now: datetime) -> Draft:
    """Moves all the cells back to the draft from which they came, and returns that draft."""
    if (draft := held.held_from) is None:
        raise ValidationError(_("This draft has been deleted."))
    with changing(draft, by=by, now=now):
        with changing(held, by=by, now=now):
            _move(list(held.cells.values_list("ref", flat=True)), held, draft)
        _drop(held)
    return draft


def supersede(draft: Draft, refs: Sequence[str], *, by: User | None, now: datetime) -> None:
    """A locked draft has new figures for these cells, so the ones that were held back must not be sent."""
    for held in reversed(family(draft)[1:]):
        if held.submitted_at is None:
            with changing(held, by=by, now=now):
                for batch in batches(refs):
                    held.cells.filter(ref__in=batch).delete()
            if not held.cells.exists():
                _drop(held)


def _move(refs: Sequence[str], source: Draft, target: Draft) -> None:
    for batch in batches(refs):
        if twice := target.cells.filter(ref__in=batch).first():
            message = _("“%(name)s” already has a cell %(ref)s. Remove one of the two first.")
            raise ValidationError(message % {"name": target.name, "ref": twice.ref})
        source.cells.filter(ref__in=batch).update(draft=target)


def _drop(held: Draft) -> None:
    held.held_back.update(held_from=held.held_from_id)
    held.delete()
