"""A pattern's two cuts, whichever file they come from."""

from collections.abc import Iterable

from coordination.formats.problems import BadInput, Problem
from coordination.formats.text import shortened
from coordination.formats.values import number
from coordination.radio import beam
from coordination.radio.pattern import Cut

CUTS = ("horizontal", "vertical")
MAX_POINTS = 7_200
MIN_POINTS = 4
MAX_ATTENUATION_DB = 1_000

_ZENITH_SLACK_DEG = 20


def measured_cut(which: str, points: Iterable[tuple[str, str]], place: str = "") -> Cut:
    """A cut of a pattern file, which must be one that a base station can have."""
    cut = read_cut(which, points)
    if len(cut) < MIN_POINTS:
        raise BadInput([Problem(f"The {which} cut needs at least {MIN_POINTS} angles.", place)])
    if cause := why_impossible(which, cut):
        raise BadInput([Problem(cause, place)])
    return cut


def why_impossible(which: str, cut: Cut) -> str:
    """The likely cause why a cut cannot be a base station's as it is read. Empty if it can."""
    if (beam.vertical_holds_gains if which == "vertical" else beam.holds_gains)(cut):
        return (
            f"The {which} cut seems to hold gains. It must hold attenuations in dB, which are lowest in the"
            " main beam: subtract each value from the highest."
        )
    if which == "horizontal" or not beam.is_steep(cut):
        return ""
    tilt = beam.vertical(cut).direction_deg
    points = f"The main beam points {abs(tilt):g}° {'below' if tilt > 0 else 'above'} the horizon"
    if abs(tilt) >= 90 - _ZENITH_SLACK_DEG:
        return f"{points}, so the vertical angles seem to count from the zenith. Count them from the horizon."
    return f"{points}, which no base station's does. Are the cuts swapped, or do they hold gains?"


def read_cut(which: str, points: Iterable[tuple[str, str]]) -> Cut:
    """A cut from its points, each a place and the text of an angle and an attenuation."""
    cut: dict[float, float] = {}
    seen: dict[float, float] = {}
    problems = []
    for place, text in points:
        try:
            angle, attenuation = _point(text)
            if seen.setdefault(angle, attenuation) != attenuation:
                raise ValueError("This angle is given twice, with different attenuations.")
        except ValueError as error:
            problems.append(Problem(str(error), place, value=shortened(text)))
        else:  # files often close the circle with 360, which is 0 again
            cut.setdefault(angle if 0 <= angle < 360 else round(angle % 360, 9) % 360, attenuation)
    if problems:
        raise BadInput(problems)
    if not cut or len(cut) > MAX_POINTS:
        raise BadInput(f"The pattern's {which} cut has {len(cut)} angles. It needs 1 to {MAX_POINTS:,}.")
    return tuple(sorted(cut.items()))


def _point(text: str) -> tuple[float, float]:
    parts = text.split()
    if len(parts) != 2:
        raise ValueError("Give an angle and its attenuation in dB, parted by a space.")
    angle, attenuation = map(number, parts)
    if abs(angle) > 360:
        raise ValueError("The angle must lie between 0 and 360 degrees.")
    if abs(attenuation) > MAX_ATTENUATION_DB:
        raise ValueError("This attenuation is too large to be in dB.")
    return angle, attenuation
