"""Planet's .pafx: a zip of the index antenna.paf and a .pap for each pattern, all in XML."""

import io
import zipfile
import zlib
from functools import partial

from lxml import etree

from coordination.arrangement.cell import DIPOLE_GAIN_DB
from coordination.formats import limits
from coordination.formats.antennas.catalogue import Catalogue, figure
from coordination.formats.antennas.cuts import CUTS, MAX_POINTS, measured_cut
from coordination.formats.problems import BadInput, Problem
from coordination.formats.text import one_line, shortened
from coordination.formats.values import number_text
from coordination.radio.pattern import Cut, Pattern
from coordination.words import Statement, say, verbatim

FORM = "Planet .pafx"

_INDEX = "antenna.paf"
_PLANES = {"horizontal": "Inclination", "vertical": "Orientation"}
_LARGEST_PART = 10 * limits.MEGABYTE
_UNPACKING = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    NotImplementedError,
    RuntimeError,
    ValueError,
    OSError,
)
_DAMAGED = say("pattern_file.pafx_part_damaged")


def is_pafx(data: bytes) -> bool:
    return data.startswith(b"PK") and (_INDEX.encode() in data or b".pap" in data[:500])


def read_archive(data: bytes) -> Catalogue:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except _UNPACKING:
        raise BadInput(say("pattern_file.pafx_damaged")) from None
    if sum(part.file_size for part in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
        raise BadInput(say("pattern_file.pafx_too_large"))
    catalogue = Catalogue(FORM)
    for entry in _xml(archive, _INDEX).iterfind("{*}Patterns/{*}Pattern"):
        name = _text(entry, "Name") or _text(entry, "AntennaPatternsEntryName")
        catalogue.add(name, partial(_pattern, archive, entry, name))
    return catalogue


def _xml(archive: zipfile.ZipFile, name: str) -> etree._Element:
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True)
    try:
        with archive.open(name) as part:
            return etree.fromstring(part.read(_LARGEST_PART), parser)
    except (KeyError, etree.XMLSyntaxError, *_UNPACKING):
        raise BadInput([Problem(_DAMAGED, shortened(name))]) from None


def _text(element: etree._Element, name: str) -> str:
    return one_line(element.findtext(f"{{*}}{name}") or "")


def _pattern(archive: zipfile.ZipFile, entry: etree._Element, name: str) -> Pattern:
    if _text(entry, "PolarizationType").lower().startswith("cross"):
        raise BadInput(say("pattern_file.cross_polar"))
    part = entry.findtext("{*}AntennaPatternsEntryName") or ""
    root = _xml(archive, part)
    horizontal, vertical = (_cut(which, root, verbatim(shortened(one_line(part)))) for which in CUTS)
    gain = figure(_text(entry, "BoresightGain"))
    if gain is not None and _text(entry, "BoresightGainUnit").lower() == "dbd":
        gain = round(gain + DIPOLE_GAIN_DB, 6)
    return Pattern(
        name=shortened(name, 200),
        horizontal=horizontal,
        vertical=vertical,
        frequency_mhz=figure(_text(entry, "MeasurementFrequencyMHz")) or None,
        gain_dbi=gain,
    )


def _cut(which: str, root: etree._Element, place: Statement) -> Cut:
    """Planet's angles run as in an MSI file, and its values are gains relative to the peak."""
    cuts = list(root.iter(f"{{*}}{which.title()}Pattern"))
    if len(cuts) != 1 or (which == "vertical" and figure(_text(cuts[0], _PLANES[which]))):
        message = say(f"pattern_file.{which}_not_one_cut")
        raise BadInput([Problem(message, place)])
    start, end, step = (figure(_text(cuts[0], name)) for name in ("StartAngle", "EndAngle", "Step"))
    gains = [figure(text) for text in _text(cuts[0], "Gains").rstrip(";").split(";", MAX_POINTS + 1)]
    known = [gain for gain in gains if gain is not None]
    if start is None or end is None or not step or known != gains:
        raise BadInput([Problem(_DAMAGED, place)])
    if abs(start + step * (len(known) - 1) - end) > abs(step) / 2:
        message = say(f"pattern_file.{which}_short", values=len(known), start=start, end=end)
        raise BadInput([Problem(message, place)])
    points = ((round(start + step * index, 6), -gain) for index, gain in enumerate(known))
    return measured_cut(which, [(place, " ".join(map(number_text, point))) for point in points], place)
