"""The sections of an antenna that give a value for each azimuth from true north."""

import re
from itertools import pairwise

from coordination.formats.itu.syntax import Section
from coordination.formats.values import number
from coordination.radio import beam
from coordination.radio.pattern import Cut, Pattern
from coordination.words import Refusal, say

HEIGHTS, DIAGRAM, OTHER_DIAGRAM = "ANT_HGT", "ANT_DIAGR_H", "ANT_DIAGR_V"
PATTERN_NAME = "Diagram of the notice"

_KEYS = {HEIGHTS: "t_eff_hgt", DIAGRAM: "t_attn", OTHER_DIAGRAM: "t_attn"}
_AT_AZIMUTH = re.compile(r"(\w+?) ?[@_] ?azm ?(\d{1,3}(?:\.\d{1,3})?)", re.ASCII)
_FEWEST_AZIMUTHS = 4
_HARMLESS_GAP_DEG = 30
_LARGEST_DB = 1_000
NO_LOSS: Cut = ((0.0, 0.0), (90.0, 0.0), (180.0, 0.0), (270.0, 0.0))


def by_azimuth(section: Section) -> Cut:
    """Raises ValueError unless the whole section is understood."""
    values: dict[float, float] = {}
    for key, text in section.pairs:
        match = _AT_AZIMUTH.fullmatch(key)
        if not match or match[1] != _KEYS[section.name] or float(match[2]) > 360:
            raise Refusal(say("itu.not_an_azimuth_key", key=key[:40], example=_KEYS[section.name]))
        try:
            value = number(text)
        except ValueError:
            raise Refusal(say("itu.not_a_number", key=key)) from None
        if values.setdefault(float(match[2]), value) != value:
            raise Refusal(say("itu.azimuth_twice", key=key))
    if 360 in values:
        values.setdefault(0.0, values.pop(360))
    return tuple(sorted(values.items()))


def attenuations(section: Section) -> Cut:
    """A diagram that goes all the way round. A line drawn across a gap could hide the main beam."""
    cut = by_azimuth(section)
    gaps = [later - earlier for (earlier, _), (later, _) in pairwise([*cut, (cut[0][0] + 360, 0)])]
    if len(cut) < _FEWEST_AZIMUTHS or max(gaps) > max(_HARMLESS_GAP_DEG, min(gaps)):
        raise Refusal(say("itu.diagram_gap", gap=max(gaps)))
    if max(abs(db) for _, db in cut) > _LARGEST_DB:
        raise Refusal(say("itu.diagram_too_large"))
    return cut


def least_of(*cuts: Cut) -> Cut:
    """The lower attenuation at each azimuth, where a notice has a diagram for each polarisation."""
    angles = sorted({angle for cut in cuts for angle, _ in cut})
    return tuple((angle, round(min(beam.at(cut, angle) for cut in cuts), 6)) for angle in angles)


def as_pattern(cut: Cut, azimuth_deg: float) -> Pattern:
    """The diagram as seen from the antenna's azimuth. It says nothing of the vertical plane."""
    horizontal = tuple(sorted((round((angle - azimuth_deg) % 360, 9) % 360, db) for angle, db in cut))
    return Pattern(name=PATTERN_NAME, horizontal=horizontal, vertical=NO_LOSS)
