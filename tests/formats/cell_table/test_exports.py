import pytest

from coordination.formats.reader import UnknownHeaders, describe
from tests.formats.exports import ATOLL, PLANET, atoll, changed, planet
from tests.formats.files import cells, problems, read, saved, valka_rows, workbook


def figures(found, *names):
    return [tuple(getattr(cell, name) for name in names) for cell in found]


def test_atolls_sites_transmitters_and_cells_are_joined():
    found = cells(atoll())
    assert figures(found, "ref", "site", "latitude", "longitude", "height_m", "azimuth_deg", "eirp_dbw") == [
        ("Valka_1(0)", "Valka", 57.7752, 26.011, 42, 80, 45),
        ("Valka_2(0)", "Valka", 57.7752, 26.011, 42, 200, 45),
        ("Cesis_1(0)", "Cesis", 57.31, 25.27, 30, 180, 42),
    ]
    assert set(figures(found, "technology", "frequency_mhz", "bandwidth_mhz")) == {("NR", 3450, 100)}


def test_the_order_of_the_sheets_does_not_matter():
    assert cells(saved(workbook(**dict(reversed(ATOLL.items()))))) == cells(atoll())


def test_planets_sheets_are_joined_by_site_and_sector_or_antenna():
    names = ("ref", "site", "technology", "frequency_mhz", "height_m", "electrical_tilt_deg", "eirp_dbw")
    assert figures(cells(planet()), *names) == [
        ("VLK-1", "VLK", "NR", 3450, 40, 6, 45),
        ("VLK-2", "VLK", "NR", 3450, 42, 3, 44),
        ("CES-1", "CES", "LTE", 3500, 30, 4, 33),
    ]


def test_an_antenna_may_list_the_sectors_that_it_serves():
    sheets = PLANET | {"Antennas": changed(PLANET["Antennas"], "Sectors", "1, 2", "3", "1")}
    del sheets["Sector_Antennas"]
    assert [cell.height_m for cell in cells(saved(workbook(**sheets)))] == [42, 42, 30]


def test_a_sheet_of_antenna_models_gives_the_gain_and_not_its_own_frequencies():
    models = [
        ["Name", "Gain (dBi)", "Half-power Beamwidth", "Min Frequency (MHz)", "Max Frequency (MHz)"],
        ["AAU 65", 24.5, 65, 3300, 3800],
        ["Panel", 16, 70, 694, 960],
    ]
    at = ATOLL["Transmitters"][0].index("Antenna Gain (dBi)")
    transmitters = [row[:at] + row[at + 1 :] for row in ATOLL["Transmitters"]]
    entry = read(atoll(Transmitters=transmitters, Antennas=models)).entries[0]
    assert figures([entry.cell], "eirp_dbw", "h_beamwidth_deg", "frequency_mhz") == [(46, 65, 3450)]


def test_cells_of_two_technologies_on_two_sheets_share_the_transmitters():
    lte = [
        ["Name", "Transmitter", "EARFCN", "Bandwidth (MHz)", "Max Power (dBm)"],
        ["L1", "Valka_1", 42590, 20, 46],
    ]
    assert figures(cells(atoll(LTE=lte)), "ref", "technology", "eirp_dbw")[3:] == [("L1", "LTE", 38)]


def test_a_transmitter_stands_at_its_offset_from_the_site():
    moved = cells(atoll(Transmitters=changed(ATOLL["Transmitters"], "DY (m)", 1113.7, 0, 0, 0)))[0]
    assert (moved.latitude, moved.longitude) == pytest.approx((57.7852, 26.011), abs=1e-5)


def test_a_key_that_another_sheet_lacks_is_an_error_at_its_row():
    data = atoll(Cells=changed(ATOLL["Cells"], "Transmitter", "Valka_1", "Valka_9", "Cesis_1", "Cesis_7"))
    (problem,) = problems(data)
    assert (str(problem.place), problem.value) == ("sheet “Cells”, row 3", "Valka_9")
    assert "“Transmitters” has no row" in str(problem.message)


def test_two_rows_with_one_key_are_never_chosen_between():
    sites = [*ATOLL["Sites"], ["Cesis", "25.3", "57.4", "", 36]]
    (problem,) = problems(atoll(Sites=sites))
    assert "Rows 3, 5 of sheet “Sites” have this key" in str(problem.message)


def test_a_second_carrier_of_a_sector_is_not_lost():
    carriers = [*PLANET["Sector_Carriers"], ["VLK", 1, "NR TDD", 53, 78, 18]]
    with pytest.raises(ValueError, match=r"differ in|also in"):
        read(planet(Sector_Carriers=carriers))


def test_every_sheet_and_row_is_accounted_for():
    book = workbook(Cover=[["Network plan"]], **ATOLL, Old=ATOLL["Cells"])
    book["Old"].sheet_state = "hidden"
    account = read(saved(book)).account
    assert {
        sheet.name: [(rows.outcome, rows.numbers) for rows in sheet.rows] for sheet in account.sheets
    } == {
        "Cover": [],
        "Sites": [("read", "1"), ("read", "2-3"), ("passed_over", "4")],
        "Transmitters": [("read", "1"), ("read", "2-5")],
        "Cells": [("read", "1"), ("read", "2-4"), ("passed_over", "5")],
        "Old": [],
    }
    assert str(account.sheets[-1].use) == "Not read. It is hidden."
    assert "Tx power 53 dBm + gain 23.5 dBi − loss 1.5 dB = 45.0 dBW" in map(str, account.conversions)
    assert type(account).from_json(account.as_json()) == account


def test_a_header_that_several_sheets_have_is_mapped_with_its_sheet():
    guesses = describe(atoll()).guesses
    assert (guesses["Sites!Name"], guesses["Cells!Name"]) == ("site", "ref")
    assert cells(atoll(), mapping=guesses) == cells(atoll())


def test_an_export_without_the_gain_asks_for_it():
    data = atoll(Transmitters=changed(ATOLL["Transmitters"], "Antenna Gain (dBi)", 1, 1, 1, 1))
    with pytest.raises(UnknownHeaders) as caught:
        read(data, mapping={"Antenna Gain (dBi)": "ignore"})
    assert caught.value.missing == ("gain_dbi",)
    options = {"mapping": {"Antenna Gain (dBi)": "ignore"}, "stated": {"gain_dbi": "23.5"}}
    assert cells(data, **options) == cells(atoll())


def test_an_old_copy_never_fills_in_for_a_whole_list():
    old = [["ref", "site", "azimuth_deg", "h_beamwidth_deg"], ["LV-VALKA-1", "Valka", 270, 65]]
    submission = read(saved(workbook(Cells=valka_rows(without=["azimuth_deg"]), Old=old)))
    assert submission.entries[0].cell.azimuth_deg is None
    assert "“Old” was not read" in str(submission.warnings[0].message)
