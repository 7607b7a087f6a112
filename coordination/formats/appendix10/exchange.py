"""The files that travel with a complaint and its answers, for another installation to read."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from coordination.arrangement.cell import Technology
from coordination.arrangement.check import Context
from coordination.arrangement.measurement import Reading
from coordination.arrangement.sources import Emission
from coordination.arrangement.treaty import Treaty
from coordination.formats import json_files
from coordination.formats.appendix10.report import ITEMS, MAX_ITEM_LENGTH, Report, filled
from coordination.formats.cell_table.cell_fields import pcis
from coordination.formats.problems import BadInput
from coordination.formats.readings.reader import parse_reading, reading_texts
from coordination.formats.table import Column, Record, between
from coordination.formats.text import one_line, printable, shortened
from coordination.formats.values import number_text
from coordination.words import mark, say

MAX_BYTES = 2_000_000
MAX_REFERENCE = 100

EMISSION_COLUMNS = (
    Column(
        "frequency_mhz",
        mark("Frequency"),
        "MHz",
        mark("The centre of the interfering signal, as measured."),
        parse=between(3000, 4200, "MHz"),  # wider than the band, which a source may lie outside
    ),
    Column(
        "bandwidth_mhz",
        mark("Bandwidth"),
        "MHz",
        mark("Of that signal, if known."),
        parse=between(0.001, 1000, "MHz"),
    ),
    Column("pci", mark("PCIs decoded"), help=mark("None, one or several, parted by spaces."), parse=pcis),
)


@dataclass(frozen=True, kw_only=True)
class _ComplaintFile:
    """Values are text, so that they pass the same checks as those of a table or a form."""

    format: Literal["coordination-complaint-1"]
    reference: str
    sender: str
    emission: dict[str, str]
    items: dict[str, str]
    readings: list[dict[str, str]]


@dataclass(frozen=True, kw_only=True)
class _StepFile:
    format: Literal["coordination-complaint-step-1"]
    text: str


@dataclass(frozen=True, kw_only=True)
class Received:
    """A complaint as the other Party states it."""

    reference: str = ""
    sender: str = ""
    emission: Emission
    stated: dict[str, str]
    readings: list[Reading]


def parse_emission(texts: Mapping[str, str], treaty: Treaty) -> Emission:
    record = Record(EMISSION_COLUMNS, texts)
    highest = treaty.highest_pci(Technology.NR) or 0
    if any(pci > highest for pci in record.values.get("pci", ())):
        record.refuse("pci", say("emission.pci_too_high", most=highest))
    if record.errors:
        raise BadInput(record.errors)
    return Emission(**record.values)


def emission_texts(emission: Emission) -> dict[str, str]:
    figures = {"frequency_mhz": emission.frequency_mhz, "bandwidth_mhz": emission.bandwidth_mhz}
    texts = {name: number_text(value) if value else "" for name, value in figures.items()}
    return texts | {"pci": " ".join(map(str, emission.pci))}


def write_complaint(report: Report) -> bytes:
    return json_files.write(
        _ComplaintFile(
            format="coordination-complaint-1",
            reference=report.reference,
            sender=report.sender,
            emission=emission_texts(report.emission),
            items=filled(report),
            readings=[reading_texts(reading) for reading in report.judgement.readings],
        )
    )


def read_complaint(data: bytes, context: Context) -> Received | None:
    """None for any other file, and for a damaged one: an officer then enters the complaint."""
    if not (file := json_files.read(_ComplaintFile, data, MAX_BYTES)):
        return None
    try:
        return Received(
            reference=shortened(one_line(file.reference), MAX_REFERENCE),
            sender=file.sender,
            emission=parse_emission(file.emission, context.treaty),
            stated={key: _text(text) for key, text in file.items.items() if key in ITEMS},
            readings=[parse_reading(texts, context) for texts in file.readings],
        )
    except BadInput:
        return None


def write_step(text: str) -> bytes:
    """The officer's own words, without the letter round them."""
    return json_files.write(_StepFile(format="coordination-complaint-step-1", text=text))


def read_step(data: bytes) -> str | None:
    file = json_files.read(_StepFile, data, MAX_BYTES)
    return _text(file.text) if file else None


def _text(text: str) -> str:
    return shortened(printable(text), MAX_ITEM_LENGTH)
