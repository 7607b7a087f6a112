"""A point of the lines at which one transmitter's field is above both another's and a level.

The lines are sampled finely for both masts and both beams, and over terrain also every 10 m, except where
no ground could lift the field over the level. The intervals that could hide an excess are divided again.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from coordination.radio.arrays import Floats, Indices, Mask
from coordination.radio.lines import Kind
from coordination.radio.search import highest_of_each_kind
from coordination.radio.survey import Survey

_FRACTIONS = np.linspace(0, 1, 9)
_ROUNDS = 4
_MOST_INTERVALS = 150  # of one line in one round
_MOST_INTERVALS_OVER_TERRAIN = 2000
_HIDDEN_DB = 0.3  # above both ends of one of the first intervals, besides what their slopes show
_TERRAIN_STEP_M = 10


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
    level = np.array([-np.inf if levels[kind] is None else levels[kind] for kind in Kind])
    marks, joined = _first_marks(agreed, changed, level)
    hidden_db, most = _HIDDEN_DB, _MOST_INTERVALS_OVER_TERRAIN if changed.terrain else _MOST_INTERVALS
    for _ in range(_ROUNDS if len(marks) else 0):
        before, after = (each.at(each.paths_to(marks)).field_dbuv_m for each in (agreed, changed))
        kinds = _kinds(changed, marks)
        over = after - np.maximum(before, level[kinds])
        if over.max() > tolerance_db:
            return _described(agreed, changed, marks[[over.round(6).argmax()]])
        chosen = highest_of_each_kind(_ceilings(over, joined) + hidden_db, kinds[1:], tolerance_db, most)
        if not len(chosen):
            break
        start, end = marks[chosen, None], marks[chosen + 1, None]
        marks = np.minimum(start + (end - start) * _FRACTIONS, end).ravel()
        joined, hidden_db = np.arange(1, len(marks)) % len(_FRACTIONS) > 0, hidden_db / (len(_FRACTIONS) - 1)
    return None


def _first_marks(agreed: Survey, changed: Survey, levels: Floats) -> tuple[Floats, Mask]:
    """Where to compare first, and whether each of those marks is joined to the next."""
    marks = np.union1d(agreed.marks(), changed.marks())
    kept = np.arange(len(marks))
    if changed.terrain:
        marks = np.union1d(marks, changed.lines.marks_every(_TERRAIN_STEP_M))
        # With a mark more on either side, so that the intervals at the ends of a stretch are whole.
        kept = np.convolve(changed.may_exceed(marks, levels), np.ones(3), mode="same").nonzero()[0]
    piece = changed.lines.piece_at(marks[kept])
    return marks[kept], (np.diff(piece) == 0) & (np.diff(kept) == 1)


def _ceilings(over_db: Floats, joined: Mask) -> Floats:
    change = np.pad(np.abs(np.diff(over_db)) * joined, 1)
    steepest = np.maximum(np.maximum(change[:-2], change[2:]), change[1:-1])
    return np.where(joined, (over_db[1:] + over_db[:-1]) / 2 + steepest, -np.inf)


def _kinds(survey: Survey, marks: Floats) -> Indices:
    return survey.lines.kind[survey.lines.piece_at(marks)]


def _described(agreed: Survey, changed: Survey, mark: Floats) -> Excess:
    before, after = (each.at(each.paths_to(mark)) for each in (agreed, changed))
    latitude, longitude = changed.position(after.paths.bearing_deg, after.paths.distance_km)
    rise_db = after.field_dbuv_m - before.field_dbuv_m
    return Excess(Kind(_kinds(changed, mark).item()), latitude.item(), longitude.item(), rise_db.item())
