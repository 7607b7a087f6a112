"""Tables as people save them, whatever their columns: bytes to rows of text under known names.

`sheets` gives a file's text. `titles` finds a sheet's header, `header` understands it, and `mapping` lets a
person overrule that. `layout` settles which sheets hold the table, with `joins`, and what must be asked.
`reading` then gives the rows, and `reporting` says what became of everything else.
"""

from coordination.formats.table.column import Column, Record, between, unmet
from coordination.formats.table.fields import Field, Rules
from coordination.formats.table.layout import UnknownHeaders
from coordination.formats.table.mapping import Headers
from coordination.formats.table.meaning import IGNORE
from coordination.formats.table.reading import describe_table, find_table, read_table
from coordination.formats.table.rows import Given, Row, Table
from coordination.formats.table.sheets import Sheet, read_sheets

__all__ = [
    "IGNORE",
    "Column",
    "Field",
    "Given",
    "Headers",
    "Record",
    "Row",
    "Rules",
    "Sheet",
    "Table",
    "UnknownHeaders",
    "between",
    "describe_table",
    "find_table",
    "read_sheets",
    "read_table",
    "unmet",
]
