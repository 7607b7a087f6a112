"""The Annex 3 sheet (item 3.3), as a workbook and as a PDF."""
