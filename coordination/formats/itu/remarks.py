"""A notice's remarks: `name=value` for what T12 has no key for, and free text."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from urllib.parse import unquote

from coordination.formats import carried
from coordination.formats.antennas.cuts import CUTS
from coordination.formats.cell_table.cells import TO_EIRP_DBW
from coordination.formats.cell_table.columns import BY_NAME
from coordination.formats.itu import keys
from coordination.formats.itu.syntax import Section, latin
from coordination.formats.itu.values import NoticeValues
from coordination.formats.text import one_line, shortened
from coordination.formats.values import number
from coordination.words import say

_NAMES = {*BY_NAME, *carried.STATED, *carried.ABOUT_PATTERN, "reference", "round", "target_ref"}
_PLAIN_NUMBERS = ("eirp_dbw", "azimuth_deg", "h_beamwidth_deg", "gain_dbi", "height_m", "effective_height_m")
_CUTS = {f"pattern_{which}": which for which in CUTS}


@dataclass
class Remarks:
    values: dict[str, str] = field(default_factory=dict)
    exact: dict[str, str] = field(default_factory=dict)  # texts with the letters that the text form loses
    cuts: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    free: list[str] = field(default_factory=list)
    contradicting: list[str] = field(default_factory=list)  # each gives a column a second value


def read_remarks(*sections: Section) -> Remarks:
    """An earlier section's value goes before a later one's. Within a section, PCIs add up."""
    texts = [(index, text) for index, section in enumerate(sections) for text in section.all("t_remarks")]
    parts = [(name.strip(), value.strip()) for name, _, value in (text.partition("=") for _, text in texts)]
    # Another writer's "PCI=170,171" is its own prose. Case is free only where the convention is plainly kept.
    conventional = any(name.lower() == "technology" for name, _ in parts)
    remarks = Remarks()
    origins: dict[str, int] = {}
    for (origin, text), (name, value) in zip(texts, parts, strict=True):
        name = (name.lower() if conventional else name) if value else ""
        if name in _NAMES and name not in remarks.values and (conventional or _parses(name, value)):
            remarks.values[name], origins[name] = value, origin
        elif name in BY_NAME and origins.get(name) == origin and _parses(name, value):
            _add_again(remarks, name, value)
        elif name.removesuffix(keys.EXACT) in _NAMES and name.endswith(keys.EXACT):
            remarks.exact[name.removesuffix(keys.EXACT)] = one_line(unquote(value))
        elif name in _CUTS:
            remarks.cuts[_CUTS[name]].append(value)
        else:
            remarks.free.append(value if name == "note" else text)
    return remarks


def _add_again(remarks: Remarks, name: str, value: str) -> None:
    if value.casefold() == remarks.values[name].casefold():
        return
    if name == "pci":
        remarks.values[name] += f", {value}"
    else:
        remarks.contradicting.append(f"{name}={value}")


def _parses(name: str, value: str) -> bool:
    try:
        if name in BY_NAME:
            BY_NAME[name].parse(value)
    except ValueError:
        return False
    return True


def add_remarks(found: NoticeValues, remarks: Remarks) -> None:
    """Adds the columns that no key gave. A key that contradicts its remark was edited, and stands."""
    values = found.values
    for text in remarks.contradicting:
        found.refuse("t_remarks", text, say("itu.remark_twice"))
    for name, text in map(_as_eirp, remarks.values.items()):
        key = keys.BY_COLUMN.get("ref" if name == "target_ref" else name)
        if name in keys.TILTS:
            continue
        if key and values.get(name) and not _rounds_to(found, key, text, values[name]):
            message = say("itu.remark_contradicts", name=name, value=shortened(text))
            found.warn(key.name, values[name], message)
        elif name == "azimuth_deg" and name not in values:
            found.warn("t_remarks", f"{name}={text}", say("itu.azimuth_only_in_remark"))
        elif not (name == "azimuth_deg" and found.pattern):  # a diagram was turned by the key's value
            values[name] = text
    for name, text in remarks.exact.items():
        if latin(text).casefold() == values.get(name, "").casefold():
            values[name] = text


def _rounds_to(found: NoticeValues, key: keys.Key, remark: str, value: str) -> bool:
    """Whether a key is a remark's value, rounded as we do it or to another writer's decimals."""
    with suppress(ValueError, ArithmeticError):
        if value in (remark, key.read(key.write(remark))):
            return True
        if key.column in _PLAIN_NUMBERS:
            written = Decimal(found.section_of(key).get(key.name))
            last_digit = 10.0 ** min(int(written.as_tuple().exponent), 0)
            return abs(number(remark) - number(value)) <= last_digit / 2 + 1e-9
    return False


def _as_eirp(remark: tuple[str, str]) -> tuple[str, str]:
    """A remark may repeat the power in the unit of its writer's own table."""
    name, text = remark
    with suppress(KeyError, ValueError):
        if offset := TO_EIRP_DBW[name]:
            return "eirp_dbw", keys.decimal(number(text) + offset, 10)
    return remark
