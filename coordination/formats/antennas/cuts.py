"""A pattern's two cuts, whichever file they come from."""

from collections.abc import Iterable

from coordination.formats.problems import BadInput, Problem, cause_of
from coordination.formats.text import shortened
from coordination.formats.values import number
from coordination.radio import beam
from coordination.radio.pattern import Cut
from coordination.words import NOTHING, Refusal, Statement, say

CUTS = ("horizontal", "vertical")
MAX_POINTS = 7_200
MIN_POINTS = 4
MAX_ATTENUATION_DB = 1_000

_ZENITH_SLACK_DEG = 20


def measured_cut(which: str, points: Iterable[tuple[Statement, str]], place: Statement = NOTHING) -> Cut:
    """A cut of a pattern file, which must be one that a base station can have."""
    cut = read_cut(which, points)
    if len(cut) < MIN_POINTS:
        raise BadInput([Problem(say(f"pattern_file.{which}_too_few", least=MIN_POINTS), place)])
    if cause := why_impossible(which, cut):
        raise BadInput([Problem(cause, place)])
    return cut


def why_impossible(which: str, cut: Cut) -> Statement:
    """The likely cause why a cut cannot be a base station's as it is read. Empty if it can."""
    if (beam.vertical_holds_gains if which == "vertical" else beam.holds_gains)(cut):
        return say(f"pattern_file.{which}_holds_gains")
    if which == "horizontal" or not beam.is_steep(cut):
        return NOTHING
    tilt = beam.vertical(cut).direction_deg
    angle = abs(tilt)
    if angle >= 90 - _ZENITH_SLACK_DEG:
        return say(
            "pattern_file.from_zenith_below" if tilt > 0 else "pattern_file.from_zenith_above", angle=angle
        )
    return say("pattern_file.steep_below" if tilt > 0 else "pattern_file.steep_above", angle=angle)


def read_cut(which: str, points: Iterable[tuple[Statement, str]]) -> Cut:
    """A cut from its points, each a place and the text of an angle and an attenuation."""
    cut: dict[float, float] = {}
    seen: dict[float, float] = {}
    problems = []
    for place, text in points:
        try:
            angle, attenuation = _point(text)
            if seen.setdefault(angle, attenuation) != attenuation:
                raise Refusal(say("pattern_file.angle_twice"))
        except ValueError as error:
            problems.append(Problem(cause_of(error), place, value=shortened(text)))
        else:  # files often close the circle with 360, which is 0 again
            cut.setdefault(angle if 0 <= angle < 360 else round(angle % 360, 9) % 360, attenuation)
    if problems:
        raise BadInput(problems)
    if not cut or len(cut) > MAX_POINTS:
        raise BadInput(say(f"pattern_file.{which}_size", angles=len(cut), most=MAX_POINTS))
    return tuple(sorted(cut.items()))


def _point(text: str) -> tuple[float, float]:
    parts = text.split()
    if len(parts) != 2:
        raise Refusal(say("pattern_file.not_a_point"))
    angle, attenuation = map(number, parts)
    if abs(angle) > 360:
        raise Refusal(say("pattern_file.angle_range"))
    if abs(attenuation) > MAX_ATTENUATION_DB:
        raise Refusal(say("pattern_file.attenuation_too_large"))
    return angle, attenuation
