import io
import re
import struct
import zipfile
from datetime import date, time

import pytest

from coordination.formats import limits
from coordination.formats.table import sheets
from tests.formats.files import (
    HEADER,
    ROWS,
    SAVED,
    TOWNS_CSV,
    VALKA_CELL,
    cells,
    problems,
    read,
    repacked,
    saved,
    valka_rows,
    workbook,
)
from tests.formats.mime.build import compound_file

SHEET = "xl/worksheets/sheet1.xml"
UNFORKED = sheets._run_module  # before a fixture replaces it


def xlsx(**changes):
    return saved(workbook(Cells=valka_rows(**changes)))


def test_numbers_stored_as_text_on_a_later_sheet_are_read():
    data = saved(workbook(Cover=[["Plan"]], Empty=[], Cells=[["Title"], [], HEADER, *ROWS]))
    assert cells(data) == cells(TOWNS_CSV)


def test_numbers_dates_truth_values_and_times_are_read():
    typed = {"latitude": 57.7752, "pci": 12, "aas": True, "in_service": date(2027, 6, 1)}
    assert cells(xlsx(**typed)) == [VALKA_CELL]
    assert cells(xlsx(special_slot=time(10, 2, 2)))[0].special_slot == "10:2:2"


@pytest.mark.parametrize("name", ["towns.xls", "towns.ods"])
def test_xls_and_ods_are_read(name):
    assert cells((SAVED / name).read_bytes()) == cells(TOWNS_CSV)[:4]


def test_the_reader_starts_as_a_program_of_its_own_from_any_folder(monkeypatch, tmp_path):
    monkeypatch.setattr(sheets, "_run_module", UNFORKED)
    monkeypatch.chdir(tmp_path)
    assert cells(xlsx()) == [VALKA_CELL]


def with_password(form):
    """Only what marks the file as encrypted, by MS-OFFCRYPTO, MS-XLS and OpenDocument."""
    if form == "xlsx":
        return compound_file({"EncryptionInfo": bytes(64), "EncryptedPackage": bytes(64)})
    if form == "xls":
        beginning = struct.pack("<4H12x", 0x809, 16, 0x600, 5)
        return compound_file({"Workbook": beginning + struct.pack("<5H48x", 0x2F, 54, 1, 1, 1)})
    entry = b'manifest:full-path="content.xml" manifest:media-type="text/xml"'
    marked = entry + b"><manifest:encryption-data></manifest:encryption-data></manifest:file-entry>"
    ods = (SAVED / "towns.ods").read_bytes()
    return repacked(ods, "META-INF/manifest.xml", lambda xml: xml.replace(entry + b"/>", marked))


@pytest.mark.parametrize("form", ["xlsx", "xls", "ods"])
def test_workbook_with_a_password_is_not_called_damaged(form):
    (problem,) = problems(with_password(form))
    assert "protected by a password" in str(problem.message)


def test_workbook_that_is_cut_short_is_not_said_to_have_a_password():
    (problem,) = problems((SAVED / "towns.xls").read_bytes()[:4000])
    assert "it is damaged" in str(problem.message)


@pytest.mark.parametrize("name", ["formula-error.xls", "formula-error.ods"])
def test_error_in_xls_or_ods_is_not_taken_for_an_empty_value(name):
    (problem,) = problems((SAVED / name).read_bytes())
    assert (str(problem.place), problem.column) == ("row 4", "azimuth_deg")


@pytest.mark.parametrize(("value", "cause"), [("=40*2", "no saved result"), ("#N/A", "shows an error")])
@pytest.mark.parametrize("column", ["azimuth_deg", "height_m"])
def test_formula_without_a_result_is_not_taken_for_an_empty_value(column, value, cause):
    (problem,) = problems(xlsx(**{column: value}))
    assert (str(problem.place), problem.column, cause in str(problem.message)) == ("row 2", column, True)


def test_formula_gives_its_saved_result():
    data = repacked(
        xlsx(azimuth_deg="=40*2"), SHEET, lambda xml: re.sub(rb"<v ?/>|<v></v>", b"<v>80</v>", xml)
    )
    assert cells(data) == [VALKA_CELL]


def test_value_merged_down_holds_for_every_row():
    book = workbook(Cells=[HEADER, *ROWS[:3]])
    for letter in "BDEI":
        book["Cells"].merge_cells(f"{letter}2:{letter}4")
    assert cells(saved(book)) == cells(TOWNS_CSV)[:3]


def test_cells_on_several_visible_sheets_are_all_read():
    book = workbook(LV=[HEADER, *ROWS[:14]], Old=[HEADER, *ROWS], EE=[HEADER, *ROWS[14:]])
    book["Old"].sheet_state = "hidden"
    submission = read(saved(book))
    assert [entry.cell for entry in submission.entries] == cells(TOWNS_CSV)
    assert "“LV”, “EE”" in str(submission.warnings[0].message)


def test_error_names_its_sheet_where_there_are_several():
    (problem,) = problems(saved(workbook(A=valka_rows(), B=valka_rows(ref="B", pci="x"))))
    assert str(problem.place) == "sheet “B”, row 2"


def test_declared_range_is_not_believed():
    data = repacked(xlsx(), SHEET, lambda xml: re.sub(rb'ref="A1:\w+"', b'ref="A1:XFD1048576"', xml))
    assert cells(data) == [VALKA_CELL]


def test_small_file_with_a_value_in_the_far_corner_is_refused():
    corner = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    (problem,) = problems(repacked(xlsx(), SHEET, lambda xml: xml.replace(b"</sheetData>", corner)))
    assert "far outside" in str(problem.message)


def test_workbook_with_too_many_rows_is_refused():
    rows = b"<row><c><v>1</v></c></row>" * 60_000 + b"</sheetData>"
    (problem,) = problems(repacked(xlsx(), SHEET, lambda xml: xml.replace(b"</sheetData>", rows)))
    assert "50,000" in str(problem.message)


def test_workbook_that_unpacks_past_the_limit_is_refused():
    output = io.BytesIO(xlsx())
    with (
        zipfile.ZipFile(output, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as package,
        package.open("pad", "w") as pad,
    ):
        for _ in range(200):
            pad.write(bytes(limits.MEGABYTE))
    assert "200 MB" in str(problems(output.getvalue())[0].message)


def test_cut_workbook_says_so():
    assert "cut short" in str(problems(xlsx()[:-100])[0].message)
