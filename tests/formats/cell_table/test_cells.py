import math
from dataclasses import fields, replace

import pytest

from coordination.arrangement.cell import Cell
from coordination.arrangement.check import assess
from coordination.formats.cell_table.cells import COLUMNS, cell_values, parse_cell
from coordination.formats.problems import BadInput
from tests.formats.files import CONTEXT, PATTERN, TOWNS_CSV, VALKA, VALKA_CELL, cells


def parsed(**changes):
    return parse_cell(VALKA | changes, context=CONTEXT)


def refused(**changes):
    with pytest.raises(BadInput) as caught:
        parsed(**changes)
    return {problem.column: str(problem.message) for problem in caught.value.problems}


def test_form_gives_the_cell_that_was_typed():
    entry = parsed(site="  Valka ")
    assert (entry.cell, entry.warnings) == (VALKA_CELL, ())


def test_every_field_of_a_cell_has_a_column():
    assert {field.name for field in fields(Cell)} <= {column.name for column in COLUMNS}


def test_values_of_a_cell_parse_to_the_same_cell():
    full = replace(
        VALKA_CELL,
        eirp_dbw=0.1 + 0.2,
        pci=(0, 1007),
        frame_pattern="DDDSU DDDSU",
        special_slot="10:2:2",
        scs_khz=30,
        sync_accuracy_us=0.00001,
        gscn=7811,
        pattern=PATTERN,
    )
    for cell in [full, *cells(TOWNS_CSV)]:
        assert (
            parse_cell(cell_values(cell), context=CONTEXT, patterns={PATTERN.name: PATTERN}.get).cell == cell
        )


def test_empty_form_names_every_required_column_once():
    with pytest.raises(BadInput) as caught:
        parse_cell({}, context=CONTEXT)
    assert sorted(problem.column for problem in caught.value.problems) == sorted(
        [
            "ref",
            "latitude",
            "longitude",
            "frequency_mhz",
            "bandwidth_mhz",
            "technology",
            "height_m",
            "eirp_dbw",
        ]
    )


@pytest.mark.parametrize(
    ("column", "text", "cause"),
    [
        ("ref", "R" * 21, "20 characters"),
        ("country", "FIN", "LVA or EST"),
        ("country", "EST", "outside Estonia, in Latvia"),
        ("latitude", "52.2", "outside Latvia"),
        ("frequency_mhz", "3.45", "GHz"),
        ("frequency_mhz", "3450000", "kHz"),
        ("frequency_mhz", "3449.9", "3400-3800"),
        ("frequency_mhz", "3750.1", "3400-3800"),
        ("bandwidth_mhz", "0.1", "GHz"),
        ("bandwidth_mhz", "0", "Give a width"),
        ("technology", "UMTS", "NR, LTE or other"),
        ("pci", "1008", "0 to 1007"),
        ("pci", "170.171", "Excel"),
        ("pci", "170,17", "Excel"),
        ("pci", "170171", "Excel"),
        ("pci", "-1", "whole numbers"),
        ("height_m", "0", "Give a value"),
        ("height_m", "138 ft", "in ft"),
        ("eirp_dbw", "70.01", "dBm"),
        ("eirp_dbw", "45 dBm", "dBm"),
        ("azimuth_deg", "361", "0 to 360"),
        ("h_beamwidth_deg", "0", "Give a value"),
        ("special_slot", "10:2", "10:2:2"),
        ("frame_pattern", "4:1", "DDDSU"),
        ("gscn", "630000", "ARFCN"),
        ("pattern", "sector.msi", "did not come with the file"),
    ],
)
def test_bad_value_is_refused_at_its_column_with_the_cause(column, text, cause):
    errors = refused(**{column: text})
    assert list(errors) == [column]
    assert cause in errors[column]


@pytest.mark.parametrize(
    ("column", "text", "value"),
    [
        ("ref", "R" * 20, "R" * 20),
        ("ref", "R" * 20 + "/2", "R" * 20 + "/2"),
        ("country", "", "LVA"),
        ("country", "latvija", "LVA"),
        ("frequency_mhz", "3750", 3750),
        ("technology", "5g nr", "NR"),
        ("synchronised", "", False),
        ("pci", "", ()),
        ("pci", "12.0", (12,)),
        ("pci", "0, 1007; 5", (0, 1007, 5)),
        ("eirp_dbw", "70", 70),
        ("azimuth_deg", "omni", None),
        ("effective_height_m", "-", None),
        ("special_slot", "10:02:02", "10:2:2"),
        ("special_slot", "0.4180787037", "10:2:2"),
        ("special_slot", "10:02:02 AM", "10:2:2"),
        ("sync_accuracy_us", "±1,5 µs", 1.5),
        ("frame_pattern", "dddsu", "DDDSU"),
    ],
)
def test_value_is_read_as_it_was_meant(column, text, value):
    assert getattr(parsed(**{column: text}).cell, column) == value


def test_lte_has_fewer_pcis():
    assert parsed(technology="LTE", pci="503").cell.pci == (503,)
    assert "0 to 503" in refused(technology="LTE", pci="504")["pci"]


def test_three_powers_mean_the_same():
    assert parsed(eirp_dbw="", eirp_dbm="75").cell == parsed(eirp_dbw="", erp_dbw="42.85").cell == VALKA_CELL


def test_a_power_is_given_and_several_agree_within_a_tenth_of_a_decibel():
    assert parsed(eirp_dbm="75.1").cell.eirp_dbw == 45.1
    assert "differ" in refused(eirp_dbm="75.11")["eirp_dbm"]
    assert "Give a power" in refused(eirp_dbw="")["eirp_dbw"]


@pytest.mark.parametrize(
    ("changes", "warned"),
    [
        ({"eirp_dbw": "-0.1"}, ["eirp_dbw"]),
        ({"eirp_dbw": "0"}, []),
        ({"eirp_dbw": "", "eirp_dbm": "49.9", "height_m": "15.1"}, ["eirp_dbm"]),
        ({"eirp_dbw": "", "eirp_dbm": "49.9", "height_m": "15"}, []),
        ({"eirp_dbw": "", "eirp_dbm": "50"}, []),
        ({"mechanical_tilt_deg": "-1"}, ["mechanical_tilt_deg"]),
        ({"polarisation": "", "in_service": ""}, ["polarisation", "in_service"]),
    ],
)
def test_doubtful_value_earns_a_warning(changes, warned):
    assert [warning.column for warning in parsed(**changes).warnings] == warned


def test_cell_may_stand_100_m_outside_its_country_and_no_more():
    def east_of_valka(metres):
        longitudes = (26.02 + step / 20_000 for step in range(1000))
        return next(
            str(x) for x in longitudes if CONTEXT.geography.distance_outside_m("LVA", 57.7752, x) > metres
        )

    assert parsed(longitude=east_of_valka(95)).cell.country == "LVA"
    assert parsed(longitude=east_of_valka(95), country="").cell.country == "EST"
    assert "outside Latvia" in refused(longitude=east_of_valka(100))["country"]


def test_pattern_that_cannot_be_found_is_reported_at_its_column():
    def library(name):
        raise BadInput(f"The library has no {name}.")

    with pytest.raises(BadInput, match=r"column pattern, “X1”: The library has no X1"):
        parse_cell(VALKA | {"pattern": "X1"}, context=CONTEXT, patterns=library)


@pytest.mark.parametrize(
    "extremes",
    [
        {
            "height_m": "0.1",
            "effective_height_m": "-1000",
            "h_beamwidth_deg": "0.1",
            "mechanical_tilt_deg": "90",
        },
        {
            "height_m": "1000",
            "effective_height_m": "3000",
            "bandwidth_mhz": "0.2",
            "electrical_tilt_deg": "-90",
        },
    ],
)
def test_every_cell_that_is_accepted_can_be_checked(extremes):
    result = assess(parsed(**extremes).cell, CONTEXT)
    assert math.isfinite(result.border.worst.field_dbuv_m + result.inner.worst.field_dbuv_m)


@pytest.mark.parametrize("text", ["2027-05-01", "01.05.2027", "01.maijs", "01.mai"])
def test_a_number_that_excel_made_a_date_names_the_cause(text):
    assert "made a date" in refused(sync_accuracy_us=text)["sync_accuracy_us"]


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("sync_accuracy_us", "≤ ±1,5", 1.5),
        ("special_slot", "30.12.1899 10:02:02", "10:2:2"),
        ("special_slot", "10 : 2 : 2", "10:2:2"),
        ("technology", "LTE-A", "LTE"),
        ("in_service", "01.06.2027. g.", VALKA_CELL.in_service),
        ("site", "-", ""),
        ("operator", "n/a", ""),
    ],
)
def test_a_value_as_people_write_it(name, text, value):
    assert getattr(parsed(**{name: text}).cell, name) == value
