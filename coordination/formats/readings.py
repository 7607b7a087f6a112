"""The readings table: measurements of field strength, one a row."""

import math
import re
from collections.abc import Iterable, Mapping
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import partial
from typing import NamedTuple

from coordination.arrangement.check import Context
from coordination.arrangement.measurement import Reading
from coordination.formats.position import (
    LATITUDE,
    LONGITUDE,
    OTHER_POSITION_COLUMNS,
    explain_position,
    read_position,
    settle_positions,
)
from coordination.formats.problems import BadInput, Problem
from coordination.formats.spreadsheet import write_csv
from coordination.formats.table import (
    Column,
    Field,
    Headers,
    Record,
    Row,
    Rules,
    UnknownHeaders,
    between,
    describe_table,
    find_table,
    read_sheets,
)
from coordination.formats.table.account import Account
from coordination.formats.table.fields import Present, question_about
from coordination.formats.table.meaning import Choices, choices
from coordination.formats.table.units import Unit
from coordination.formats.values import day, number, number_text

_WEAKEST_DBUV_M, _STRONGEST_DBUV_M = -20, 200
_TIME = re.compile(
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
        raise ValueError("This looks like a power in dBm. Give the field strength in dB(µV/m).")
    if value > _STRONGEST_DBUV_M:
        raise ValueError(f"No field is over {_STRONGEST_DBUV_M} dB(µV/m). Is this in µV/m?")
    return value


def _moment(text: str) -> datetime | date:
    """A date, or a date with its time, which has a zone only if the text gives one."""
    if serial := _SERIAL.fullmatch(text):
        seconds = round(number(serial[1]) * _SECONDS_IN_DAY)
        return datetime.combine(day(text), time()) + timedelta(seconds=seconds)
    if not (match := _TIME.fullmatch(text) if len(text) < 80 else None):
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
        raise ValueError("There is no such time. Write it as 2027-06-01 14:30.") from None


_TIMES = ("time", "date and time", "timestamp", "measurement time")

FIELD = Column(
    "field_dbuv_m",
    "Field strength",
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
        "Antenna height",
        "m",
        "Of the receiving antenna, above the ground.",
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
        "Measured at",
        help="As in 2027-06-01 14:30. Local time, unless it ends in UTC or an offset.",
        aliases=_TIMES,
        parse=_moment,
    ),
    Column(
        "bandwidth_mhz",
        "Bandwidth",
        "MHz",
        "In which the field was measured.",
        aliases=("bw", "measured bandwidth"),
        example="5",
        strict=True,
        ignorable=True,
        harmless="measurement channel",
        parse=between(0.001, 1000, "MHz"),
    ),
)
# Without a column of its own, "Time (UTC)" would be taken for local time.
_IN_UTC = Column(
    "measured_at_utc",
    "Measured at UTC",
    aliases=("utc", *(f"{each} {zone}" for each in _TIMES for zone in ("utc", "gmt"))),
    parse=_moment,
)
_DATE = Column("date", "Date")  # where the time has a column of its own
_ANTENNA_FACTOR = Column(
    "antenna_factor",
    "Antenna factor",
    "dB/m",
    "For levels in dBµV or dBm. It includes the cable's loss, unless that has its own column.",
    aliases=("af", "k factor"),
    units=(Unit("dB"),),
    strict=True,
    ignorable=True,
    auxiliary=True,
    parse=between(0, 80, "dB/m"),
)
_CABLE_LOSS = Column(
    "cable_loss_db",
    "Cable loss",
    "dB",
    aliases=("loss", "feeder loss"),
    auxiliary=True,
    parse=between(0, 30, "dB"),
)
_TABLE_COLUMNS = (*COLUMNS, _IN_UTC, _DATE, *OTHER_POSITION_COLUMNS)
_ALL_COLUMNS = (*_TABLE_COLUMNS, _ANTENNA_FACTOR, _CABLE_LOSS)
STATABLE = tuple(c for c in _ALL_COLUMNS if c.name in ("height_m", "bandwidth_mhz", "grid", "antenna_factor"))


class ReadingsFile(NamedTuple):
    readings: list[Reading]
    warnings: list[Problem]
    account: Account


def _question(field: Field, present: Present, beside: Present) -> str:
    unit = field.match and field.match.meaning.unit
    if unit and unit.basis == "antenna" and _ANTENNA_FACTOR.name not in present:
        return f"A receiver's level in {unit.symbol} is no field strength without the antenna factor."
    return question_about(field, present)


def _headers(mapping: Mapping[str, str] | None, stated: Mapping[str, str] | None) -> Headers:
    return Headers(_ALL_COLUMNS, mapping, stated, Rules(question=_question, harmless="radiated"))


def read_readings(
    data: bytes,
    context: Context,
    mapping: Mapping[str, str] | None = None,
    stated: Mapping[str, str] | None = None,
) -> ReadingsFile:
    """The readings in a CSV file or a workbook, or BadInput with every error."""
    headers = _headers(mapping, stated)
    table = find_table(read_sheets(data, headers.rank), headers)
    settle_positions(table, partial(_fit, context))
    for row in table.rows:
        _from_receiver_level(row)
    readings = table.read(lambda texts, place: parse_reading(texts, context, place))
    for row, reading in zip(table.rows, readings, strict=True):
        explain_position(row, reading.latitude, reading.longitude)
    return ReadingsFile(readings, table.warnings, table.account())


def describe(
    data: bytes, mapping: Mapping[str, str] | None = None, stated: Mapping[str, str] | None = None
) -> UnknownHeaders:
    """A table's columns, and what is still open about them under this mapping."""
    return describe_table(data, _headers(mapping, stated))


def meanings() -> Choices:
    return choices(_ALL_COLUMNS)


def _from_receiver_level(row: Row) -> None:
    for given in row.take(FIELD.name):
        try:
            if not row.get(_ANTENNA_FACTOR.name):
                raise ValueError(
                    "A receiver's level is no field strength without the antenna factor. Give it."
                )
            factor, loss = (c.parse(row.get(c.name) or "0") for c in (_ANTENNA_FACTOR, _CABLE_LOSS))
            field = given.number() + factor + loss
        except ValueError as error:
            row.refuse(FIELD.name, str(error), given.text)
        else:
            how = f"Level {given} + antenna factor {factor:g} dB/m + loss {loss:g} dB = {field:.1f} dBµV/m"
            row.derive(FIELD.name, field, how)


def parse_reading(texts: Mapping[str, str], context: Context, place: str = "") -> Reading:
    """One row of the table, or the same values from a form."""
    if on := texts.get(_DATE.name):
        column = _IN_UTC.name if texts.get(_IN_UTC.name) else "measured_at"
        when = texts.get(column, "")
        texts = {**texts, column: when if _TIME.fullmatch(when) else f"{on} {when}".strip()}
    record = Record(_TABLE_COLUMNS, texts, place)
    position = read_position(record, partial(_fit, context))
    if record.errors or position is None:
        raise BadInput(record.errors)
    values = record.values
    return Reading(
        latitude=position[0],
        longitude=position[1],
        height_m=values["height_m"],
        field_dbuv_m=values["field_dbuv_m"],
        measured_at=_zoned(values.get(_IN_UTC.name), UTC)
        or _zoned(values.get("measured_at"), context.treaty.periods.zone),
        bandwidth_mhz=values.get("bandwidth_mhz"),
    )


def _fit(context: Context, latitude: float, longitude: float) -> int:
    """A position at the border is likelier than one elsewhere in the two countries."""
    if context.geography.country_at(latitude, longitude) is None:
        return 0
    _, distance_m = context.geography.project_on_border(latitude, longitude)
    return 2 if distance_m <= context.treaty.measurement.border_distance_m else 1


def _zoned(when: datetime | date | None, zone: tzinfo) -> datetime | date | None:
    return when.replace(tzinfo=when.tzinfo or zone).astimezone(UTC) if isinstance(when, datetime) else when


def reading_texts(reading: Reading) -> dict[str, str]:
    """What `parse_reading` reads back as the same reading."""
    values = {column.name: getattr(reading, column.name) for column in COLUMNS}
    return {
        name: value.isoformat() if isinstance(value, date) else "" if value is None else number_text(value)
        for name, value in values.items()
    }


def write_readings(readings: Iterable[Reading]) -> bytes:
    """With no readings, it is the template."""
    return write_csv([column.name for column in COLUMNS], (list(reading_texts(r).values()) for r in readings))
