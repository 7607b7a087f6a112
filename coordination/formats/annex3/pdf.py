"""The Annex 3 sheet as a PDF, after its cover letter."""

from collections.abc import Sequence
from datetime import date

from coordination.arrangement.assessment import PciUse
from coordination.formats import carried
from coordination.formats.annex3 import items as annex
from coordination.formats.exchange import Entry, Submission
from coordination.formats.pdf import document as pdf
from coordination.formats.pdf.letter import Letterhead, add_letter
from coordination.formats.pdf.pattern_plot import polar_plots
from coordination.formats.table import Column
from coordination.radio.pattern import Pattern
from coordination.words import in_english

_CELLS_ON_PAGE = 3
_PLOT_SIZE = 230
_DECIMALS = {"latitude": 6, "longitude": 6, "border_dbuv_m": 2, "inner_dbuv_m": 2}
_DECIMALS |= {f"{line}_{what}": 2 for line in ("border", "inner") for what in ("limit", "margin")}
# Annex 3's own items are listed even where no cell states them.
_IF_STATED = {*carried.ABOUT_PATTERN, "target_ref", "scs_khz", "sync_accuracy_us", "arrangement", "remarks"}
_NOTES = (
    "Positions are WGS 84. Azimuths run clockwise from true north, and tilts are positive downward."
    " Power is the peak of the whole block. For an active antenna system, power, beamwidths and pattern are"
    " the envelope of all beams, those of the SSB included. A synchronised cell that states no frame"
    " follows Annex 2 of the Arrangement. A negative margin is an excess."
)

Values = dict[str, str]


@in_english()
def write_pdf(
    submission: Submission, *, letterhead: Letterhead, addressee: str, subject: str, letter: str
) -> bytes:
    document = pdf.Pdf("Coordination request", submission.reference)
    about = [pdf.shown(submission.sent_on), submission.reference and f"Our reference: {submission.reference}"]
    dated = "\n".join(filter(None, about))
    add_letter(document, letterhead, addressee=addressee, about=dated, subject=subject, text=letter)

    cells = [annex.item_values(entry) for entry in submission.entries]
    document.page_break()
    document.title(annex.TITLE)
    document.key_values([*annex.heading(submission), ("Cells", len(cells))])
    _overview(document, submission.entries, cells)
    document.note(_NOTES)
    for start in range(0, len(cells), _CELLS_ON_PAGE):
        document.page_break()
        _particulars(document, cells[start : start + _CELLS_ON_PAGE])
    for index, pattern in enumerate(carried.patterns_in(submission).values()):
        if index % 2 == 0:
            document.page_break()
        _pattern(document, pattern)
    return document.render()


def _overview(document: pdf.Pdf, entries: Sequence[Entry], cells: Sequence[Values]) -> None:
    widths = {"ref": 2.3, "site": 2, "frequency_mhz": 1.45, "bandwidth_mhz": 1.5, "border_dbuv_m": 1.5}
    widths |= {"inner_dbuv_m": 1.5, "verdict": 3.6}
    items = [item for name in widths for item in annex.ITEMS if item.name == name]
    rows = [[_shown(item, values) for item in items] for values in cells]
    for row, entry, values in zip(rows, entries, cells, strict=True):
        if values["target_ref"]:
            row[-1] = f"{values['action']} {values['target_ref']}. {values.get('verdict', '')}"
        if entry.assessment and entry.assessment.pci.outcome == PciUse.VIOLATION:
            row[-1] += f".\n{values['pci_verdict']}."
    document.heading("Cells")
    document.table([item.header for item in items], rows, widths=list(widths.values()), right=range(2, 6))


def _particulars(document: pdf.Pdf, cells: Sequence[Values]) -> None:
    rows: list[list[str]] = []
    for title, items in annex.GROUPS.items():
        shown = [
            item for item in items if item.name not in _IF_STATED or any(v.get(item.name) for v in cells)
        ]
        rows.append([title])
        rows += [[i.header, *(_shown(i, values) for values in cells)] for i in shown if i.name != "ref"]
    widths = [1.15, *[_CELLS_ON_PAGE / len(cells)] * len(cells)]
    document.table(
        ["Cell ref", *(values.get("ref", "") for values in cells)], rows, widths=widths, labels=True
    )


def _shown(item: Column, values: Values) -> str:
    text = values.get(item.name, "")
    if not text:
        return "omnidirectional" if item.name == "azimuth_deg" and "height_m" in values else "–"
    if item.name == "in_service":
        return pdf.shown(date.fromisoformat(text))
    return f"{float(text):.{_DECIMALS[item.name]}f}" if item.name in _DECIMALS else text


def _pattern(document: pdf.Pdf, pattern: Pattern) -> None:
    document.heading(f"Antenna pattern {pattern.name}")
    document.note(
        f"Checksum {carried.pattern_id(pattern)}. The horizontal cut is on the left, with the azimuth up, and"
        " the vertical cut on the right. Every point of both is in the workbook and in the ITU notice."
    )
    document.side_by_side(plot.drawing() for plot in polar_plots(pattern, _PLOT_SIZE))
