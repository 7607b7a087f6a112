"""What a list says of a column outside its header: in other columns, in remarks and on other sheets."""

import pytest
from openpyxl.comments import Comment

from coordination.formats.problems import BadInput
from coordination.formats.readings.reader import read_readings
from tests.formats.cell_table.test_quantities import POSITION, POWER, asked, table, warnings
from tests.formats.files import CONTEXT, VALKA_CELL, as_csv, cells, problems, saved, valka_rows, workbook

HEIGHT = ["height_m"]


@pytest.mark.parametrize(
    ("without", "columns", "header"),
    [
        ([], {"Mechanical uptilt": "5"}, "Mechanical uptilt"),
        (POWER, {"EIRP (dBW)": "45", "Number of carriers": "2"}, "Number of carriers"),
        (POWER, {"EIRP (dBW)": "45", "Reference bandwidth (MHz)": "5"}, "Reference bandwidth (MHz)"),
        (["h_beamwidth_deg"], {"HBW": "65", "Horizontal scan range": "±60"}, "Horizontal scan range"),
        (POWER, {"EIRP (dBW)": "45", "Piezīmes": "jauda dBkW"}, "EIRP (dBW) (see the note)"),
        ([], {"Antenna directivity": "Omni"}, "Antenna directivity"),
        ([], {"Power type": "per MHz"}, "eirp_dbw (see the note)"),
        ([], {"Power type": "ERP"}, "eirp_dbw (see the note)"),
        ([], {"Height type": "AMSL"}, "height_m (see the note)"),
        ([], {"Height reference": "above roof"}, "height_m (see the note)"),
        (HEIGHT, {"Height (m)": "1.4", "Mounting height (m)": "42"}, "Mounting height (m)"),
        (HEIGHT, {"Height (m)": "4", "Building height (m)": "38"}, "Building height (m)"),
        (POWER, {"Tx power (W)": "40", "MIMO": "4T4R"}, "Tx power (W)"),
        (POWER, {"Tx power (dBm)": "35", "Number of TX": "64"}, "Tx power (dBm)"),
        (POWER, {"Tx power (dBm)": "51", "Power offset (dB)": "3"}, "Power offset (dB)"),
        (POWER, {"Tx power (dBm)": "41", "Amplifier gain (dB)": "10"}, "Amplifier gain (dB)"),
        (["latitude"], {"Latitude (DMS)": "57.4630"}, "Latitude (DMS)"),
    ],
)
def test_column_that_may_change_another_is_asked_about(without, columns, header):
    assert list(asked(table(without, columns)).questions) == [header]


@pytest.mark.parametrize(
    ("without", "columns"),
    [
        ([], {"New azimuth": "80", "Azimuth 2": "", "Remote electrical tilt": "3", "Old azimuth": "10"}),
        ([], {"Number of carriers": "1", "MIMO": "4T4R", "Max allowed EIRP (dBm)": "80"}),
        ([], {"Comment": "new 200 W radio on the roof, RRU/antenna swap", "Power supply": "mains"}),
        (
            [],
            {"SSB power (dBm)": "auto", "Remarks": "re-use of the power cable", "Date format": "DD.MM.YYYY"},
        ),
        ([], {"Notes": "power 2x40 W", "Remarks": "EIRP limit 68 dBm/5 MHz", "Frequency band": "n78 (GHz)"}),
        (HEIGHT, {"Height (m)": "42", "Mounting height (ft)": "138"}),
        (HEIGHT, {"Height (m)": "42", "Building height (m)": "38"}),
        (HEIGHT, {"Height above ground (m)": "42", "Building height (m)": "60"}),
        (POWER, {"Tx power (dBm)": "51", "MIMO": "64T64R"}),
        (POWER, {"Total Tx power (dBm)": "51", "MIMO": "2T2R"}),
        (["latitude"], {"Latitude (DMS)": "57.7752"}),
    ],
)
def test_harmless_neighbours_change_nothing(without, columns):
    assert cells(table(without, columns)) == [VALKA_CELL]


@pytest.mark.parametrize(
    ("header", "value", "warning"),
    [
        ("New EIRP (dBW)", "50", "differs from “eirp_dbw”"),
        ("EIRP traffic beam (dBm)", "80", "differs from “eirp_dbw”"),
        ("Plānotais augstums (m)", "60", "differs from “height_m”"),
        ("Azimuth 2", "200", "differs from “azimuth_deg”"),
        ("PCI2", "400", "differs from “pci”"),
        ("Remote electrical tilt", "1", "differs from “electrical_tilt_deg”"),
        ("Number of carriers", "2", "A row is one carrier"),
        ("Reference bandwidth (MHz)", "5", "that in this width"),
        ("Horizontal scan range", "±60", "steered"),
        ("Building height (m)", "60", "taken from the roof"),
        ("Piezīmes", "jauda dBkW", "The note “Piezīmes: jauda dBkW”"),
        ("Remarks", "site is 85 m above sea level, height checked", "The note “Remarks"),
        ("Old azimuth", "10", "Old azimuth"),
        ("Max power", "200", "Max power"),
    ],
)
def test_extra_column_beside_the_products_own_names_earns_only_a_warning(header, value, warning):
    data = table([], {header: value})
    assert cells(data) == [VALKA_CELL]
    assert warning in warnings(data)


def test_list_in_the_products_own_names_reads_with_many_ordinary_columns():
    extra = {"building_height_m": "60", "ground_elevation_m": "85", "max_power_w": "200", "notes": "roof"}
    extra |= {"old_azimuth": "10", "planned_height_m": "50", "mimo": "4T4R", "antenna_type": "Panel"}
    assert cells(table([], extra)) == [VALKA_CELL]


@pytest.mark.parametrize("antenna", ["Omni", "omnidirectional", "Omni 11dBi 3500MHz", "nevirziena"])
def test_omnidirectional_antenna_has_no_azimuth_whatever_its_row_says(antenna):
    data = table(["azimuth_deg"], {"Azimuth": "0", "Antenna type": antenna})
    assert cells(data)[0].azimuth_deg is None
    assert "its azimuth was not used" in warnings(data)


def test_sector_that_points_north_keeps_its_azimuth():
    assert cells(table(["azimuth_deg"], {"Azimuth": "0", "Antenna type": "Panel"}))[0].azimuth_deg == 0


def test_answer_settles_a_doubt_that_a_neighbour_raised():
    data = table(POWER, {"Tx power (dBm)": "45", "MIMO": "4T4R"})
    (whole,) = cells(data, mapping={"Tx power (dBm)": "tx_power (dBm)"})
    (each,) = cells(data, mapping={"Tx power (dBm)": "tx_power (dBm/port)"}, stated={"tx_ports": "4"})
    assert (whole.eirp_dbw, each.eirp_dbw) == pytest.approx((39, 45.02), abs=0.005)
    mapping = {"azimuth_deg": "ignore", "New azimuth": "azimuth (°)"}
    assert cells(table([], {"New azimuth": "200"}), mapping=mapping)[0].azimuth_deg == 200


@pytest.mark.parametrize(
    "note",
    [
        "All powers are ERP",
        "EIRP excludes beamforming gain",
        "Jauda bez antenas pastiprinājuma",
        "Region 2 powers in dBkW",
        "Reference bandwidth 5 MHz",
        "Heights above roof level",
        "Negative tilt is down",
    ],
)
def test_note_counts_above_the_table_and_on_a_sheet_of_its_own(note):
    assert asked(as_csv([[note], [], *valka_rows()])).questions
    assert asked(saved(workbook(Cells=valka_rows(), Notes=[[note]]))).questions


def test_note_that_positions_hold_minutes_and_seconds_is_asked_about():
    rows = valka_rows(POSITION, Lat="57.4630", Lon="26.0039")
    questions = asked(as_csv([["Coordinates in DD.MMSS"], [], *rows])).questions
    assert list(questions) == ["Lat (see the note)", "Lon (see the note)"]


def test_legend_speaks_only_of_the_column_that_it_explains():
    legend = [["Column", "Meaning"], ["SSB", "Power per RE in dBm"], ["eirp_dbw", "Of the whole block"]]
    assert cells(saved(workbook(Cells=valka_rows(SSB="18"), Legend=legend))) == [VALKA_CELL]
    legend[2][1] = "Per MHz"
    questions = asked(saved(workbook(Cells=valka_rows(), Legend=legend))).questions
    assert list(questions) == ["eirp_dbw (see the note)"]


def test_two_azimuths_in_one_value_are_not_a_decimal():
    (problem,) = problems(as_csv(valka_rows(azimuth_deg="120,240")))
    assert "two azimuths" in str(problem.message)
    assert cells(as_csv(valka_rows(azimuth_deg="80,000"))) == [VALKA_CELL]


def test_attenuator_beside_a_receivers_level_is_asked_about():
    data = b"lat,lon,height,Level (dBuV),AF (dB/m),Attenuator (dB)\n57.7752,26.011,3,30,31,%d\n"
    assert read_readings(data % 0, CONTEXT).readings[0].field_dbuv_m == 61
    with pytest.raises(BadInput, match="Attenuator"):
        read_readings(data % 20, CONTEXT)


@pytest.mark.parametrize(
    ("attribute", "harmless", "contrary"),
    [
        ("number_format", '0.0 "dBW"', '0.0 "dBkW"'),
        ("number_format", r"0\ \d\B\W", r"0\ \d\B\W\/\M\H\z"),
        ("comment", Comment("Raised by 2 dB in May", ""), Comment("per port", "")),
    ],
)
def test_comment_or_number_format_that_gives_another_unit_is_asked_about(attribute, harmless, contrary):
    header, row = valka_rows()
    book = workbook(Cells=[header, row])
    power = book["Cells"].cell(2, header.index("eirp_dbw") + 1, 45)
    setattr(power, attribute, harmless)
    assert cells(saved(book)) == [VALKA_CELL]
    setattr(power, attribute, contrary)
    assert list(asked(saved(book)).questions) == ["eirp_dbw (see the note)"]


def test_group_above_the_ref_does_not_make_it_the_sites():
    assert cells(as_csv([["Site", "", "", "", "", "Radio"], *valka_rows()])) == [VALKA_CELL]


@pytest.mark.parametrize(
    ("without", "columns", "doubt"),
    [
        ([], {"h_beamwidth_deg": "7", "v_beamwidth_deg": "65"}, "not swapped"),
        ([], {"effective_height_m": "0"}, "Exactly 0 m"),
        (POWER, {"Tx power (dBm)": "53", "gain_dbi": "0"}, "exactly 0 dBi"),
        (POWER, {"Tx power (dBm)": "53", "Loss (dB)": "25"}, "loss of over 10 dB"),
    ],
)
def test_unlikely_value_that_lowers_the_field_is_questioned(without, columns, doubt):
    assert doubt in warnings(table(without, columns))
