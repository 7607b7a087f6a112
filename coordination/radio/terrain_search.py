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
from coordination.radio.stretches import TerrainStretches

_STEP_M = 25
_FEWEST_STEPS = 4  # in a stretch, however short
_WITHIN = np.arange(1, 6) / 6  # where a step is divided
_TOLERANCE_DB = 0.1
_FIRST_TRIED = 20  # stretches of each line, at one point each, to have a field to beat
_NEAR_WORST_DB = 10  # a path with no heights matters if level ground puts it this near to the worst
_CEILING_SLACK_DB = 5  # more than a ceiling on level ground is above the field


@dataclass(frozen=True)
class _Intervals:
    """Parts of stretches, and which of them each sector wants walked: one sector a row."""

    stretch: Indices
    start: Floats
    end: Floats
    wanted: Mask


class TerrainSearch:
    """The links differ only in power and antenna."""

    def __init__(self, links: Sequence[Link], around: Surroundings, view: LinesView, ground: Ground) -> None:
        self._links, self._around, self._view, self._ground = links, around, view, ground
        self._isotropic = replace(links[0], antenna=Antenna(), erp_dbw=REFERENCE_ERP_DBW)
        self._stretches = TerrainStretches(links[0], around, view, ground)
        self._peaks = [Peaks() for _ in links]
        self._whole = np.zeros(len(self._stretches.kinds), dtype=bool)  # known to have no void on any path
        self._over_terrain, self._over_gap = self._stretches.ceilings(links)

    def run(self) -> list[tuple[dict[Kind, Peak], set[Kind]]]:
        """For each link: the lines' peaks, and the lines whose peak might be higher if there were no gaps."""
        stretches, kinds = self._stretches, self._stretches.kinds
        first = np.zeros(self._over_terrain.shape, dtype=bool)
        for wanted, ceilings in zip(first, self._over_terrain, strict=True):
            wanted[highest_of_each_kind(ceilings, kinds, -np.inf, _FIRST_TRIED)] = True
        rows = np.flatnonzero(first.any(axis=0))
        self._try(stretches.to_start[rows], rows, first[:, rows])

        matters = (self._over_gap > self._to_beat(kinds)) | self._may_be_near_level_worst()
        void = stretches.may_meet_void(matters.any(axis=0))
        self._whole = matters.any(axis=0) & ~void
        self._over_gap[~(void & matters)] = -np.inf
        wanted = np.maximum(self._over_terrain, self._over_gap) > self._to_beat(kinds)
        steps = np.maximum(np.ceil(stretches.length_m / _STEP_M), _FEWEST_STEPS).astype(int)
        whole = _Intervals(np.arange(len(kinds)), stretches.start, stretches.end, wanted)
        self._divide(self._walk(whole, steps))
        gaps = self._gaps(void & matters) if void.any() else [set() for _ in self._links]
        return list(zip((peaks.found for peaks in self._peaks), gaps, strict=True))

    def _to_beat(self, kinds: Indices) -> Floats:
        return np.array([peaks.to_beat(kinds) for peaks in self._peaks]) + _TOLERANCE_DB

    def _walk(self, intervals: _Intervals, steps: Indices) -> _Intervals:
        """Tries the intervals at equal steps, and returns those steps."""
        rows = np.flatnonzero(intervals.wanted.any(axis=0))
        if not len(rows):
            return intervals
        owner, number = ranges(np.zeros_like(rows), steps[rows] + 1)
        owner = rows[owner]
        stretch, start = intervals.stretch[owner], intervals.start[owner]
        wanted = intervals.wanted.take(owner, axis=1)  # unlike indexing, this keeps each row in one piece
        sweep = start + (intervals.end[owner] - start) * (number / steps[owner])
        field, joined = self._at_most(stretch, sweep, wanted), number[1:] > 0
        ceiling = np.maximum(self._over_terrain, self._over_gap).take(stretch[1:], axis=1)
        promise = np.minimum(_promises(np.where(wanted, field, 0), joined), ceiling)
        doubtful = wanted[:, 1:] & joined & (promise > self._to_beat(self._stretches.kinds[stretch[1:]]))
        return _Intervals(stretch[1:], sweep[:-1], sweep[1:], doubtful)

    def _divide(self, steps: _Intervals) -> None:
        """Tries the points within each step. Its ends have been tried."""
        if len(rows := np.flatnonzero(steps.wanted.any(axis=0))):
            start, end = steps.start[rows, None], steps.end[rows, None]
            sweep, owner = (start + (end - start) * _WITHIN).ravel(), rows.repeat(len(_WITHIN))
            self._at_most(steps.stretch[owner], sweep, steps.wanted.take(owner, axis=1))

    def _at_most(self, stretch: Indices, sweep: Floats, wanted: Mask) -> Floats:
        """Each sector's field at each point, or the point's ceiling where that already rules it out."""
        piece, kinds = self._stretches.piece[stretch], self._stretches.kinds[stretch]
        points = self._view.points(piece, sweep)

        over_terrain, over_gap = (each.take(stretch, axis=1) for each in (self._over_terrain, self._over_gap))
        field = np.maximum(over_terrain - self._stretches.shadows_db(stretch, points), over_gap)
        tried = wanted & (field > self._to_beat(kinds))
        if len(rows := np.flatnonzero(tried.any(axis=0))):
            paths = self._around.to(points[rows], self._view.lines.at_sea[piece[rows]])
            field[:, rows] = np.where(
                tried[:, rows], self._try(paths, stretch[rows], tried[:, rows]), field[:, rows]
            )
        return field

    def _try(self, paths: Paths, stretch: Indices, wanted: Mask) -> Floats:
        """Each sector's field by every path."""
        kinds = self._stretches.kinds[stretch]
        shared = fields(self._isotropic, paths, self._ground.relief(paths, self._whole[stretch]))
        batches = [_radiated(link, shared) for link in self._links]
        for peaks, batch, own in zip(self._peaks, batches, wanted, strict=True):
            peaks.offer(batch, np.where(own, kinds, -1))
        return np.array([batch.field_dbuv_m for batch in batches])

    def _may_be_near_level_worst(self) -> Mask:
        kinds, ceilings = self._stretches.kinds, np.nan_to_num(self._over_gap, posinf=-np.inf)
        worst = np.array([ceilings.max(axis=1, where=kinds == kind, initial=-np.inf) for kind in Kind]).T
        worst[:, Kind.SEA_BORDER] = worst[:, [Kind.SEA_BORDER, Kind.LAND_BORDER]].max(axis=1)
        return self._over_gap > worst[:, kinds] - _NEAR_WORST_DB - _CEILING_SLACK_DB

    def _gaps(self, suspects: Mask) -> list[set[Kind]]:
        paths, kinds = self._stretches.to_start, self._stretches.kinds
        shared = fields(self._isotropic, paths)
        for link, near_worst in zip(self._links, suspects, strict=True):
            level, peaks = _radiated(link, shared), Peaks()
            peaks.offer(level, kinds)
            near_worst &= level.field_dbuv_m > peaks.to_beat(kinds) - _NEAR_WORST_DB
        gap = np.asarray(suspects.any(axis=0))
        gap[gap] = np.isnan(self._ground.relief(paths[gap.nonzero()[0]]).h1_m)
        return [set(map(Kind, np.unique(kinds[gap & near_worst]))) for near_worst in suspects]


def _promises(field: Floats, joined: Mask) -> Floats:
    """Within a step, the field may go on rising as steeply as it does over that step or one beside it."""
    change = np.zeros((len(field), len(joined) + 2))
    change[:, 1:-1] = np.abs(field[:, 1:] - field[:, :-1]) * joined
    steepest = np.maximum(np.maximum(change[:, :-2], change[:, 2:]), change[:, 1:-1])
    return (field[:, 1:] + field[:, :-1]) / 2 + steepest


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
