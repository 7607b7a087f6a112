"""Figures that are drawn once, for a PDF and for a page alike."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, Literal

from lxml import etree
from reportlab.graphics import shapes
from reportlab.lib import colors

from coordination.formats.pdf.look import FONT
from coordination.formats.text import one_line
from coordination.words import figure

Point = tuple[float, float]
Span = tuple[float, float]
Anchor = Literal["start", "middle", "end"]

INK, MUTED, GRID, WHITE = "#18232e", "#536170", "#dfe4ea", "#ffffff"
BLUE, RED, AMBER, PALE_RED = "#1d5c96", "#c4281c", "#a86400", "#f3b9b3"
SEA, LAND, EARTH = "#d5e5f1", "#f7f6f1", "#d9d3bd"

_TEXT_SIZE = 9
_LETTER_WIDTH = 0.52 * _TEXT_SIZE  # a generous mean, since a page's font is the reader's own


@dataclass(frozen=True)
class Pen:
    colour: str | None = INK
    width: float = 1
    dashes: tuple[float, ...] = ()
    fill: str | None = None


Key = tuple[str, Pen | tuple[Pen, int]]
"""An entry of a legend: its label, and a pen or a pen with the number of its mark's corners."""


class Figure:
    """Lengths are in points, from the bottom left corner."""

    def __init__(self, width: float, height: float, description: str) -> None:
        self.width, self.height, self.description = width, height, description
        self._paths: list[tuple[list[Point], Pen]] = []
        self._texts: list[tuple[Point, str, Anchor, str]] = []

    def path(self, points: Iterable[Point], pen: Pen) -> None:
        """A line or, with a pen that fills, an area."""
        rounded = ((round(float(x), 1), round(float(y), 1)) for x, y in points)
        self._paths.append(([point for point, _ in groupby(rounded)], pen))

    def box(self, corner: Point, opposite: Point, pen: Pen) -> None:
        (left, bottom), (right, top) = corner, opposite
        self.path([(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)], pen)

    def polygon(self, centre: Point, radius: float, corners: int, pen: Pen) -> None:
        """A regular one, with a corner at the top. Many corners make a circle."""
        self.path((polar(centre, radius, 360 * turn / corners) for turn in range(corners + 1)), pen)

    def text(self, at: Point, text: str, anchor: Anchor = "start", colour: str = MUTED) -> None:
        """Centred on the height of `at`, and above every path."""
        self._texts.append(
            ((round(at[0], 1), round(at[1] - _TEXT_SIZE / 3, 1)), one_line(text), anchor, colour)
        )

    def legend(self, entries: Sequence[Key], at: Point) -> None:
        """Rows that run down from `at`."""
        x, y = at
        for label, sample in entries:
            needed = 28 + len(label) * _LETTER_WIDTH
            if x > at[0] and x + needed - 10 > self.width:
                x, y = at[0], y - 13
            if not isinstance(sample, Pen):
                self.polygon((x + 8, y), 4.5, sample[1], sample[0])
            elif sample.fill:
                self.box((x, y - 4), (x + 15, y + 4), sample)
            else:
                self.path([(x, y), (x + 15, y)], sample)
            self.text((x + 19, y), label)
            x += needed

    def drawing(self) -> shapes.Drawing:
        """For `pdf.Document.add`."""
        drawing = shapes.Drawing(self.width, self.height, initialFontName=FONT)
        for points, pen in self._paths:
            shape = (shapes.Polygon if pen.fill else shapes.PolyLine)([n for point in points for n in point])
            stroke = {"strokeWidth": pen.width, "strokeDashArray": pen.dashes or None, "strokeLineJoin": 1}
            shape.setProperties(stroke | {"strokeColor": pen.colour and colors.HexColor(pen.colour)})
            if pen.fill:
                shape.setProperties({"fillColor": colors.HexColor(pen.fill)})
            drawing.add(shape)
        for (x, y), text, anchor, colour in self._texts:
            font: dict[str, Any] = {
                "fontName": FONT,
                "fontSize": _TEXT_SIZE,
                "fillColor": colors.HexColor(colour),
            }
            drawing.add(shapes.String(x, y, text, textAnchor=anchor, **font))
        return drawing

    def svg(self) -> str:
        """Markup for a page. ReportLab's own has style attributes, which the content policy forbids."""
        frame = {"viewBox": f"0 0 {self.width:g} {self.height:g}", "role": "img", "class": "chart"}
        look = {"font-size": str(_TEXT_SIZE), "stroke-linejoin": "round"}
        root = etree.Element("svg", frame | look | {"aria-label": one_line(self.description)})
        for points, pen in self._paths:
            outline = {
                "points": " ".join(f"{x:g},{self.height - y:.5g}" for x, y in points),
                "fill": pen.fill or "none",
                "stroke": pen.colour or "none",
                "stroke-width": f"{pen.width:g}",
                "stroke-dasharray": " ".join(map(str, pen.dashes)) or "none",
            }
            etree.SubElement(root, "polygon" if pen.fill else "polyline", outline)
        for (x, y), text, anchor, colour in self._texts:
            place = {"x": f"{x:g}", "y": f"{self.height - y:.5g}", "text-anchor": anchor, "fill": colour}
            etree.SubElement(root, "text", place).text = text
        return etree.tostring(root, encoding="unicode")


class Plot:
    """Axes in a figure, which keep room for two rows of legend below them."""

    def __init__(self, figure: Figure, x: Span, y: Span, x_title: str, y_title: str) -> None:
        self.figure = figure
        self._left, self._right, self._bottom, self._top = 28, figure.width - 10, 60, figure.height - 20
        step = round_step((y[1] - y[0]) / 6)
        self.x, self.y = x, (math.floor(y[0] / step) * step, math.ceil(y[1] / step) * step)
        for value in _multiples(step, self.y):
            start, end = self.at(x[0], value), self.at(x[1], value)
            figure.path([start, end], Pen(GRID, 0.5))
            figure.text((start[0] - 4, start[1]), _tick(value), "end")
        for value in _multiples(round_step((x[1] - x[0]) / 8), x):
            across, _ = self.at(value, self.y[0])
            figure.path([(across, self._bottom), (across, self._bottom - 3)], Pen(MUTED, 0.5))
            figure.text((across, self._bottom - 10), _tick(value), "middle")
        figure.path([(self._left, self._bottom), (self._right, self._bottom)], Pen(MUTED, 0.5))
        figure.text(((self._left + self._right) / 2, self._bottom - 23), x_title, "middle")
        figure.text((0, figure.height - 7), y_title)

    def at(self, x: float, y: float) -> Point:
        """Where a value lies in the figure. One above or below the axes is held at their edge."""
        across = (x - self.x[0]) / (self.x[1] - self.x[0])
        up = min(max((y - self.y[0]) / (self.y[1] - self.y[0]), 0), 1)
        return self._left + across * (self._right - self._left), self._bottom + up * (
            self._top - self._bottom
        )

    def path(self, values: Iterable[Point], pen: Pen) -> None:
        self.figure.path((self.at(x, y) for x, y in values), pen)

    def legend(self, entries: Sequence[Key]) -> None:
        self.figure.legend(entries, (0, 20))


def polar(centre: Point, radius: float, clockwise_deg: float) -> Point:
    """The angle runs from straight up."""
    angle = math.radians(clockwise_deg)
    return centre[0] + radius * math.sin(angle), centre[1] + radius * math.cos(angle)


def round_step(at_least: float) -> float:
    """The next of 1, 2 and 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(at_least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= at_least)


def _multiples(step: float, span: Span) -> list[float]:
    return [n * step for n in range(math.ceil(span[0] / step - 1e-9), math.floor(span[1] / step + 1e-9) + 1)]


def _tick(value: float) -> str:
    return figure(value, "g").replace("-", "−")
