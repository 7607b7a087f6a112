"""The point of each line at which the field is highest, over terrain.

A stretch is walked unless its ceiling, which holds for any ground, rules it out. Steps that could
hide a higher field are then divided. The sectors of a site share paths and profiles, but each sees
only the points that it asked for, so that its result does not depend on its company.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from coordination.radio.antenna import Antenna
from coordination.radio.arrays import Floats, Indices, Mask, ranges
from coordination.radio.ground import Ground
from coordination.radio.lines import Kind, LinesView
from coordination.radio.paths import REFERENCE_ERP_DBW, Fields, Link, Paths, Surroundings, fields
from coordination.radio.search import Peak, Peaks, highest_of_each_kind
from coordination.radio.stretches import Stretches

_STEP_M = 20
_FEWEST_STEPS = 2  # in a stretch, however short
_PARTS = 4  # into which a step is divided
_DIVISIONS = 2
_TOLERANCE_DB = 0.1
_FIRST_TRIED = 40  # stretches of each line, at one point each, to have a field to beat
_FIRST_WALKED = 6
_NEAR_WORST_DB = 10  # a path with no heights matters if level ground puts it this near to the worst


@dataclass(frozen=True)
class _Intervals:
    """Runs of the lines, with the most that each sector's field might be on them: one sector a row."""

    piece: Indices
    start: Floats
    end: Floats
    promise_dbuv_m: Floats


class TerrainSearch:
    """The links differ only in power and antenna."""

    def __init__(self, links: Sequence[Link], around: Surroundings, view: LinesView, ground: Ground) -> None:
        self._links, self._around, self._view, self._ground = links, around, view, ground
        self._isotropic = replace(links[0], antenna=Antenna(), erp_dbw=REFERENCE_ERP_DBW)
        self._stretches = Stretches(links[0], around, view, ground)
        self._peaks = [Peaks() for _ in links]

    def run(self) -> list[tuple[dict[Kind, Peak], set[Kind]]]:
        """For each link: the lines' peaks, and the lines whose peak might be higher if there were no gaps."""
        stretches, kinds = self._stretches, self._stretches.kinds
        ceilings, over_gap = np.stack([stretches.ceilings(link) for link in self._links], axis=1)
        wanted = self._highest(ceilings, kinds, _FIRST_TRIED)
        rows = wanted.any(axis=0).nonzero()[0]
        self._try(stretches.to_start[rows], kinds[rows], wanted[:, rows])

        void = stretches.may_meet_void((over_gap > self._to_beat(kinds)).any(axis=0))
        ceilings = np.where(void, np.maximum(ceilings, over_gap), ceilings)
        steps = np.maximum(np.ceil(stretches.length_m / _STEP_M), _FEWEST_STEPS).astype(int)
        whole = _Intervals(stretches.piece, stretches.start, stretches.end, ceilings)
        first = self._highest(ceilings, kinds, _FIRST_WALKED) | np.isposinf(ceilings)
        walked = self._divide(whole, steps, first)
        rest = self._divide(whole, steps, self._promising(whole) & ~first)
        walked = _Intervals(
            *(
                np.concatenate(pair, axis=-1)
                for pair in zip(vars(walked).values(), vars(rest).values(), strict=True)
            )
        )
        for _ in range(_DIVISIONS):
            walked = self._divide(walked, np.full(len(walked.piece), _PARTS), self._promising(walked))
        return list(zip((peaks.found for peaks in self._peaks), self._gaps(), strict=True))

    def _to_beat(self, kinds: Indices) -> Floats:
        return np.array([peaks.to_beat(kinds) for peaks in self._peaks])

    def _promising(self, intervals: _Intervals) -> Mask:
        to_beat = self._to_beat(self._view.lines.kind[intervals.piece])
        return intervals.promise_dbuv_m > to_beat + _TOLERANCE_DB

    def _highest(self, ceilings: Floats, kinds: Indices, most: int) -> Mask:
        """For each sector, the stretches of each line that promise most, of those that promise anything."""
        wanted = np.zeros(ceilings.shape, dtype=bool)
        for row, ceiling, to_beat in zip(wanted, ceilings, self._to_beat(kinds), strict=True):
            row[highest_of_each_kind(np.where(ceiling > to_beat, ceiling, -np.inf), kinds, -np.inf, most)] = (
                True
            )
        return wanted

    def _divide(self, intervals: _Intervals, steps: Indices, wanted: Mask) -> _Intervals:
        """Tries the wanted intervals at equal steps, and returns those steps."""
        rows = wanted.any(axis=0).nonzero()[0]
        if not len(rows):
            return _Intervals(*(column[..., rows] for column in vars(intervals).values()))
        owner, number = ranges(np.zeros_like(rows), steps[rows] + 1)
        owner = rows[owner]
        piece, start = intervals.piece[owner], intervals.start[owner]
        sweep = start + (intervals.end[owner] - start) * (number / steps[owner])
        paths = self._around.along(self._view, piece, sweep)
        field = self._try(paths, self._view.lines.kind[piece], wanted[:, owner])

        # Within a step the field may go on rising as steeply as it does over that step or the next.
        joined = number[1:] > 0
        change = np.zeros((len(field), len(sweep) + 1))
        change[:, 1:-1] = np.abs(field[:, 1:] - field[:, :-1]) * joined
        steepest = np.maximum(np.maximum(change[:, :-2], change[:, 2:]), change[:, 1:-1])
        promise = (field[:, 1:] + field[:, :-1]) / 2 + steepest
        promise = np.where(
            wanted[:, owner[1:]], np.minimum(promise, intervals.promise_dbuv_m[:, owner[1:]]), -np.inf
        )
        first = joined.nonzero()[0]
        return _Intervals(piece[first], sweep[first], sweep[first + 1], promise[:, first])

    def _try(self, paths: Paths, kinds: Indices, wanted: Mask) -> Floats:
        """Each sector's field by every path."""
        shared = fields(self._isotropic, paths, self._ground.relief(paths))
        batches = [_radiated(link, shared) for link in self._links]
        for peaks, batch, own in zip(self._peaks, batches, wanted, strict=True):
            peaks.offer(batch, np.where(own, kinds, -1))
        return np.array([batch.field_dbuv_m for batch in batches])

    def _gaps(self) -> list[set[Kind]]:
        paths, kinds = self._stretches.to_start, self._stretches.kinds
        shared, near_worst = fields(self._isotropic, paths), []
        for link in self._links:
            level, peaks = _radiated(link, shared), Peaks()
            peaks.offer(level, kinds)
            near_worst.append(level.field_dbuv_m > peaks.to_beat(kinds) - _NEAR_WORST_DB)
        gap = self._stretches.may_meet_void(np.any(near_worst, axis=0))
        if gap.any():
            gap[gap] = np.isnan(self._ground.relief(paths[gap.nonzero()[0]]).h1_m)
        return [set(map(Kind, np.unique(kinds[gap & near]))) for near in near_worst]


def _radiated(link: Link, isotropic: Fields) -> Fields:
    across_deg, down_deg = link.antenna.own_angles(isotropic.paths.bearing_deg, isotropic.depression_deg)
    attenuation_db = link.antenna.attenuation_db(across_deg, down_deg)
    return replace(
        isotropic,
        across_deg=across_deg,
        down_deg=down_deg,
        attenuation_db=attenuation_db,
        field_dbuv_m=isotropic.p1546_dbuv_m + (link.erp_dbw - REFERENCE_ERP_DBW) - attenuation_db,
    )
