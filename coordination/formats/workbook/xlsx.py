"""An xlsx file's failed formulas, comments and number formats."""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator

from coordination.formats.workbook.common import (
    ERROR,
    NO_RESULT,
    NOT_CALCULATED,
    Fault,
    Remark,
    attributes_of,
    parsed,
)

_XLSX_STYLED = re.compile(rb'<(?:\w+:)?c\s(?=[^>]*\br="([A-Z]+)\d)[^>]*\bs="(\d+)"[^>]*(?<!/)>')
_WORDS_IN_FORMAT = re.compile(r'"([^"]*)"|\\(.)')
_XLSX_CELL = re.compile(rb"<(?:\w+:)?c\s([^>]*[^>/])>(.*?)</(?:\w+:)?c>", re.DOTALL)
_XLSX_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_XLSX_VALUE = re.compile(rb"<(?:\w+:)?(?:v(?:\s[^>]*)?>[^<]|is>)")
_XLSX_ZERO = re.compile(rb"<(?:\w+:)?v>0(?:\.0)?</")
_XLSX_TO_CALCULATE = re.compile(rb'fullCalcOnLoad="(?:1|true)"|calcMode="manual"')


def faults(package: zipfile.ZipFile) -> Iterator[Fault]:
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


def remarks_by_sheet(data: bytes) -> dict[str, dict[Remark, None]]:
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
        for comment in parsed(package.read(path)).iterfind(".//{*}comment") if is_comments else ():
            letters = comment.get("ref", "").rstrip("0123456789").encode()
            yield _column_index(letters[:3]), "".join(comment.itertext())


def _worded_formats(package: zipfile.ZipFile) -> dict[int, str]:
    """By a style's index, the words that it shows with a number, as the format 0 "dBm" does."""
    if "xl/styles.xml" not in package.namelist():
        return {}
    styles = parsed(package.read("xl/styles.xml"))
    words = {
        each.get("numFmtId"): "".join(map("".join, _WORDS_IN_FORMAT.findall(each.get("formatCode", ""))))
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    used = (words.get(each.get("numFmtId"), "") for each in styles.iterfind("{*}cellXfs/{*}xf"))
    return {index: text for index, text in enumerate(used) if any(map(str.isalpha, text))}


def _xlsx_sheets(package: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    """Each sheet's name and path."""
    paths = _related(package, "xl/workbook.xml")
    for sheet in map(attributes_of, parsed(package.read("xl/workbook.xml")).iterfind(".//{*}sheet")):
        if path := paths.get(sheet.get("id", "")):
            yield sheet["name"], path


def _related(package: zipfile.ZipFile, part: str) -> dict[str, str]:
    """By their IDs, the paths of the parts that a part of an xlsx file refers to and the file has."""
    folder, name = posixpath.split(part)
    parts, listing = set(package.namelist()), f"{folder}/_rels/{name}.rels"
    paths = {
        each.get("Id"): posixpath.normpath(posixpath.join(folder, each.get("Target", ""))).lstrip("/")
        for each in (parsed(package.read(listing)) if listing in parts else ())
    }
    return {key: path for key, path in paths.items() if path in parts}


def _column_index(letters: bytes) -> int:
    return int(sum((letter - ord("@")) * 26**power for power, letter in enumerate(letters[::-1]))) - 1
