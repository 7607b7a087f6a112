"""The columns of the cell that one ANTENNA section of a notice describes."""

import re
from contextlib import suppress

from coordination.arrangement.cell import DIPOLE_GAIN_DB, Technology
from coordination.formats.cell_table.columns import BY_NAME
from coordination.formats.itu import diagrams, keys
from coordination.formats.itu.direction import read_direction
from coordination.formats.itu.remarks import Remarks, add_remarks
from coordination.formats.itu.syntax import Section
from coordination.formats.itu.values import NoticeValues
from coordination.formats.problems import cause_of
from coordination.formats.text import shortened
from coordination.formats.values import number, number_text
from coordination.words import Statement, say, some_of

_ONLY_SHOWN = ("in_service", "gain_dbi", "coverage_radius_km", "polarisation")
_LARGEST_LOSS_DB = 6  # between a transmitter's power with the gain, and what it radiates
_HEIGHT_ROUNDING_M = 1
_UNUSED_NAMED = 40
_ZERO = re.compile(r"0+([.,]0*)?")
NO_TECHNOLOGY = say("itu.no_technology")


def read_antenna(notice: Section, antenna: Section, remarks: Remarks, place: Statement) -> NoticeValues:
    """Reads the keys first. A remark then adds a column, or gives the exact value of what a key rounds."""
    found = NoticeValues(notice, antenna, place)
    for key in keys.BY_COLUMN.values():
        _read_key(found, key)
    found.values["action"] = found.one(notice, "t_action")
    found.values["target_ref"] = found.one(notice, "t_trg_adm_ref_id")
    _refuse_area(found)
    _read_power(found)
    _read_heights(found)
    read_direction(found, has_pattern="pattern_id" in remarks.values)
    _read_tilts(found, remarks.values)
    add_remarks(found, remarks)
    if "technology" not in found.values:
        found.values["technology"] = Technology.OTHER
        found.warn("", "", NO_TECHNOLOGY)
    if unused := _unused(found):
        found.warn("", "", say("itu.unused", names=some_of(unused, _UNUSED_NAMED)))
    return found


def _read_key(found: NoticeValues, key: keys.Key) -> None:
    text = found.one(found.section_of(key), key.name)
    if not text:
        if key.needed and not (key.column == "eirp_dbw" and found.antenna.get("t_pwr_ant")):
            found.refuse(key.name, "", say("itu.key_missing", section=key.section))
        return
    try:
        value = key.read(text)
        if key.column in _ONLY_SHOWN:
            BY_NAME[key.column].parse(value)
    except ValueError as error:
        (found.warn if key.column in _ONLY_SHOWN else found.refuse)(key.name, text, cause_of(error))
    else:
        found.values[key.column] = value


def _read_power(found: NoticeValues) -> None:
    kind = found.one(found.antenna, "t_pwr_eiv").upper()
    if "eirp_dbw" in found.values and kind not in ("E", "I"):
        found.refuse("t_pwr_eiv", kind, say("itu.power_kind"))
    elif kind == "E":
        _add_dipole_gain(found, "eirp_dbw")
    if found.one(found.antenna, "t_gain_type").upper() == "D":
        _add_dipole_gain(found, "gain_dbi")
    if found.antenna.get("t_pwr_dbw"):
        _compare_powers(found)
    elif fed := found.one(found.antenna, "t_pwr_ant"):
        _radiate(found, fed)


def _add_dipole_gain(found: NoticeValues, column: str) -> None:
    if column in found.values:
        found.values[column] = keys.decimal(number(found.values[column]) + DIPOLE_GAIN_DB, 10)


def _radiate(found: NoticeValues, fed: str) -> None:
    """The radiated power from the power into the antenna."""
    gain, kind = found.values.get("gain_dbi"), found.antenna.get("t_gain_type")
    if not gain:
        found.refuse("t_pwr_dbw", "", say("itu.no_power"))
    elif kind.upper() not in ("I", "D"):
        found.refuse("t_pwr_dbw", "", say("itu.no_gain_type"))
    else:
        try:
            eirp = found.values["eirp_dbw"] = keys.decimal(number(fed) + number(gain), 10)
        except ValueError:
            found.refuse("t_pwr_dbw", "", say("itu.no_fed_power"))
        else:
            message = say("itu.power_from_gain", fed=number(fed), gain=number(gain), eirp=number(eirp))
            found.warn("", "", message)


def _compare_powers(found: NoticeValues) -> None:
    fed = found.antenna.get("t_pwr_ant")
    with suppress(KeyError, ValueError):
        possible, stated = number(fed) + number(found.values["gain_dbi"]), number(found.values["eirp_dbw"])
        if possible - stated > _LARGEST_LOSS_DB:
            message = say("itu.powers_differ", possible=possible, stated=stated)
            found.warn("t_pwr_ant", fed, message)


def _read_heights(found: NoticeValues) -> None:
    """The highest effective height that the notice gives in any way, since a lower one lowers the field."""
    try:
        heights = [m for each in found.sections(diagrams.HEIGHTS) for _, m in diagrams.by_azimuth(each)]
    except ValueError as error:
        found.refuse(f"<{diagrams.HEIGHTS}>", "", cause_of(error))
        return
    stated = found.values.get("effective_height_m")
    if not heights or (stated and number(stated) >= max(heights)):
        return
    found.values["effective_height_m"] = number_text(max(heights))
    if stated and max(heights) > number(stated) + _HEIGHT_ROUNDING_M:
        found.warn("t_eff_hgtmax", stated, say("itu.higher_effective_height", height=max(heights)))


def _refuse_area(found: NoticeValues) -> None:
    """A radius of the notice itself lets the station stand nearer to the border than its position."""
    for radius in found.notice.all("t_radius"):
        if not _ZERO.fullmatch(radius):
            found.refuse("t_radius", radius, say("itu.anywhere_in_circle"))
            return


def _read_tilts(found: NoticeValues, remarks: dict[str, str]) -> None:
    text = found.one(found.antenna, "t_elev")
    split = {name: remarks[name] for name in keys.TILTS if name in remarks}
    try:
        total = text and number_text(number(text))
        if not text or (split and keys.elevation(split) == total):
            found.values.update(split)
            return
    except ValueError as error:
        found.refuse("t_elev", text, cause_of(error))
        return
    if split:
        found.warn("t_elev", text, say("itu.tilts_differ"))
    found.values["electrical_tilt_deg"] = number_text(-number(text))


def _unused(found: NoticeValues) -> list[Statement | str]:
    """The keys and sections of an antenna that nothing here reads, also where they stand outside it."""
    antenna, notice = found.antenna, found.notice
    names: list[Statement | str] = [
        shortened(key) for key, _ in antenna.pairs if key not in keys.OF_ANTENNA and key != "t_remarks"
    ]
    misplaced = keys.OF_ANTENNA - {key.name for key in keys.ALSO_READ}
    names += [say("itu.misplaced_key", key=key) for key, _ in notice.pairs if key in misplaced]
    for section in (*antenna.sections, *(s for s in notice.sections if s.name not in ("ANTENNA", "COORD"))):
        if section.name == "RX_STATION":
            names += [shortened(key) for key, _ in section.pairs if key not in keys.OF_RECEIVER]
        elif section.name == diagrams.OTHER_DIAGRAM and found.pattern:
            names.append(say("itu.second_diagram", second=section.name, first=diagrams.DIAGRAM))
        elif section.name not in (diagrams.HEIGHTS, diagrams.DIAGRAM):
            names.append(f"<{shortened(section.name)}>")
        names += [f"<{shortened(inner.name)}>" for inner in section.sections]
    return list(dict.fromkeys(names))
