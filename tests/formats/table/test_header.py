import pytest

from coordination.formats.cells import TABLE_COLUMNS
from coordination.formats.table import Headers, UnknownHeaders
from tests.formats.files import VALKA_CELL, as_csv, cells, problems, read, renamed, valka_rows

HEADERS = Headers(TABLE_COLUMNS)


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("Frequency [MHz]", "frequency_mhz"),
        ("frequency_mhz (MHz)", "frequency_mhz"),
        ("Frekvence, MHz", "frequency_mhz"),
        ("JOSLAS PLATUMS (MHz)", "bandwidth_mhz"),
        ("Platums", "latitude"),
        ("Latitude (WGS 84)", "latitude"),
        ("Antenni kõrgus (m)", "height_m"),
        ("Height in metres", "height_m"),
        ("Azimuth (degrees)", "azimuth_deg"),
        ("Asimuut, °", "azimuth_deg"),
        ("Tilt (electrical)", "electrical_tilt_deg"),
        ("EIRP (dBm)", "eirp_dbm"),
        ("E.I.R.P. [dBW]", "eirp_dbw"),
        ("ERP dBW", "erp_dbw"),
        ("Sync accuracy (µs)", "sync_accuracy_us"),
        ("Antenas piekares augstums virs zemes, m", "height_m"),
        ("Antennikõrgus maapinnast", "height_m"),
        ("Efektīvais antenas augstums", "effective_height_m"),
        ("Kanāla platums", "bandwidth_mhz"),
        ("Ribalaius", "bandwidth_mhz"),
        ("Laius", "latitude"),
        ("Kesksagedus (MHz)", "frequency_mhz"),
        ("Stara platums horizontāli", "h_beamwidth_deg"),
        ("Mehaaniline kaldenurk", "mechanical_tilt_deg"),
        ("Max. EIRP, dBm", "eirp_dbm"),
        ("Izstarotā jauda (EIRP), dBW", "eirp_dbw"),
        ("Effective radiated power (dBW)", "erp_dbw"),
        ("Equivalent isotropically radiated power [dBm]", "eirp_dbm"),
        ("Maksimālā starojuma azimuts", "azimuth_deg"),
        ("Antenna horizontal beamwidth", "h_beamwidth_deg"),
        ("Kärje tunnus", "ref"),
        ("Kasutuselevõtu kuupäev", "in_service"),
    ],
)
def test_header_is_known_in_three_languages_and_with_its_unit(header, name):
    match = HEADERS.match(header)
    assert (match.column.name, match.wrong_unit) == (name, False)


def test_every_spelling_of_a_column_means_that_column_alone():
    for column in TABLE_COLUMNS:
        for word in (column.name, column.label, *column.aliases):
            assert HEADERS.match(f"{word} ({column.unit})").column is column, word


@pytest.mark.parametrize(
    "header",
    [
        *("EIRP", "Power", "Tilt", "Height (m a.s.l.)", "EIRP (dBW/5 MHz)", "Frequency (lower edge)"),
        *("Max power (dBm)", "Ground height", "Site height", "Height above sea level", "Start frequency"),
        *("Jauda, dBW", "Võimsus", "Beamwidth", "Augstums virs jūras līmeņa"),
        *("Frequency max (MHz)", "Max height", "Electrical tilt max", "Number of PCIs", "Carrier number"),
        *("Antenna name", "Antenna ID", "Antenas garums, m", "Antenni laius", "Active", "Azimuth (mag)"),
    ],
)
def test_header_that_could_mean_something_else_is_not_guessed(header):
    assert HEADERS.match(header) is None


@pytest.mark.parametrize(
    ("name", "header", "unit"),
    [
        ("frequency_mhz", "Frequency (GHz)", "GHz"),
        ("eirp_dbw", "eirp_dbw (dBm)", "dBm"),
        ("height_m", "height_ft", "ft"),
    ],
)
def test_header_in_another_unit_is_refused(name, header, unit):
    (problem,) = problems(as_csv(renamed(**{name: header})))
    assert (problem.column, f"says {unit}" in problem.message) == (name, True)


def test_unknown_column_is_named_in_a_warning_and_ignored():
    submission = read(as_csv(valka_rows(Vendor="Acme", Location="Roof")))
    assert submission.entries[0].cell == VALKA_CELL
    assert "“Vendor”, “Location”" in submission.warnings[0].message


def test_unrecognised_headers_come_with_samples_and_guesses_and_can_be_mapped():
    data = as_csv([["Plan"], *renamed(height_m="Ant. heigth", eirp_dbw="Jauda")])
    with pytest.raises(UnknownHeaders) as caught:
        read(data)
    error = caught.value
    assert set(error.missing) == {"height_m", "eirp_dbw"}
    assert "Jauda" in error.headers
    assert error.samples["Ant. heigth"] == ("42",)
    assert (error.guesses["Ant. heigth"], error.guesses["ref"]) == ("height_m", "ref")
    assert cells(data, mapping={"ant. heigth": "height_m", "Jauda": "eirp_dbw"}) == [VALKA_CELL]


def test_table_with_no_known_header_can_be_mapped():
    header, row = valka_rows()
    mapping = {f"Lauks {index}": name for index, name in enumerate(header)}
    data = as_csv([["Plāns"], list(mapping), row], ";")
    with pytest.raises(UnknownHeaders) as caught:
        read(data)
    assert caught.value.headers == tuple(mapping)
    assert cells(data, mapping=mapping) == [VALKA_CELL]


def test_two_headers_for_one_column_need_the_officers_choice():
    data = as_csv(valka_rows(without=["ref"], **{"ID": "7", "Cell name": "LV-VALKA-1"}))
    with pytest.raises(UnknownHeaders, match="means the same"):
        read(data)
    assert cells(data, mapping={"ID": ""}) == cells(data, mapping={"Cell name": "ref"}) == [VALKA_CELL]


def test_an_optional_column_can_be_mapped_or_ignored_without_a_warning():
    data = as_csv(renamed(azimuth_deg="Kurss"))
    assert "“Kurss”" in read(data).warnings[0].message
    assert cells(data, mapping={"Kurss": "azimuth_deg"}) == [VALKA_CELL]
    assert read(data, mapping={"Kurss": ""}).warnings == ()


def test_short_headers_earn_no_wild_guess():
    with pytest.raises(UnknownHeaders) as caught:
        read(b"Nr,Mast,Y1,B,Frequensy\n1,2,3,4,5\n")
    assert caught.value.guesses == {"Frequensy": "frequency_mhz"}
