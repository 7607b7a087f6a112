"""The other columns of a list of cells that may make a power, a height or a beam more than it is stated."""

import math
import re
from collections.abc import Iterator

from coordination.formats.table.fields import Field, Neighbours, figure_in
from coordination.formats.table.units import plain
from coordination.formats.table.words import meaning
from coordination.formats.text import shortened

_STRONGEST_RADIO_DBW = 26.1  # 400 W, from all ports together
_PORTS = re.compile(r"mimo|\b(?:tx|trx|ports?|branch(?:es)?|transmitters)\b")
_COUNT = re.compile(r"(\d{1,3})(?: ?(?:t|tx|trx|x) ?\d*r?x?)?", re.IGNORECASE)
_BUILDING = re.compile(r"building|roof|\bekas\b|jumta|hoone|katuse")
_WHOLE = frozenset({"max", "cell", "carrier", "block", "channel"})

# A header, the value up to which it changes nothing, the columns that it bears on, and why it is asked about.
_POWERS = ("eirp_dbw", "eirp_dbm", "erp_dbw", "tx_power_dbw")
_ADDING = (
    (
        r"(?:number|no\.?) of carriers|carrier count|nesej\w* skaits|kandjate arv",
        1,
        _POWERS,
        "A row is one carrier. Give each carrier its own row, or the width and the power of all together.",
    ),
    (r"^(?:tx )?power (?:offset|boost)", 0, ("tx_power_dbw",), "It may add to the transmitter's power."),
    (
        r"(?:horizontal|azimuth|h|^beam) (?:beam )?(?:scan|steering|sweep)",
        0,
        ("h_beamwidth_deg",),
        "A beam that is steered covers more than its width. The beamwidth must be that of all beams.",
    ),
)


def doubt_beside(field: Field, neighbours: Neighbours) -> str:
    """Why a column must be asked about, given the others. Empty if it need not be."""
    if field.name == "tx_power_dbw":
        return _per_port(field, neighbours)
    return "" if field.match else next(_about_unread(field, neighbours), "")


def _about_unread(field: Field, neighbours: Neighbours) -> Iterator[str]:
    header = plain(field.title.name)
    for pattern, neutral, names, cause in _ADDING:
        if re.search(pattern, header) and neighbours.named(*names):
            figures = (figure_in(field, text.lstrip("±+/")) for text in field.values)
            if any(figure is not None and figure > neutral for figure in figures):
                yield cause
    if re.search(r"\bref(?:erence|\.)? (?:bandwidth|bw)", header):
        units = (each.match.meaning.unit for each in neighbours.named(*_POWERS) if each.match)
        if not all(unit and unit.per_mhz for unit in units):
            yield "The power may be that in this width, and not that of the whole block."
    if _BUILDING.search(header) and "height" in meaning(header):
        for height in neighbours.named("height_m"):
            if not re.search("ground|agl|zemes|maapin", plain(height.title.name)) and any(
                (figure_in(field, roof) or 0) > (figure_in(height, own) or math.inf)
                for roof, own in neighbours.pairs(field, height)
            ):
                yield f"It is more than “{shortened(height.title.name)}”, which may be taken from the roof."


def _per_port(power: Field, neighbours: Neighbours) -> str:
    """A radio is often described by one port's power, as in 4 × 40 W."""
    if meaning(power.title.name) & _WHOLE or neighbours.named(*_POWERS[:-1]):
        return ""
    for other in neighbours.fields:
        is_unread = not (other.match or other.ignored)
        header = plain(other.title.name)
        if other.name == "tx_ports" or (is_unread and _PORTS.search(header) and "id" not in meaning(header)):
            for own, text in neighbours.pairs(power, other):
                count, dbw = _COUNT.fullmatch(text), figure_in(power, own)
                ports = int(count[1]) if count else 1
                if ports > 1 and dbw is not None and dbw + 10 * math.log10(ports) <= _STRONGEST_RADIO_DBW:
                    return f"Beside “{shortened(other.title.name)}”, it could be the power of one port."
    return ""
