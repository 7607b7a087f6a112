"""What a request carries beside its cells' columns, in the same way in a notice and in the sheet."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from coordination.formats.antennas.cuts import CUTS, read_cut, why_impossible
from coordination.formats.cell_table.cells import CellReader, cell_values
from coordination.formats.exchange import Action, Entry, Stated, Submission
from coordination.formats.problems import BadInput, Problem
from coordination.formats.text import one_line, shortened
from coordination.formats.values import number, number_text, value_text
from coordination.radio.pattern import Cut, Pattern
from coordination.words import NOTHING, Statement, say

STATED = ("border_dbuv_m", "inner_dbuv_m", "arrangement")
ABOUT_PATTERN = ("pattern_id", "pattern_frequency_mhz", "pattern_gain_dbi")
ENDINGS = (Action.SUPPRESS, Action.WITHDRAW)  # these need no cell

_POINTS_IN_LINE = 10
_ID_LENGTH = 10

CutLines = Mapping[tuple[str, str], Sequence[str]]
"""The lines of each cut in a file, by its pattern's id and "horizontal" or "vertical"."""


def entry_values(entry: Entry) -> dict[str, str]:
    """The text of an entry's columns, `STATED` and `ABOUT_PATTERN`, without the empty ones."""
    values = {**(cell_values(entry.cell) if entry.cell else {}), "ref": entry.ref}
    stated = stated_of(entry)
    values.update(
        border_dbuv_m=value_text(stated.border_dbuv_m),
        inner_dbuv_m=value_text(stated.inner_dbuv_m),
        arrangement=stated.arrangement,
    )
    if entry.cell and (pattern := entry.cell.pattern):
        values.update(
            pattern_id=pattern_id(pattern),
            pattern_frequency_mhz=value_text(pattern.frequency_mhz),
            pattern_gain_dbi=value_text(pattern.gain_dbi),
        )
    return {name: line for name, text in values.items() if (line := one_line(text))}


def stated_of(entry: Entry) -> Stated:
    stated, result = entry.stated or Stated(), entry.assessment
    if result is None:
        return stated
    return Stated(
        border_dbuv_m=round(result.border.worst.field_dbuv_m, 2),
        inner_dbuv_m=round(result.inner.worst.field_dbuv_m, 2),
        arrangement=result.deviation.name if result.deviation else stated.arrangement,
    )


def target_of(entry: Entry) -> str:
    return "" if entry.action == Action.ADD else one_line(entry.target_ref or entry.ref)


def pattern_id(pattern: Pattern) -> str:
    """Names a pair of cuts, so that a file holds them once, and shows that they arrived whole."""
    return pattern.digest[:_ID_LENGTH]


def patterns_in(submission: Submission) -> dict[str, Pattern]:
    patterns = (entry.cell.pattern for entry in submission.entries if entry.cell)
    return {pattern_id(pattern): pattern for pattern in patterns if pattern}


def cut_lines(cut: Cut) -> list[str]:
    """Lines of points, each an angle and its attenuation: "0:7.08 1:6.64"."""
    points = [f"{number_text(float(angle))}:{number_text(float(db))}" for angle, db in cut]
    return [" ".join(points[at : at + _POINTS_IN_LINE]) for at in range(0, len(points), _POINTS_IN_LINE)]


def read_round(text: str) -> int | None:
    value = _number(text)
    return int(value) if value and value.is_integer() and 0 < value < 1000 else None


class EntryReader:
    """Reads the entries of one received file. Its patterns come from that file and from nowhere else."""

    def __init__(self, cells: CellReader, cuts: CutLines) -> None:
        self._cells = cells
        self._patterns = {key: _whole_pattern(key, cuts) for key in {key for key, _ in cuts}}
        self._faults = {key: _fault(pattern) for key, pattern in self._patterns.items() if pattern}

    def read(self, values: Mapping[str, str], place: Statement) -> Entry:
        """From the values of `entry_values`, with `action` and `target_ref`."""
        text = values.get("action") or Action.ADD
        if text.upper() not in Action.__members__:
            raise BadInput(
                [
                    Problem(
                        say("carried.not_an_action", actions=list(Action)), place, "action", shortened(text)
                    )
                ]
            )
        action = Action(text.upper())
        target = "" if action == Action.ADD else values.get("target_ref") or values.get("ref", "")
        if action != Action.ADD and not target:
            raise BadInput([Problem(say("carried.no_target", action=action), place, "target_ref")])
        ref = values.get("ref") or target
        try:
            entry = self._read_cell({**values, "ref": ref}, place)
        except BadInput:
            if action not in ENDINGS:
                raise
            entry = Entry(ref=shortened(ref), cell=None)
        stated = Stated(
            border_dbuv_m=_number(values.get("border_dbuv_m", "")),
            inner_dbuv_m=_number(values.get("inner_dbuv_m", "")),
            arrangement=shortened(values.get("arrangement", ""), 200),
        )
        return replace(
            entry, action=action, target_ref=shortened(target), stated=None if stated == Stated() else stated
        )

    def _read_cell(self, values: Mapping[str, str], place: Statement) -> Entry:
        key = values.get("pattern_id", "").lower()
        if not key:
            return self._cells.read(values, place)
        if not (pattern := self._patterns.get(key)):
            message = say("carried.cuts_missing")
            raise BadInput([Problem(message, place, "pattern", shortened(values.get("pattern", key)))])
        if cause := self._faults[key]:
            raise BadInput([Problem(cause, place, "pattern", shortened(values.get("pattern", key)))])
        entry = self._cells.read({**values, "pattern": ""}, place)
        pattern = replace(
            pattern,
            name=shortened(values.get("pattern", ""), 200),
            frequency_mhz=_number(values.get("pattern_frequency_mhz", "")),
            gain_dbi=_number(values.get("pattern_gain_dbi", "")),
        )
        return replace(entry, cell=entry.cell and replace(entry.cell, pattern=pattern))


def _whole_pattern(key: str, cuts: CutLines) -> Pattern | None:
    try:
        horizontal, vertical = (
            read_cut(
                which, [(NOTHING, p.replace(":", " ")) for p in " ".join(cuts.get((key, which), ())).split()]
            )
            for which in CUTS
        )
    except BadInput:
        return None
    pattern = Pattern(name=key, horizontal=horizontal, vertical=vertical)
    return pattern if pattern_id(pattern) == key else None


def _fault(pattern: Pattern) -> Statement:
    return why_impossible("horizontal", pattern.horizontal) or why_impossible("vertical", pattern.vertical)


def _number(text: str) -> float | None:
    """A figure that is only shown is not worth refusing a request for."""
    try:
        return number(text)
    except ValueError:
        return None
