"""Files of antenna patterns. A file's format is told by its content."""

import re

from coordination.formats import limits
from coordination.formats.antennas import atoll, msi, pafx
from coordination.formats.antennas.catalogue import Catalogue
from coordination.formats.problems import BadInput
from coordination.formats.table import read_sheets
from coordination.formats.table.sheets import is_workbook
from coordination.formats.text import decode
from coordination.words import say

__all__ = ["Catalogue", "read_patterns"]

_START = 32 * 1024
_FLAGS = re.IGNORECASE | re.MULTILINE
_MSI = re.compile(r'^[ \t"]*(horizontal|vertical)\b[ \t\d:;",]*$', _FLAGS)
_ATOLL = re.compile(r'^(?=(.*[\t;,|])? *"?name"? *([\t;,|]|$))(.*[\t;,|])? *"?pattern"? *([\t;,|]|$)', _FLAGS)
_NOT_READ = {
    say("pattern_file.is_atoll_beams"): r"\bbeam pattern\b",
    say("pattern_file.is_nsma"): r"^(REVNUM|ANTMAN|PATCUT):",
    say("pattern_file.is_pafx_part"): r"<(AntennaPatterns|AntennaModel)\b",
    say("pattern_file.is_edx"): r"\A\s*'[^'\n]*'[ ,]+[-\d.]+[ ,]+[12] *$",
    say("pattern_file.is_radio_mobile"): r"\A(\s*[-+]?[\d.,]+ *\n){360}",
    say("pattern_file.is_cst"): r"CST Farfield Source|^[ \t]*Theta \[deg",
    say("pattern_file.is_nec"): r"NUMERICAL ELECTROMAGNETICS CODE",
    say("pattern_file.is_pdf"): r"\A%PDF",
    say("pattern_file.is_markup"): r"\A\s*<[?!\w]",
}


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
        raise BadInput(say("pattern_file.no_pattern"))
    return catalogue


def _read_table(data: bytes) -> Catalogue:
    if data.startswith(b"PK") and re.search(rb"\.(msi|pln|pafx)", data[:500], re.IGNORECASE):
        raise BadInput(say("pattern_file.is_zip"))
    return atoll.read_table(read_sheets(data, atoll.rank))


def _refuse_other_format(start: str) -> None:
    if not _MSI.search(start):
        for refusal, sign in _NOT_READ.items():
            if re.search(sign, start, _FLAGS):
                raise BadInput(refusal)
