"""Matching a row to a registered cell. Its ref is not enough, since two operators may choose the same."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import count
from typing import NamedTuple, Protocol

from coordination.arrangement.cell import MAX_REF
from coordination.arrangement.likeness import SAME_SITE_M
from coordination.radio.geodesy import WGS84

_SAME_EDGE_MHZ = 0.001


class Placed(Protocol):
    """A cell, or as much of one as says which it is."""

    @property
    def ref(self) -> str: ...
    @property
    def operator(self) -> str: ...
    @property
    def latitude(self) -> float: ...
    @property
    def longitude(self) -> float: ...
    @property
    def low_mhz(self) -> float: ...
    @property
    def high_mhz(self) -> float: ...


class Station(NamedTuple):
    """What the rule needs of a row or of a registered cell, all of one country."""

    ref: str
    given_ref: str  # a row's is its ref
    operator: str  # equal for every name of one operator, and empty if none is stated
    latitude: float
    longitude: float
    low_mhz: float
    high_mhz: float


class Match(StrEnum):
    """How a row relates to the register. The first three are that cell, the surest first."""

    SAME = "same"
    RENAMED = "renamed"  # the same mast and block, under another operator's name
    MOVED = "moved"  # said to have moved or changed hands
    CLASH = "clash"  # another cell than those that have its ref
    NEW = "new"


@dataclass(frozen=True, slots=True)
class Identity:
    ref: str  # the register's, which is unique in a country
    given_ref: str
    match: Match
    namesake: str = ""  # the ref of the cell that it is, or else of the one that it would be if it had moved

    @property
    def registered(self) -> bool:
        return self.match not in (Match.CLASH, Match.NEW)


def identify(
    rows: Sequence[Station], registered: Iterable[Station], moved: Collection[str] = ()
) -> list[Identity]:
    """Each row's identity. No two rows get the same, and `moved` has the refs of those said to have moved.

    `registered` must hold every cell that has a row's ref, given or not, or one of its `suffixed` forms.
    """
    namesakes = defaultdict(list)
    for station in registered:
        for ref in {station.ref, station.given_ref}:
            namesakes[ref].append(station)
    pairs = sorted(
        (_compare(row, station, row.ref in moved), at, station)
        for at, row in enumerate(rows)
        for station in namesakes.get(row.ref, ())
    )
    found: dict[int, Identity] = {}
    likeliest: dict[int, str] = {}
    claimed = set()
    for (_rank, match), at, station in pairs:
        likeliest.setdefault(at, station.ref)
        if match != Match.CLASH and at not in found and station.ref not in claimed:
            found[at] = Identity(station.ref, station.given_ref, match, station.ref)
            claimed.add(station.ref)
    taken = {*namesakes, *(row.ref for row in rows)}
    for at, row in enumerate(rows):
        if at not in likeliest and row.ref not in claimed:
            found[at] = Identity(row.ref, row.ref, Match.NEW)
            claimed.add(row.ref)
        elif at not in found:
            ref = next(ref for number in count(2) if (ref := suffixed(row.ref, number)) not in taken)
            found[at] = Identity(ref, row.ref, Match.CLASH, likeliest.get(at, ""))
            taken.add(ref)
    return [found[at] for at in range(len(rows))]


def suffixed(ref: str, number: int) -> str:
    """In brackets: operators number their sectors with a hyphen, and notices their antennas with a slash."""
    suffix = f"({number})"
    return ref[: MAX_REF - len(suffix)] + suffix


def apart_m(one: Placed, other: Placed) -> float:
    if (one.latitude, one.longitude) == (other.latitude, other.longitude):
        return 0.0
    return WGS84.inv(one.longitude, one.latitude, other.longitude, other.latitude)[2]


def _compare(row: Station, station: Station, moved: bool) -> tuple[tuple[float, ...], Match]:
    """The match, after a rank by which the best of several comes first."""
    distance_m = apart_m(row, station)
    near = distance_m <= SAME_SITE_M
    same_operator = row.operator == station.operator
    edges_mhz = (row.low_mhz - station.low_mhz, row.high_mhz - station.high_mhz)
    same_block = max(map(abs, edges_mhz)) < _SAME_EDGE_MHZ
    if near and (same_operator or not row.operator or not station.operator):
        match = Match.SAME
    elif near and same_block:
        match = Match.RENAMED
    else:
        match = Match.MOVED if moved else Match.CLASH
    sureness = list(Match).index(match)
    own = same_operator and bool(row.operator)
    return (sureness, not own, not near, not same_block, distance_m, row.ref != station.ref), match
