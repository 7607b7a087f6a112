import pytest
from pyproj import Transformer

from coordination.formats.reader import UnknownHeaders
from tests.formats.files import VALKA_CELL, as_csv, cells, problems, read, valka_rows

POWER, BLOCK, POSITION = ["eirp_dbw"], ["frequency_mhz", "bandwidth_mhz"], ["latitude", "longitude"]


def table(without, columns):
    return as_csv(valka_rows(without, **columns))


def asked(data, **options):
    with pytest.raises(UnknownHeaders) as caught:
        read(data, **options)
    return caught.value


def warnings(data):
    submission = read(data)
    return " ".join(
        str(each) for each in (*submission.warnings, *(w for e in submission.entries for w in e.warnings))
    )


@pytest.mark.parametrize(
    ("without", "columns"),
    [
        (BLOCK, {"Frequency (GHz)": "3,45", "Bandwidth (kHz)": "100000"}),
        (BLOCK, {"Start frequency": "3400", "Stop frequency": "3500"}),
        (BLOCK, {"Sagedus kuni (GHz)": "3.5", "Ribalaius": "100"}),
        (BLOCK, {"Frequency range (MHz)": "3400–3500"}),
        (BLOCK, {"Frequency": "3400-3500 MHz", "BW": "100"}),
        ([*BLOCK, "technology"], {"NR-ARFCN": "630,000", "BW": "100"}),
        ([], {"SSB ARFCN": "629952", "SSB frequency (MHz)": "3449.28"}),
        (POWER, {"ERP (dBm)": "72.85"}),
        (POWER, {"Tx power (dBW)": "23", "Feeder loss (dB)": "1.5", "Jumper loss (dB)": "0.5"}),
        (POWER, {"Tx power (dBm)": "53", "Total loss (dB)": "2", "Feeder loss (dB)": "1.5"}),
        ([], {"EIRP (kW)": "31.6", "EIRP (dBm/MHz)": "55.05", "Tx power (W)": "200", "SSS EPRE (dBm)": "18"}),
        (["gain_dbi"], {"Gain (dBd)": "21.85"}),
        (["electrical_tilt_deg"], {"Electrical tilt": "2", "Additional electrical downtilt": "1"}),
        (["coverage_radius_km"], {"Cell radius (m)": "5000"}),
        ([], {"Mast height (m)": "12", "Height a.s.l. (m)": "102", "Total tilt": "3"}),
    ],
)
def test_other_ways_to_state_a_quantity_give_the_same_cell(without, columns):
    assert cells(table(without, columns)) == [VALKA_CELL]


@pytest.mark.parametrize(("channel", "mhz"), [("41690", 3410), ("43590", 3600), ("45490", 3790)])
def test_an_earfcn_gives_its_frequency(channel, mhz):
    (cell,) = cells(table([*BLOCK, "technology"], {"EARFCN": channel, "BW": "20"}))
    assert (cell.frequency_mhz, cell.technology) == (mhz, "LTE")


@pytest.mark.parametrize(
    ("without", "columns", "cause"),
    [
        (BLOCK, {"F min": "3500", "F max": "3400"}, "must be above"),
        (["frequency_mhz"], {"F min": "3400", "F max": "3480"}, "row says 100 MHz"),
        (["frequency_mhz"], {"EARFCN": "3600"}, "the cell is NR"),
        (["frequency_mhz"], {"NR-ARFCN": "42590"}, "no downlink channel"),
        (["frequency_mhz"], {"NR-ARFCN": "660000"}, "does not lie within"),
        ([], {"EIRP (dBm)": "75.2"}, "differ by more than 0.1 dB"),
        (POWER, {"EIRP (W)": "31,623"}, "thousands or decimals"),
        (POWER, {"Tx power (W)": "1.200"}, "thousands or decimals"),
        (POWER, {"EIRP (W)": "0"}, "above 0"),
        (POWER, {"Tx power (dBm)": "53", "gain_dbi": ""}, "needs the antenna's gain"),
        (POWER, {"Tx power (dBm)": "53", "Loss (dB)": "-2"}, "without a minus sign"),
        (POWER, {"Tx power (dBW)": "53"}, "Tx power 53 dBW + gain 24 dBi"),
        ([], {"height_m": "", "Mast height": "50"}, "required"),
    ],
)
def test_figures_that_cannot_be_right_are_refused_with_the_cause(without, columns, cause):
    assert cause in str(problems(table(without, columns))[0].message)


@pytest.mark.parametrize(
    ("without", "columns"),
    [
        (["frequency_mhz"], {"SSB frequency (MHz)": "3450"}),
        (POWER, {"Power (dBm)": "53"}),
        (POWER, {"ERP": "12.85"}),
        (POWER, {"Tx power per port (W)": "40"}),
        (POWER, {"Beamforming gain (dB)": "12", "Tx power (dBm)": "53"}),
        ([*POWER, "gain_dbi"], {"Gain": "22", "Tx power (dBm)": "53"}),
        (["electrical_tilt_deg"], {"Tilt": "3"}),
        (["effective_height_m"], {"Effective height (smoothed)": "120"}),
        (["height_m"], {"Antenna height above roof": "5", "Mast height": "5"}),
        ([], {"Electrical azimuth": "15"}),
        ([], {"Frame structure (legacy)": "DDSUU"}),
        ([], {"DX (m)": "300"}),
        (POSITION, {"Northing (UTM)": "6404000", "Easting (UTM 35N)": "441000", "x": ""}),
    ],
)
def test_a_column_that_could_move_the_verdict_is_asked_about(without, columns):
    question = asked(table(without, columns))
    header = next(iter(columns))
    assert list(question.questions) == [header]
    assert header not in question.guesses


@pytest.mark.parametrize(
    ("without", "header"),
    [(["azimuth_deg"], "Azimuth (magnetic)"), (["v_beamwidth_deg", "electrical_tilt_deg"], "Tilt")],
)
def test_a_doubtful_column_only_warns_where_ignoring_it_cannot_lower_the_field(without, header):
    assert f"“{header}”" in warnings(table(without, {header: "3"}))


def test_a_transmitters_power_is_never_read_or_offered_as_radiated():
    question = asked(table([*POWER, "gain_dbi"], {"Max Power (dBm)": "53"}))
    assert (question.missing, question.guesses["Max Power (dBm)"]) == (("gain_dbi",), "tx_power (dBm)")
    assert "eirp" not in str(question)


def test_an_erp_without_a_unit_is_read_in_dbw_with_a_warning():
    data = table(POWER, {"e.r.p.": "42.85"})
    assert cells(data) == [VALKA_CELL]
    assert "read in dBW" in warnings(data)


def test_a_transmitters_watts_may_have_three_decimals():
    assert cells(table(POWER, {"Tx power (W)": "125.893"}))[0].eirp_dbw == pytest.approx(45, abs=1e-4)


def test_a_masts_height_is_read_with_a_warning():
    data = table(["height_m"], {"Mast height (m)": "42"})
    assert cells(data) == [VALKA_CELL]
    assert "the mast's was read" in warnings(data)


def test_a_stated_frequency_and_power_stand_and_what_contradicts_them_is_named():
    data = table([], {"ARFCN": "640000", "Tx power (dBm)": "60"})
    assert cells(data) == [VALKA_CELL]
    assert "gives 3600 MHz" in warnings(data)
    assert "= 54.0 dBW" in warnings(data)


@pytest.mark.parametrize("zone", [34, 35])
def test_utm_is_read_where_its_zone_is_named(zone):
    east, north = Transformer.from_crs(4326, 32600 + zone, always_xy=True).transform(26.011, 57.7752)
    plain = valka_rows(POSITION, X=east, Y=north)
    for data, stated in (
        (table(POSITION, {f"X (UTM {zone}N)": east, f"Y (UTM {zone}N)": north}), {}),
        (table(POSITION, {"UTM E": east, "UTM N": north, "UTM zone": zone}), {}),
        (as_csv([[f"Coordinates in UTM zone {zone}N"], *plain]), {}),
        (as_csv(plain), {"grid": f"EPSG:{32600 + zone}"}),
    ):
        (cell,) = cells(data, stated=stated)
        assert (cell.latitude, cell.longitude) == pytest.approx((57.7752, 26.011), abs=1e-7)


@pytest.mark.parametrize(
    ("column", "text", "value"),
    [
        *(
            ("technology", text, "NR")
            for text in ("5G NSA", "5G SA", "n78", "NR (TDD)", "NR3500", "5G-NR SA")
        ),
        *(("technology", text, "LTE") for text in ("TD-LTE", "LTE_TDD", "B42", "4G+", "LTE-A Pro")),
        *(("polarisation", text, "M") for text in ("±45", "+45/-45", "X", "dual", "+/-45°", "X-pol")),
    ],
)
def test_usual_words_are_known(column, text, value):
    assert getattr(cells(table([], {column: text}))[0], column) == value


@pytest.mark.parametrize("text", ["LTE/NR", "4G+5G", "TDD", "NSA", "n28"])
def test_a_word_that_names_no_one_technology_is_refused(text):
    assert problems(table([], {"technology": text}))[0].column == "technology"


def mixed(frequency, width="10"):
    other = valka_rows(frequency_mhz=frequency, bandwidth_mhz=width, technology="UMTS")[1]
    return as_csv([*valka_rows(), other])


@pytest.mark.parametrize("frequency", ["773", "806", "942.4", "1842", "2140", "2350", "2655", "26000"])
def test_a_row_in_another_mobile_band_is_counted_named_and_passed_over(frequency):
    submission = read(mixed(frequency))
    assert ([entry.cell for entry in submission.entries], len(submission.passed_over)) == ([VALKA_CELL], 1)
    assert "passed over (1): LV-VALKA-1" in str(submission.warnings[0].message)


@pytest.mark.parametrize(
    ("frequency", "width"), [("345", "10"), ("3850", "10"), ("3390", "40"), ("2690", "20")]
)
def test_any_other_frequency_outside_the_band_is_an_error(frequency, width):
    assert "frequency_mhz" in {problem.column for problem in problems(mixed(frequency, width))}


def test_a_list_wholly_in_other_bands_is_refused():
    assert "no cell in the band" in str(
        problems(table([], {"frequency_mhz": "806", "bandwidth_mhz": "10"}))[0].message
    )


def test_a_list_of_macro_cells_at_0_dbw_is_questioned_once():
    data = as_csv([valka_rows()[0], *(valka_rows(ref=ref, eirp_dbw="0")[1] for ref in "ABC")])
    assert warnings(data).count("implausibly low") == 1
    assert warnings(table([], {"eirp_dbw": "0", "height_m": "6"})) == ""


def test_a_cell_far_from_its_sites_other_cells_is_questioned():
    rows = [
        valka_rows(ref=ref, latitude=at)[1]
        for ref, at in (("A", "57.7752"), ("B", "57.7752"), ("C", "57.6752"))
    ]
    entries = read(as_csv([valka_rows()[0], *rows])).entries
    assert [len(entry.warnings) for entry in entries] == [0, 0, 1]
    assert "11.1 km from the other cells" in str(entries[2].warnings[0].message)
