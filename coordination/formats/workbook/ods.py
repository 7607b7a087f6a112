"""An ods file's failed formulas, merged cells and password."""

import io
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from coordination.formats.workbook.common import (
    ERROR,
    NO_RESULT,
    Fault,
    Range,
    attributes_of,
    parsed,
)


def faults(content: bytes) -> Iterator[Fault]:
    for name, number, index, cell in _cells(content) if b":formula=" in content else ():
        about = attributes_of(cell)
        if "formula" in about and "error" in cell.attrib.values():
            yield name, number, index, ERROR
        elif "formula" in about and "value-type" not in about and not len(cell):
            yield name, number, index, NO_RESULT


def merged_ranges(data: bytes) -> dict[str, list[Range]]:
    """By sheet. Calamine gives the merged ranges of Excel's files only."""
    merged = defaultdict(list)
    package = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
    content = package.read("content.xml") if package and "content.xml" in package.namelist() else b""
    for name, number, index, cell in _cells(content) if b"number-rows-spanned" in content else ():
        if (rows := int(attributes_of(cell).get("number-rows-spanned", 1))) > 1:
            merged[name].append(((number - 1, index), (number + rows - 2, index)))
    return merged


def is_locked(data: bytes) -> bool:
    package, manifest = zipfile.ZipFile(io.BytesIO(data)), "META-INF/manifest.xml"
    return manifest in package.namelist() and b":encryption-data" in package.read(manifest)


def _cells(content: bytes) -> Iterator[tuple[str, int, int, Any]]:
    """Each cell with its sheet's name, its row's number and its column's index."""
    for table in parsed(content).iterfind(".//{*}table"):
        name, number = attributes_of(table)["name"], 1
        for row in table.iterfind(".//{*}table-row"):
            index = 0
            for cell in row.iterfind("{*}*"):
                yield name, number, index, cell
                index += int(attributes_of(cell).get("number-columns-repeated", 1))
            number += int(attributes_of(row).get("number-rows-repeated", 1))
