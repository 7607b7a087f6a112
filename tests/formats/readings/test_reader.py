from contextlib import suppress
from datetime import UTC, date, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from coordination.arrangement.check import Context
from coordination.arrangement.measurement import Reading
from coordination.formats.problems import BadInput
from coordination.formats.readings.reader import parse_reading, read_readings, write_readings
from coordination.formats.table import UnknownHeaders
from coordination.formats.table.spreadsheet import write_xlsx
from tests.readings import in_town

HEADER = "latitude,longitude,height_m,field_dbuv_m"
ROW = {"latitude": "57.775", "longitude": "26.025", "height_m": "3", "field_dbuv_m": "83.5"}
READING = Reading(latitude=57.775, longitude=26.025, height_m=3, field_dbuv_m=83.5)
NOON_UTC = datetime(2027, 6, 1, 12, 30, tzinfo=UTC)


def read(data):
    return read_readings(data.encode() if isinstance(data, str) else data, Context())[0]


@pytest.mark.parametrize(
    "data",
    [
        f"{HEADER}\n57.775,26.025,3,83.5\n",
        "Mērījumi\n\nPlatums;Garums;Augstums (m);Lauka intensitāte\n57,775;26,025;3,0;83,5\n".encode(
            "cp1257"
        ),
        "Lat\tLon\tHeight [m]\tField strength (dB(µV/m))\r\n57°46'30\"\t26°01'30\"\t3 m\t83.5 dBuV/m".encode(
            "utf-16"
        ),
        write_xlsx(["Laius", "Pikkus", "Kõrgus", "Väljatugevus, dBµV/m"], [[57.775, 26.025, 3, "83,5"]]),
    ],
    ids=["clean", "latvian", "units", "workbook"],
)
def test_a_table_as_people_save_it_gives_the_same_reading(data):
    assert read(data) == [READING]


@pytest.mark.parametrize(
    ("text", "when"),
    [
        ("2027-06-01T12:30:00Z", NOON_UTC),
        ("2027-06-01 12:30 UTC", NOON_UTC),
        ("2027-06-01T15:30:00+03:00", NOON_UTC),
        ("01.06.2027 15:30", NOON_UTC),  # Riga is three hours ahead in summer
        ("1 Jun 2027, 3:30 PM", NOON_UTC),
        ("46539.645833", NOON_UTC),
        ("2027-01-11 14:30", datetime(2027, 1, 11, 12, 30, tzinfo=UTC)),
        ("01.06.2027", date(2027, 6, 1)),
    ],
)
def test_a_time_is_local_unless_it_says_otherwise(text, when):
    assert parse_reading(ROW | {"measured_at": text}, Context()).measured_at == when


@pytest.mark.parametrize(
    ("headers", "values"),
    [
        ("Time (UTC)", "2027-06-01 12:30"),
        ("Date,Time (UTC)", "01.06.2027,12:30"),
        ("Kuupäev,Kellaaeg", "01.06.2027,15:30:00"),
        ("Date", "01.06.2027 15:30"),
    ],
)
def test_a_time_may_be_headed_as_utc_or_stand_apart_from_its_date(headers, values):
    [found] = read(f"{HEADER},{headers}\n57.775,26.025,3,83.5,{values}\n")
    assert found.measured_at == NOON_UTC


def test_every_error_is_reported_at_once_with_its_place_and_cause():
    rows = ["26.025,57.775,3,83.5,", "57.775,26.025,,-85,", "57.775,26.025,3,nan,2027-06-01 25:00"]
    with pytest.raises(BadInput) as bad:
        read("\n".join([f"{HEADER},measured_at", *rows]))
    found = {(str(problem.place), problem.column): str(problem.message) for problem in bad.value.problems}
    assert len(found) == 5
    assert "swapped" in found["row 2", "latitude"]
    assert "required" in found["row 3", "height_m"]
    assert "dBm" in found["row 3", "field_dbuv_m"]
    assert "not a number" in found["row 4", "field_dbuv_m"]
    assert "no such time" in found["row 4", "measured_at"]


def one(header, value, above="", **options):
    data = f"{above}latitude,longitude,height_m,{header}\n57.775,26.025,3,{value}\n".encode()
    (reading,) = read_readings(data, Context(), **options).readings
    return reading.field_dbuv_m


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("Field (µV/m)", "10000"),
        ("Field strength [V/m]", "0.01"),
        ("E (mV/m) field", "10"),
        ("Level (dBmV/m)", "20"),
        ("Field strength (µW/m²)", "0.26526"),  # E² / 120π
        ("Field strength dBm/m2", "-35.763"),
        ("Level (dBµV),Antenna factor (dB/m)", "50,30"),
        ("Level (dBm),AF (dB/m),Cable loss (dB)", "-58.99,30,2"),
    ],
)
def test_a_field_in_another_unit_is_converted(header, value):
    assert one(header, value) == pytest.approx(80, abs=0.001)


@pytest.mark.parametrize(
    ("header", "value", "above"),
    [
        ("Level (dBm)", "12", ""),
        ("Level (dBµV)", "50", ""),
        ("Level", "50", "Unit,dBuV\n"),
        ("Level", "50", "Levels in dBm\n"),
        ("Level,Unit", "50,dBµV", ""),
        ("Field (dBµV/m/MHz)", "50", ""),
        ("Field strength (SS-RSRP)", "50", ""),
    ],
)
def test_a_level_that_may_be_no_field_strength_is_asked_about(header, value, above):
    with pytest.raises(UnknownHeaders) as caught:
        one(header, value, above)
    (asked,) = caught.value.questions
    assert asked.removesuffix(" (see the note)") == header.split(",")[0]


def test_a_receivers_level_is_read_once_its_unit_and_the_antenna_factor_are_stated():
    options = {"mapping": {"Level (see the note)": "field (dBuV)"}, "stated": {"antenna_factor": "30"}}
    assert one("Level", "50", "Unit,dBuV\n", **options) == 80
    assert one("Level", "50", "Unit,dBuV/m\n") == 50


@pytest.mark.parametrize(
    "more", [{}, {"measured_at": NOON_UTC, "bandwidth_mhz": 20}, {"measured_at": date(2027, 6, 1)}]
)
def test_our_own_table_reads_back_the_same(more):
    assert read(write_readings(in_town(**more))) == in_town(**more)


@given(
    st.sampled_from([*ROW, "measured_at", "bandwidth_mhz"]),
    st.text("0123456789:.,-+ TZPAM/°e", max_size=30)
    | st.from_regex(r"\A2027-06-01 \d\d:\d\d[+-]\d\d:\d\d\Z"),
)
def test_any_value_gives_a_reading_or_a_clear_error(column, text):
    with suppress(BadInput):
        assert abs(parse_reading(ROW | {column: text}, Context()).latitude) <= 90
