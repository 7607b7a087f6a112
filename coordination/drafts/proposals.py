"""The changes that an officer puts to the operator. A row loses them when its parameters change."""

from collections.abc import Mapping, Sequence

from coordination.batches import batches
from coordination.drafts.models import Draft, DraftCell
from coordination.words import Statement


def store(draft: Draft, changes: Mapping[str, Sequence[Statement]], *, beside_others: bool = False) -> None:
    """`changes` is by ref. The caller must have locked the draft."""
    for batch in batches(list(changes)):
        rows = list(draft.cells.filter(ref__in=batch).only("draft", "ref", "proposed"))
        for row in rows:
            row.proposed = [*(row.proposed if beside_others else ()), *changes[row.ref]]
        DraftCell.objects.bulk_update(rows, ["proposed"])
