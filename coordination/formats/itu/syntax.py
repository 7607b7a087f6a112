"""The two forms of a notice file, as one tree of sections that hold keys and values."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from lxml import etree

from coordination.formats import limits
from coordination.formats.problems import BadInput, Problem, at_line
from coordination.formats.text import decode, lines, one_line, shortened, without_marks
from coordination.words import say

CHARSET = "ISO-8859-1"
ROOT = "ENOTICE"


_MAX_ITEMS = 2_000_000
_MAX_DEPTH = 8
_OUTERMOST = ("NOTICE", "TAIL")
_TAG = re.compile(r"< ?(/?) ?(\w+) ?>")
_DECLARED = re.compile(rb"""(?:encoding|t_char_set)\s*=\s*["']?([\w-]+)""", re.IGNORECASE)
_LIKE_UTF_8 = re.compile(r"(?<=[\xc2-\xf4])[\xa0-\xbf]")  # a pair that would be read back as one letter
_CODE_PAGES = re.compile(r"cp125\d|iso8859-([2-9]|1\d)")

_CYRILLIC = "a b v g d e zh z i y k l m n o p r s t u f kh ts ch sh shch ' y ' e yu ya".split()  # noqa: SIM905
_PLAINER = str.maketrans(
    {chr(ord("а") + index): latin for index, latin in enumerate(_CYRILLIC)}
    | {chr(ord("А") + index): latin.capitalize() for index, latin in enumerate(_CYRILLIC)}
    | dict(zip("ёЁłŁ–—‘’“”„", 'eElL--\'\'"""', strict=True))
    | {"<": "(", ">": ")"}  # another program may look for a tag anywhere in a line
)


@dataclass
class Section:
    name: str
    pairs: list[tuple[str, str]] = field(default_factory=list)  # keys in lower case; no empty value
    sections: list["Section"] = field(default_factory=list)
    line: int = 0
    damage: Problem | None = None  # of a notice whose tags do not pair up

    def all(self, key: str) -> list[str]:
        return [value for name, value in self.pairs if name == key]

    def get(self, key: str) -> str:
        return next((value for name, value in self.pairs if name == key), "")

    def named(self, name: str) -> list["Section"]:
        return [section for section in self.sections if section.name == name]


def latin(text: str) -> str:
    """Text as the text form can hold it."""
    text = text.translate(_PLAINER)
    if text.isascii():
        return text
    plain = "".join(c if c <= "\xff" else without_marks(c).translate(_PLAINER) for c in text)
    plain = _LIKE_UTF_8.sub("?", plain)
    return one_line(plain.encode(CHARSET, errors="replace").decode(CHARSET)) or "?"


def to_text(root: Section) -> bytes:
    def written(section: Section) -> Iterator[str]:
        yield f"<{section.name}>"
        yield from (f"{key}={latin(one_line(value))}" for key, value in section.pairs)
        for inner in section.sections:
            yield from written(inner)
        yield f"</{section.name}>"

    return "".join(f"{line}\r\n" for section in root.sections for line in written(section)).encode(CHARSET)


def to_xml(root: Section) -> bytes:
    def element(section: Section) -> etree._Element:
        parent = etree.Element(section.name)
        for key, value in section.pairs:
            etree.SubElement(parent, key).text = one_line(value)
        parent.extend([element(inner) for inner in section.sections])
        return parent

    return etree.tostring(element(root), encoding="UTF-8", xml_declaration=True, pretty_print=True)


def from_text(data: bytes) -> tuple[Section, list[Problem]]:
    """The tree, and warnings about lines that were passed over."""
    text = _decode(data)
    if max(text.count("\n"), text.count("\r")) > _MAX_ITEMS:
        raise limits.too_many("notices")
    path = [Section(ROOT)]
    warnings = []
    for number, line in enumerate(map(one_line, lines(text)), 1):
        key, equals, value = line.partition("=")
        if tag := _TAG.fullmatch(line):
            _follow_tag(path, tag[2].upper(), number, closing=bool(tag[1]))
        elif equals and value:
            path[-1].pairs.append((key.rstrip().lower(), value.lstrip()))
        elif line and not equals and len(path) > 1:
            message = say("itu.stray_line")
            warnings.append(Problem(message, at_line(number), value=shortened(line)))
    if len(path) > 1:
        raise BadInput([Problem(say("itu.never_closed", section=path[-1].name), at_line(path[-1].line))])
    return path[0], warnings[:100]


def _follow_tag(path: list[Section], name: str, number: int, *, closing: bool) -> None:
    fits = len(path) == 1 or (name not in _OUTERMOST and all(section.name != name for section in path))
    if not closing and len(path) < _MAX_DEPTH and fits:
        path[-1].sections.append(Section(name, line=number))
        path.append(path[-1].sections[-1])
    elif closing and len(path) > 1 and path[-1].name == name:
        path.pop()
    else:
        cause = (
            say("itu.not_closed", section=path[-1].name, line=path[-1].line)
            if path[1:]
            else say("itu.closes_nothing")
        )
        _confine(path, Problem(cause, at_line(number), value=shortened(name)))
        if name in _OUTERMOST:
            del path[1:]
            if not closing:
                _follow_tag(path, name, number, closing=False)


def _confine(path: list[Section], damage: Problem) -> None:
    """Damage inside a notice spoils only that notice, as the count in <TAIL> shows that none is lost."""
    if len(path) < 2 or path[1].name != "NOTICE":
        raise BadInput([damage])
    path[1].damage = path[1].damage or damage


def from_xml(data: bytes) -> Section:
    text = re.sub(r"^<\?xml[^>]*\?>", "", _decode(data).lstrip())
    if "<!DOCTYPE" in text:
        raise BadInput(say("itu.doctype"))
    if text.count("<") > _MAX_ITEMS:
        raise limits.too_many("notices")
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
    try:
        return _section(etree.fromstring(text.encode(), parser))
    except etree.XMLSyntaxError as error:
        raise BadInput([Problem(say("itu.malformed_xml"), at_line(error.lineno or 1))]) from error


def _section(element: etree._Element) -> Section:
    def name(element: etree._Element) -> str:
        return element.tag.rpartition("}")[2]

    section = Section(name(element).upper(), line=element.sourceline or 0)  # type: ignore[arg-type]
    for child in element:
        if len(child) or name(child).upper() == "NOTICE":
            section.sections.append(_section(child))
        elif value := one_line(child.text or ""):
            azimuth = child.get("azm")  # an element's name cannot hold the "@" of t_attn@azm10
            section.pairs.append((name(child).lower() + (f"@azm{azimuth}" if azimuth else ""), value))
    return section


def _decode(data: bytes) -> str:
    """UTF-8 and UTF-16 show themselves, whatever the file declares. Windows-1252 includes ISO-8859-1."""
    limits.check_size(data)
    declared = _DECLARED.search(data[:1000])
    try:
        code_page = codecs.lookup(declared[1].decode()).name if declared else ""
    except LookupError:
        code_page = ""
    return decode(data, code_page if _CODE_PAGES.fullmatch(code_page) else "cp1252")
