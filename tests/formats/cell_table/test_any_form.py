"""The same cells, written in random units and layouts, give the clean result or an error."""

import math
import random
from dataclasses import asdict

import pytest
from pyproj import Transformer

from coordination.formats.cell_table import cell_headers, read_list
from coordination.formats.cell_table.cells import CellReader
from coordination.formats.problems import BadInput
from coordination.formats.table import Sheet, find_table, read_sheets
from tests.formats.files import CONTEXT, as_csv

NAMES = "ref site latitude longitude frequency_mhz bandwidth_mhz eirp_dbw height_m azimuth_deg"
CELLS = [
    dict(
        zip([*NAMES.split(), "electrical_tilt_deg"], values, strict=True),
        gain_dbi=22,
        v_beamwidth_deg=7,
        effective_height_m=90,
    )
    for values in (
        ("A-1", "Valka", 57.7752, 26.011, 3450, 100, 45, 42, 80, 3),
        ("A-2", "Valka", 57.7752, 26.011, 3600, 40, 38.5, 36, 200, 6.5),
        ("B-1", "Ikla", 57.88, 24.39, 3750, 60, 41, 25, 310, 2),
    )
]
GRIDS = {
    name: Transformer.from_crs(4326, code, always_xy=True)
    for name, code in (
        ("LKS-92", 3059),
        ("LKS-2020", 3059),
        ("L-EST97", 3301),
        ("UTM 34N", 32634),
        ("UTM 35N", 32635),
    )
}
POWERS = {
    "dBW": lambda dbw, mhz: dbw,
    "dBm": lambda dbw, mhz: dbw + 30,
    "dBkW": lambda dbw, mhz: dbw - 30,
    "W": lambda dbw, mhz: 10 ** (dbw / 10),
    "kW": lambda dbw, mhz: 10 ** (dbw / 10 - 3),
    "dBm/MHz": lambda dbw, mhz: dbw + 30 - 10 * math.log10(mhz),
    "dBW per 5 MHz": lambda dbw, mhz: dbw - 10 * math.log10(mhz / 5),
    "W/MHz": lambda dbw, mhz: 10 ** (dbw / 10) / mhz,
}
FREQUENCIES = {"MHz": 1, "GHz": 1e-3, "kHz": 1e3}
LENGTHS = {"m": 1, "ft": 1 / 0.3048}
# Each changes the figure under it, so that a reader which overlooks it gives another result.
QUALIFIERS = (
    "per RE",
    "SSB",
    "per port",
    "MSL",
    "PRB",
    "uplink",
    "relative",
    "x10",
    "korrigeeritud",
    "средняя",
    "%",
)


def scaled(rng, words, units, figure):
    unit = rng.choice(list(units))
    return rng.choice(words), unit, lambda cell: figure(cell) * units[unit]


def position(rng):
    if rng.random() < 0.4:
        return [("Latitude", "deg", lambda c: c["latitude"]), ("Longitude", "deg", lambda c: c["longitude"])]
    name = rng.choice(list(GRIDS))
    words = rng.choice([("Easting", "Northing"), ("X", "Y"), ("Y", "X")])
    return [
        (word, name, lambda c, at=at: GRIDS[name].transform(c["longitude"], c["latitude"])[at])
        for at, word in enumerate(words)
    ]


def block(rng):
    def edge(words, side):
        return scaled(rng, words, FREQUENCIES, lambda c: c["frequency_mhz"] + side * c["bandwidth_mhz"] / 2)

    centre = edge(["Frequency", "Centre frequency", "Kesksagedus", "DL frequency"], 0)
    low, high = edge(["Start frequency", "Frekvence no"], -1), edge(["Upper edge", "Sagedus kuni"], 1)
    width = scaled(rng, ["Bandwidth", "Joslas platums"], FREQUENCIES, lambda c: c["bandwidth_mhz"])
    channel = ("NR-ARFCN", "", lambda c: 600_000 + (c["frequency_mhz"] - 3000) / 0.015)
    return rng.choice([[centre, width], [low, high], [low, width], [high, width], [channel, width]])


def power(rng):
    def one(words, offset):
        unit = rng.choice(list(POWERS))
        return rng.choice(words), unit, lambda c: POWERS[unit](c["eirp_dbw"] + offset, c["bandwidth_mhz"])

    eirp, erp = (
        one(["EIRP", "Max e.i.r.p.", "Total EIRP"], 0),
        one(["ERP", "Effective radiated power"], -2.15),
    )
    conducted = one(["Tx power", "Max power", "Saatja võimsus"], -22)
    return rng.choice([[eirp], [erp], [eirp, erp], [conducted], [eirp, conducted]])


def columns(rng):
    """By the sheet that a planning tool keeps them on: each with its words, its unit and its figure."""
    angles = {"°": 1, "0.1 deg": 10}
    antenna = [
        scaled(rng, ["Antenna height", "Antenas augstums"], LENGTHS, lambda c: c["height_m"]),
        scaled(rng, ["Effective height"], LENGTHS, lambda c: c["effective_height_m"]),
        scaled(rng, ["Electrical tilt", "E-tilt"], angles, lambda c: c["electrical_tilt_deg"]),
        scaled(rng, ["Azimuth", "Asimuut"], angles, lambda c: c["azimuth_deg"]),
        ("Vertical beamwidth", "deg", lambda c: 7),
        rng.choice([("Gain", "dBi", lambda c: 22), ("Antenna gain", "dBd", lambda c: 19.85)]),
    ]
    technology = rng.choice(["NR", "5G NSA", "n78"])
    return {
        "Sites": position(rng),
        "Transmitters": antenna,
        "Cells": [*block(rng), *power(rng), ("Technology", "", lambda c: technology)],
    }


def sheet_rows(rng, keys, listed, cells, spoilt):
    """`spoilt` is the column that gets a qualifier, in its header or in a row above or below it."""
    listed = rng.sample(listed, len(listed))
    has_unit_row, comma = rng.random() < 0.3, rng.random() < 0.5
    form = rng.choice(["{} ({})", "{} [{}]", "{}, {}", "{} {}"])
    above, header, below = [""] * len(keys), list(keys), [""] * len(keys)
    for column in listed:
        words, unit, _ = column
        texts = ["", words, unit] if has_unit_row or not unit else ["", form.format(words, unit), ""]
        if column is spoilt:
            at, qualifier = rng.randrange(3), rng.choice(QUALIFIERS)
            texts[at] = (
                rng.choice(["{} ({})", "{} {}"]).format(texts[at], qualifier) if texts[at] else qualifier
            )
        for row, text in zip((above, header, below), texts, strict=True):
            row.append(text)

    def text(column, cell):
        value = column[2](cell)
        if isinstance(value, str):
            return value
        value = value * 0.999 if column is spoilt else value
        return f"{value:.7f}".replace(".", "," if comma else ".")

    body = [[*(key(cell) for key in keys.values()), *(text(each, cell) for each in listed)] for cell in cells]
    if rng.random() < 0.3:
        body.insert(rng.randrange(len(body)), ["Northern region"])
    title = rng.choice([[], [["Network plan"], []]])
    return [*title, above, header, below, *body, *rng.choice([[], [["* Subject to a site survey"]]])]


def written(rng, by_sheet, spoilt):
    ref, site, transmitter = (lambda c: c["ref"]), (lambda c: c["site"]), (lambda c: f"T{c['ref']}")
    if rng.random() < 0.6:
        listed = [column for each in by_sheet.values() for column in each]
        rows = sheet_rows(rng, {"Cell": ref, "Site": site}, listed, CELLS, spoilt)
        if rng.random() < 0.7 or rows[-1][0] != "B-1":
            return read_sheets(as_csv(rows, rng.choice(";,\t")), cell_headers().rank)
        books = {"Cells": rows[:-1], "More": rows[-1:]}
    else:
        keys = {
            "Sites": ({"Name": site}, CELLS[1:]),
            "Transmitters": ({"Transmitter": transmitter, "Site": site}, CELLS[::-1]),
            "Cells": ({"Name": ref, "Transmitter": transmitter}, CELLS),
        }
        books = {
            name: sheet_rows(rng, keys[name][0], by_sheet[name], keys[name][1], spoilt)
            for name in rng.sample(list(keys), len(keys))
        }
    return [
        Sheet(name, [(n, row) for n, row in enumerate(rows, 1) if any(row)]) for name, rows in books.items()
    ]


def assert_clean(submission):
    warned = " ".join(str(warning.message) for warning in submission.warnings)
    for entry, clean in zip(submission.entries, CELLS, strict=True):
        found = asdict(entry.cell)
        for name, expected in clean.items():
            # Without these the field can only be higher, so a doubt about them need only be named.
            if found[name] is None and name in (
                "azimuth_deg",
                "v_beamwidth_deg",
                "gain_dbi",
                "electrical_tilt_deg",
            ):
                assert "were ignored" in warned
                assert name != "electrical_tilt_deg" or found["v_beamwidth_deg"] is None
            else:
                assert found[name] == pytest.approx(expected, abs=1e-4), name


def outcome(seed, *, qualified):
    rng = random.Random(seed)
    by_sheet = columns(rng)
    spoilt = rng.choice([column for each in by_sheet.values() for column in each]) if qualified else None
    sheets = written(rng, by_sheet, spoilt)
    return read_list(find_table(sheets, cell_headers()), CellReader(CONTEXT))


@pytest.mark.parametrize("start", range(0, 200, 50))
def test_known_units_and_layouts_give_the_clean_result(start):
    for seed in range(start, start + 50):
        submission = outcome(seed, qualified=False)
        assert not any("ignored" in str(warning.message) for warning in submission.warnings), seed
        assert_clean(submission)


@pytest.mark.parametrize("start", range(0, 400, 100))
def test_a_qualifier_gives_the_clean_result_or_an_error_and_never_another(start):
    refused = 0
    for seed in range(start, start + 100):
        try:
            submission = outcome(seed, qualified=True)
        except BadInput:
            refused += 1
        else:
            assert_clean(submission)
    assert 0 < refused < 100
