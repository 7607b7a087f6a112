import re

import pytest

from coordination.formats import limits
from coordination.formats.table import Column, read_table
from tests.formats.files import (
    HEADER,
    ROWS,
    TOWNS_CSV,
    VALKA_CELL,
    as_csv,
    cells,
    problems,
    read,
    valka_rows,
)

TABLE = [HEADER, *ROWS]
DECIMAL_COMMAS = [[re.sub(r"^(\d+)\.(\d+)$", r"\1,\2", value) for value in row] for row in TABLE]
UNITS = ["m" if name.endswith("_m") else "MHz" if name.endswith("mhz") else "-" for name in HEADER]

AS_SAVED = {
    "semicolons": as_csv(DECIMAL_COMMAS, ";"),
    "tabs": as_csv(DECIMAL_COMMAS, "\t"),
    "quoted decimal commas": as_csv(DECIMAL_COMMAS),
    **{
        name: as_csv(TABLE, ";", name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1257")
    },
    "one legacy letter": TOWNS_CSV.replace("Võru".encode(), "Võru".encode("cp1257")),
    "separator line": b"sep=;\r\n" + as_csv(TABLE, ";"),
    "title and empty rows": as_csv([["Plan, 2027; draft"], [], HEADER, [""] * 5, *ROWS, [], ["  "]]),
    "stray spaces": as_csv([[f" {value}\xa0 " for value in row] for row in TABLE]),
    "upper-case headers": as_csv([[name.upper() for name in HEADER], *ROWS]),
    "old Mac line ends": TOWNS_CSV.replace(b"\r\n", b"\n").replace(b"\n", b"\r"),
    "row of units": as_csv([HEADER, UNITS, *ROWS]),
    "header repeated": as_csv([HEADER, *ROWS[:3], HEADER, *ROWS[3:]]),
    "total": as_csv([*TABLE, ["Kopā:", *["24"] * 23]]),
    "numbered columns": as_csv([HEADER, range(1, len(HEADER) + 1), *ROWS]),
    "signature": as_csv([*TABLE, [], ["Prepared by: the planning unit"]]),
    "trailing separators": as_csv([[*row, "", ""] for row in TABLE]),
}


def test_sample_table_gives_its_cells_in_order():
    submission = read(TOWNS_CSV)
    assert (submission.form, submission.warnings) == ("table", ())
    assert [entry.ref for entry in submission.entries] == [row[0] for row in ROWS]
    assert submission.entries[0].cell == VALKA_CELL


@pytest.mark.parametrize("name", AS_SAVED)
def test_table_as_people_save_it_equals_the_clean_one(name):
    assert cells(AS_SAVED[name]) == cells(TOWNS_CSV)


def test_assumed_code_page_is_named():
    assert "Windows-1257" in str(read(AS_SAVED["cp1257"]).warnings[0].message)


def test_every_error_is_reported_at_once_with_row_column_and_value():
    header, good = valka_rows()
    bad = valka_rows(ref="B", height_m="tall", eirp_dbw="75")[1]
    found = problems(as_csv([["Title"], header, good, [], bad, good]))
    assert [(str(p.place), p.column, p.value) for p in found] == [
        ("row 5", "height_m", "tall"),
        ("row 5", "eirp_dbw", "75"),
        ("row 6", "ref", "LV-VALKA-1"),
    ]


def test_unquoted_decimal_comma_is_one_error_and_shifts_nothing():
    (problem,) = problems(TOWNS_CSV.replace(b"48.5", b"48,5"))
    assert (str(problem.place), "more values than the header" in str(problem.message)) == ("row 7", True)


def test_open_quotation_mark_never_swallows_rows():
    (problem,) = problems(TOWNS_CSV.replace(b"Example Mobile EE", b'"Example Mobile EE', 1))
    assert (str(problem.place), "quotation mark" in str(problem.message)) == ("row 16", True)


def test_file_cut_within_its_last_row_earns_a_warning():
    (warning,) = read(TOWNS_CSV[: TOWNS_CSV.rindex(b",215,")]).warnings
    assert (str(warning.place), "fewer values" in str(warning.message)) == ("row 25", True)


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"", "empty"), (b"\n \n", "empty"), (as_csv([HEADER]), "no rows"), (b"%PDF-1.7\n", "not a table")],
)
def test_file_without_cells_says_so(data, cause):
    assert cause in str(problems(data)[0].message)


def test_file_past_the_size_limit_is_refused():
    assert "20 MB" in str(problems(b"x" * (limits.MAX_BYTES + 1))[0].message)


def test_50_000_rows_are_read_and_one_more_is_refused():
    columns = [Column("a", "A", required=True), Column("b", "B")]
    assert len(read_table(b"a,b\n" + b"1,2\n" * 50_000, columns).rows) == 50_000
    (problem,) = problems(as_csv([HEADER]) + b"x,y\n" * 50_001)
    assert "50,000" in str(problem.message)


def test_web_page_named_xls_says_how_to_save_it():
    assert "save it as xlsx" in str(problems(b"<html><table><tr><td>ref</td></tr></table></html>")[0].message)
