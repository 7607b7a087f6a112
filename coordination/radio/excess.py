"""A point of the lines at which one transmitter's field is above both another's and a level.

The lines are sampled finely for both masts and both beams, and over terrain also every 20 m. The
intervals that could hide an excess are divided again.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from coordination.radio.arrays import Floats, Indices
from coordination.radio.lines import Kind
from coordination.radio.paths import fields
from coordination.radio.search import highest_of_each_kind
from coordination.radio.survey import Survey

_FRACTIONS = np.linspace(0, 1, 9)
_ROUNDS = 4
_MOST_INTERVALS = 150  # of one line in one round
_HIDDEN_DB = 0.3  # above both ends of one of the first intervals, besides what their slopes show
_TERRAIN_STEP_M = 20
_SKETCH_SLACK_DB = 6  # a sketch never overstates a clearance angle, and its h1 is worth far less than this
_SKETCHES_AT_ONCE = 4000
_PROFILES_AT_ONCE = 250


@dataclass(frozen=True)
class Excess:
    kind: Kind
    latitude: float
    longitude: float
    over_agreed_db: float


def excess(
    agreed: Survey, changed: Survey, levels: Mapping[Kind, float | None], tolerance_db: float
) -> Excess | None:
    """None if the changed field is nowhere above both by more than the tolerance. The lines are the same."""
    pair, lines = _Pair(agreed, changed, levels, tolerance_db), changed.lines
    marks = np.union1d(agreed.marks(), changed.marks())
    if changed.ground:
        marks = np.union1d(marks, lines.marks_every(_TERRAIN_STEP_M))
    piece = lines.piece_at(marks)
    joined, hidden_db = piece[1:] == piece[:-1], _HIDDEN_DB
    for _ in range(_ROUNDS):
        over = pair.over_db(marks)
        if over.max() > tolerance_db:
            return pair.described(marks[[over.round(6).argmax()]])
        kinds = lines.kind[lines.piece_at(marks[1:])]
        promise = _ceilings(over, joined) + hidden_db
        chosen = highest_of_each_kind(promise, kinds, tolerance_db, _MOST_INTERVALS)
        if not len(chosen):
            break
        start, end = marks[chosen, None], marks[chosen + 1, None]
        marks = np.minimum(start + (end - start) * _FRACTIONS, end).ravel()
        joined, hidden_db = np.arange(1, len(marks)) % len(_FRACTIONS) > 0, hidden_db / (len(_FRACTIONS) - 1)
    return None


def _ceilings(over_db: Floats, joined: np.ndarray) -> Floats:
    change = np.pad(np.abs(np.diff(over_db)) * joined, 1)
    steepest = np.maximum(np.maximum(change[:-2], change[2:]), change[1:-1])
    return np.where(joined, (over_db[1:] + over_db[:-1]) / 2 + steepest, -np.inf)


class _Pair:
    def __init__(
        self, agreed: Survey, changed: Survey, levels: Mapping[Kind, float | None], tolerance_db: float
    ) -> None:
        self._agreed, self._changed, self._tolerance_db = agreed, changed, tolerance_db
        self._levels = np.array([-np.inf if levels[kind] is None else levels[kind] for kind in Kind])
        before, after = agreed.link, changed.link
        self._same_paths = replace(after, erp_dbw=before.erp_dbw, antenna=before.antenna) == before

    def over_db(self, marks: Floats) -> Floats:
        """How far the changed field is above both. A value over the tolerance is never an estimate."""
        if not self._changed.ground:
            return self._exact(marks)
        batches = np.array_split(marks, len(marks) // _SKETCHES_AT_ONCE + 1)
        likely, most = np.concatenate([self._sketched(batch) for batch in batches], axis=1)
        doubtful = (most > self._tolerance_db).nonzero()[0]
        doubtful = doubtful[(-likely[doubtful].round(6)).argsort(kind="stable")]
        over = np.minimum(likely, self._tolerance_db)
        for first in range(0, len(doubtful), _PROFILES_AT_ONCE):
            rows = doubtful[first : first + _PROFILES_AT_ONCE]
            over[rows] = self._exact(marks[rows])
            if over[rows].max() > self._tolerance_db:
                break
        return over

    def described(self, mark: Floats) -> Excess:
        before, after = (each.at(each.paths_to(mark)) for each in (self._agreed, self._changed))
        latitude, longitude = self._changed.position(after.paths.bearing_deg, after.paths.distance_km)
        rise_db = after.field_dbuv_m - before.field_dbuv_m
        return Excess(Kind(self._kinds(mark).item()), latitude.item(), longitude.item(), rise_db.item())

    def _kinds(self, marks: Floats) -> Indices:
        lines = self._changed.lines
        return lines.kind[lines.piece_at(marks)]

    def _exact(self, marks: Floats) -> Floats:
        before, after = (each.at(each.paths_to(marks)).field_dbuv_m for each in (self._agreed, self._changed))
        return after - np.maximum(before, self._levels[self._kinds(marks)])

    def _sketched(self, marks: Floats) -> Floats:
        """Two rows: what the excess is likely to be, and the most that it can be."""
        level = self._levels[self._kinds(marks)]
        after, after_flat = _sketch(self._changed, marks)
        # A sketch can step over a void, and a path through one gets the field of level ground.
        likely, most = after - level, np.maximum(after + _SKETCH_SLACK_DB, after_flat) - level
        if len(rows := (most > self._tolerance_db).nonzero()[0]):
            before, before_flat = _sketch(self._agreed, marks[rows])
            rise, rise_flat = after[rows] - before, after_flat[rows] - before_flat
            likely[rows] = np.minimum(likely[rows], rise)
            if self._same_paths:  # the propagation cancels, and a sketch has the ground at both ends
                most[rows] = np.minimum(most[rows], np.maximum(rise, rise_flat))
        return np.array([likely, most])


def _sketch(survey: Survey, marks: Floats) -> tuple[Floats, Floats]:
    """The fields from a few samples of each profile, and those on level ground."""
    assert survey.ground
    paths = survey.paths_to(marks)
    sketched = fields(survey.link, paths, survey.ground.sketch(paths))
    return sketched.field_dbuv_m, fields(survey.link, paths).field_dbuv_m
