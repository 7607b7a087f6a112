"""The smallest single change of each kind that brings a cell under a level."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from coordination.arrangement import check, verdicts
from coordination.arrangement.assessment import Assessment
from coordination.arrangement.cell import Cell
from coordination.arrangement.check import Context
from coordination.arrangement.treaty import LineName
from coordination.radio.antenna import Antenna
from coordination.radio.arrays import Floats, Mask, Values
from coordination.radio.lines import Kind
from coordination.radio.paths import REFERENCE_ERP_DBW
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
    adviser = _Adviser(cell, context, present or check.assess(cell, context))
    return [advice for goal in goals for advice in adviser.toward(goal)]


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

    def allow(self, antenna: Antenna, turns_deg: Values = 0.0) -> Mask:
        """Whether the antenna meets the limits at all of them, for each turn from its azimuth."""
        bearing_deg, depression_deg, needed_db = self._rows
        direction = np.broadcast_arrays(bearing_deg - np.reshape(turns_deg, (-1, 1)), depression_deg)
        return (antenna.attenuation_db(*antenna.own_angles(*direction)) >= needed_db).all(axis=1)


class _Adviser:
    """A field need not fall steadily with tilt, azimuth or height, so every step is tried in turn.

    Most are ruled out cheaply, since they still exceed the limit at a point that is already known.
    Only a full check lets one pass.
    """

    def __init__(self, cell: Cell, context: Context, present: Assessment) -> None:
        self._cell, self._context, self._present = cell, context, present
        self._survey = check.survey(cell, context)

    def toward(self, goal: Goal) -> Iterator[Advice]:
        excess_db = _excess_db(self._present, goal)
        if excess_db <= 0:
            return
        cell, limits, antenna = self._cell, self._limits(goal), self._survey.link.antenna
        witnesses = _Witnesses(cell, limits)
        witnesses.add_worst(self._present)
        if not self._context.terrain:  # over terrain a walk costs more than the checks that it saves
            witnesses.add_walk(self._survey.walk())
        lowerings = [self._present]
        changes: dict[ChangeKind, Iterable[_Change]] = {
            "power": _less_power(cell, excess_db),
            "downtilt": (step for step in _more_downtilt(cell) if witnesses.allow(_tilted(antenna, step[1]))),
            "azimuth": _turned(cell, lambda turns_deg: witnesses.allow(antenna, turns_deg)),
            "height": (step for step in _lowered(cell) if self._within_at(step[1], lowerings, limits)),
        }
        for kind, steps in changes.items():
            for amount, changed, sentence in steps:
                found = check.assess(changed, self._context)
                if _excess_db(found, goal) <= 0:
                    yield Advice(
                        goal=goal, kind=kind, amount=amount, sentence=sentence, cell=changed, assessment=found
                    )
                    break
                if kind == "height":
                    lowerings.append(found)
                elif kind != "power":
                    witnesses.add_worst(found)

    def _within_at(self, cell: Cell, checks: list[Assessment], limits: dict[LineName, float]) -> bool:
        """Whether the cell meets the limits at the worst points of those checks."""
        paths = check.paths_to(getattr(found, line).worst for found in checks for line in limits)
        field = check.survey(cell, self._context).at(paths).field_dbuv_m
        return bool((field <= [*limits.values()] * len(checks)).all())

    def _limits(self, goal: Goal) -> dict[LineName, float]:
        if goal == "pci":
            return verdicts.pci_limits(self._cell, self._context.treaty)
        return verdicts.limits(self._cell, self._context.treaty, self._present.deviation)


def _excess_db(assessment: Assessment, goal: Goal) -> float:
    return -(getattr(assessment, goal).margin_db or 0)


def _less_power(cell: Cell, excess_db: float) -> Iterator[_Change]:
    least = math.ceil(excess_db / POWER_STEP_DB)
    for steps in range(least, least + 3):  # the first fails only by a rounding error
        less_db = steps * POWER_STEP_DB
        eirp_dbw = round(cell.eirp_dbw - less_db, 6)
        sentence = say("advice.less_power", by=less_db, to=round(eirp_dbw, 2))
        yield less_db, replace(cell, eirp_dbw=eirp_dbw), sentence


def _more_downtilt(cell: Cell) -> Iterator[_Change]:
    electrical = bool(cell.v_beamwidth_deg) and not cell.pattern  # a pattern file holds its own
    mechanical = bool(cell.v_beamwidth_deg or cell.pattern) and cell.azimuth_deg is not None
    for steps in range(1, int(2 * MOST_TILT_DEG / TILT_STEP_DEG) + 1):
        more_deg = steps * TILT_STEP_DEG
        tilt_deg = round((cell.electrical_tilt_deg or 0) + more_deg, 6)
        if electrical and tilt_deg <= MOST_TILT_DEG:
            sentence = say("advice.electrical_downtilt", by=more_deg, to=tilt_deg)
            yield more_deg, replace(cell, electrical_tilt_deg=tilt_deg), sentence
        tilt_deg = round((cell.mechanical_tilt_deg or 0) + more_deg, 6)
        if mechanical and tilt_deg <= MOST_TILT_DEG:
            sentence = say("advice.mechanical_downtilt", by=more_deg, to=tilt_deg)
            yield more_deg, replace(cell, mechanical_tilt_deg=tilt_deg), sentence


def _tilted(antenna: Antenna, cell: Cell) -> Antenna:
    electrical_deg, mechanical_deg = cell.electrical_tilt_deg or 0, cell.mechanical_tilt_deg or 0
    return replace(antenna, electrical_tilt_deg=electrical_deg, mechanical_tilt_deg=mechanical_deg)


def _turned(cell: Cell, allowed: Callable[[Floats], Mask]) -> Iterator[_Change]:
    """`allowed` is asked again after each turn, since a failed check adds to what it knows."""
    if cell.azimuth_deg is None or not (cell.h_beamwidth_deg or cell.pattern):
        return
    turns_deg = np.outer(np.arange(AZIMUTH_STEP_DEG, 181, AZIMUTH_STEP_DEG), [1, -1]).ravel()
    while len(turns_deg := turns_deg[allowed(turns_deg)]):
        turn_deg, turns_deg = int(turns_deg[0]), turns_deg[1:]
        azimuth_deg = round((cell.azimuth_deg + turn_deg) % 360, 6)
        kind = "advice.turn_clockwise" if turn_deg > 0 else "advice.turn_anticlockwise"
        yield turn_deg, replace(cell, azimuth_deg=azimuth_deg), say(kind, by=abs(turn_deg), to=azimuth_deg)


def _lowered(cell: Cell) -> Iterator[_Change]:
    for lower_m in range(HEIGHT_STEP_M, math.floor(cell.height_m - LOWEST_ANTENNA_M) + 1, HEIGHT_STEP_M):
        height_m = round(cell.height_m - lower_m, 6)
        effective_m = None if cell.effective_height_m is None else round(cell.effective_height_m - lower_m, 6)
        sentence = say("advice.lower", by=lower_m, to=height_m)
        yield lower_m, replace(cell, height_m=height_m, effective_height_m=effective_m), sentence
