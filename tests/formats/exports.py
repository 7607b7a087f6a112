"""Invented networks under the headers of planning tools' exports."""

from tests.formats.files import saved, workbook

ATOLL = {
    "Sites": [
        ["Name", "Longitude", "Latitude", "Altitude (m)", "Pylon Height (m)", "Support Type", "Comments"],
        ["Valka", "26°0'39.6\"E", "57°46'30.72\"N", "[52]", 50, "Tower", ""],
        ["Cesis", "25°16'12\"E", "57°18'36\"N", "[110]", 36, "Tower", ""],
        ["Riga", "24°6'0\"E", "56°57'0\"N", "[8]", 20, "Roof", "No transmitter yet"],
    ],
    "Transmitters": [
        [
            *("Site", "Transmitter", "Active", "DX (m)", "DY (m)", "Frequency Band", "Antenna", "Height (m)"),
            *(
                "Azimuth (°)",
                "Mechanical Downtilt (°)",
                "Additional Electrical Downtilt (°)",
                "Antenna Gain (dBi)",
            ),
            *("Transmission losses (dB)", "Miscellaneous Transmission Losses (dB)", "Reception losses (dB)"),
            *("Noise Figure (dB)", "Main Calculation Radius (m)", "Number of Transmission Antennas"),
        ],
        ["Valka", "Valka_1", True, 0, 0, "n78", "AAU 65", 42, 80, 0, 0, 23.5, 1.5, 0.5, 2, 5, 9000, 64],
        ["Valka", "Valka_2", True, 0, 0, "n78", "AAU 65", 42, 200, 2, 0, 23.5, 1.5, 0.5, 2, 5, 9000, 64],
        ["Cesis", "Cesis_1", True, 0, 0, "n78", "AAU 65", 30, 180, 0, 0, 23.5, 1.5, 0.5, 2, 5, 9000, 64],
        ["Cesis", "Cesis_7", True, 0, 0, "n28", "Panel", 30, 180, 0, 0, 16, 1.5, 0.5, 2, 5, 9000, 4],
    ],
    "Cells": [
        [
            *("Name", "Transmitter", "Active", "Carrier", "NR-ARFCN", "Bandwidth (MHz)", "Physical Cell ID"),
            *("Max Power (dBm)", "SSS EPRE (dBm)", "Traffic Load (DL) (%)", "Synchronised"),
        ],
        ["Valka_1(0)", "Valka_1", True, "n78 - 100MHz (0)", 630000, 100, 12, 53, 17.8, 100, "yes"],
        ["Valka_2(0)", "Valka_2", True, "n78 - 100MHz (0)", 630000, 100, 13, 53, 17.8, 100, "yes"],
        ["Cesis_1(0)", "Cesis_1", True, "n78 - 100MHz (0)", 630000, 100, 14, 50, 14.8, 100, "yes"],
        ["Cesis_7(0)", "Cesis_7", True, "n28 - 10MHz (0)", 154600, 10, 15, 46, 18.0, 100, "no"],
    ],
}

PLANET = {
    "Sites": [
        ["Site ID", "Longitude", "Latitude", "Description"],
        ["VLK", 26.011, 57.7752, "Valka"],
        ["CES", 25.27, 57.31, "Cēsis"],
    ],
    "Antennas": [
        ["Site ID", "Antenna ID", "Antenna File", "Height (m)", "Azimuth", "Mechanical Tilt"],
        ["VLK", 1, "aau.pafx", 42, 80, 0],
        ["VLK", 2, "aau.pafx", 40, 200, 2],
        ["CES", 1, "aau.pafx", 30, 180, 0],
    ],
    "Antenna_Electrical_Parameters": [
        ["Site ID", "Antenna ID", "Electrical Tilt", "Electrical Azimuth"],
        ["VLK", 1, 3, 0],
        ["VLK", 2, 6, 0],
        ["CES", 1, 4, 0],
    ],
    "Sectors": [
        ["Site ID", "Sector ID", "Technology", "Band Name", "Downlink ARFCN", "Bandwidth (MHz)"],
        ["VLK", 1, "NR", "n78_100", 630000, 100],
        ["VLK", 2, "NR", "n78_100", 630000, 100],
        ["CES", 1, "LTE_TDD", "B42_20", 42590, 20],
    ],
    "Sector_Antennas": [["Site ID", "Sector ID", "Antenna ID"], ["VLK", 1, 2], ["VLK", 2, 1], ["CES", 1, 1]],
    "Sector_Carriers": [
        [
            "Site ID",
            "Sector ID",
            "Carrier Name",
            "PA Power (dBm)",
            "Total EIRP (dBm)",
            "SSS Power Per RE (dBm)",
        ],
        ["CES", 1, "LTE TDD", 46, 63, 15],
        ["VLK", 1, "NR TDD", 53, 75, 18],
        ["VLK", 2, "NR TDD", 53, 74, 18],
    ],
}


def atoll(**sheets):
    """Three cells in the band, of which those in Valka need coordination, and one in another band."""
    return saved(workbook(**ATOLL | sheets))


def planet(**sheets):
    return saved(workbook(**PLANET | sheets))


def changed(rows, header, *values):
    """A sheet with other values in one column, which is added if it is new."""
    at = rows[0].index(header) if header in rows[0] else len(rows[0])
    return [[*row[:at], value, *row[at + 1 :]] for row, value in zip(rows, (header, *values), strict=True)]
