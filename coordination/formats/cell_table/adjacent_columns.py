"""Doubts about a stated power, height or beam that other columns raise, such as a count of ports."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

from coordination.formats.cell_table.antenna import is_omni
from coordination.formats.table.fields import Field, Neighbours, figure_in
from coordination.formats.table.glossary import english_words
from coordination.formats.table.units import plain
from coordination.formats.text import shortened
from coordination.words import NOTHING, Statement, say

_STRONGEST_RADIO_DBW = 26.1  # 400 W, from all ports together
_PORTS = re.compile(r"mimo|\b(?:tx|trx|ports?|branch(?:es)?|transmitters)\b")
_COUNT = re.compile(r"(\d{1,3})(?: ?(?:t|tx|trx|x) ?\d*r?x?)?", re.IGNORECASE)
_BUILDING = re.compile(r"building|roof|\bekas\b|jumta|hoone|katuse")
_OF_ANTENNAS = re.compile(r"anten|directi|virzien|suun")
_WHOLE = frozenset({"max", "cell", "carrier", "block", "channel"})

# A header, the value up to which it changes nothing, the columns that it bears on, and why it is asked about.
_POWERS = ("eirp_dbw", "eirp_dbm", "erp_dbw", "tx_power_dbw")
_ADDING = (
    (
        r"(?:number|no\.?) of carriers|carrier count|nesej\w* skaits|kandjate arv",
        1,
        _POWERS,
        say("neighbour.several_carriers"),
    ),
    (r"^(?:tx )?power (?:offset|boost)", 0, ("tx_power_dbw",), say("neighbour.power_offset")),
    (
        r"(?:horizontal|azimuth|h|^beam) (?:beam )?(?:scan|steering|sweep)",
        0,
        ("h_beamwidth_deg",),
        say("neighbour.steered_beam"),
    ),
)


def among_others(field: Field, neighbours: Neighbours) -> Field:
    """A field that may change another is asked about, or only warned of where that has its own name."""
    cause = _per_port(field, neighbours) if field.name == "tx_power_dbw" else _omni(field, neighbours)
    if cause:
        return field.doubted(cause, must_ask=True)
    for cause, others in () if field.match else _about_unread(field, neighbours):
        if not all(other.has_own_name for other in others):
            return field.doubted(cause, must_ask=True)
        field = replace(field, caution=cause)
    return field


def _omni(field: Field, neighbours: Neighbours) -> Statement:
    """An unread column of antenna types that contradicts an azimuth."""
    if field.match or not _OF_ANTENNAS.search(plain(field.title.name)):
        return NOTHING
    for azimuth in neighbours.named("azimuth_deg"):
        for kind, degrees in neighbours.pairs(field, azimuth):
            if is_omni(kind) and figure_in(azimuth, degrees) is not None:
                return say("neighbour.omni_with_azimuth", azimuth=shortened(azimuth.title.name))
    return NOTHING


def _about_unread(field: Field, neighbours: Neighbours) -> Iterator[tuple[Statement, list[Field]]]:
    """Each doubt, with the columns that it bears on."""
    header = plain(field.title.name)
    for pattern, neutral, names, cause in _ADDING:
        if re.search(pattern, header) and neighbours.named(*names):
            figures = (figure_in(field, text.lstrip("±+/")) for text in field.values)
            if any(figure is not None and figure > neutral for figure in figures):
                yield cause, neighbours.named(*names)
    if re.search(r"\bref(?:erence|\.)? (?:bandwidth|bw)", header):
        units = (each.match.meaning.unit for each in neighbours.named(*_POWERS) if each.match)
        if not all(unit and unit.per_mhz for unit in units):
            yield say("neighbour.reference_bandwidth"), neighbours.named(*_POWERS)
    if _BUILDING.search(header) and "height" in english_words(header):
        for height in neighbours.named("height_m"):
            if not re.search("ground|agl|zemes|maapin", plain(height.title.name)) and any(
                (figure_in(field, roof) or 0) > (figure_in(height, own) or math.inf)
                for roof, own in neighbours.pairs(field, height)
            ):
                yield say("neighbour.above_roof", height=shortened(height.title.name)), [height]


def _per_port(power: Field, neighbours: Neighbours) -> Statement:
    """A radio is often described by one port's power, as in 4 × 40 W."""
    if english_words(power.title.name) & _WHOLE or neighbours.named(*_POWERS[:-1]):
        return NOTHING
    for other in neighbours.fields:
        is_unread = not (other.match or other.ignored)
        header = plain(other.title.name)
        if other.name == "tx_ports" or (
            is_unread and _PORTS.search(header) and "id" not in english_words(header)
        ):
            for own, text in neighbours.pairs(power, other):
                count, dbw = _COUNT.fullmatch(text), figure_in(power, own)
                ports = int(count[1]) if count else 1
                if ports > 1 and dbw is not None and dbw + 10 * math.log10(ports) <= _STRONGEST_RADIO_DBW:
                    return say("neighbour.one_port", ports=shortened(other.title.name))
    return NOTHING
