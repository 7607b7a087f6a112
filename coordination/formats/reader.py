"""Reads the cells in a file of any form, which it tells by the content."""

import re
from collections.abc import Mapping, Sequence

from coordination.arrangement.check import Context
from coordination.formats import itu, limits
from coordination.formats.annex3 import sheet
from coordination.formats.cell_table import STATABLE, cell_headers, meanings, read_list
from coordination.formats.cell_table.cells import CellReader, Patterns
from coordination.formats.exchange import Submission
from coordination.formats.problems import BadInput
from coordination.formats.table import (
    IGNORE,
    Column,
    Sheet,
    UnknownHeaders,
    describe_table,
    find_table,
    read_sheets,
)
from coordination.formats.table.sheets import is_workbook
from coordination.formats.text import decode

__all__ = ["IGNORE", "STATABLE", "UnknownHeaders", "describe", "meanings", "read_cells", "recognise"]

_START = 32 * 1024
_LEAST_KNOWN_COLUMNS = 5  # a table of readings shares four with a cell table

_XML_NOTICE = re.compile(r"<(\w+:)?(ENOTICE\b|t_(adm|notice_type|adm_ref_id|freq_assgn)>)", re.IGNORECASE)
_TEXT_NOTICE = re.compile(
    r"(^|[\r\n])[ \t]*(<NOTICE>|t_(char_set|adm|notice_type|adm_ref_id|freq_assgn|num_notices)[ \t]*=)"
    r"|\A\s*<HEAD>\s*(t\w*\s*)?\Z",
    re.IGNORECASE,
)


def read_cells(
    data: bytes,
    *,
    context: Context,
    patterns: Patterns | None = None,
    mapping: Mapping[str, str] | None = None,
    stated: Mapping[str, str] | None = None,
    extra: Sequence[Column] = (),
) -> Submission:
    """Reads a cell table, an Annex 3 sheet or an ITU notice, or raises BadInput with every problem.

    All after `context` serves a cell table only: the other forms bring their own patterns and names.
    `table.Headers` explains `mapping` and `stated`. `extra` are columns of the caller's own.
    """
    limits.check_size(data)
    match _notice_form(data):
        case "itu":
            return itu.read_text(data, context=context)
        case "itu-xml":
            return itu.read_xml(data, context=context)
    headers = cell_headers(mapping, stated, extra)
    sheets = read_sheets(data, headers.rank)
    if sheet.is_annex(sheets):
        return sheet.read_annex(sheets, context=context)
    return read_list(find_table(sheets, headers), CellReader(context, patterns), extra)


def describe(
    data: bytes,
    mapping: Mapping[str, str] | None = None,
    stated: Mapping[str, str] | None = None,
    extra: Sequence[Column] = (),
) -> UnknownHeaders:
    """A cell table's columns, and what is still open about them under this mapping."""
    return describe_table(data, cell_headers(mapping, stated, extra))


def recognise(data: bytes) -> str | None:
    """The form that a file seems to have, even if `read_cells` would refuse it. None for any other file."""
    return _notice_form(data) or _table_form(data if is_workbook(data) else data[:_START])


def _notice_form(data: bytes) -> str | None:
    if is_workbook(data) or data.startswith(b"%PDF"):
        return None
    start = decode(data[:_START])
    text, xml = _TEXT_NOTICE.search(start), _XML_NOTICE.search(start)
    if not (text or xml):
        return None
    if not start.lstrip().startswith("<") and _table_form(data[:_START]):
        return None  # a table that quotes a notice
    # Either form may quote the other in a value, so the earlier sign decides.
    return "itu-xml" if xml and not (text and text.start() < xml.start()) else "itu"


def _table_form(data: bytes) -> str | None:
    headers = cell_headers()
    try:
        sheets: Sequence[Sheet] = read_sheets(data, headers.rank)
    except BadInput:
        return None
    if sheet.is_annex(sheets):
        return "sheet"
    rows = (row for each in sheets for _, row in each.lines[: limits.HEADER_ROWS])
    return "table" if any(headers.rank(row) >= _LEAST_KNOWN_COLUMNS for row in rows) else None
