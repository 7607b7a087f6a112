"""A program that reads a workbook from standard input and prints its sheets as JSON.

`sheets.py` runs it, so that a damaged file can end only this process. It imports nothing of the project.
"""

import contextlib
import io
import json
import posixpath
import re
import struct
import sys
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import islice
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

MAX_MEMORY_BYTES = 1024**3
MAX_RESULT_BYTES = 100 * 1024**2

ERROR = "The spreadsheet shows an error here. Mend the formula, or type the value."
NO_RESULT = "This formula has no saved result. Open the file in a spreadsheet program and save it again."
NOT_CALCULATED = (
    "This formula was saved without being calculated. Open the file in Excel and save it again, or type the"
    " value."
)

Range = tuple[tuple[int, int], tuple[int, int]]
"""The row and column indexes of two corners."""

Fault = tuple[str, int, int, str]
"""A sheet's name, a row's number, a column's index and the remedy, for a value that the file lacks."""

Remark = tuple[int, str]
"""A column's index, and a comment on one of its cells or the words of their number format."""

_MOST_REMARKS = 1_000
_XLSX_STYLED = re.compile(rb'<(?:\w+:)?c\s(?=[^>]*\br="([A-Z]+)\d)[^>]*\bs="(\d+)"[^>]*(?<!/)>')
_WORDS_IN_FORMAT = re.compile(r'"([^"]*)"|\\(.)')
_ODS_DURATION = re.compile(r"PT(\d+)H(\d\d)M([\d.]+)S")
_XLSX_CELL = re.compile(rb"<(?:\w+:)?c\s([^>]*[^>/])>(.*?)</(?:\w+:)?c>", re.DOTALL)
_XLSX_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_XLSX_VALUE = re.compile(rb"<(?:\w+:)?(?:v(?:\s[^>]*)?>[^<]|is>)")
_XLSX_ZERO = re.compile(rb"<(?:\w+:)?v>0(?:\.0)?</")
_XLSX_TO_CALCULATE = re.compile(rb'fullCalcOnLoad="(?:1|true)"|calcMode="manual"')
_XLS_SHEET, _XLS_FORMULA, _XLS_BOOLERR, _XLS_END = 0x85, 0x06, 0x205, 0x0A


def read(data: bytes, max_lines: int) -> object:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError:
        return "locked"
    faults = defaultdict(list)
    for name, *fault in _faults(data, book.sheet_names):
        faults[name].append(fault)
    merged, remarks = _ods_merged(data), _remarks(data)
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
        yield from _xls_faults(data, names)
        return
    package = zipfile.ZipFile(io.BytesIO(data))
    if "xl/workbook.xml" in package.namelist():
        yield from _xlsx_faults(package)
    elif "content.xml" in package.namelist():
        yield from _ods_faults(package.read("content.xml"))


def _xml(data: bytes) -> Any:
    from lxml import etree

    return etree.fromstring(data, etree.XMLParser(resolve_entities=False))


def _attributes(element: Any) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}


def _related(package: zipfile.ZipFile, part: str) -> dict[str, str]:
    """By their IDs, the paths of the parts that a part of an xlsx file refers to and the file has."""
    folder, name = posixpath.split(part)
    parts, listing = set(package.namelist()), f"{folder}/_rels/{name}.rels"
    paths = {
        each.get("Id"): posixpath.normpath(posixpath.join(folder, each.get("Target", ""))).lstrip("/")
        for each in (_xml(package.read(listing)) if listing in parts else ())
    }
    return {key: path for key, path in paths.items() if path in parts}


def _xlsx_sheets(package: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    """Each sheet's name and path."""
    paths = _related(package, "xl/workbook.xml")
    for sheet in map(_attributes, _xml(package.read("xl/workbook.xml")).iterfind(".//{*}sheet")):
        if path := paths.get(sheet.get("id", "")):
            yield sheet["name"], path


def _column_index(letters: bytes) -> int:
    return int(sum((letter - ord("@")) * 26**power for power, letter in enumerate(letters[::-1]))) - 1


def _remarks(data: bytes) -> dict[str, dict[Remark, None]]:
    """By sheet, what a spreadsheet shows of a column beside its values. It may give them another unit."""
    remarks: dict[str, dict[Remark, None]] = defaultdict(dict)
    package = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
    if package and "xl/workbook.xml" in package.namelist():
        formats = _worded_formats(package)
        for name, path in _xlsx_sheets(package):
            styled = _XLSX_STYLED.findall(package.read(path)) if formats else ()
            for letters, style in dict.fromkeys(styled):
                if words := formats.get(int(style)):
                    remarks[name][_column_index(letters), words] = None
            remarks[name] |= dict.fromkeys(_xlsx_comments(package, path))
    return remarks


def _xlsx_comments(package: zipfile.ZipFile, sheet: str) -> Iterator[Remark]:
    for path in _related(package, sheet).values():
        is_comments = "comment" in path and path.endswith(".xml")
        for comment in _xml(package.read(path)).iterfind(".//{*}comment") if is_comments else ():
            letters = comment.get("ref", "").rstrip("0123456789").encode()
            yield _column_index(letters[:3]), "".join(comment.itertext())


def _worded_formats(package: zipfile.ZipFile) -> dict[int, str]:
    """By a style's index, the words that it shows with a number, as the format 0 "dBm" does."""
    if "xl/styles.xml" not in package.namelist():
        return {}
    styles = _xml(package.read("xl/styles.xml"))
    words = {
        each.get("numFmtId"): "".join(map("".join, _WORDS_IN_FORMAT.findall(each.get("formatCode", ""))))
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    used = (words.get(each.get("numFmtId"), "") for each in styles.iterfind("{*}cellXfs/{*}xf"))
    return {index: text for index, text in enumerate(used) if any(map(str.isalpha, text))}


def _xlsx_faults(package: zipfile.ZipFile) -> Iterator[Fault]:
    book = package.read("xl/workbook.xml")
    # A program that writes formulas and cannot calculate them stores 0, and leaves the rest to Excel.
    uncalculated = _XLSX_TO_CALCULATE.search(book) or b"calcPr" not in book
    for name, path in _xlsx_sheets(package):
        xml = package.read(path)
        if b't="e"' not in xml and not _XLSX_FORMULA.search(xml):
            continue
        for attributes, content in map(re.Match.groups, _XLSX_CELL.finditer(xml)):
            if b't="e"' in attributes:
                fault = ERROR
            elif _XLSX_FORMULA.search(content) and not _XLSX_VALUE.search(content):
                if b't="str"' in attributes:
                    continue  # its result is an empty text
                fault = NO_RESULT
            elif uncalculated and _XLSX_FORMULA.search(content) and _XLSX_ZERO.search(content):
                fault = NOT_CALCULATED
            else:
                continue
            if at := re.search(rb'\br="([A-Z]+)(\d+)"', attributes):
                yield name, int(at[2]), _column_index(at[1]), fault


def _ods_cells(content: bytes) -> Iterator[tuple[str, int, int, Any]]:
    """Each cell with its sheet's name, its row's number and its column's index."""
    for table in _xml(content).iterfind(".//{*}table"):
        name, number = _attributes(table)["name"], 1
        for row in table.iterfind(".//{*}table-row"):
            index = 0
            for cell in row.iterfind("{*}*"):
                yield name, number, index, cell
                index += int(_attributes(cell).get("number-columns-repeated", 1))
            number += int(_attributes(row).get("number-rows-repeated", 1))


def _ods_faults(content: bytes) -> Iterator[Fault]:
    for name, number, index, cell in _ods_cells(content) if b":formula=" in content else ():
        about = _attributes(cell)
        if "formula" in about and "error" in cell.attrib.values():
            yield name, number, index, ERROR
        elif "formula" in about and "value-type" not in about and not len(cell):
            yield name, number, index, NO_RESULT


def _ods_merged(data: bytes) -> dict[str, list[Range]]:
    """By sheet. Calamine gives the merged ranges of Excel's files only."""
    merged = defaultdict(list)
    package = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
    content = package.read("content.xml") if package and "content.xml" in package.namelist() else b""
    for name, number, index, cell in _ods_cells(content) if b"number-rows-spanned" in content else ():
        if (rows := int(_attributes(cell).get("number-rows-spanned", 1))) > 1:
            merged[name].append(((number - 1, index), (number + rows - 2, index)))
    return merged


def _xls_faults(data: bytes, names: list[str]) -> Iterator[Fault]:
    import olefile

    storage = olefile.OleFileIO(io.BytesIO(data))
    stream = storage.openstream("Workbook" if storage.exists("Workbook") else "Book").read()
    starts = [int.from_bytes(body[:4], "little") for kind, body in _records(stream, 0) if kind == _XLS_SHEET]
    for name, start in zip(names, starts, strict=False):
        for kind, body in _records(stream, start):
            failed_formula = kind == _XLS_FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff"
            if failed_formula or (kind == _XLS_BOOLERR and body[7]):
                row, column = struct.unpack_from("<HH", body)
                yield name, row + 1, column, ERROR


def _records(stream: bytes, offset: int) -> Iterator[tuple[int, bytes]]:
    while offset + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, offset)
        if kind == _XLS_END:
            return
        yield kind, stream[offset + 4 : offset + 4 + length]
        offset += 4 + length


if __name__ == "__main__":
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has these limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
    result = json.dumps(read(sys.stdin.buffer.read(), int(sys.argv[1])))
    if len(result) > MAX_RESULT_BYTES:
        sys.exit("The sheets hold more than the caller should keep in memory.")
    sys.stdout.write(result)
