"""Reads a workbook's sheets as text, within a limit of memory."""

import contextlib
import io
import json
import re
import sys
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import islice

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from coordination.formats.workbook import ods, xls, xlsx
from coordination.formats.workbook.common import (
    Fault,
    Range,
)

MAX_MEMORY_BYTES = 1024**3
MAX_RESULT_BYTES = 100 * 1024**2
_MOST_REMARKS = 1_000
_ODS_DURATION = re.compile(r"PT(\d+)H(\d\d)M([\d.]+)S")


def read(data: bytes, max_lines: int) -> object:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except CalamineError:  # which names a password as the cause only for a file on disk
        if ods.is_locked(data) if data.startswith(b"PK") else xls.is_locked(data):
            return "locked"
        raise
    faults = defaultdict(list)
    for name, *fault in _faults(data, book.sheet_names):
        faults[name].append(fault)
    merged, remarks = ods.merged_ranges(data), xlsx.remarks_by_sheet(data)
    sheets = []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        name, hidden = about.name, about.visible != SheetVisibleEnum.Visible
        lines = {} if hidden else _lines(book.get_sheet_by_name(name), merged[name], max_lines)
        if len(lines) > max_lines:
            return "too long"
        found = {"faults": faults[name], "remarks": list(remarks[name])[:_MOST_REMARKS]}
        sheets.append({"name": name, "hidden": hidden, "lines": list(lines.items()), **found})
    return sheets


def _lines(sheet: CalamineSheet, merged: list[Range], max_lines: int) -> dict[int, list[str]]:
    """The rows that hold anything, by number. Stops one row past `max_lines`."""
    if sheet.end is None:
        return {}
    width = sheet.end[1] + 1
    filled = ((number, row) for number, row in enumerate(sheet.iter_rows(), 1) if row.count("") < len(row))
    lines = {n: [""] * (width - len(row)) + list(map(_text, row)) for n, row in islice(filled, max_lines + 1)}
    # A site's values are often merged down over its sectors, and stored only in the first.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or merged:
        if top + 1 in lines and left < width:
            for number in range(top + 2, min(bottom, sheet.end[0]) + 2):
                if number in lines:
                    lines[number][left] = lines[top + 1][left]
    return lines


def _text(value: object) -> str:
    match value:
        case str() if value.startswith("PT") and (parts := _ODS_DURATION.fullmatch(value)):
            return ":".join(parts.groups())
        case str():
            return value
        case float():
            return repr(value).removesuffix(".0")
        case bool():
            return "yes" if value else "no"
        case datetime() if value.time() == time():
            return value.date().isoformat()
        case timedelta():
            # A coordinate typed as 57:46:30.72 becomes a duration, and needs its decimals.
            minutes, milliseconds = divmod(round(value.total_seconds() * 1000), 60_000)
            return f"{minutes // 60}:{minutes % 60:02}:{milliseconds / 1000:06.3f}".removesuffix(".000")
    return str(value)


def _faults(data: bytes, names: list[str]) -> Iterator[Fault]:
    if not data.startswith(b"PK"):
        yield from xls.faults(data, names)
        return
    package = zipfile.ZipFile(io.BytesIO(data))
    if "xl/workbook.xml" in package.namelist():
        yield from xlsx.faults(package)
    elif "content.xml" in package.namelist():
        yield from ods.faults(package.read("content.xml"))


if __name__ == "__main__":
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has these limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
    result = json.dumps(read(sys.stdin.buffer.read(), int(sys.argv[1])))
    if len(result) > MAX_RESULT_BYTES:
        sys.exit("The sheets hold more than the caller should keep in memory.")
    sys.stdout.write(result)
