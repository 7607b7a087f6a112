import pytest

from coordination.formats.cell_table import cell_headers
from coordination.formats.table import IGNORE, UnknownHeaders
from coordination.formats.table.header import Understood
from tests.formats.files import VALKA_CELL, as_csv, cells, problems, read, renamed, valka_rows

HEADERS = cell_headers()


def understood(header):
    found = HEADERS.vocabulary.understand(header)
    return found.meaning if isinstance(found, Understood) else None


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
        ("Height (m AGL)", "height_m"),
        ("Azimuth (0-360°, from true north)", "azimuth_deg"),
        ("M tilt (deg)", "mechanical_tilt_deg"),
        ("Horizontal beamwidth (3 dB)", "h_beamwidth_deg"),
        ("Synchronised (yes/no)", "synchronised"),
        ("EIRP per sector (dBm)", "eirp_dbm"),
        ("Operator (as licensed)", "operator"),
        ("NR PCI", "pci"),
        ("Tx site", "site"),
        ("MaxEirp(dBm)", "eirp_dbm"),
        ("Site lat min", "latitude_minutes"),
    ],
)
def test_header_is_known_in_three_languages_and_with_its_unit(header, name):
    assert (understood(header).column.name, understood(header).unit) == (name, None)


def test_every_spelling_of_a_column_means_that_column_alone():
    for column in HEADERS.columns:
        for word in (column.name, column.label, *column.aliases):
            assert understood(f"{word} ({column.unit})").column is column, word


@pytest.mark.parametrize(
    ("header", "text"),
    [
        ("Frequency (GHz)", "frequency (GHz)"),
        ("height_ft", "height (ft)"),
        ("ERP (dBkW)", "erp (dBkW)"),
        ("EIRP, W", "eirp (W)"),
        *(
            (each, "eirp (dBm/MHz)")
            for each in ("EIRP per MHz (dBm)", "eirp_dbm_mhz", "EIRP PSD [dB(mW/MHz)]")
        ),
        *((each, "eirp (dBW/5 MHz)") for each in ("EIRP (dBW/5 MHz)", "eirp_dbw_5mhz", "EIRP in 5 MHz, dBW")),
        ("EIRP (dBm/(5MHz))", "eirp (dBm/5 MHz)"),
        *((each, "frequency_low (MHz)") for each in ("Frequency (lower edge)", "Start frequency", "Fmin")),
        *((each, "frequency_high (MHz)") for each in ("Frequency max (MHz)", "Frekvence (līdz), MHz")),
        *((each, "tx_power (dBm)") for each in ("Max power (dBm)", "PA Power (dBm)", "Raidītāja jauda, dBm")),
        *((each, "nr_arfcn") for each in ("NR-ARFCN", "DL NR ARFCN", "nrArfcnDl")),
        ("Downlink ARFCN", "arfcn"),
        ("Mast height", "mast_height (m)"),
        ("Ground height", "ground_altitude (m)"),
        ("Electrical tilt (0.1 deg)", "electrical_tilt (0.1°)"),
        ("Gain (dBd)", "gain (dBd)"),
        ("Transmission losses (dB)", "loss (dB)"),
        ("Northing (UTM 35N)", "northing (UTM 35N)"),
        ("X, EPSG:32634", "x (UTM 34N)"),
        ("LKS-2020 Y", "y (LKS-92)"),
        ("Antenna name", "antenna"),
    ],
)
def test_header_gives_its_quantity_and_its_unit(header, text):
    assert understood(header).text == text


@pytest.mark.parametrize(
    "header",
    [
        *("EIRP", "Power", "Tilt", "Height (m a.s.l.)", "Site height", "Height above sea level"),
        *("Jauda, dBW", "Võimsus", "Beamwidth", "Augstums virs jūras līmeņa", "Radiated power (dBW)"),
        *("Max height", "Electrical tilt max", "Number of PCIs", "Carrier number", "Height (in)"),
        *("Antenas garums, m", "Antenni laius", "Active", "Azimuth (mag)", "Azimuth (0-6400)"),
        *("EIRP (EPRE) (dBm)", "EIRP per beam (dBm)", "Tx power (dBm/port)", "Tx power / antenna (dBm)"),
        *("EIRP (dBm/30 kHz)", "EIRP 20 MHz (dBm)", "EIRP (MW)", "eirp_dbw (dBm)", "EIRP (dBW) (vidējā)"),
        *("Bandwidth (PRB)", "SSB frequency", "SSB ARFCN", "Mechanical tilt (%)", "Northing (UTM 33N)"),
        *("Latitude (Pulkovo)", "Reception losses (dB)", "Feeder loss (dB/100 m)", "Frequency band"),
    ],
)
def test_header_that_could_mean_something_else_is_not_guessed(header):
    assert understood(header) is None


def test_header_with_two_units_is_refused():
    (problem,) = problems(as_csv(renamed(eirp_dbw="eirp_dbw (dBm)")))
    assert (problem.value, "several units" in str(problem.message)) == ("eirp_dbw (dBm)", True)


def test_unknown_column_is_named_in_a_warning_and_ignored():
    submission = read(as_csv(valka_rows(Vendor="Acme", Location="Roof")))
    assert submission.entries[0].cell == VALKA_CELL
    assert "“Vendor”, “Location”" in str(submission.warnings[0].message)


def test_unrecognised_headers_come_with_samples_and_guesses_and_can_be_mapped():
    data = as_csv([["Plan"], *renamed(height_m="Ant. heigth", eirp_dbw="Jauda")])
    with pytest.raises(UnknownHeaders) as caught:
        read(data)
    error = caught.value
    assert set(error.missing) == {"height_m", "eirp_dbw"}
    assert "Jauda" in error.headers
    assert error.samples["Ant. heigth"] == ("42",)
    assert (error.guesses["Ant. heigth"], error.guesses["ref"]) == ("height (m)", "ref")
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
    data = as_csv(valka_rows(without=["ref"], **{"ID": "A7", "Cell name": "LV-VALKA-1"}))
    with pytest.raises(UnknownHeaders, match="means the same"):
        read(data)
    assert cells(data, mapping={"ID": IGNORE}) == cells(data, mapping={"Cell name": "ref"}) == [VALKA_CELL]
    assert cells(data, mapping={"ID": ""}) == [VALKA_CELL]


def test_a_name_is_preferred_to_a_running_number():
    assert cells(as_csv(valka_rows(without=["ref"], **{"ID": "7", "Cell name": "LV-VALKA-1"}))) == [
        VALKA_CELL
    ]


def test_an_optional_column_can_be_mapped_or_ignored_without_a_warning():
    data = as_csv(renamed(azimuth_deg="Kurss"))
    assert "“Kurss”" in str(read(data).warnings[0].message)
    assert cells(data, mapping={"Kurss": "azimuth_deg"}) == [VALKA_CELL]
    assert read(data, mapping={"Kurss": ""}).warnings == ()


def test_short_headers_earn_no_wild_guess():
    with pytest.raises(UnknownHeaders) as caught:
        read(b"Nr,Mast,Y1,B,Frequensy\n1,2,3,4,5\n")
    assert caught.value.guesses == {"Frequensy": "frequency (MHz)"}
