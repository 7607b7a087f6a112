"""Tables of plain text. ReportLab's own take three times as long, and a national request has 500 pages."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import Flowable

from coordination.formats.pdf.look import ACCENT, BOLD, FONT, INK, MUTED, RULE, TINT
from coordination.formats.text import lines, one_line, printable

_POINTS = 8.5
_LEADING = _POINTS * 1.3
_BESIDE, _ABOVE = 4, 1.6  # a cell's padding
_KEPT_WHOLE = 12  # lines; a taller row may break between pages


class _Row(NamedTuple):
    cells: Sequence[Sequence[str]]  # the lines of each
    depth: int  # in lines
    band: bool  # a header or a subheading

    @property
    def height(self) -> float:
        return self.depth * _LEADING + 2 * _ABOVE

    def cut(self, start: int, end: int) -> "_Row":
        return _Row([cell[start:end] for cell in self.cells], end - start, self.band)


@dataclass(eq=False)
class TextTable(Flowable):
    header: Sequence[_Row]  # none or one, which is repeated on every page
    rows: Sequence[_Row]
    widths: Sequence[float]
    right: Collection[int]
    labels: bool

    def __post_init__(self) -> None:
        super().__init__()
        self.width, self.height = sum(self.widths), sum(row.height for row in (*self.header, *self.rows))

    def wrap(self, _width: float, _height: float) -> tuple[float, float]:
        return self.width, self.height

    def split(self, _width: float, height: float) -> list[Flowable]:
        room, count = height - sum(row.height for row in self.header), 0
        while count < len(self.rows) and self.rows[count].height <= room:
            room, count = room - self.rows[count].height, count + 1
        here, rest = list(self.rows[:count]), list(self.rows[count:])
        fitting = int((room - 2 * _ABOVE) // _LEADING)
        if rest and rest[0].depth > _KEPT_WHOLE and fitting > 0:
            here.append(rest[0].cut(0, fitting))
            rest[0] = rest[0].cut(fitting, rest[0].depth)
        elif rest and here and here[-1].band:
            rest.insert(0, here.pop())
        return [replace(self, rows=rows) for rows in (here, rest) if rows] if here else []

    def draw(self) -> None:
        rows, tops = [*self.header, *self.rows], [self.height]
        for row in rows:
            tops.append(tops[-1] - row.height)
        self._draw_ground(rows, tops)
        text, style, font = self.canv.beginText(), None, ""
        x = y = 0.0  # where the text's cursor is
        for row, top in zip(rows, tops, strict=False):
            if font != (wanted := BOLD if row.band else FONT):
                text.setFont(font := wanted, _POINTS, _LEADING)
            left = 0.0
            for index, (cell, width) in enumerate(zip(row.cells, self.widths, strict=False)):
                colour = ACCENT if row.band else MUTED if self.labels and not index else INK
                if style is not colour:
                    text.setFillColor(style := colour)
                flush_right = index in self.right and len(row.cells) == len(self.widths)
                for number, line in enumerate(cell):
                    to_x = left + (width - _BESIDE - _width(line, font) if flush_right else _BESIDE)
                    to_y = top - _ABOVE - _POINTS - number * _LEADING
                    text.moveCursor(to_x - x, y - to_y)
                    text.textLine(line)
                    x, y = to_x, to_y - _LEADING
                left += width
        self.canv.drawText(text)

    def _draw_ground(self, rows: Sequence[_Row], tops: Sequence[float]) -> None:
        canvas = self.canv
        canvas.setFillColor(TINT)
        for row, bottom in zip(rows, tops[1:], strict=True):
            if row.band:
                canvas.rect(0, bottom, self.width, row.height, stroke=0, fill=1)
        for colour, thickness, bottoms in (
            (RULE, 0.4, tops[1:]),
            (ACCENT, 0.8, tops[1 : 1 + len(self.header)]),
        ):
            canvas.setStrokeColor(colour)
            canvas.setLineWidth(thickness)
            canvas.lines([(0, bottom, self.width, bottom) for bottom in bottoms])


def text_table(
    header: Sequence[str],
    rows: Sequence[Sequence[str]],
    widths: Sequence[float],
    right: Collection[int],
    labels: bool,
) -> TextTable:
    """`widths` are in points. In a wider table, a row of one value is a subheading."""
    body = [
        _row(row, [sum(widths)], True) if len(row) == 1 < len(widths) else _row(row, widths) for row in rows
    ]
    return TextTable([_row(header, widths, True)] if header else [], body, widths, right, labels)


def _row(texts: Sequence[str], widths: Sequence[float], band: bool = False) -> _Row:
    font = BOLD if band else FONT
    cells = [_wrapped(text, font, widths[index] - 2 * _BESIDE) for index, text in enumerate(texts)]
    return _Row(cells, max([1, *map(len, cells)]), band)


@lru_cache(maxsize=4096)
def _width(text: str, font: str) -> float:
    return float(stringWidth(text, font, _POINTS))


@lru_cache(maxsize=4096)
def _wrapped(text: str, font: str, room: float) -> tuple[str, ...]:
    if text.isprintable() and _width(text, font) <= room:
        return (text,) if text else ()
    return tuple(piece for line in lines(printable(text)) for piece in _broken(one_line(line), font, room))


def _broken(text: str, font: str, room: float) -> Iterator[str]:
    """At spaces, and within a word only if it is longer than a line. A no-break space stays one."""
    line, used, space = "", 0.0, _width(" ", font)
    for word in text.split(" "):
        if line and used + space + _width(word, font) > room:
            yield line
            line, used = "", 0.0
        elif line:
            line, used = f"{line} ", used + space
        for piece in [word] if _width(word, font) <= room else word:
            if line and used + _width(piece, font) > room + 1e-6:
                yield line
                line, used = "", 0.0
            line, used = line + piece, used + _width(piece, font)
    yield line
