"""Antenna patterns: MSI Planet files, and the cuts as they travel in a request."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from coordination.arrangement.cell import DIPOLE_GAIN_DB
from coordination.formats import limits
from coordination.formats.problems import BadInput, Problem
from coordination.formats.text import decode, lines, one_line, shortened
from coordination.formats.values import number
from coordination.radio.pattern import Cut, Pattern

CUTS = ("horizontal", "vertical")
MAX_POINTS = 7_200
MIN_POINTS = 4
MAX_ATTENUATION_DB = 1_000

_NUMBER = re.compile(r"[+-]?\d+(?:[.,]\d+)?", re.ASCII)


@dataclass
class _Block:
    place: str
    declared: str
    points: list[tuple[str, str]] = field(default_factory=list)  # each with its place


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


def read_cut(which: str, points: Iterable[tuple[str, str]]) -> Cut:
    """A cut from its points, each a place and the text of an angle and an attenuation."""
    cut: dict[float, float] = {}
    seen: dict[float, float] = {}
    problems = []
    for place, text in points:
        try:
            angle, attenuation = _point(text)
            if seen.setdefault(angle, attenuation) != attenuation:
                raise ValueError("This angle is given twice, with different attenuations.")
        except ValueError as error:
            problems.append(Problem(str(error), place, value=shortened(text)))
        else:  # files often close the circle with 360, which is 0 again
            cut.setdefault(angle if 0 <= angle < 360 else round(angle % 360, 9) % 360, attenuation)
    if problems:
        raise BadInput(problems)
    if not cut or len(cut) > MAX_POINTS:
        raise BadInput(f"The pattern's {which} cut has {len(cut)} angles. It needs 1 to {MAX_POINTS:,}.")
    return tuple(sorted(cut.items()))


def _split(text: str) -> tuple[dict[str, str], dict[str, _Block]]:
    if text.count("\n") + text.count("\r") > 20 * MAX_POINTS:
        raise BadInput("The file has too many lines for an antenna pattern.")
    header: dict[str, str] = {}
    blocks: dict[str, _Block] = {}
    block = None
    for line_number, raw in enumerate(lines(text), 1):
        line, place = one_line(raw.replace(";", " ").replace('"', "")), f"line {line_number}"
        word, _, rest = line.partition(" ")
        word = word.lower().rstrip(":")
        if word in blocks:
            raise BadInput([Problem(f"A second {word} cut starts here. Keep one pattern in a file.", place)])
        if word in CUTS:
            block = blocks[word] = _Block(place, rest)
        elif block and line and not line[0].isalpha() and line[0] != "#":
            block.points.append((place, line))
        elif line:
            header.setdefault(word, rest)
    return header, blocks


def _read_block(which: str, block: _Block | None) -> Cut:
    if block is None:
        raise BadInput(f"The file has no {which.upper()} section. Use a whole MSI Planet pattern file.")
    count = len(block.points)
    if block.declared and block.declared.split()[0].lstrip("0") != str(count):
        message = f"The {which} cut announces {shortened(block.declared)} lines and has {count}."
        raise BadInput([Problem(f"{message} The file is cut or damaged: get it again.", block.place)])
    cut = read_cut(which, block.points)
    if len(cut) < MIN_POINTS:
        raise BadInput([Problem(f"The {which} cut needs at least {MIN_POINTS} angles.", block.place)])
    attenuations = [attenuation for _, attenuation in cut]
    if -min(attenuations) > max(3, *attenuations):
        message = f"The {which} cut is negative, so it seems to hold gains. It must hold attenuations in dB."
        raise BadInput([Problem(message, block.place)])
    return cut


def _point(text: str) -> tuple[float, float]:
    parts = text.split()
    if len(parts) != 2:
        raise ValueError("Give an angle and its attenuation in dB, parted by a space.")
    angle, attenuation = map(number, parts)
    if abs(angle) > 360:
        raise ValueError("The angle must lie between 0 and 360 degrees.")
    if abs(attenuation) > MAX_ATTENUATION_DB:
        raise ValueError("This attenuation is too large to be in dB.")
    return angle, attenuation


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
