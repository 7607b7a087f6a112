"""The look of every PDF of the product. All text given to it is shown as typed, never read as markup."""

import io
import re
from collections.abc import Collection, Iterable, Sequence
from datetime import date, datetime
from functools import cache
from importlib.resources import files
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib import colors
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    HRFlowable,
    Image,
    KeepTogether,
    LongTable,
    PageBreak,
    PageTemplate,
    Paragraph,
    Spacer,
    Table,
)

from coordination.formats.text import lines, one_line, printable, shortened
from coordination.formats.values import value_text
from coordination.words import gettext, language

FONT, BOLD = "SourceSansPro-Regular", "SourceSansPro-Semibold"
INK, MUTED, ACCENT = colors.HexColor("#1c2430"), colors.HexColor("#5a6675"), colors.HexColor("#1b3a5c")
RULE, TINT = colors.HexColor("#d3d9e0"), colors.HexColor("#eef2f6")

_MARGIN = 20 * mm
_PADDING = 4
_TABLE_POINTS = 8.5
_ROWS_IN_PIECE = 1000  # ReportLab measures the rest of a table again at every page


def _style(size: float, font: str = FONT, colour: colors.Color = INK, **more: Any) -> ParagraphStyle:
    return ParagraphStyle("", fontName=font, fontSize=size, leading=size * 1.3, textColor=colour, **more)


_TITLE = _style(17, BOLD, ACCENT, spaceAfter=6)
_HEADING = _style(12, BOLD, ACCENT, spaceBefore=12, spaceAfter=5)
_BODY = _style(10.5, spaceAfter=7)
_STRONG = _style(10.5, BOLD, spaceAfter=7)
_NOTE = _style(8.5, colour=MUTED, spaceAfter=5)
_CELL = _style(_TABLE_POINTS)
_CELL_LABEL = _style(_TABLE_POINTS, colour=MUTED)
_CELL_HEAD = _style(_TABLE_POINTS, BOLD, ACCENT)
_BESIDE_LOGO: list[Any] = [
    ("FONT", (0, 0), (-1, -1), FONT),
    ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
    ("ALIGN", (1, 0), (1, 0), "RIGHT"),
    *((f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT")),
]


def shown(value: object) -> str:
    """A value as a document shows it. Dates and numbers follow the reader's language."""
    match value:
        case datetime():
            return f"{shown(value.date())}, {value:%H:%M %Z}".rstrip()
        case date():
            return language.current().day(value)
        case float():
            return language.current().number(value_text(value))
    return value_text(value)


class Pdf:
    """An A4 document, built from the top down. Every page's foot has its name, reference and number."""

    def __init__(self, title: str, reference: str = "") -> None:
        _register_fonts()
        self._name = one_line(title)
        self._reference = one_line(reference)
        self._story: list[Flowable] = []
        self.width = A4[0] - 2 * _MARGIN

    def letterhead(self, text: str, logo: Image | None = None) -> None:
        """The sender's name, with any further lines under it and any logo to its right, above a rule."""
        name, *rest = lines(text.strip())
        words = [_paragraph(name, _style(13, BOLD, ACCENT)), _paragraph("\n".join(rest), _NOTE)]
        if logo:
            widths = [self.width - logo.drawWidth - 5 * mm, logo.drawWidth + 5 * mm]
            self.add(Table([[words, logo]], widths, style=_BESIDE_LOGO))
        else:
            self.add(*words)
        self.add(HRFlowable(width="100%", thickness=1, color=ACCENT, spaceBefore=4, spaceAfter=18))

    def title(self, text: str = "") -> None:
        """By default, the document's own."""
        self.add(_paragraph(text or self._name, _TITLE))

    def heading(self, text: str) -> None:
        self.add(CondPageBreak(30 * mm), _paragraph(text, _HEADING))

    def paragraph(self, text: str, *, strong: bool = False) -> None:
        """An empty line starts a new paragraph, and other line breaks are kept."""
        for part in re.split(r"\n\s*\n", "\n".join(lines(text)).strip()):
            self.add(_paragraph(part, _STRONG if strong else _BODY))

    def note(self, text: str) -> None:
        self.add(_paragraph(text, _NOTE))

    def key_values(self, pairs: Iterable[tuple[str, object]]) -> None:
        self.table((), pairs, widths=(1, 2.4), labels=True)

    def table(
        self,
        header: Sequence[str],
        rows: Iterable[Sequence[object]],
        *,
        widths: Sequence[float] = (),
        right: Collection[int] = (),
        labels: bool = False,
    ) -> None:
        """A table across the page, whose header repeats on every page.

        `widths` are proportions, `right` the indexes of the columns to align right, and `labels` says that
        the first column holds labels. In a wider table, a row of one value is a subheading.
        """
        body = list(rows)
        shares = widths or [1] * len(header)
        points = [self.width * share / sum(shares) for share in shares]
        for start in range(0, max(len(body), bool(header)), _ROWS_IN_PIECE):
            self.add(_table(header, body[start : start + _ROWS_IN_PIECE], points, right, labels))
        self.space(3)

    def space(self, millimetres: float) -> None:
        self.add(Spacer(0, millimetres * mm))

    def keep_together(self, count: int) -> None:
        """Keeps the last few things that were added on one page."""
        self._story[-count:] = [KeepTogether(self._story[-count:])]

    def page_break(self) -> None:
        self.add(PageBreak())

    def add(self, *flowables: Flowable) -> None:
        """Anything of ReportLab's, such as a Drawing up to `width` points wide."""
        self._story += flowables

    def side_by_side(self, flowables: Iterable[Flowable]) -> None:
        self.add(Table([list(flowables)], style=[("FONT", (0, 0), (-1, -1), FONT)]))

    def render(self) -> bytes:
        """The same content always gives the same bytes."""
        output = io.BytesIO()
        frame = Frame(_MARGIN, _MARGIN, self.width, A4[1] - 2 * _MARGIN, 0, 0, 0, 0)
        template = BaseDocTemplate(
            output,
            pagesize=A4,
            pageTemplates=[PageTemplate(frames=[frame], onPage=self._foot)],
            title=" ".join(filter(None, (self._name, self._reference))),
            author="",
            subject="",
            creator="coordination",
            lang="en",
            invariant=True,
            initialFontName=FONT,
        )
        template.build(list(self._story) or [Spacer(0, 0)], canvasmaker=_CountingCanvas)
        return output.getvalue()

    def _foot(self, canvas: Canvas, _template: object) -> None:
        right, base = _MARGIN + self.width, 11 * mm
        canvas.saveState()
        canvas.setStrokeColor(RULE)
        canvas.setLineWidth(0.5)
        canvas.line(_MARGIN, base + 11, right, base + 11)
        canvas.setFont(FONT, 8)
        canvas.setFillColor(MUTED)
        canvas.drawString(
            _MARGIN, base, shortened(" · ".join(filter(None, (self._reference, self._name))), 100)
        )
        canvas.drawRightString(
            right - 12, base, gettext("Page {number} of").format(number=canvas.getPageNumber()) + " "
        )
        canvas.translate(right - 12, base)
        canvas.doForm("pages")
        canvas.restoreState()


class _CountingCanvas(Canvas):
    """Fills in the number of pages, which every foot has referred to before it was known."""

    def save(self) -> None:
        self.beginForm("pages", 0, -5, 50, 15)
        self.setFont(FONT, 8)
        self.setFillColor(MUTED)
        self.drawString(0, 0, str(self.getPageNumber() - 1))
        self.endForm()
        super().save()


@cache
def _register_fonts() -> None:
    for name in (FONT, BOLD):
        data = files("font_source_sans_pro").joinpath("files", f"{name}.ttf").read_bytes()
        pdfmetrics.registerFont(TTFont(name, io.BytesIO(data)))


def _paragraph(text: str, style: ParagraphStyle) -> Paragraph:
    return Paragraph("<br/>".join(escape(one_line(line)) for line in lines(printable(text))), style)


def _table(
    header: Sequence[str],
    rows: Sequence[Sequence[object]],
    widths: Sequence[float],
    right: Collection[int],
    labels: bool,
) -> LongTable:
    def cell(value: object, index: int, style: ParagraphStyle) -> str | Paragraph:
        text = shown(value)
        fits = pdfmetrics.stringWidth(text, style.fontName, _TABLE_POINTS) <= widths[index] - 2 * _PADDING
        if fits and text.isprintable():
            return text  # far cheaper than a paragraph, and never read as markup
        return _paragraph(text, style.clone("", alignment=TA_RIGHT) if index in right else style)

    def band(row: int) -> list[Any]:
        cells = (0, row), (-1, row)
        return [("BACKGROUND", *cells, TINT), ("FONTNAME", *cells, BOLD), ("TEXTCOLOR", *cells, ACCENT)]

    everywhere = (0, 0), (-1, -1)
    commands: list[Any] = [
        ("FONT", *everywhere, FONT, _TABLE_POINTS, _CELL.leading),
        ("TEXTCOLOR", *everywhere, INK),
        ("TEXTCOLOR", (0, 0), (0, -1), MUTED if labels else INK),
        ("VALIGN", *everywhere, "TOP"),
        ("LINEBELOW", *everywhere, 0.4, RULE),
        *((f"{side}PADDING", *everywhere, _PADDING) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", *everywhere, 1.6) for side in ("TOP", "BOTTOM")),
        *(("ALIGN", (index, 0), (index, -1), "RIGHT") for index in right),
    ]
    data: list[list[Any]] = []
    if header:
        data.append([cell(name, index, _CELL_HEAD) for index, name in enumerate(header)])
        commands += [*band(0), ("LINEBELOW", (0, 0), (-1, 0), 0.8, ACCENT)]
    for row in rows:
        if len(row) == 1 < len(widths):
            commands += band(len(data))
            data.append([shortened(one_line(shown(row[0])), 100), *[""] * (len(widths) - 1)])
        else:
            data.append([cell(v, i, _CELL_LABEL if labels and not i else _CELL) for i, v in enumerate(row)])
    return LongTable(data, widths, style=commands, repeatRows=int(bool(header)), splitInRow=1, hAlign="LEFT")
