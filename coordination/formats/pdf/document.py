"""The look of every PDF of the product. All text given to it is shown as typed, never read as markup."""

import io
import re
import threading
from collections.abc import Collection, Iterable, Sequence
from datetime import date, datetime
from typing import Any
from xml.sax.saxutils import escape

from reportlab import rl_config
from reportlab.lib import colors
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    HRFlowable,
    Image,
    KeepTogether,
    PageBreak,
    PageTemplate,
    Paragraph,
    Spacer,
    Table,
)

from coordination.batches import batches
from coordination.formats.pdf.look import ACCENT, BOLD, FONT, INK, MUTED, RULE, register_fonts
from coordination.formats.pdf.table import text_table
from coordination.formats.text import lines, one_line, printable, shortened
from coordination.formats.values import value_text
from coordination.words import gettext, language

rl_config.useA85 = False  # it would make every page a quarter larger

_MARGIN = 20 * mm
_ROWS_IN_PIECE, _LINES_IN_PIECE = 1000, 50  # the rest of a table or paragraph is measured again at every page
_saving = threading.Lock()


def _style(size: float, font: str = FONT, colour: colors.Color = INK, **more: Any) -> ParagraphStyle:
    return ParagraphStyle("", fontName=font, fontSize=size, leading=size * 1.3, textColor=colour, **more)


_TITLE = _style(17, BOLD, ACCENT, spaceAfter=6)
_HEADING = _style(12, BOLD, ACCENT, spaceBefore=12, spaceAfter=5)
_BODY = _style(10.5, spaceAfter=7)
_STRONG = _style(10.5, BOLD, spaceAfter=7)
_NOTE = _style(8.5, colour=MUTED, spaceAfter=5)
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
        register_fonts()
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
            style = _STRONG if strong else _BODY
            *first, last = ("\n".join(piece) for piece in batches(part.split("\n"), _LINES_IN_PIECE))
            self.add(*(_paragraph(piece, style.clone("", spaceAfter=0)) for piece in first))
            self.add(_paragraph(last, style))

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
        body = [[shown(value) for value in row] for row in rows]
        shares = widths or [1] * len(header)
        points = [self.width * share / sum(shares) for share in shares]
        for start in range(0, max(len(body), bool(header)), _ROWS_IN_PIECE):
            self.add(text_table(header, body[start : start + _ROWS_IN_PIECE], points, right, labels))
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
        with _saving:  # ReportLab cuts each document's fonts from one reader, whose position they would share
            super().save()


def _paragraph(text: str, style: ParagraphStyle) -> Paragraph:
    return Paragraph("<br/>".join(escape(one_line(line)) for line in lines(printable(text))), style)
