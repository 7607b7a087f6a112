import io
import zipfile
from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from coordination.formats import itu
from coordination.formats.annex3 import sheet
from coordination.formats.antennas.msi import read_pattern
from coordination.formats.cell_table.cells import TABLE_COLUMNS, parse_cell
from coordination.formats.pdf.document import Pdf
from coordination.formats.problems import BadInput
from coordination.formats.reader import recognise
from tests.formats.files import (
    CONTEXT,
    FOREIGN,
    HEADER,
    MSI,
    PATTERN,
    ROWS,
    SAVED,
    TOWNS_CSV,
    VALKA,
    VALKA_CELL,
    as_csv,
    read,
    repacked,
    request,
    saved,
    valka_rows,
    workbook,
)

REQUEST = request(replace(VALKA_CELL, pattern=PATTERN))
TEXT, XML, SHEET = (write(REQUEST) for write in (itu.write_text, itu.write_xml, sheet.write_xlsx))

FORMS = {
    "notice": (FOREIGN, "itu"),
    "notice cut early": (FOREIGN[:30], "itu"),
    "notice without its start": (FOREIGN[600:], "itu"),
    "notice in UTF-16": (FOREIGN.decode("iso-8859-1").encode("utf-16"), "itu"),
    "XML": (XML, "itu-xml"),
    "XML cut early": (XML[:60], "itu-xml"),
    "sheet": (SHEET, "sheet"),
    "CSV": (TOWNS_CSV, "table"),
    "CSV that quotes a notice": (as_csv(valka_rows(site="x\n<NOTICE>\nt_adm=LVA")), "table"),
    "xls": ((SAVED / "towns.xls").read_bytes(), "table"),
    "other workbook": (saved(workbook(Budget=[["Item", "Cost"], ["Mast", 5]])), None),
    "readings": (b"latitude,longitude,height_m,field_dbuv_m,bandwidth_mhz\n57.7,26.0,3,80,100\n", None),
    "PDF": (Pdf("Letter").render(), None),
    "logo": (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), None),
    "web page": (b"<HTML>\n<HEAD>\n<title>Notice</title>\n</HEAD>", None),
    "nothing": (b"", None),
}


@pytest.mark.parametrize("name", FORMS)
def test_form_is_recognised_by_content(name):
    data, form = FORMS[name]
    assert recognise(data) == form


SCRAPS = [
    b"",
    b"\n",
    b'"',
    b",",
    b"=",
    b"<",
    b"-",
    b"\x00",
    b"\xff",
    b"e999",
    b"9" * 5000,
    "²".encode(),
    b"</NOTICE>\n",
]
DAMAGE = st.lists(
    st.tuples(st.integers(0, 9999), st.integers(0, 30), st.sampled_from(SCRAPS) | st.binary(max_size=8)),
    min_size=1,
    max_size=3,
)


def damaged(data, damage):
    for where, length, scrap in damage:
        at = where * 7919 % (len(data) + 1)  # small numbers, which are drawn most, reach the whole file
        data = data[:at] + scrap + data[at + length :]
    return data


def assert_result_or_clear_error(data):
    try:
        outcome = read(data).entries
    except BadInput as error:
        outcome = [str(problem.message) for problem in error.problems]
    assert outcome
    assert all(outcome)


@pytest.mark.parametrize(
    "data", [as_csv([HEADER, *ROWS[:2]]), FOREIGN, TEXT, XML], ids=["csv", "foreign", "text", "xml"]
)
@settings(max_examples=200)
@given(DAMAGE)
def test_damaged_text_gives_a_result_or_a_clear_error(data, damage):
    assert_result_or_clear_error(damaged(data, damage))
    assert recognise(damaged(data, damage)) in ("table", "itu", "itu-xml", None)


@pytest.mark.parametrize("name", ["sheet", "towns.xls", "towns.ods"])
@settings(max_examples=15)
@given(DAMAGE, st.integers(0, 20))
def test_damaged_workbook_gives_a_result_or_a_clear_error(name, damage, part):
    data = SHEET if name == "sheet" else (SAVED / name).read_bytes()
    assert_result_or_clear_error(damaged(data, damage))
    if zipfile.is_zipfile(io.BytesIO(data)):
        parts = [
            name
            for name in zipfile.ZipFile(io.BytesIO(data)).namelist()
            if "sheet" in name or "content" in name
        ]
        assert_result_or_clear_error(
            repacked(data, parts[part % len(parts)], lambda xml: damaged(xml, damage))
        )


@settings(max_examples=200)
@given(DAMAGE)
def test_damaged_pattern_gives_ordered_cuts_or_a_clear_error(damage):
    with suppress(BadInput):
        pattern = read_pattern(damaged(MSI, damage), "x")
        for cut in (pattern.horizontal, pattern.vertical):
            angles = [angle for angle, _ in cut]
            assert angles == sorted({angle for angle in angles if 0 <= angle < 360})


@settings(max_examples=300)
@given(
    st.sampled_from([c.name for c in TABLE_COLUMNS]),
    st.text(max_size=12) | st.text("0123456789 .,:-e°'N²", max_size=12),
)
def test_any_text_in_a_form_gives_a_cell_or_errors_at_columns(column, text):
    try:
        named = [parse_cell(VALKA | {column: text}, context=CONTEXT).ref]
    except BadInput as error:
        named = [problem.column for problem in error.problems]
    assert all(named)
