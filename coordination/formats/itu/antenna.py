"""The columns of the cell that one ANTENNA section of a notice describes."""

from contextlib import suppress

from coordination.arrangement.cell import DIPOLE_GAIN_DB, Technology
from coordination.formats.cell_table.columns import BY_NAME
from coordination.formats.itu import diagrams, keys
from coordination.formats.itu.direction import read_direction
from coordination.formats.itu.remarks import Remarks, add_remarks
from coordination.formats.itu.syntax import Section
from coordination.formats.itu.values import NoticeValues
from coordination.formats.text import shortened
from coordination.formats.values import number, number_text

_ONLY_SHOWN = ("in_service", "gain_dbi", "coverage_radius_km", "polarisation")
_LARGEST_LOSS_DB = 6  # between a transmitter's power with the gain, and what it radiates
NO_TECHNOLOGY = (
    "The notice has no key for technology, synchronisation or PCIs, so the cell is taken as “other” and"
    " unsynchronised. Complete it from the remarks or the letter."
)


def read_antenna(notice: Section, antenna: Section, remarks: Remarks, place: str) -> NoticeValues:
    """Reads the keys first. A remark then adds a column, or gives the exact value of what a key rounds."""
    found = NoticeValues(notice, antenna, place)
    for key in keys.BY_COLUMN.values():
        _read_key(found, key)
    found.values["action"] = found.one(notice, "t_action")
    found.values["target_ref"] = found.one(notice, "t_trg_adm_ref_id")
    _read_power(found)
    _read_heights(found)
    read_direction(found, has_pattern="pattern_id" in remarks.values)
    _read_tilts(found, remarks.values)
    add_remarks(found, remarks)
    if "technology" not in found.values:
        found.values["technology"] = Technology.OTHER
        found.warn("", "", NO_TECHNOLOGY)
    if unused := _unused(found):
        found.warn("", "", f"The check does not use the antenna's {shortened(', '.join(unused), 1000)}.")
    return found


def _read_key(found: NoticeValues, key: keys.Key) -> None:
    text = found.one(found.section_of(key), key.name)
    if not text:
        if key.needed and not (key.column == "eirp_dbw" and found.antenna.get("t_pwr_ant")):
            found.refuse(key.name, "", f"The check needs this key of <{key.section}>, which is missing.")
        return
    try:
        value = key.read(text)
        if key.column in _ONLY_SHOWN:
            BY_NAME[key.column].parse(value)
    except ValueError as error:
        (found.warn if key.column in _ONLY_SHOWN else found.refuse)(key.name, text, str(error))
    else:
        found.values[key.column] = value


def _read_power(found: NoticeValues) -> None:
    kind = found.one(found.antenna, "t_pwr_eiv").upper()
    if "eirp_dbw" in found.values and kind not in ("E", "I"):
        found.refuse("t_pwr_eiv", kind, "Say which power t_pwr_dbw is: E for e.r.p. or I for e.i.r.p.")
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
        found.refuse("t_pwr_dbw", "", "The check needs this key, or else t_pwr_ant with t_gain_max.")
    elif kind.upper() not in ("I", "D"):
        found.refuse(
            "t_pwr_dbw", "", "The check needs this key, or else t_gain_type: I for dBi or D for dBd."
        )
    else:
        try:
            eirp = found.values["eirp_dbw"] = keys.decimal(number(fed) + number(gain), 10)
        except ValueError:
            found.refuse("t_pwr_dbw", "", "The check needs this key, or else a number of dBW in t_pwr_ant.")
        else:
            total = f"t_pwr_ant {number(fed):g} dBW + gain {gain} dBi = {eirp} dBW"
            found.warn("", "", f"The notice states no radiated power, so the e.i.r.p. is {total}.")


def _compare_powers(found: NoticeValues) -> None:
    fed = found.antenna.get("t_pwr_ant")
    with suppress(KeyError, ValueError):
        possible, stated = number(fed) + number(found.values["gain_dbi"]), number(found.values["eirp_dbw"])
        if possible - stated > _LARGEST_LOSS_DB:
            message = f"With the gain this gives {possible:g} dBW. The stated {stated:g} dBW was used."
            found.warn("t_pwr_ant", fed, message)


def _read_heights(found: NoticeValues) -> None:
    stated = found.values.get("effective_height_m")
    try:
        heights = [m for each in found.sections(diagrams.HEIGHTS) for _, m in diagrams.by_azimuth(each)]
    except ValueError as error:
        (found.warn if stated else found.refuse)(f"<{diagrams.HEIGHTS}>", "", str(error))
        return
    if heights and not stated:
        found.values["effective_height_m"] = number_text(max(heights))
    elif heights and stated and max(heights) > number(stated) + 1:
        message = f"<{diagrams.HEIGHTS}> reaches {max(heights):g} m, which is more. This key was used."
        found.warn("t_eff_hgtmax", stated, message)


def _read_tilts(found: NoticeValues, remarks: dict[str, str]) -> None:
    text = found.one(found.antenna, "t_elev")
    split = {name: remarks[name] for name in keys.TILTS if name in remarks}
    try:
        total = text and number_text(number(text))
        if not text or (split and keys.elevation(split) == total):
            found.values.update(split)
            return
    except ValueError as error:
        found.refuse("t_elev", text, str(error))
        return
    if split:
        found.warn("t_elev", text, "The tilts in the remarks do not add up to this key, which was used.")
    found.values["electrical_tilt_deg"] = number_text(-number(text))


def _unused(found: NoticeValues) -> list[str]:
    """The keys and sections of an antenna that nothing here reads, also where they stand outside it."""
    antenna, notice = found.antenna, found.notice
    names = [key for key, _ in antenna.pairs if key not in keys.OF_ANTENNA and key != "t_remarks"]
    misplaced = keys.OF_ANTENNA - {key.name for key in keys.ALSO_READ}
    names += [f"{key} outside <ANTENNA>" for key, _ in notice.pairs if key in misplaced]
    for section in (*antenna.sections, *(s for s in notice.sections if s.name not in ("ANTENNA", "COORD"))):
        if section.name == "RX_STATION":
            names += [key for key, _ in section.pairs if key not in keys.OF_RECEIVER]
        elif section.name == diagrams.OTHER_DIAGRAM and found.pattern:
            names.append(f"<{section.name}> except where it is lower than <{diagrams.DIAGRAM}>")
        elif section.name not in (diagrams.HEIGHTS, diagrams.DIAGRAM):
            names.append(f"<{section.name}>")
        names += [f"<{inner.name}>" for inner in section.sections]
    return list(dict.fromkeys(names))
