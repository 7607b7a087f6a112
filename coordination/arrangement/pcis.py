"""PCIs that collide, and free ones to take their place."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from coordination.arrangement.cell import Technology
from coordination.arrangement.identity import Placed, apart_m
from coordination.arrangement.treaty import Treaty
from coordination.arrangement.verdicts import among
from coordination.radio.arrays import Floats, Indices
from coordination.radio.geodesy import in_space
from coordination.words import Statement, say

COLLISION_M = 10_000

_TOUCHING_MHZ = 0.001  # blocks that adjoin may overlap by a rounding error
_ROWS_AT_ONCE = 128
_TECHNOLOGIES = list(Technology)


class Transmitter(Placed, Protocol):
    """A cell, or as much of one as says what it collides with."""

    @property
    def country(self) -> str: ...
    @property
    def technology(self) -> Technology: ...
    @property
    def pci(self) -> Sequence[int]: ...


@dataclass(frozen=True)
class Collision:
    """The nearest cell with which one collides."""

    ref: str
    pci: int
    distance_km: float
    registered: bool  # the other cell is not of the list

    @property
    def sentence(self) -> Statement:
        place = "same_mast" if self.distance_km < 0.05 else "away"
        source = "registered" if self.registered else "listed"
        return say(f"collision.{source}_{place}", pci=self.pci, ref=self.ref, km=self.distance_km)


def blocks_overlap(one: Placed, other: Placed) -> bool:
    return min(one.high_mhz, other.high_mhz) - max(one.low_mhz, other.low_mhz) > _TOUCHING_MHZ


def collide(one: Transmitter, other: Transmitter) -> bool:
    return (
        one.technology == other.technology
        and not set(one.pci).isdisjoint(other.pci)
        and blocks_overlap(one, other)
        and apart_m(one, other) <= COLLISION_M
    )


def collisions(cells: Sequence[Transmitter], registered: Sequence[Transmitter] = ()) -> dict[int, Collision]:
    """By position in the list. `registered` must leave out the cells that the list restates."""
    everyone = [*cells, *registered]
    uses = _Uses(everyone)
    found: dict[int, Collision] = {}
    for use, other, distance_m in sorted(uses.colliding(len(cells)), key=lambda each: -each[2]):
        rival = int(uses.owner[other])
        found[int(uses.owner[use])] = Collision(
            everyone[rival].ref, int(uses.pci[use]), distance_m / 1000, rival >= len(cells)
        )
    return found


def free_pcis(
    cells: Sequence[Transmitter],
    violating: Collection[int],
    treaty: Treaty,
    registered: Sequence[Transmitter] = (),
) -> dict[int, tuple[int, ...] | None]:
    """New PCIs for each cell that needs any, by position, or None where too few are free.

    `violating` has the positions of the cells that may use only preferential PCIs, and use another.
    Of cells that collide, a registered one keeps its PCI, and otherwise the first in the list.
    No new PCI collides with an old one or with another new one, so any of them can be taken alone.
    """
    uses = _Uses([*cells, *registered])
    own = {
        (party, technology): treaty.preferential_pcis(party, technology)
        for party in treaty.parties
        for technology in Technology
    }
    foreign = {
        use
        for use, (at, number) in enumerate(zip(uses.owner.tolist(), uses.pci.tolist(), strict=True))
        if at in violating and not among(number, own[cells[at].country, cells[at].technology])
    }
    in_doubt = sorted(foreign | {use for use, _, _ in uses.colliding(len(cells))})
    kept = np.ones(len(uses.pci), dtype=bool)
    kept[in_doubt] = False
    new: dict[int, tuple[int, ...] | None] = {}
    for use in in_doubt:
        at, old = int(uses.owner[use]), int(uses.pci[use])
        cell, apart = cells[at], uses.apart_m(np.array([use]), slice(None))[0]
        rivals = kept & (uses.pci[: len(kept)] == old) & (apart[: len(kept)] <= COLLISION_M)
        if use not in foreign and not rivals.any():
            kept[use] = True
        elif (present := new.get(at, cell.pci)) is not None:
            ranges = own[cell.country, cell.technology]
            alike = (each for first, last in ranges for each in range(first + (old - first) % 3, last + 1, 3))
            number = _least_reused([each for each in alike if each not in present], uses.pci, apart)
            if number is None:
                new[at] = None
            else:
                new[at] = tuple(number if each == old else each for each in present)
                uses.add(use, number)
    return new


def _least_reused(candidates: list[int], used: Indices, apart: Floats) -> int | None:
    """The candidate whose nearest reuse is farthest, and of equals the lowest, unless even that collides."""
    if not candidates:
        return None
    nearest_m = np.full(max(*candidates, used.max()) + 1, np.inf)
    np.minimum.at(nearest_m, used, apart)
    best = candidates[nearest_m[candidates].argmax()]
    return best if nearest_m[best] > COLLISION_M else None


class _Uses:
    """Each use of a PCI by a cell, in the cells' order."""

    def __init__(self, cells: Sequence[Transmitter]) -> None:
        rows = [
            (at, number, _TECHNOLOGIES.index(c.technology), c.low_mhz, c.high_mhz, c.longitude, c.latitude)
            for at, c in enumerate(cells)
            for number in dict.fromkeys(c.pci)
        ]
        table = np.array(rows, dtype=float).reshape(-1, 7)
        self.owner, self.pci, self._technology = table[:, :3].T.astype(int)
        self._figures = np.vstack([table[:, 3:5].T, in_space(table[:, 5:]).T])

    def add(self, like: int, number: int) -> None:
        self.owner, self.pci = np.append(self.owner, self.owner[like]), np.append(self.pci, number)
        self._technology = np.append(self._technology, self._technology[like])
        self._figures = np.hstack([self._figures, self._figures[:, [like]]])

    def apart_m(self, rows: Indices, columns: Indices | slice) -> Floats:
        """Infinite where two cannot collide at any distance. At 10 km a chord is only 1 mm short."""
        ours, theirs = self._figures[:, rows, None], self._figures[:, None, columns]
        rivals = np.minimum(ours[1], theirs[1]) - np.maximum(ours[0], theirs[0]) > _TOUCHING_MHZ
        rivals &= self._technology[rows, None] == self._technology[columns]
        rivals &= self.owner[rows, None] != self.owner[columns]
        return np.where(rivals, np.sqrt(((ours[2:] - theirs[2:]) ** 2).sum(axis=0)), np.inf)

    def colliding(self, listed: int) -> Iterator[tuple[int, int, float]]:
        """Each use by the first `listed` cells that collides, with its nearest rival and their distance."""
        north_m = self._figures[4]
        order = np.lexsort((north_m, self.pci))
        for alike in np.split(order, np.diff(self.pci[order]).nonzero()[0] + 1):
            ours = alike[self.owner[alike] < listed] if len(alike) > 1 else alike[:0]
            for start in range(0, len(ours), _ROWS_AT_ONCE):
                rows = ours[start : start + _ROWS_AT_ONCE]
                south, north = north_m[rows[0]] - COLLISION_M, north_m[rows[-1]] + COLLISION_M
                near = alike[slice(*north_m[alike].searchsorted([south, north]))]
                apart = self.apart_m(rows, near)
                for row in (apart.min(axis=1) <= COLLISION_M).nonzero()[0]:
                    yield int(rows[row]), int(near[apart[row].argmin()]), float(apart[row].min())
