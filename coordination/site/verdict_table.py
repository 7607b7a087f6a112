"""The table that `assess` prints. rich would take longer to draw a row than the check takes to fill it."""

from collections import Counter
from collections.abc import Iterator, Sequence

from django.utils.termcolors import colorize

from coordination.arrangement.assessment import Assessment, Coordination, LineResult, PciUse

Row = tuple[str, ...]

_HEADER = ("Cell", "Coordination", "Item", "Margin", "Border", "Limit", "Inner", "Limit", "PCI")
_COORDINATION, _FIGURES, _PCI = 1, range(3, 8), 8
_WORDS: dict[str, str] = {
    Coordination.NOT_REQUIRED: "not required",
    Coordination.REQUIRED: "required",
    Coordination.NO_ALLOWANCE: "no allowance",
    PciUse.ANY: "any",
    PciUse.PREFERENTIAL_OK: "preferential",
    PciUse.VIOLATION: "violation",
    PciUse.UNKNOWN: "unknown",
    PciUse.NOT_APPLICABLE: "n/a",
}
_COLOURS = {
    "not required": "green",
    "required": "yellow",
    "no allowance": "yellow",
    "any": "green",
    "preferential": "green",
    "violation": "red",
    "unknown": "yellow",
}
_BOLD = {"required", "violation"}


def row(ref: str, assessment: Assessment) -> Row:
    verdict = assessment.coordination
    return (
        ref,
        _WORDS[verdict.outcome],
        verdict.item or "-",
        "-" if verdict.margin_db is None else f"{verdict.margin_db:+.1f}",
        *_figures(assessment.border),
        *_figures(assessment.inner),
        _WORDS[assessment.pci.outcome],
    )


def _figures(line: LineResult) -> tuple[str, str]:
    return f"{line.worst.field_dbuv_m:.1f}", "-" if line.limit_dbuv_m is None else f"{line.limit_dbuv_m:.1f}"


def lines(rows: Sequence[Row], *, coloured: bool) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(_HEADER, *rows, strict=True)]
    for texts in (_HEADER, *rows):
        padded = [
            text.rjust(width) if column in _FIGURES else text.ljust(width)
            for column, (text, width) in enumerate(zip(texts, widths, strict=True))
        ]
        for column in (_COORDINATION, _PCI) if coloured else ():
            if (word := texts[column]) in _COLOURS:
                padded[column] = colorize(padded[column], ("bold",) * (word in _BOLD), fg=_COLOURS[word])
        yield f" {'  '.join(padded)}".rstrip()
    counts = Counter(texts[column] for texts in rows for column in (_COORDINATION, _PCI))
    totals = ", ".join(f"{counts[word]} {word}" for each in Coordination if counts[word := _WORDS[each]])
    yield ""
    yield "Fields and limits are dB(uV/m) for the whole block. A negative margin, in dB, is an excess."
    yield f"Cells: {len(rows)} ({totals}). PCI violations: {counts[_WORDS[PciUse.VIOLATION]]}."
