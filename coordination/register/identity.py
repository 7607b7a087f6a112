"""Finds the registered cell that a row or a stored assessment is of."""

from collections.abc import Collection, Iterable, Sequence
from functools import cache
from typing import NamedTuple

from django.db.models import Q

from coordination.arrangement import identity
from coordination.arrangement.identity import Identity, Match, Placed, Station
from coordination.assessments.models import StoredAssessment
from coordination.batches import batches
from coordination.formats.text import fold
from coordination.operators.models import Operator
from coordination.parties.models import Party
from coordination.register.models import HistoryEntry, KnownAs, RegisteredCell


class Name(NamedTuple):
    ref: str
    given_ref: str


class Operators:
    """Gives the same key for every name and spelling of an operator."""

    def __init__(self, country: str) -> None:
        known = Operator.objects.filter(party_id=country)
        self._main = {fold(name): fold(operator.name) for operator in known for name in operator.names}
        self._fold = cache(fold)

    def key(self, name: str) -> str:
        return self._main.get(self._fold(name), self._fold(name))

    def station(self, cell: Placed) -> Station:
        place = (cell.latitude, cell.longitude, cell.low_mhz, cell.high_mhz)
        return Station(cell.ref, cell.ref, self.key(cell.operator), *place)


def identify(
    party: Party, country: str, cells: Sequence[Placed], *, moved: Collection[str] = ()
) -> list[Identity]:
    """Which cell of a Party's register each of a country's cells is, or the ref that it would get.

    `moved` has the refs of which an officer or a MODIFY notice says that the cell has moved or changed hands.
    Nothing is stored: a new ref stays free only while the caller holds the lock of that country's Party.
    """
    operators = Operators(country)
    rows = [operators.station(cell) for cell in cells]
    register = RegisteredCell.objects.filter(party=party, country=country)
    stations: dict[str, Station] = {}
    asked: set[str] = set()
    wanted = {row.ref for row in rows}
    while True:
        for batch in batches(sorted(wanted), 450):
            found = register.filter(Q(ref__in=batch) | Q(given_ref__in=batch))
            for ref, given_ref, operator, *place in found.values_list(*Station._fields):
                stations[ref] = Station(ref, given_ref, operators.key(operator), *place)
        asked |= wanted
        identities = identity.identify(rows, stations.values(), moved)
        # A suffixed ref may itself be taken, by a cell that was given another.
        if not (wanted := {each.ref for each in identities if each.match == Match.CLASH} - asked):
            return identities


def remember(names: Iterable[tuple[StoredAssessment, Identity | Name]]) -> None:
    """Fixes which cell each assessment is of, for every later entry in the register."""
    rows = [KnownAs(assessment=stored, ref=name.ref, given_ref=name.given_ref) for stored, name in names]
    KnownAs.objects.bulk_create(rows, batch_size=300)


def names_of(assessments: Sequence[StoredAssessment]) -> dict[int, Name]:
    """The cell's name in the register, by the key of each assessment that is entered or remembered."""
    names: dict[int, Name] = {}
    for batch in batches(assessments):
        stated = {stored.pk: stored.inputs["ref"] for stored in batch}
        entered = HistoryEntry.objects.filter(assessment__in=stated).values_list("assessment", flat=True)
        names |= {pk: Name(stated[pk], stated[pk]) for pk in entered}
        known = KnownAs.objects.filter(assessment__in=stated).values_list("assessment", "ref", "given_ref")
        names |= {pk: Name(*name) for pk, *name in known}
    return names


def assign(party: Party, assessments: Sequence[StoredAssessment], moved: Collection[int]) -> dict[int, Name]:
    """As `names_of`, but finds the others by the rule. `moved` has the keys of those said to have moved."""
    names = names_of(assessments)
    unseen = {stored.pk: stored for stored in assessments if stored.pk not in names}.values()
    for country in {stored.cell.country for stored in unseen}:
        rows = [stored for stored in unseen if stored.cell.country == country]
        refs = {stored.cell.ref for stored in rows if stored.pk in moved}
        identities = identify(party, country, [stored.cell for stored in rows], moved=refs)
        found = list(zip(rows, identities, strict=True))
        remember((stored, each) for stored, each in found if each.ref != stored.cell.ref)
        names |= {stored.pk: Name(each.ref, each.given_ref) for stored, each in found}
    return names
