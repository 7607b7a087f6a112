"""Where the antenna of a notice radiates: its azimuth, or its diagram."""

from coordination.formats.itu import diagrams, keys
from coordination.formats.itu.values import NoticeValues
from coordination.formats.values import number, number_text
from coordination.radio import beam
from coordination.radio.pattern import Cut

SWEEP = "ROTATIONAL"


def read_direction(found: NoticeValues, *, has_pattern: bool) -> None:
    """`has_pattern` says that the remarks carry both cuts, which are more than a diagram."""
    direction = found.one(found.antenna, "t_ant_dir").upper()
    drawn = bool(found.sections(diagrams.DIAGRAM))
    if direction not in ("", "D", "ND"):
        found.refuse("t_ant_dir", direction, "Write D for a directional antenna or ND for any other.")
    elif direction == "ND" or found.sections(SWEEP):
        _take_as_omnidirectional(found, "t_ant_dir=ND" if direction == "ND" else f"<{SWEEP}>", drawn=drawn)
    elif drawn and not has_pattern:
        _read_diagram(found)
    elif drawn:
        found.warn(f"<{diagrams.DIAGRAM}>", "", "The pattern in the remarks was used in its place.")
    elif "azimuth_deg" not in found.values:
        found.warn("t_azm_max_e", "", "There is no azimuth, so the antenna is taken as omnidirectional.")


def _take_as_omnidirectional(found: NoticeValues, cause: str, *, drawn: bool) -> None:
    unused = [keys.BY_COLUMN[name].name for name in keys.DIRECTIONAL if found.values.pop(name, "")]
    if unused := unused + [f"<{diagrams.DIAGRAM}>"] * drawn:
        message = f"With {cause} the antenna is taken as omnidirectional, without {', '.join(unused)}."
        found.warn("", "", message)


def _read_diagram(found: NoticeValues) -> None:
    sections = [*found.sections(diagrams.DIAGRAM), *found.sections(diagrams.OTHER_DIAGRAM)]
    cuts = []
    for section in sections:
        try:
            cuts.append(diagrams.attenuations(section))
        except ValueError as error:
            found.refuse(f"<{section.name}>", "", str(error))
            return
    cut = diagrams.least_of(*cuts)
    stated = number(found.values["azimuth_deg"]) if "azimuth_deg" in found.values else None
    if beam.holds_gains(diagrams.as_pattern(cut, _peak(cut) if stated is None else stated).horizontal):
        found.refuse(f"<{diagrams.DIAGRAM}>", "", "The diagram seems to hold gains. Give attenuations in dB.")
        return
    azimuth = _azimuth(found, cut, stated)
    found.values["azimuth_deg"] = number_text(azimuth)
    found.pattern = diagrams.as_pattern(cut, azimuth)


def _peak(cut: Cut) -> float:
    return beam.horizontal(cut).direction_deg % 360


def _azimuth(found: NoticeValues, cut: Cut, stated: float | None) -> float:
    peak = _peak(cut)
    if stated is None:
        return peak
    if beam.at(cut, stated) - beam.at(cut, peak) <= beam.HALF_POWER_DB:
        return stated
    message = f"The diagram radiates most toward {peak:g}°, and the diagram was used."
    found.warn("t_azm_max_e", number_text(stated), message)
    return peak
