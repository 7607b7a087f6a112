"""The Appendix 10 report for people to read: the same contents as a PDF and as text."""

import textwrap

from coordination.arrangement.measurement import Judgement, compare, span_text
from coordination.formats.appendix10.report import TITLE, Report, in_utc, sections
from coordination.formats.pdf import document as pdf
from coordination.formats.text import lines, printable
from coordination.words import in_english

_SUBTITLE = "In the form of Appendix 10 of the ITU Radio Regulations, for treatment under Article 15."
_NOT_STATED = "–"
_READINGS = ("No.", "Latitude", "Longitude", "Height, m", "To border, m", "dB(µV/m)", "In MHz", "Measured")
_LEVELS = ("Item", "Level at the border", "In MHz", "dB(µV/m)", "Median over it, dB")
_TEXT_WIDTH = 78
_INDENT = " " * 4


@in_english()
def write_pdf(report: Report) -> bytes:
    document = pdf.Pdf(TITLE, report.reference)
    document.letterhead(report.treaty.parties[report.sender].administration)
    document.title()
    document.note(_SUBTITLE)
    document.key_values(_heading(report))
    for title, items in sections(report):
        document.heading(title)
        rows = [(item.letter, item.label, text or _NOT_STATED) for item, text in items]
        document.table((), rows, widths=(0.3, 3.4, 6.3), labels=True)
    document.heading(_readings_title(report))
    document.paragraph("\n".join(_findings(report.judgement)))
    if readings := _readings(report.judgement):
        widths = (0.5, 1, 1, 1, 1.2, 1, 0.8, 2.2)
        document.table(_READINGS, readings, widths=widths, right=range(1, 8))
    if levels := _levels(report):
        document.heading("The median beside the Arrangement's levels")
        document.table(_LEVELS, levels, widths=(0.6, 3.6, 1, 1, 1.7), right=range(2, 5))
    return document.render()


@in_english()
def write_text(report: Report) -> bytes:
    """UTF-8 with the mark and the line ends that Windows programs expect."""
    out = [TITLE.upper(), *_wrapped(_SUBTITLE), ""]
    out += [f"{name}: {value}" for name, value in _heading(report)]
    for title, items in sections(report):
        out += ["", title, "-" * len(title)]
        for item, text in items:
            out += [f"{item.letter})  {item.label}", *_wrapped(text or _NOT_STATED, _INDENT)]
    title = _readings_title(report)
    out += ["", title, "-" * len(title), *_wrapped("\n".join(_findings(report.judgement)))]
    out += _columns(_READINGS, _readings(report.judgement)) + _columns(_LEVELS, _levels(report))
    return "\r\n".join([*out, ""]).encode("utf-8-sig")


def _heading(report: Report) -> list[tuple[str, str]]:
    parties = report.treaty.parties
    pairs = [
        ("Reference", report.reference),
        ("Date", pdf.shown(report.day)),
        ("From", parties[report.sender].administration),
        ("To", parties[report.recipient].administration),
    ]
    return [(name, value) for name, value in pairs if value]


def _readings_title(report: Report) -> str:
    return f"Measurements under item {report.treaty.measurement.item} of the Arrangement"


def _findings(judgement: Judgement) -> list[str]:
    found = list(map(str, judgement.reasons)) or [
        f"The median is {judgement.median_dbuv_m:.1f} dB(µV/m), from {judgement.places} points"
        f" over {span_text(judgement.span_m)} along the border. Positions are WGS 84."
    ]
    return [*found, *map(str, [*judgement.left_out, *judgement.warnings])]


def _readings(judgement: Judgement) -> list[tuple[str, ...]]:
    return [
        (
            str(point.number),
            f"{point.reading.latitude:.6f}",
            f"{point.reading.longitude:.6f}",
            pdf.shown(point.reading.height_m),
            f"{point.distance_m:.0f}",
            pdf.shown(point.reading.field_dbuv_m),
            pdf.shown(point.reading.bandwidth_mhz) or _NOT_STATED,
            in_utc(point.reading.measured_at) or _NOT_STATED,
        )
        for point in judgement.points
    ]


def _levels(report: Report) -> list[tuple[str, ...]]:
    return [
        (c.item, str(c.about), pdf.shown(c.bandwidth_mhz), f"{c.level_dbuv_m:.1f}", f"{c.excess_db:+.1f}")
        for c in compare(report.judgement, report.treaty, report.recipient)
    ]


def _wrapped(text: str, indent: str = "") -> list[str]:
    """An indent keeps a person's text from passing for another item."""
    wrapper = textwrap.TextWrapper(_TEXT_WIDTH, initial_indent=indent, subsequent_indent=indent)
    return [part for line in lines(printable(text)) for part in wrapper.wrap(line) or [""]]


def _columns(header: tuple[str, ...], rows: list[tuple[str, ...]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    table = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in (header, *rows))
    return ["", *table] if rows else []
