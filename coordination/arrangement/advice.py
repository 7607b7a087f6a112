"""The smallest single change of each kind that brings a cell under a level."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from coordination.arrangement import check, verdicts
from coordination.arrangement.assessment import Assessment
from coordination.arrangement.cell import Cell
from coordination.arrangement.check import Context
from coordination.arrangement.treaty import LineName
from coordination.radio.antenna import Antenna, Antennas
from coordination.radio.arrays import Floats, Indices, Values
from coordination.radio.lines import Kind
from coordination.radio.paths import REFERENCE_ERP_DBW, Link, Links, Paths, fields
from coordination.radio.survey import Walk
from coordination.words import Statement, say

Goal = Literal["coordination", "pci"]
ChangeKind = Literal["power", "downtilt", "azimuth", "height"]

GOALS: tuple[Goal, ...] = ("coordination", "pci")
POWER_STEP_DB = 0.5
TILT_STEP_DEG = 0.5
AZIMUTH_STEP_DEG = 1
HEIGHT_STEP_M = 1
MOST_TILT_DEG = 15  # electrical or mechanical, each
LOWEST_ANTENNA_M = 5

_Change = tuple[float, Cell, Statement]


@dataclass(frozen=True, kw_only=True)
class Advice:
    goal: Goal  # no coordination needed, or any PCI allowed
    kind: ChangeKind
    amount: float  # dB, degrees or metres; negative only for a turn anticlockwise
    sentence: Statement
    cell: Cell  # as changed
    assessment: Assessment  # the full check of the changed cell


def advise(
    cell: Cell, context: Context, *, goals: Iterable[Goal] = GOALS, present: Assessment | None = None
) -> list[Advice]:
    """For each level that the cell exceeds, one piece of advice of each kind that can meet it.

    `present` is the cell's check under this context, if that is already made.
    """
    return advise_many([(cell, present or check.assess(cell, context))], context, goals=goals)[0]


def advise_many(
    checked: Sequence[tuple[Cell, Assessment]], context: Context, *, goals: Iterable[Goal] = GOALS
) -> list[list[Advice]]:
    """As `advise` for each. All their next steps are checked together, which is many times as fast."""
    goals = tuple(goals)
    searches = [[each for goal in goals for each in _searches(*one, goal, context)] for one in checked]
    running = [search for own in searches for search in own]
    while tries := [(search, step) for search in running if (step := next(search.steps, None))]:
        results = check.assess_many((changed for _, (_, changed, _) in tries), context)
        for (search, step), found in zip(tries, results, strict=True):
            search.judge(step, found)
        running = [search for search, _ in tries if not search.advice]
    return [[search.advice for search in own if search.advice] for own in searches]


@dataclass
class _Search:
    """A field need not fall steadily with tilt, azimuth or height, so every step is tried in turn.

    `steps` leaves out those that still exceed the limit at a point that is already known, and `learn`
    adds the worst points of a step that failed. Only a full check lets one pass.
    """

    goal: Goal
    kind: ChangeKind
    steps: Iterator[_Change]
    learn: Callable[[Assessment], object]
    advice: Advice | None = None

    def judge(self, step: _Change, found: Assessment) -> None:
        if _excess_db(found, self.goal) > 0:
            self.learn(found)
            return
        amount, cell, sentence = step
        self.advice = Advice(
            goal=self.goal, kind=self.kind, amount=amount, sentence=sentence, cell=cell, assessment=found
        )


def _searches(cell: Cell, present: Assessment, goal: Goal, context: Context) -> list[_Search]:
    if (excess_db := _excess_db(present, goal)) <= 0:
        return []
    if goal == "pci":
        limits = verdicts.pci_limits(cell, context.treaty)
    else:
        limits = verdicts.limits(cell, context.treaty, present.deviation)
    survey, witnesses = check.survey(cell, context), _Witnesses(cell, limits)
    witnesses.add_worst(present)
    if not context.terrain:  # over terrain a walk costs more than the checks that it saves
        witnesses.add_walk(survey.walk())
    antenna, lowerings = survey.link.antenna, [present]
    return [
        _Search(goal, "power", _less_power(cell, excess_db), lambda found: None),
        _Search(goal, "downtilt", _more_downtilt(cell, antenna, witnesses), witnesses.add_worst),
        _Search(goal, "azimuth", _turned(cell, antenna, witnesses), witnesses.add_worst),
        _Search(goal, "height", _lowered(cell, context, lowerings, limits), lowerings.append),
    ]


class _Witnesses:
    """Points of the lines, each with the attenuation that the antenna must have toward it."""

    def __init__(self, cell: Cell, limits: dict[LineName, float]) -> None:
        self._gain_db, self._limits = cell.erp_dbw - REFERENCE_ERP_DBW, limits
        self._rows = np.empty((3, 0))

    def add_walk(self, walk: Walk) -> None:
        border, inner = (self._limits.get(line, np.inf) for line in ("border", "inner"))
        found, limits = walk.fields, np.where(walk.kinds == Kind.INNER, inner, border)
        self._add(found.paths.bearing_deg, found.depression_deg, found.p1546_dbuv_m - limits)

    def add_worst(self, assessment: Assessment) -> None:
        for line, limit in self._limits.items():
            worst = getattr(assessment, line).worst
            self._add(worst.bearing_deg, worst.depression_deg, worst.p1546_dbuv_m - limit)

    def _add(self, bearing_deg: Values, depression_deg: Values, over_at_1_kw_db: Values) -> None:
        rows = np.vstack([bearing_deg, depression_deg, over_at_1_kw_db + self._gain_db])
        self._rows = np.hstack([self._rows, rows[:, rows[2] > 0]])

    def sieve(self, antenna: Antenna, **variants: Floats) -> Iterator[int]:
        """The numbers, in order, of the antenna's variants that meet the limits at every point known by then.

        The point at which one variant fails worst rules out most of the later ones too.
        """
        left = np.arange(len(next(iter(variants.values()))))
        antennas = replace(Antennas.of([antenna])[np.zeros_like(left)], **variants)  # type: ignore[arg-type]
        while len(left):
            first, left = int(left[0]), left[1:]
            short_db = _short_db(replace(antenna, **{k: v[first] for k, v in variants.items()}), self._rows)
            if (short_db <= 0).all():
                yield first
            elif len(left):
                worst = self._rows[:, np.full(len(left), short_db.argmax())]
                left = left[_short_db(antennas[left], worst) <= 0]


def _short_db(antenna: Antenna | Antennas, witnesses: Floats) -> Floats:
    bearing_deg, depression_deg, needed_db = witnesses
    return needed_db - antenna.attenuation_db(*antenna.own_angles(bearing_deg, depression_deg))


def _excess_db(assessment: Assessment, goal: Goal) -> float:
    return -(getattr(assessment, goal).margin_db or 0)


def _less_power(cell: Cell, excess_db: float) -> Iterator[_Change]:
    least = math.ceil(excess_db / POWER_STEP_DB)
    for steps in range(least, least + 3):  # the first fails only by a rounding error
        less_db = steps * POWER_STEP_DB
        eirp_dbw = round(cell.eirp_dbw - less_db, 6)
        sentence = say("advice.less_power", by=less_db, to=round(eirp_dbw, 2))
        yield less_db, replace(cell, eirp_dbw=eirp_dbw), sentence


def _more_downtilt(cell: Cell, antenna: Antenna, witnesses: _Witnesses) -> Iterator[_Change]:
    electrical = bool(cell.v_beamwidth_deg) and not cell.pattern  # a pattern file holds its own
    mechanical = bool(cell.v_beamwidth_deg or cell.pattern) and cell.azimuth_deg is not None
    by_deg = np.arange(1, int(2 * MOST_TILT_DEG / TILT_STEP_DEG) + 1).repeat(2) * TILT_STEP_DEG
    is_electrical = np.resize([True, False], len(by_deg))
    to_deg = (
        np.where(is_electrical, antenna.electrical_tilt_deg, antenna.mechanical_tilt_deg) + by_deg
    ).round(6)
    possible = np.where(is_electrical, electrical, mechanical) & (to_deg <= MOST_TILT_DEG)
    by_deg, to_deg, is_electrical = by_deg[possible], to_deg[possible], is_electrical[possible]
    for at in witnesses.sieve(
        antenna,
        electrical_tilt_deg=np.where(is_electrical, to_deg, antenna.electrical_tilt_deg),
        mechanical_tilt_deg=np.where(is_electrical, antenna.mechanical_tilt_deg, to_deg),
    ):
        by, to = float(by_deg[at]), float(to_deg[at])
        if is_electrical[at]:
            yield by, replace(cell, electrical_tilt_deg=to), say("advice.electrical_downtilt", by=by, to=to)
        else:
            yield by, replace(cell, mechanical_tilt_deg=to), say("advice.mechanical_downtilt", by=by, to=to)


def _turned(cell: Cell, antenna: Antenna, witnesses: _Witnesses) -> Iterator[_Change]:
    if cell.azimuth_deg is None or not (cell.h_beamwidth_deg or cell.pattern):
        return
    turns_deg = np.outer(np.arange(AZIMUTH_STEP_DEG, 181, AZIMUTH_STEP_DEG), [1, -1]).ravel()
    for at in witnesses.sieve(antenna, azimuth_deg=cell.azimuth_deg + turns_deg):
        turn_deg = int(turns_deg[at])
        azimuth_deg = round((cell.azimuth_deg + turn_deg) % 360, 6)
        kind = "advice.turn_clockwise" if turn_deg > 0 else "advice.turn_anticlockwise"
        yield turn_deg, replace(cell, azimuth_deg=azimuth_deg), say(kind, by=abs(turn_deg), to=azimuth_deg)


def _lowered(
    cell: Cell, context: Context, checks: list[Assessment], limits: dict[LineName, float]
) -> Iterator[_Change]:
    """Each step meets the limits at the worst points of `checks`, to which a failed check is added."""
    steps_m = np.arange(HEIGHT_STEP_M, math.floor(cell.height_m - LOWEST_ANTENNA_M) + 1, HEIGHT_STEP_M)
    while len(steps_m):
        paths = check.paths_to(getattr(found, line).worst for found in checks for line in limits)
        tried: Iterable[Floats]
        if context.terrain:  # a path's relief depends on the height, so each step is worked out by itself
            tried = (
                check.survey(_lower(cell, int(each)), context).at(paths).field_dbuv_m for each in steps_m
            )
        else:
            tried = _fields_when_lower(check.link_of(cell, context.treaty), paths, steps_m)
        most = [*limits.values()] * len(checks)
        at = next((at for at, field in enumerate(tried) if (field <= most).all()), None)
        if at is None:
            return
        lower_m, steps_m = int(steps_m[at]), steps_m[at + 1 :]
        lowered = _lower(cell, lower_m)
        yield lower_m, lowered, say("advice.lower", by=lower_m, to=lowered.height_m)


def _lower(cell: Cell, by_m: int) -> Cell:
    effective_m = None if cell.effective_height_m is None else round(cell.effective_height_m - by_m, 6)
    return replace(cell, height_m=round(cell.height_m - by_m, 6), effective_height_m=effective_m)


def _fields_when_lower(link: Link, paths: Paths, steps_m: Indices) -> Floats:
    """On level ground: a row for each step, and a column for each path."""
    step, path = np.divmod(np.arange(len(steps_m) * len(paths.distance_km)), len(paths.distance_km))
    links, by_m = Links.of([link])[np.zeros_like(step)], steps_m[step]
    links = replace(links, height_m=links.height_m - by_m, effective_height_m=links.effective_height_m - by_m)
    return fields(links, paths[path]).field_dbuv_m.reshape(len(steps_m), -1)
