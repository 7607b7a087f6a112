import pytest

from coordination.formats.cell_table import cell_headers
from coordination.formats.reader import IGNORE, STATABLE, UnknownHeaders, describe, meanings
from coordination.formats.table.meaning import from_text
from tests.formats.files import TOWNS_CSV, VALKA_CELL, as_csv, cells, problems, read, renamed, valka_rows


def with_column(name, header, value, **more):
    return as_csv(valka_rows([name], **{header: value}, **more))


def test_every_meaning_on_offer_reads_back_as_itself():
    texts = [text for _, section in meanings() for text, _ in section]
    assert [from_text(text, cell_headers().columns).text for text in texts if "(" in text] == [
        text for text in texts if "(" in text
    ]
    assert {"eirp (dBm/5 MHz)", "tx_power (W)", "x (UTM 34N)", "pci"} <= set(texts)


@pytest.mark.parametrize(
    ("name", "header", "value", "meaning", "stated"),
    [
        ("eirp_dbw", "Jauda", "55", "eirp (dBm/MHz)", {}),
        ("eirp_dbw", "Jauda", "12.85", "erp (dbkw)", {}),
        ("eirp_dbw", "EIRP (dBm)", "45", "eirp (dBW)", {}),
        ("eirp_dbw", "Jauda", "41", "tx_power (dBm/port)", {"tx_ports": "10"}),
        ("frequency_mhz", "Kanāls", "630000", "nr_arfcn", {}),
        ("frequency_mhz", "F", "3.4", "frequency_low (GHz)", {}),
        ("electrical_tilt_deg", "Tilt", "30", "electrical_tilt (0.1 deg)", {}),
    ],
)
def test_a_mapping_gives_the_quantity_and_the_unit(name, header, value, meaning, stated):
    assert cells(with_column(name, header, value), mapping={header: meaning}, stated=stated) == [VALKA_CELL]


@pytest.mark.parametrize("meaning", ["eirp", "eirp (m)", "eirp (dBm per beam)", "power (W)", "height (dBW)"])
def test_a_meaning_that_does_not_exist_is_refused(meaning):
    assert "no meaning" in str(problems(TOWNS_CSV, mapping={"eirp_dbw": meaning})[0].message)


def test_the_guesses_of_a_list_that_is_understood_read_it_the_same():
    described = describe(TOWNS_CSV)
    assert (described.problems, described.questions) == ((), {})
    assert cells(TOWNS_CSV, mapping=described.guesses) == cells(TOWNS_CSV)


def test_a_value_that_the_list_lacks_is_stated_once_and_overrules_none():
    header, first = valka_rows(["technology"], synchronised="")
    data = as_csv([header, first, valka_rows(["technology"], ref="B", synchronised="no")[1]])
    assert describe(data).missing == ("technology",)
    submission = read(data, stated={"technology": "NR", "synchronised": "yes"})
    assert [(e.cell.technology, e.cell.synchronised) for e in submission.entries] == [
        ("NR", True),
        ("NR", False),
    ]
    assert len(submission.account.conversions) == 2
    assert {"technology", "synchronised"} <= {column.name for column in STATABLE}


@pytest.mark.parametrize(("name", "text"), [("technology", "UMTS"), ("colour", "red")])
def test_a_bad_stated_value_is_refused_once(name, text):
    (problem,) = problems(TOWNS_CSV, stated={name: text})
    assert problem.column == name


def test_a_doubtful_column_can_be_ignored_on_purpose():
    data = with_column("electrical_tilt_deg", "Tilt", "3")
    assert read(data, mapping={"Tilt": IGNORE}).entries[0].cell.electrical_tilt_deg is None


@pytest.mark.parametrize(
    ("name", "header", "value"),
    [
        ("eirp_dbw", "Jauda", "45"),
        ("eirp_dbw", "Power, dBW", "45"),
        ("eirp_dbw", "EIRP", "45"),
        ("height_m", "Height of the panel", "42"),
        ("height_m", "Mast height", "42"),
        ("latitude", "Y", "57.7752"),
        ("frequency_mhz", "F (MHz)", "3450"),
        ("ref", "Nr", "LV-VALKA-1"),
    ],
)
def test_a_mapping_of_release_1_0_0_goes_on_working(name, header, value):
    assert cells(with_column(name, header, value, Vendor="Acme"), mapping={header: name, "Vendor": ""}) == [
        VALKA_CELL
    ]


@pytest.mark.parametrize(
    ("name", "header", "value", "remembered"),
    [
        ("eirp_dbw", "Max Power (dBm)", "53", "eirp_dbm"),
        ("eirp_dbw", "EIRP (EPRE) (dBm)", "39.85", "eirp_dbm"),
        ("eirp_dbw", "EIRP (dBm/MHz)", "55", "eirp_dbm"),
        ("eirp_dbw", "EIRP (nekāds) (dBm)", "55", "eirp_dbm"),
        ("eirp_dbw", "Jauda (dBkW)", "12.85", "erp_dbw"),
        ("frequency_mhz", "Frekvence (no), MHz", "3500", "frequency_mhz"),
        ("bandwidth_mhz", "Bandwidth (PRB)", "100", "bandwidth_mhz"),
        ("height_m", "Height (m MSL)", "102", "height_m"),
        ("height_m", "Site height", "60", "height_m"),
        ("eirp_dbw", "Max power", "53", "eirp_dbm"),
        ("effective_height_m", "Effective height (m)", "120", ""),
    ],
)
def test_a_mapping_of_release_1_0_0_brings_no_misreading_back(name, header, value, remembered):
    with pytest.raises(UnknownHeaders) as caught:
        read(with_column(name, header, value), mapping={header: remembered})
    assert list(caught.value.questions) == [header]


def test_a_remembered_column_takes_the_unit_that_its_header_states():
    assert cells(with_column("eirp_dbw", "ERP (dBkW)", "12.85"), mapping={"ERP (dBkW)": "erp_dbw"}) == [
        VALKA_CELL
    ]


def test_a_remembered_mast_does_not_stand_in_for_an_antenna_height_that_was_ignored():
    data = with_column("height_m", "Mast height", "12", **{"Antenna height above ground": "42"})
    with pytest.raises(UnknownHeaders):
        read(data, mapping={"Mast height": "height_m", "Antenna height above ground": ""})


def test_a_mapping_covers_the_headers_that_it_was_made_for():
    header, row = renamed(eirp_dbw="Jauda")
    described = describe(as_csv([header, ["dBm/MHz" if name == "Jauda" else "" for name in header], row]))
    assert described.covered_by(dict.fromkeys(header, ""))
    assert not described.covered_by(dict.fromkeys(header[1:], ""))
