"""The keys of a T12 notice and how each holds its value. A correction to the format belongs here."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from functools import partial

from coordination.formats.values import number, number_text
from coordination.words import Refusal, say

NOTICE_TYPE = "T12"
STATION_TYPES = (NOTICE_TYPE, "T11", "T14", "G12")  # the Arrangement covers fixed networks too
RECEIVING_TYPES = ("T13", "G13")
MOBILE_CLASSES = ("ML", "MO", "MS", "MA")  # item 1.6
FIXED = {
    "t_notice_type": NOTICE_TYPE,
    "t_fragment": "NTFD_RR",
    "t_prov": "RR11.2",
    "t_emi_cls": "W7D",
    "t_stn_cls": "FB",
    "t_nat_srv": "CP",
    "t_op_hh_fr": "00:00",
    "t_op_hh_to": "24:00",
}
"""What every notice of ours says."""

EXACT = "_utf8"
"""Ends the name of a remark that holds, percent-encoded, a text that the character set has changed."""

_HERTZ_IN_MHZ = {"H": Decimal("1e-6"), "K": Decimal("1e-3"), "M": Decimal(1), "G": Decimal(1000)}


def angle_code(degrees: float, digits: int) -> str:
    """±DDMMSS or ±DDDMMSS. Rounding to whole seconds first makes it carry."""
    minutes, seconds = divmod(int(abs(degrees) * 3600 + 0.5), 60)
    return f"{'-' if degrees < 0 else '+'}{minutes // 60:0{digits}}{minutes % 60:02}{seconds:02}"


def read_angle_code(text: str) -> float:
    match = re.fullmatch(r"([+-]?)(\d{1,3})([0-5]\d)([0-5]\d)", text)
    if not match:
        raise Refusal(say("itu.not_an_angle"))
    degrees = round(int(match[2]) + int(match[3]) / 60 + int(match[4]) / 3600, 9)
    return -degrees if match[1] == "-" else degrees


def bandwidth_code(mhz: float) -> str:
    """Three digits with the unit's letter as the point, halves rounded up: 5M00, 20M0, 100M."""
    exact = Decimal(str(mhz))
    rounded = exact.quantize(Decimal(1).scaleb(exact.adjusted() - 2), ROUND_HALF_UP)
    letter = next((letter for letter in "GMK" if rounded >= _HERTZ_IN_MHZ[letter]), "H")
    return f"{rounded / _HERTZ_IN_MHZ[letter]:.2f}".replace(".", letter)[:4]


def read_bandwidth_code(text: str) -> float:
    match = re.fullmatch(r"(?=.*\d)(\d{0,4})([HKMG])(\d{0,3})", text.upper())
    if not match:
        raise Refusal(say("itu.not_a_bandwidth"))
    return float(Decimal(f"0{match[1]}.{match[3]}0") * _HERTZ_IN_MHZ[match[2]])


def decimal(value: float, places: int) -> str:
    """A number with at most so many decimals."""
    return number_text(round(float(value), places))


@dataclass(frozen=True)
class Key:
    """A key that holds one column, perhaps rounded or cut. Both functions take and give text."""

    section: str
    name: str
    column: str
    write: Callable[[str], str] = str
    read: Callable[[str], str] = str
    needed: bool = False  # by the check


def _coded(write: Callable[[float], str], read: Callable[[str], float] = number) -> dict:
    return {"write": lambda text: write(number(text)), "read": lambda text: number_text(read(text))}


def _rounded(places: int) -> dict:
    return _coded(partial(decimal, places=places))


KEYS = (
    Key("NOTICE", "t_adm_ref_id", "ref", lambda text: text[:20].rstrip()),
    Key("NOTICE", "t_site_name", "site", lambda text: text[:30].rstrip()),
    Key("NOTICE", "t_ctry", "country"),
    Key(
        "NOTICE", "t_long", "longitude", **_coded(partial(angle_code, digits=3), read_angle_code), needed=True
    ),
    Key("NOTICE", "t_lat", "latitude", **_coded(partial(angle_code, digits=2), read_angle_code), needed=True),
    Key("NOTICE", "t_freq_assgn", "frequency_mhz", **_rounded(6), needed=True),
    Key(
        "NOTICE", "t_bdwdth_cde", "bandwidth_mhz", **_coded(bandwidth_code, read_bandwidth_code), needed=True
    ),
    Key("NOTICE", "t_d_inuse", "in_service"),
    Key("ANTENNA", "t_pwr_dbw", "eirp_dbw", **_rounded(2), needed=True),
    Key("ANTENNA", "t_azm_max_e", "azimuth_deg", **_rounded(1)),
    Key("ANTENNA", "t_bmwdth", "h_beamwidth_deg", **_rounded(1)),
    Key("ANTENNA", "t_gain_max", "gain_dbi", **_rounded(2)),
    Key("ANTENNA", "t_hgt_agl", "height_m", **_rounded(1), needed=True),
    Key("RX_STATION", "t_radius", "coverage_radius_km", **_rounded(3)),
)
ALSO_READ = (
    Key("ANTENNA", "t_eff_hgtmax", "effective_height_m", **_rounded(0)),
    Key("ANTENNA", "t_polar", "polarisation"),
)
"""Never written, since their use in a T12 is unconfirmed. A notice may state them for all its antennas."""

BY_COLUMN = {key.column: key for key in (*KEYS, *ALSO_READ)}

OF_ANTENNA = {
    *(key.name for key in BY_COLUMN.values() if key.section == "ANTENNA"),
    *("t_pwr_xyz", "t_pwr_eiv", "t_pwr_ant", "t_gain_type", "t_ant_dir", "t_elev"),
}
OF_RECEIVER = {"t_geo_type", "t_long", "t_lat", "t_radius", "t_ctry", "t_site_name"}
TARGET = {"t_trg_freq_assgn": "frequency_mhz", "t_trg_lat": "latitude", "t_trg_long": "longitude"}

TILTS = ("electrical_tilt_deg", "mechanical_tilt_deg")
DIRECTIONAL = ("azimuth_deg", "h_beamwidth_deg")


def elevation(values: dict[str, str]) -> str:
    """t_elev: minus the total downtilt."""
    tilts = [number(values[name]) for name in TILTS if values.get(name)]
    return decimal(-sum(tilts), 1) if tilts else ""
