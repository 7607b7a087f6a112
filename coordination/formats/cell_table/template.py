"""The empty cell table that an operator fills in."""

from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from coordination.formats import limits
from coordination.formats.cell_table.columns import COLUMNS
from coordination.formats.table import Column
from coordination.formats.table.spreadsheet import Book, styled, write_csv
from coordination.formats.table.styles import HEADER
from coordination.words import gettext, mark

# Excel would turn these into a number, a decimal and a time of day.
_KEPT_AS_TEXT = ("ref", "pci", "special_slot")
_GUIDE = {mark("Column"): 22, mark("Meaning"): 32, mark("Needed"): 14, mark("Example"): 16, mark("Notes"): 80}


def csv_template() -> bytes:
    return write_csv([column.name for column in COLUMNS], [])


def xlsx_template() -> bytes:
    """A sheet to fill in, with lists to choose from and a hint in each column, and a guide beside it."""
    book = Book()
    cells = book.add_sheet(
        gettext("Cells"), [max(len(column.name), len(column.example), 8) + 4 for column in COLUMNS]
    )
    cells.freeze_panes = "B2"
    for index, column in enumerate(COLUMNS, 1):
        letter = get_column_letter(index)
        if column.name in _KEPT_AS_TEXT:
            cells.column_dimensions[letter].number_format = "@"
        cells.data_validations.append(_hint(column, f"{letter}2:{letter}{limits.MAX_ROWS + 1}"))
    cells.append([styled(cells, column.name, HEADER) for column in COLUMNS])

    guide = book.add_sheet(gettext("Guide"), _GUIDE.values())
    guide.append([styled(guide, gettext(title), HEADER) for title in _GUIDE])
    wrapped = {"alignment": Alignment(wrap_text=True, vertical="top")}
    for column in COLUMNS:
        needed = gettext("required") if column.required else gettext("one of three") if column.group else ""
        row = (column.name, column.heading, needed, column.example, column.hint)
        guide.append([styled(guide, text, wrapped) for text in row])
    return book.save()


def _hint(column: Column, cells: str) -> DataValidation:
    hint = DataValidation(
        sqref=cells, promptTitle=column.heading[:32], prompt=column.hint, showInputMessage=True
    )
    if column.choices:
        hint.type, hint.formula1 = "list", f'"{",".join(column.choices)}"'
    return hint
