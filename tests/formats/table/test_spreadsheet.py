import csv
import io
from datetime import date, datetime
from zoneinfo import ZoneInfo

import openpyxl

from coordination.arrangement.check import assess
from coordination.formats.annex3 import sheet
from coordination.formats.cell_table.template import csv_template, xlsx_template
from coordination.formats.exchange import Entry
from coordination.formats.table.spreadsheet import write_csv, write_xlsx
from tests.formats.files import (
    CONTEXT,
    VALKA,
    VALKA_CELL,
    as_csv,
    cells,
    problems,
    request,
    saved,
    valka_rows,
)

FORMULAS = ["=1+1", "+A1", "-A1", "@SUM(A1)", "\t=1+1"]


def opened(data):
    return openpyxl.load_workbook(io.BytesIO(data))


def test_formula_in_a_workbook_stays_text():
    rows = list(opened(write_xlsx(FORMULAS, [FORMULAS])).active)
    assert [[(c.value, c.data_type) for c in row] for row in rows] == [[(text, "s") for text in FORMULAS]] * 2


def test_workbook_keeps_types_and_survives_control_characters():
    noon = datetime(2027, 2, 25, 12, tzinfo=ZoneInfo("Europe/Riga"))
    row = [-2.5, 7, None, True, date(2027, 6, 1), noon, "a\x00b\nc"]
    book = opened(write_xlsx(list("abcdefg"), iter([row]), title="LVA/EST: [all]"))
    values = list(book["LVA EST all"].values)[1]
    assert values[:4] == (-2.5, 7, None, "yes")
    assert (values[4].date(), values[5].hour, values[6]) == (date(2027, 6, 1), 12, "a b\nc")


def test_formula_in_csv_stays_text_and_numbers_stay_numbers():
    header, row = csv.reader(
        io.StringIO(write_csv(FORMULAS, [[-2.5, "-3", "a\nb", None]]).decode("utf-8-sig"))
    )
    assert header == [f"'{text}" for text in FORMULAS]
    assert row == ["-2.5", "-3", "a\nb", ""]


def test_exported_csv_reads_back_without_its_guard():
    header, row = valka_rows(site="=1+1")
    assert cells(write_csv(header, [row]))[0].site == "=1+1"


def test_filled_in_templates_are_read():
    book = opened(xlsx_template())
    row = [VALKA.get(cell.value, "") for cell in book["Cells"][1]]
    book["Cells"].append(row)
    assert cells(saved(book)) == cells(csv_template() + as_csv([row])) == [VALKA_CELL]


def test_template_keeps_excel_from_changing_pcis_and_the_special_slot():
    blank = opened(xlsx_template())["Cells"]
    formats = {cell.value: blank.column_dimensions[cell.column_letter].number_format for cell in blank[1]}
    assert formats["pci"] == formats["special_slot"] == "@"


def annex():
    entry = Entry(ref=VALKA_CELL.ref, cell=VALKA_CELL, assessment=assess(VALKA_CELL, CONTEXT))
    book = opened(sheet.write_xlsx(request(entry)))
    *_, header, row = book["Annex 3"]
    return book, {label.value: cell for label, cell in zip(header, row, strict=True)}


def test_annex_sheet_shows_erp_limits_and_verdict_as_a_person_reads_them():
    _, row = annex()
    assert row["e.r.p. (dBW)"].value == 42.85
    assert row["Limit at the border (dBµV/m)"].value == 92.01
    assert "item 2.3" in row["Coordination"].value


def test_annex_sheet_may_be_edited_but_its_two_powers_must_agree():
    book, row = annex()
    row["Antenna height (m)"].value = 30
    book["Annex 3"]["A1"] = "Our request"
    assert cells(saved(book))[0].height_m == 30
    row["e.r.p. (dBW)"].value = 30
    assert problems(saved(book))[0].column == "erp_dbw"
