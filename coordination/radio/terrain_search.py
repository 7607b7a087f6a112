"""The point of each line at which the field is highest, over terrain.

A ridge near the receiver can take 20 dB within 25 m, so no point tells of its neighbour. What does
change slowly is the field that a receiver would have with nothing in its way. That bounds each
stretch of a line, and the stretches are walked from the highest bound down. A point gets its whole
profile only if a sketch of that profile leaves it in the running.
"""

from dataclasses import replace

import numpy as np

from coordination.radio.arrays import Floats, Indices, ranges
from coordination.radio.ground import Ground
from coordination.radio.lines import Kind, LinesView
from coordination.radio.paths import Fields, Link, Paths, Surroundings, fields
from coordination.radio.search import Peak, Peaks, ceilings, first_step, highest_of_each_kind, search

_STEP_M = 20
_FEWEST_STEPS = 4  # in a stretch, however short
_TOLERANCE_DB = 0.3
_SKETCH_ERROR_DB = 0.15
_NEAR_WORST_DB = 10  # a path with no heights matters if level ground puts it this near to the worst
_HILLTOP_DEG = -0.2  # the clearance angle of a receiver with nothing in its way


class TerrainSearch:
    def __init__(self, link: Link, around: Surroundings, view: LinesView, ground: Ground) -> None:
        self._link, self._around, self._view, self._ground = link, around, view, ground
        self._peaks = Peaks()
        self._piece, self._sweep = view.steps(first_step(link.antenna))
        self._kinds = view.lines.kind[self._piece]
        self._joined = self._piece[1:] == self._piece[:-1]
        self._paths = around.along(view, self._piece, self._sweep)

    def run(self) -> tuple[dict[Kind, Peak], set[Kind]]:
        """Each line's peak, and the lines whose peak might be higher if the terrain had no gaps."""
        for kind, peak in search(self._link, self._around, self._view).items():
            self._try(peak.fields.paths[np.array([peak.index])], np.array([kind]))

        sketch = self._ground.sketch(self._paths)
        unobstructed = replace(sketch, tca_deg=np.minimum(sketch.tca_deg, _HILLTOP_DEG))
        bounds = ceilings(fields(self._link, self._paths, unobstructed), self._sweep, self._joined)
        self._walk(bounds, sketched=True)
        level, gap = fields(self._link, self._paths), np.isnan(sketch.h1_m)
        self._walk(self._bounds_behind_voids(level, gap), sketched=False)
        level_peaks = Peaks()
        level_peaks.offer(level, self._kinds)
        near_worst = level.field_dbuv_m > level_peaks.to_beat(self._kinds) - _NEAR_WORST_DB
        return self._peaks.found, set(map(Kind, np.unique(self._kinds[gap & near_worst])))

    def _bounds_behind_voids(self, level: Fields, known_gap: np.ndarray) -> Floats:
        """A path through a void gets the field of level ground, and a sketch can step over the void."""
        higher = level.field_dbuv_m > self._peaks.to_beat(self._kinds) + _TOLERANCE_DB
        suspects, void = (higher & ~known_gap).nonzero()[0], np.zeros_like(known_gap)
        if len(suspects):
            void[suspects] = np.isnan(self._ground.relief(self._paths[suspects]).h1_m)
        return np.where(void[1:] | void[:-1], ceilings(level, self._sweep, self._joined), -np.inf)

    def _walk(self, bounds: Floats, *, sketched: bool) -> None:
        kinds, most = self._kinds[1:], 8
        while len(
            chosen := highest_of_each_kind(bounds - self._peaks.to_beat(kinds), kinds, _TOLERANCE_DB, most)
        ):
            bounds[chosen], most = -np.inf, min(2 * most, 64)
            piece, sweep = self._divided(chosen)
            paths = self._around.along(self._view, piece, sweep)
            estimate = fields(self._link, paths, self._ground.sketch(paths) if sketched else None)
            self._confirm(paths, self._view.lines.kind[piece], estimate.field_dbuv_m)

    def _divided(self, stretches: Indices) -> tuple[Indices, Floats]:
        piece = self._piece[stretches]
        start, end = self._sweep[stretches], self._sweep[stretches + 1]
        length_m = self._view.along_m(piece, end) - self._view.along_m(piece, start)
        steps = np.maximum(np.ceil(length_m / _STEP_M), _FEWEST_STEPS).astype(int)
        stretch, number = ranges(np.zeros_like(steps), steps + 1)
        return piece[stretch], start[stretch] + number * ((end - start) / steps)[stretch]

    def _confirm(self, paths: Paths, kinds: Indices, estimates: Floats) -> None:
        most = 16
        while len(
            chosen := highest_of_each_kind(
                estimates - self._peaks.to_beat(kinds), kinds, -_SKETCH_ERROR_DB, most
            )
        ):
            estimates[chosen], most = -np.inf, 2 * most
            self._try(paths[chosen], kinds[chosen])

    def _try(self, paths: Paths, kinds: Indices) -> None:
        self._peaks.offer(fields(self._link, paths, self._ground.relief(paths)), kinds)
