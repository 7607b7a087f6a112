"""Builds the files that the readers are tested with."""

import csv
import io
import zipfile
from dataclasses import replace
from datetime import date
from pathlib import Path

import openpyxl
import pytest

from coordination.arrangement.check import Context
from coordination.formats.exchange import Entry, Submission
from coordination.formats.problems import BadInput
from coordination.formats.reader import read_cells
from coordination.radio.pattern import Pattern
from tests.samples import DATA, cell

SAVED = Path(__file__).with_name("data")
CONTEXT = Context()

TOWNS_CSV = (DATA / "towns.csv").read_bytes()
FOREIGN = (DATA / "foreign-notice.txt").read_bytes()
HEADER, *ROWS = csv.reader(io.StringIO(TOWNS_CSV.decode()))
VALKA = dict(zip(HEADER, ROWS[0], strict=True))
VALKA_CELL = cell(polarisation="M", coverage_radius_km=5, in_service=date(2027, 6, 1))

PATTERN = Pattern(
    name="Šaurā antena",
    horizontal=tuple((angle, round(min(angle, 360 - angle) / 7, 3)) for angle in range(0, 360, 15)),
    vertical=((0, 1.5), (4.5, 0), (90, 30), (270, 30)),
    frequency_mhz=3500,
    gain_dbi=17.15,
)
MSI = b"""NAME Sector
FREQUENCY 3500
GAIN 15 dBd
HORIZONTAL 4
0 0
90 12.5
180 25
270 11
VERTICAL 4
0 1
5 0
180 30
355 6
"""


def read(data, **options):
    return read_cells(data, context=CONTEXT, **options)


def cells(data, **options):
    return [entry.cell for entry in read(data, **options).entries]


def problems(data, **options):
    with pytest.raises(BadInput) as caught:
        read(data, **options)
    return caught.value.problems


def as_csv(rows, delimiter=",", encoding="utf-8"):
    output = io.StringIO()
    csv.writer(output, delimiter=delimiter).writerows(rows)
    return output.getvalue().encode(encoding)


def valka_rows(without=(), **changes):
    """A header and the first cell of towns.csv, with changes."""
    values = {name: text for name, text in (VALKA | changes).items() if name not in without}
    return [list(values), list(values.values())]


def renamed(**headers):
    header, row = valka_rows()
    return [[headers.get(name, name) for name in header], row]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def repacked(data, part, change):
    """A zipped workbook with `change` applied to the bytes of one part."""
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return output.getvalue()


def request(*items, **changes):
    """A submission of cells or entries."""
    entries = tuple(item if isinstance(item, Entry) else Entry(ref=item.ref, cell=item) for item in items)
    heading = Submission(
        entries=entries,
        sender="LVA",
        reference="LVA-2027-0001",
        round=2,
        sent_on=date(2027, 1, 11),
        email="coordination@lva.example",
        itu_address_code="A",
        itu_operating_agency="001",
    )
    return replace(heading, **changes)
