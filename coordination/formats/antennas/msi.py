"""MSI Planet pattern files (.msi, .pln, .txt)."""

import re
from dataclasses import dataclass, field

from coordination.arrangement.cell import DIPOLE_GAIN_DB
from coordination.formats import limits
from coordination.formats.antennas.cuts import CUTS, MAX_POINTS, measured_cut
from coordination.formats.problems import BadInput, Problem, at_line
from coordination.formats.text import decode, lines, one_line, shortened
from coordination.formats.values import number, number_text
from coordination.radio.pattern import Cut, Pattern
from coordination.words import Statement, say

FORM = "MSI Planet"

_NUMBER = re.compile(r"[+-]?\d+(?:[.,]\d+)?", re.ASCII)


@dataclass
class _Block:
    place: Statement
    declared: str
    points: list[tuple[Statement, str]] = field(default_factory=list)  # each with its place


def read_pattern(data: bytes, name: str) -> Pattern:
    """Reads an MSI Planet file. An empty `name` is replaced by the file's own NAME."""
    limits.check_size(data)
    header, blocks = _split(decode(data))
    cuts: dict[str, Cut] = {}
    problems: list[Problem] = []
    for which in CUTS:
        try:
            cuts[which] = _read_block(which, blocks.get(which))
        except BadInput as error:
            problems += error.problems
    if problems:
        raise BadInput(problems)
    return Pattern(
        name=one_line(name) or shortened(header.get("name", ""), 200) or "pattern",
        horizontal=cuts["horizontal"],
        vertical=cuts["vertical"],
        frequency_mhz=_frequency_mhz(header.get("frequency", "")),
        gain_dbi=_gain_dbi(header.get("gain", "")),
    )


def write_pattern(pattern: Pattern, comment: str) -> bytes:
    """A file from which `read_pattern` gives the same pattern."""
    text = [f"NAME {pattern.name}", f"COMMENT {one_line(comment)}"]
    if pattern.frequency_mhz:
        text.append(f"FREQUENCY {number_text(pattern.frequency_mhz)}")
    if pattern.gain_dbi is not None:
        text.append(f"GAIN {number_text(pattern.gain_dbi)} dBi")
    for which in CUTS:
        cut = getattr(pattern, which)
        text += [f"{which.upper()} {len(cut)}", *(" ".join(map(number_text, point)) for point in cut)]
    return "".join(f"{line}\r\n" for line in text).encode()


def _split(text: str) -> tuple[dict[str, str], dict[str, _Block]]:
    if text.count("\n") + text.count("\r") > 20 * MAX_POINTS:
        raise BadInput(say("pattern_file.too_many_lines"))
    header: dict[str, str] = {}
    blocks: dict[str, _Block] = {}
    block = None
    for line_number, raw in enumerate(lines(text), 1):
        line, place = one_line(raw.replace(";", " ").replace('"', "")), at_line(line_number)
        word, _, rest = line.partition(" ")
        word = word.lower().rstrip(":")
        if word in blocks:
            raise BadInput([Problem(say(f"pattern_file.{word}_twice"), place)])
        if word in CUTS:
            block = blocks[word] = _Block(place, rest)
        elif block and line and not line[0].isalpha() and line[0] != "#":
            block.points.append((place, line))
        elif line:
            header.setdefault(word, rest)
    return header, blocks


def _read_block(which: str, block: _Block | None) -> Cut:
    if block is None:
        raise BadInput(say(f"pattern_file.{which}_missing"))
    count = len(block.points)
    if block.declared and block.declared.split()[0].lstrip("0") != str(count):
        message = say(f"pattern_file.{which}_miscounted", announced=shortened(block.declared), found=count)
        raise BadInput([Problem(message, block.place)])
    return measured_cut(which, block.points, block.place)


def _first_number(text: str) -> float | None:
    match = _NUMBER.search(text[:40])
    return number(match[0]) if match else None


def _frequency_mhz(text: str) -> float | None:
    value = _first_number(text)
    if not value or value < 0:
        return None
    return round(value * 1000, 6) if "ghz" in text.lower() else value


def _gain_dbi(text: str) -> float | None:
    value = _first_number(text)
    if value is None or "dbi" in text.lower():
        return value
    return round(value + DIPOLE_GAIN_DB, 6)  # by convention a gain without a unit is in dBd
