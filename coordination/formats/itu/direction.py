"""Where the antenna of a notice radiates: its azimuth, or its diagram."""

from coordination.formats.itu import diagrams, keys
from coordination.formats.itu.values import NoticeValues
from coordination.formats.problems import cause_of
from coordination.formats.values import number, number_text
from coordination.radio import beam
from coordination.radio.pattern import Cut
from coordination.words import say

SWEEP = "ROTATIONAL"


def read_direction(found: NoticeValues, *, has_pattern: bool) -> None:
    """`has_pattern` says that the remarks carry both cuts. No program writes a diagram beside them."""
    direction = found.one(found.antenna, "t_ant_dir").upper()
    drawn = bool(found.sections(diagrams.DIAGRAM))
    if direction not in ("", "D", "ND"):
        found.refuse("t_ant_dir", direction, say("itu.not_a_directivity"))
    elif direction == "ND" or found.sections(SWEEP):
        _take_as_omnidirectional(found, "t_ant_dir=ND" if direction == "ND" else f"<{SWEEP}>", drawn=drawn)
    elif drawn and not has_pattern:
        _read_diagram(found)
    elif drawn:
        found.refuse(f"<{diagrams.DIAGRAM}>", "", say("itu.pattern_beside_diagram"))
    elif "azimuth_deg" not in found.values:
        found.warn("t_azm_max_e", "", say("itu.no_azimuth"))


def _take_as_omnidirectional(found: NoticeValues, cause: str, *, drawn: bool) -> None:
    unused = [keys.BY_COLUMN[name].name for name in keys.DIRECTIONAL if found.values.pop(name, "")]
    if unused := unused + [f"<{diagrams.DIAGRAM}>"] * drawn:
        message = say("itu.omnidirectional", cause=cause, unused=unused)
        found.warn("", "", message)


def _read_diagram(found: NoticeValues) -> None:
    sections = [*found.sections(diagrams.DIAGRAM), *found.sections(diagrams.OTHER_DIAGRAM)]
    cuts = []
    for section in sections:
        try:
            cuts.append(diagrams.attenuations(section))
        except ValueError as error:
            found.refuse(f"<{section.name}>", "", cause_of(error))
            return
    cut = diagrams.least_of(*cuts)
    stated = number(found.values["azimuth_deg"]) if "azimuth_deg" in found.values else None
    if beam.holds_gains(diagrams.as_pattern(cut, _peak(cut) if stated is None else stated).horizontal):
        found.refuse(f"<{diagrams.DIAGRAM}>", "", say("itu.diagram_holds_gains"))
        return
    peak = _peak(cut)
    azimuth = peak if stated is None else stated
    if beam.at(cut, azimuth) - beam.at(cut, peak) > beam.HALF_POWER_DB:
        _take_at_full_power(found, peak)
    else:
        found.values["azimuth_deg"] = number_text(azimuth)
        found.pattern = diagrams.as_pattern(cut, azimuth)


def _take_at_full_power(found: NoticeValues, peak_deg: float) -> None:
    """Either the diagram or the azimuth is wrong, so neither may lower the field in any direction."""
    message = say("itu.diagram_contradicts_azimuth", peak=peak_deg)
    found.warn("t_azm_max_e", found.values["azimuth_deg"], message)
    for name in keys.DIRECTIONAL:
        found.values.pop(name, None)
    found.pattern = diagrams.as_pattern(diagrams.NO_LOSS, 0)


def _peak(cut: Cut) -> float:
    return beam.horizontal(cut).direction_deg % 360
