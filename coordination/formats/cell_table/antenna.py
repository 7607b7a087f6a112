"""A row's antenna height, tilt and direction, where other columns give them."""

import re

from coordination.formats.cell_table.block import figure
from coordination.formats.problems import cause_of
from coordination.formats.table import Row
from coordination.formats.table.units import plain
from coordination.formats.text import shortened
from coordination.words import Refusal, say

_OMNI = re.compile(r"omni|non ?-?directional|^nd$|nevirzien|nevirzit|ringsuun|ringantenn|suunamata")


def work_out_height(row: Row) -> None:
    for given in row.take("height_m"):  # above sea level, as a mapping has said
        try:
            above_sea = given.number()
            if (ground := figure(row, "ground_altitude_m", "m")) is None:
                raise Refusal(say("cell_antenna.needs_ground"))
        except ValueError as error:
            row.refuse("height_m", cause_of(error), given.text)
        else:
            how = say(
                "cell_antenna.height_from_sea", above_sea=above_sea, ground=ground, height=above_sea - ground
            )
            row.derive("height_m", above_sea - ground, how)
    if "height_m" not in row.values and not row.errors and (mast := row.get("mast_height_m")):
        row.values["height_m"] = mast
        row.warn("height_m", say("cell_antenna.mast_height"))


def work_out_tilt(row: Row) -> None:
    text, added = row.get("additional_tilt_deg"), figure(row, "additional_tilt_deg", "°")
    if not text or added == 0:
        return
    own = figure(row, "electrical_tilt_deg", "°") if row.get("electrical_tilt_deg") else 0
    if added is None:
        row.refuse("additional_tilt_deg", say("cell_antenna.tilt_not_a_number"), text)
    elif row.get("pattern"):
        row.refuse("additional_tilt_deg", say("cell_antenna.tilt_with_pattern"), text)
    elif own is not None:
        row.derive(
            "electrical_tilt_deg",
            own + added,
            say("cell_antenna.tilts_added", own=own, added=added, total=own + added),
        )


def is_omni(antenna: str) -> bool:
    return bool(antenna and _OMNI.search(plain(antenna)))


def work_out_direction(row: Row) -> None:
    """Planning tools give an omnidirectional antenna an azimuth too, which must not lower its field."""
    kind = next(filter(is_omni, (row.get("antenna_model"), row.get("antenna"))), "")
    if kind and not row.get("pattern") and figure(row, "azimuth_deg", "°") is not None:
        row.warn(
            "azimuth_deg", say("cell_antenna.omni", antenna=shortened(kind)), row.values.pop("azimuth_deg")
        )
