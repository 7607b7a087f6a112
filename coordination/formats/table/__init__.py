"""Tables as people save them, whatever their columns: bytes to rows of text under known names."""

from coordination.formats.table.column import Column, Record, between, unmet
from coordination.formats.table.header import Headers, UnknownHeaders
from coordination.formats.table.rows import Row, Table, describe_headers, find_table, read_table
from coordination.formats.table.sheets import Sheet, read_sheets

__all__ = [
    "Column",
    "Headers",
    "Record",
    "Row",
    "Sheet",
    "Table",
    "UnknownHeaders",
    "between",
    "describe_headers",
    "find_table",
    "read_sheets",
    "read_table",
    "unmet",
]
