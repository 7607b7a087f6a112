"""The smallest single change of each kind that brings a cell under a level."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

from coordination.arrangement import check, verdicts
from coordination.arrangement.assessment import Assessment
from coordination.arrangement.cell import Cell
from coordination.arrangement.check import Context
from coordination.arrangement.treaty import LineName
from coordination.words import Statement, say

Goal = Literal["coordination", "pci"]
ChangeKind = Literal["power", "downtilt", "azimuth", "height"]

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


def advise(cell: Cell, context: Context) -> list[Advice]:
    """For each level that the cell exceeds, one piece of advice of each kind that can meet it."""
    adviser = _Adviser(cell, context)
    return [*adviser.toward("coordination"), *adviser.toward("pci")]


class _Adviser:
    """A field need not fall steadily with tilt, azimuth or height, so every step is tried in turn.

    Most are ruled out cheaply, since they still exceed the limit at a worst point found earlier.
    """

    def __init__(self, cell: Cell, context: Context) -> None:
        self._cell, self._context = cell, context
        self._present = check.assess(cell, context)

    def toward(self, goal: Goal) -> Iterator[Advice]:
        excess_db = _excess_db(self._present, goal)
        if excess_db <= 0:
            return
        changes: dict[ChangeKind, Iterable[_Change]] = {
            "power": _less_power(self._cell, excess_db),
            "downtilt": _more_downtilt(self._cell),
            "azimuth": _turned(self._cell),
            "height": _lowered(self._cell),
        }
        for kind, steps in changes.items():
            if advice := self._first_that_works(goal, kind, steps):
                yield advice

    def _first_that_works(self, goal: Goal, kind: ChangeKind, steps: Iterable[_Change]) -> Advice | None:
        limits = self._limits(goal)
        witnesses = [(getattr(self._present, line).worst, limit) for line, limit in limits.items()]
        for amount, cell, sentence in steps:
            points, point_limits = zip(*witnesses, strict=True)
            if (
                check.survey(cell, self._context).at(check.paths_to(points)).field_dbuv_m > point_limits
            ).any():
                continue
            found = check.assess(cell, self._context)
            if _excess_db(found, goal) <= 0:
                return Advice(
                    goal=goal, kind=kind, amount=amount, sentence=sentence, cell=cell, assessment=found
                )
            witnesses += [(getattr(found, line).worst, limit) for line, limit in limits.items()]
        return None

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


def _turned(cell: Cell) -> Iterator[_Change]:
    if cell.azimuth_deg is None or not (cell.h_beamwidth_deg or cell.pattern):
        return
    for turn_deg in range(AZIMUTH_STEP_DEG, 181, AZIMUTH_STEP_DEG):
        for signed_deg in (turn_deg, -turn_deg):
            azimuth_deg = round((cell.azimuth_deg + signed_deg) % 360, 6)
            sentence = say(
                "advice.turn_clockwise" if signed_deg > 0 else "advice.turn_anticlockwise",
                by=turn_deg,
                to=azimuth_deg,
            )
            yield signed_deg, replace(cell, azimuth_deg=azimuth_deg), sentence


def _lowered(cell: Cell) -> Iterator[_Change]:
    for lower_m in range(HEIGHT_STEP_M, math.floor(cell.height_m - LOWEST_ANTENNA_M) + 1, HEIGHT_STEP_M):
        height_m = round(cell.height_m - lower_m, 6)
        effective_m = None if cell.effective_height_m is None else round(cell.effective_height_m - lower_m, 6)
        sentence = say("advice.lower", by=lower_m, to=height_m)
        yield lower_m, replace(cell, height_m=height_m, effective_height_m=effective_m), sentence
