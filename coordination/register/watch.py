"""Detects that the register has changed since it was read without a lock."""

from collections.abc import Set

from django.db.models import Count, Max

from coordination.batches import batches
from coordination.operators.models import Operator
from coordination.parties.models import Party
from coordination.register.models import HistoryEntry, RegisteredCell


class Watch:
    """Made before a Party's own cells are read. Every change of a cell adds an entry to its history."""

    def __init__(self, party: Party) -> None:
        self._party = party
        self._names = self._operators_names()
        self._history = HistoryEntry.objects.filter(party=party)
        self._seen = self._history.aggregate(last=Max("pk", default=0), count=Count("pk"))

    def has_changed(self, refs: Set[str]) -> bool:
        """Whether a cell that has one of these refs, or was given one, has changed or been added since.

        It locks those cells, so that the answer holds for a transaction that also has the Parties' lock.
        """
        cells = RegisteredCell.objects.filter(party=self._party, country=self._party.code)
        for batch in batches(sorted(refs)):
            list(cells.select_for_update().filter(ref__in=batch).order_by("ref").values_list("pk"))
        newer = list(self._history.filter(pk__gt=self._seen["last"]).values_list("ref", flat=True))
        # On PostgreSQL an entry with a lower key may have been committed later.
        if self._history.count() != self._seen["count"] + len(newer):
            return True
        names = (
            pair
            for batch in batches(newer)
            for pair in cells.filter(ref__in=batch).values_list("ref", "given_ref")
        )
        return any(not refs.isdisjoint(pair) for pair in names) or self._operators_names() != self._names

    def _operators_names(self) -> list[list[str]]:
        """They decide which registered cell a row is."""
        return [list(each.names) for each in Operator.objects.filter(party=self._party).order_by("pk")]
