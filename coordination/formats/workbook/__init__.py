"""A program that reads a workbook from standard input and prints its sheets as JSON.

`table.sheets` runs it, so that a damaged file can end only this process. It imports nothing else of the
project. Calamine gives the values, and `xlsx`, `xls` and `ods` add what Calamine leaves out.
"""
