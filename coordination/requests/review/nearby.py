"""The cells of our register that a requested cell is weighed against."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from django.db.models import Case, Count, F, Max, OuterRef, QuerySet, Subquery, When

from coordination.arrangement import check, ranges
from coordination.arrangement.cell import Cell
from coordination.arrangement.effects import Affected, Effects, Network
from coordination.assessments.models import StoredAssessment, unpack
from coordination.batches import batches
from coordination.parties.models import Party
from coordination.register.models import (
    COORDINATED,
    HistoryEntry,
    RegisteredCell,
    Standing,
    still_of_its_cell,
)

_MAY_BE_ON_AIR = COORDINATED | {Standing.NOT_REQUIRED, Standing.LEFT_OUT}
_FIGURES = ("eirp_dbw", "height_m", "effective_height_m")


def in_service(party: Party) -> QuerySet[RegisteredCell]:
    ours = RegisteredCell.objects.filter(party=party, country=party.code)
    return ours.exclude(standing=Standing.OUT_OF_SERVICE).order_by()


def edition(party: Party) -> object:
    """Changes whenever one of the Party's cells is added, changed, decided or taken out of service."""
    history = HistoryEntry.objects.filter(party=party, country=party.code)
    return in_service(party).aggregate(Count("pk")), history.aggregate(Max("pk"))


class Nearby:
    """Reads a few figures of each of our cells, and the whole of only those that a footprint may meet.

    A cell whose change is not cleared is still on the air as it was, so it is weighed in both forms.
    """

    def __init__(self, party: Party, like: ranges.Footprint, context: check.Context) -> None:
        ours = in_service(party)
        inputs = (f"assessment__inputs__{name}" for name in _FIGURES)
        rows = list(
            ours.values_list("pk", "assessment", "latitude", "longitude", "low_mhz", "high_mhz", *inputs)
        )
        self._latest = len(rows)  # the forms before a change come after these
        table = np.array([*rows, *_before_changes(ours)], float).reshape(-1, 9)
        self._keys = table[:, :2].astype(int)  # of the registered cell, and of the assessment
        latitude, longitude, low, high, eirp, *heights = table[:, 2:].T
        self._masts = ranges.masts(
            like.coverage,
            context,
            latitude=latitude,
            longitude=longitude,
            low_mhz=low,
            high_mhz=high,
            eirp_dbw=eirp,
            height_m=np.fmax(*heights),
        )
        self._read: dict[int, Cell] = {}

    def effects(self, network: Network, footprint: ranges.Footprint) -> Effects:
        """Each of our cells once, in the form that fares worst, under its key in the register."""
        found = network.effects(footprint, self._met_by(footprint))
        affected = self._registered(found.affected)
        exposed = (own for key, own in self._registered(found.exposed).items() if key not in affected)
        return replace(found, affected=tuple(affected.values()), exposed=tuple(exposed))

    def _met_by(self, footprint: ranges.Footprint) -> dict[int, Cell]:
        rows = np.flatnonzero(footprint.may_meet(self._masts)).tolist()
        for batch in batches([row for row in rows if row not in self._read]):
            keys, assessments = self._keys[batch].T.tolist()
            named = RegisteredCell.objects.only("ref", "operator").in_bulk(keys)
            stored = StoredAssessment.objects.filter(pk__in=assessments).values_list(
                "pk", "inputs", "pattern"
            )
            cells = {pk: unpack(inputs, pattern) for pk, inputs, pattern in stored}
            for row, key, pk in zip(batch, keys, assessments, strict=True):
                self._read[row] = replace(cells[pk], ref=named[key].ref, operator=named[key].operator)
        return {row: self._read[row] for row in rows}

    def _registered(self, worst_first: tuple[Affected, ...]) -> dict[int, Affected]:
        found: dict[int, Affected] = {}
        for own in worst_first:
            key = int(self._keys[own.key, 0])
            worst = found.get(key) or replace(own, key=key, before_change=own.key >= self._latest)
            pcis = tuple(sorted({*worst.colliding_pcis, *own.colliding_pcis}))
            found[key] = replace(worst, colliding_pcis=pcis)
        return found


def _before_changes(ours: QuerySet[RegisteredCell]) -> Iterator[tuple[float | None, ...]]:
    """For each cell that is not cleared as it stands, the figures with which it last could be on the air."""
    history = HistoryEntry.objects.filter(
        still_of_its_cell(),
        party=OuterRef("party"),
        ref=OuterRef("ref"),
        country=OuterRef("country"),
        standing__in=[*_MAY_BE_ON_AIR, Standing.OUT_OF_SERVICE],
    )
    on_air = Case(When(standing__in=_MAY_BE_ON_AIR, then=F("assessment")))
    latest = history.annotate(on_air=on_air).order_by("-pk").values("on_air")[:1]
    changed = ours.exclude(standing__in=_MAY_BE_ON_AIR).annotate(before=Subquery(latest))
    keys = {
        before: key
        for key, now, before in changed.values_list("pk", "assessment", "before")
        if before not in (None, now)
    }
    names = ("latitude", "longitude", "frequency_mhz", "bandwidth_mhz", *_FIGURES)
    for batch in batches(list(keys)):
        rows = StoredAssessment.objects.filter(pk__in=batch).values_list(
            "pk", *(f"inputs__{n}" for n in names)
        )
        for pk, latitude, longitude, centre, width, *figures in rows:
            yield keys[pk], pk, latitude, longitude, centre - width / 2, centre + width / 2, *figures
