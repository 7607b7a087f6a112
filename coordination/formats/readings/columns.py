"""The columns of the readings table."""

import math
import re
from datetime import date, datetime, time, timedelta, timezone

from coordination.formats.table import (
    Column,
    between,
)
from coordination.formats.table.position import LATITUDE, LONGITUDE, OTHER_POSITION_COLUMNS
from coordination.formats.table.units import Unit
from coordination.formats.values import day, number
from coordination.words import Refusal, mark, say

_WEAKEST_DBUV_M, _STRONGEST_DBUV_M = -20, 200
TIME = re.compile(
    r"(?P<day>.+?),?[T ](?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?"
    r" ?(?P<half>[AP]M)? ?(?P<utc>Z|UTC|GMT)?(?:(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?",
    re.IGNORECASE | re.ASCII,
)
_SERIAL = re.compile(r"[2-7]\d{4}([.,]\d+)")  # a spreadsheet's time that has lost its format
_SECONDS_IN_DAY = 86_400
_DBM_TO_DBUV = 90 + 10 * math.log10(50)  # across 50 Ω


def _field(text: str) -> float:
    value = number(text, "dBµV/m")
    if value < _WEAKEST_DBUV_M:
        raise Refusal(say("field_reading.looks_like_dbm"))
    if value > _STRONGEST_DBUV_M:
        raise Refusal(say("field_reading.too_strong", most=_STRONGEST_DBUV_M))
    return value


def _moment(text: str) -> datetime | date:
    """A date, or a date with its time, which has a zone only if the text gives one."""
    if serial := _SERIAL.fullmatch(text):
        seconds = round(number(serial[1]) * _SECONDS_IN_DAY)
        return datetime.combine(day(text), time()) + timedelta(seconds=seconds)
    if not (match := TIME.fullmatch(text) if len(text) < 80 else None):
        return day(text)
    on, hour, half = day(match["day"]), int(match["hour"]), (match["half"] or "").upper()
    if half and hour <= 12:
        hour = hour % 12 + (12 if half == "PM" else 0)
    offset = timedelta(hours=int(match["hours"] or 0), minutes=int(match["minutes"] or 0))
    try:
        zone = (
            timezone(-offset if match["sign"] == "-" else offset) if match["sign"] or match["utc"] else None
        )
        return datetime.combine(on, time(hour, int(match["minute"]), int(match["second"] or 0)), zone)
    except ValueError:
        raise Refusal(say("field_reading.no_such_time")) from None


_TIMES = ("time", "date and time", "timestamp", "measurement time")

FIELD = Column(
    "field_dbuv_m",
    mark("Field strength"),
    "dBµV/m",
    required=True,
    aliases=(
        "field",
        "measured field",
        "measured field strength",
        "electric field strength",
        "level",
    ),
    example="83.5",
    strict=True,
    harmless="measured electric e field strength level signal mean median average avg rms max",
    topics=("level", "strength", "measured"),
    units=(Unit("dBµV", basis="antenna"), Unit("dBm", lambda dbm: dbm + _DBM_TO_DBUV, "antenna")),
    parse=_field,
)
COLUMNS = (
    LATITUDE,
    LONGITUDE,
    Column(
        "height_m",
        mark("Antenna height"),
        "m",
        mark("Of the receiving antenna, above the ground."),
        required=True,
        aliases=("height", "height above ground", "receiver height", "measurement height"),
        example="3",
        strict=True,
        harmless="above ground level receiver measurement",
        parse=between(0, 1000, "m"),
    ),
    FIELD,
    Column(
        "measured_at",
        mark("Measured at"),
        help=mark("As in 2027-06-01 14:30. Local time, unless it ends in UTC or an offset."),
        aliases=_TIMES,
        parse=_moment,
    ),
    Column(
        "bandwidth_mhz",
        mark("Bandwidth"),
        "MHz",
        mark("In which the field was measured."),
        aliases=("bw", "measured bandwidth"),
        example="5",
        strict=True,
        ignorable=True,
        harmless="measurement channel",
        parse=between(0.001, 1000, "MHz"),
    ),
)
# Without a column of its own, "Time (UTC)" would be taken for local time.
IN_UTC = Column(
    "measured_at_utc",
    mark("Measured at UTC"),
    aliases=("utc", *(f"{each} {zone}" for each in _TIMES for zone in ("utc", "gmt"))),
    parse=_moment,
)
DATE = Column("date", mark("Date"))  # where the time has a column of its own
ANTENNA_FACTOR = Column(
    "antenna_factor",
    mark("Antenna factor"),
    "dB/m",
    mark("For levels in dBµV or dBm. It includes the cable's loss, unless that has its own column."),
    aliases=("af", "k factor"),
    units=(Unit("dB"),),
    strict=True,
    ignorable=True,
    auxiliary=True,
    parse=between(0, 80, "dB/m"),
)
CABLE_LOSS = Column(
    "cable_loss_db",
    mark("Cable loss"),
    "dB",
    aliases=("loss", "feeder loss"),
    auxiliary=True,
    parse=between(0, 30, "dB"),
)
TABLE_COLUMNS = (*COLUMNS, IN_UTC, DATE, *OTHER_POSITION_COLUMNS)
ALL_COLUMNS = (*TABLE_COLUMNS, ANTENNA_FACTOR, CABLE_LOSS)
STATABLE = tuple(c for c in ALL_COLUMNS if c.name in ("height_m", "bandwidth_mhz", "grid", "antenna_factor"))
