"""Asking `arrangement.cover` about stored cells. Its answers are costly, so they are remembered."""

import hashlib
from collections.abc import Sequence
from datetime import date

from coordination.arrangement.conditions import Conditions, Limits
from coordination.arrangement.cover import Agreement, Cover, covers
from coordination.assessments.context import context_on, fingerprint
from coordination.assessments.models import StoredAssessment
from coordination.batches import batches
from coordination.register.models import HistoryEntry, RememberedCover, Standing

Agreed = HistoryEntry | StoredAssessment
"""An agreement in the register, or parameters as if they had been agreed without conditions."""


def conditions_of(entry: HistoryEntry) -> Conditions:
    if entry.standing != Standing.AGREED_WITH_CONDITIONS:
        return Conditions()
    return Conditions(str(entry.note), Limits.from_json(entry.limits))


def agreement_of(agreed: Agreed) -> Agreement:
    stored, conditions = _parts(agreed)
    return Agreement(stored.cell, conditions, stored.result["synchronised"])


def covers_of(pairs: Sequence[tuple[Agreed, StoredAssessment]], today: date) -> list[Cover]:
    """One answer for each agreement and new parameters, on today's basis.

    Call it once before taking a lock. Under the lock it then only reads.
    """
    if not pairs:
        return []
    context = context_on(today)
    basis, found = fingerprint(context), []
    for batch in batches(pairs):
        keys = [_key(agreed, new, basis, today) for agreed, new in batch]
        rows = RememberedCover.objects.filter(key__in=keys)
        known = {row.key: Cover(row.reason, row.needs_word) for row in rows}
        fresh = {
            key: covers(agreement_of(agreed), new.cell, context, today)
            for key, (agreed, new) in zip(keys, batch, strict=True)
            if key not in known
        }
        RememberedCover.objects.bulk_create(
            [RememberedCover(key, fresh[key].reason, fresh[key].needs_word) for key in sorted(fresh)],
            ignore_conflicts=True,
        )
        known |= fresh
        found += [known[key] for key in keys]
    return found


def _parts(agreed: Agreed) -> tuple[StoredAssessment, Conditions]:
    if isinstance(agreed, StoredAssessment):
        return agreed, Conditions()
    return agreed.assessment, conditions_of(agreed)


def _key(agreed: Agreed, new: StoredAssessment, basis: str, today: date) -> str:
    stored, conditions = _parts(agreed)
    expired = conditions.limits.expired(today)
    question = (stored.digest, stored.result["synchronised"], conditions, expired, new.digest, basis)
    return hashlib.sha256(repr(question).encode()).hexdigest()
