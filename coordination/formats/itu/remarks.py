"""A notice's remarks: `name=value` for what T12 has no key for, and free text."""

from collections import defaultdict
from dataclasses import dataclass, field
from urllib.parse import unquote

from coordination.formats import carried
from coordination.formats.columns import BY_NAME
from coordination.formats.itu import keys
from coordination.formats.itu.syntax import Section
from coordination.formats.pattern import CUTS
from coordination.formats.text import one_line

_NAMES = {*BY_NAME, *carried.STATED, *carried.ABOUT_PATTERN, "reference", "round", "target_ref"}
_CUTS = {f"pattern_{which}": which for which in CUTS}


@dataclass
class Remarks:
    values: dict[str, str] = field(default_factory=dict)
    exact: dict[str, str] = field(default_factory=dict)  # texts with the letters that the text form loses
    cuts: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    free: list[str] = field(default_factory=list)


def read_remarks(*sections: Section) -> Remarks:
    texts = [text for section in sections for text in section.all("t_remarks")]
    parts = [(name.strip(), value.strip()) for name, _, value in (text.partition("=") for text in texts)]
    # Another writer's "PCI=170,171" is its own prose. Case is free only where the convention is plainly kept.
    conventional = any(name.lower() == "technology" for name, _ in parts)
    remarks = Remarks()
    for text, (name, value) in zip(texts, parts, strict=True):
        name = (name.lower() if conventional else name) if value else ""
        if name in _NAMES and name not in remarks.values and (conventional or _parses(name, value)):
            remarks.values[name] = value
        elif name.removesuffix(keys.EXACT) in _NAMES and name.endswith(keys.EXACT):
            remarks.exact[name.removesuffix(keys.EXACT)] = one_line(unquote(value))
        elif name in _CUTS:
            remarks.cuts[_CUTS[name]].append(value)
        else:
            remarks.free.append(value if name == "note" else text)
    return remarks


def _parses(name: str, value: str) -> bool:
    try:
        if name in BY_NAME:
            BY_NAME[name].parse(value)
    except ValueError:
        return False
    return True
