"""Files of antenna patterns. A file's format is told by its content."""

import re

from coordination.formats import limits
from coordination.formats.antennas import atoll, msi, pafx
from coordination.formats.antennas.catalogue import Catalogue
from coordination.formats.problems import BadInput
from coordination.formats.table import read_sheets
from coordination.formats.table.sheets import is_workbook
from coordination.formats.text import decode

__all__ = ["Catalogue", "read_patterns"]

_START = 32 * 1024
_FLAGS = re.IGNORECASE | re.MULTILINE
_MSI = re.compile(r'^[ \t"]*(horizontal|vertical)\b[ \t\d:;",]*$', _FLAGS)
_ATOLL = re.compile(r'^(?=(.*[\t;,|])? *"?name"? *([\t;,|]|$))(.*[\t;,|])? *"?pattern"? *([\t;,|]|$)', _FLAGS)
_NOT_READ = {
    "Atoll's table of single beams, where a check needs the envelope of all beams": r"\bbeam pattern\b",
    "an NSMA or TIA-804 file (.adf)": r"^(REVNUM|ANTMAN|PATCUT):",
    "a part of a Planet .pafx file, which is read only whole": r"<(AntennaPatterns|AntennaModel)\b",
    "an EDX pattern (.pat)": r"\A\s*'[^'\n]*'[ ,]+[-\d.]+[ ,]+[12] *$",
    "a Radio Mobile pattern (.ant)": r"\A(\s*[-+]?[\d.,]+ *\n){360}",
    "a far field from CST": r"CST Farfield Source|^[ \t]*Theta \[deg",
    "the output of NEC": r"NUMERICAL ELECTROMAGNETICS CODE",
    "a PDF document": r"\A%PDF",
    "a web page or XML": r"\A\s*<[?!\w]",
}
_READ = "Patterns are read from MSI Planet files, Planet's .pafx and Atoll's table of antennas."


def read_patterns(data: bytes, name: str) -> Catalogue:
    """`name` is for the pattern of an MSI file. The other formats name their own."""
    limits.check_size(data)
    start = "" if is_workbook(data) else re.sub(r"\r\n?", "\n", decode(data[:_START]))
    if pafx.is_pafx(data):
        catalogue = pafx.read_archive(data)
    elif is_workbook(data) or (_ATOLL.search(start) and not _MSI.search(start)):
        catalogue = _read_table(data)
    else:
        _refuse_other_format(start)
        pattern = msi.read_pattern(data, name)
        catalogue = Catalogue(msi.FORM)
        catalogue.add(pattern.name, lambda: pattern)
    if not catalogue.names:
        raise BadInput(f"The file holds no pattern. {_READ}")
    return catalogue


def _read_table(data: bytes) -> Catalogue:
    if data.startswith(b"PK") and re.search(rb"\.(msi|pln|pafx)", data[:500], re.IGNORECASE):
        raise BadInput("This is a zip archive. Unpack it, and use the pattern files in it.")
    return atoll.read_table(read_sheets(data, atoll.rank))


def _refuse_other_format(start: str) -> None:
    if not _MSI.search(start):
        for form, sign in _NOT_READ.items():
            if re.search(sign, start, _FLAGS):
                raise BadInput(f"This is {form}. {_READ}")
