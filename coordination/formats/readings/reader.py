"""The readings table: measurements of field strength, one a row."""

import re
from collections.abc import Iterable, Mapping
from datetime import UTC, date, datetime, tzinfo
from functools import partial
from typing import NamedTuple

from coordination.arrangement.check import Context
from coordination.arrangement.measurement import Reading
from coordination.formats.problems import BadInput, Problem, cause_of
from coordination.formats.readings.columns import (
    ALL_COLUMNS,
    ANTENNA_FACTOR,
    CABLE_LOSS,
    COLUMNS,
    DATE,
    FIELD,
    IN_UTC,
    STATABLE,
    TABLE_COLUMNS,
    TIME,
)
from coordination.formats.table import (
    Field,
    Headers,
    Record,
    Row,
    Rules,
    UnknownHeaders,
    describe_table,
    find_table,
    read_sheets,
)
from coordination.formats.table.account import Account
from coordination.formats.table.fields import Present, figure_in, question_about
from coordination.formats.table.meaning import Choices, choices
from coordination.formats.table.position import explain_position, read_position, settle_positions
from coordination.formats.table.spreadsheet import write_csv
from coordination.formats.table.units import plain
from coordination.formats.values import number_text
from coordination.words import Refusal, Statement, say

__all__ = [
    "COLUMNS",
    "FIELD",
    "STATABLE",
    "ReadingsFile",
    "describe",
    "meanings",
    "parse_reading",
    "read_readings",
    "reading_texts",
    "write_readings",
]

_CORRECTION = re.compile("attenuat|loss|correction|vajinaj|zudum|korek|sumbuv|parand")


class ReadingsFile(NamedTuple):
    readings: list[Reading]
    warnings: list[Problem]
    account: Account


def _question(field: Field, present: Present, beside: Present) -> Statement:
    unit = field.match and field.match.meaning.unit
    if unit and unit.basis == "antenna" and ANTENNA_FACTOR.name not in present:
        return say("field_reading.needs_factor_column", unit=unit.symbol)
    if (
        field.match
        and field.name == FIELD.name
        and not field.match.symbols
        and ANTENNA_FACTOR.name in present
    ):
        return say("field_reading.no_unit")
    is_left_out = not (field.match or field.ignored) and _CORRECTION.search(plain(field.title.name))
    if is_left_out and ANTENNA_FACTOR.name in present and any(figure_in(field, v) for v in field.values):
        return say("field_reading.may_be_correction")
    return question_about(field, present)


def _headers(mapping: Mapping[str, str] | None, stated: Mapping[str, str] | None) -> Headers:
    return Headers(ALL_COLUMNS, mapping, stated, Rules(question=_question, harmless="radiated"))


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
    return choices(ALL_COLUMNS)


def _from_receiver_level(row: Row) -> None:
    for given in row.take(FIELD.name):
        try:
            if not row.get(ANTENNA_FACTOR.name):
                raise Refusal(say("field_reading.needs_factor"))
            factor, loss = (c.parse(row.get(c.name) or "0") for c in (ANTENNA_FACTOR, CABLE_LOSS))
            field = given.number() + factor + loss
        except ValueError as error:
            row.refuse(FIELD.name, cause_of(error), given.text)
        else:
            how = say("field_reading.from_level", level=given, factor=factor, loss=loss, field=field)
            row.derive(FIELD.name, field, how)


def parse_reading(texts: Mapping[str, str], context: Context, place: Statement | str = "") -> Reading:
    """One row of the table, or the same values from a form."""
    if on := texts.get(DATE.name):
        column = IN_UTC.name if texts.get(IN_UTC.name) else "measured_at"
        when = texts.get(column, "")
        texts = {**texts, column: when if TIME.fullmatch(when) else f"{on} {when}".strip()}
    record = Record(TABLE_COLUMNS, texts, place)
    position = read_position(record, partial(_fit, context))
    if record.errors or position is None:
        raise BadInput(record.errors)
    values = record.values
    return Reading(
        latitude=position[0],
        longitude=position[1],
        height_m=values["height_m"],
        field_dbuv_m=values["field_dbuv_m"],
        measured_at=_zoned(values.get(IN_UTC.name), UTC)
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
