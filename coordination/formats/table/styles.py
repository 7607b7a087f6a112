"""How a workbook's title, labels and header look."""

from openpyxl.styles import Alignment, Font, PatternFill

TITLE = {"font": Font(name="Calibri", bold=True, size=14, color="1B3A5C")}
LABEL = {"font": Font(name="Calibri", bold=True, size=11)}
HEADER = {
    "font": Font(name="Calibri", bold=True, size=11, color="FFFFFF"),
    "fill": PatternFill("solid", fgColor="1B3A5C"),
    "alignment": Alignment(wrap_text=True, vertical="center"),
}
