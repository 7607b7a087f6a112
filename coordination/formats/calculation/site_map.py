"""The report's map of a site."""

from collections.abc import Iterable
from itertools import cycle

import numpy as np
import shapely

from coordination.arrangement.explain import Position
from coordination.formats.calculation.layout import FIELD_UNIT, Calculation, decibels, distance
from coordination.formats.calculation.plots import WORST_POINT
from coordination.formats.pdf.drawing import (
    BLUE,
    GRID,
    INK,
    LAND,
    MUTED,
    PALE_RED,
    SEA,
    WHITE,
    Figure,
    Key,
    Pen,
    Point,
    round_step,
)
from coordination.radio import places
from coordination.radio.geodesy import to_map
from coordination.radio.geography import ATTRIBUTION
from coordination.words import gettext, say

_LAND, _SEA = Pen("#aec3d4", 0.5, fill=LAND), Pen(None, fill=SEA)
_BORDER, _INNER, _EXCEEDING = Pen(INK, 1.1), Pen(MUTED, 0.9, (4, 3)), Pen(PALE_RED, 6)
_PATH, _TOWN = Pen(MUTED, 0.5), Pen(MUTED, 0.7, fill=WHITE)
_CONTOURS = (Pen("#7b2f9e", 1.3), Pen(BLUE, 0.7), Pen("#1b7a46", 0.9, (1.5, 1.5)), Pen(MUTED, 0.9, (6, 2)))
_SITE, _ON_LAND = Pen(WHITE, 0.8, fill=INK), Pen(WHITE, 0.8, fill=MUTED)
_LEGEND_HEIGHT = 34
_MOST_TOWNS = 14
_LETTER_WIDTH = 4.2


class _Sheet:
    """The part of the map that fits a figure."""

    def __init__(self, figure: Figure, extent: list[Position], areas: Iterable[shapely.Geometry]) -> None:
        self.figure = figure
        points = np.concatenate([to_map(np.array(extent)[:, ::-1]), shapely.get_coordinates(list(areas))])
        size = np.array([figure.width, figure.height - _LEGEND_HEIGHT])
        self.metres_a_point = float((np.ptp(points, axis=0) / (size - 70)).max())
        self._corner = (points.min(axis=0) + points.max(axis=0) - size * self.metres_a_point) / 2
        self._frame = shapely.box(*self._corner, *(self._corner + size * self.metres_a_point))

    def at(self, position: Position) -> Point:
        return self._placed(to_map(np.array([position[::-1]])))[0]

    def draw(self, shape: shapely.Geometry, pen: Pen) -> None:
        visible = shapely.clip_by_rect(shape, *self._frame.bounds).simplify(self.metres_a_point / 4)
        for part in shapely.get_parts(visible):
            outline, *holes = shapely.get_rings(part) if pen.fill else [part]
            self.figure.path(self._placed(shapely.get_coordinates(outline)), pen)
            for hole in holes:
                self.figure.path(self._placed(shapely.get_coordinates(hole)), _SEA)

    def line(self, positions: Iterable[Position], pen: Pen) -> None:
        points = to_map(np.array(list(positions))[:, ::-1])
        if len(points) > 1:
            self.draw(shapely.LineString(points), pen)

    def _placed(self, east_north: np.ndarray) -> list[Point]:
        return [(x, y + _LEGEND_HEIGHT) for x, y in (east_north - self._corner) / self.metres_a_point]


def site_map(calculation: Calculation, width: float) -> Figure:
    figure = Figure(width, 340, gettext("Map of the site, both lines and the worst points"))
    geography, lines = calculation.context.geography, calculation.context.treaty.lines
    sheet = _Sheet(figure, calculation.extent, (contour.area for contour in calculation.contours))
    frame = (0, _LEGEND_HEIGHT), (width, figure.height)
    figure.box(*frame, _SEA)
    sheet.draw(geography.land, _LAND)
    stretches = [stretch for line in calculation.lines for stretch in line.trace.exceeding]
    for stretch in stretches:
        sheet.line(stretch.positions, _EXCEEDING)
    contours = list(zip(calculation.contours, cycle(_CONTOURS)))
    for contour, pen in contours:
        sheet.draw(contour.area.boundary, pen)
    for part in geography.border.values():
        sheet.draw(part, _BORDER)
    for run in geography.inner_line(calculation.neighbour, lines.inner_km, lines.sea_border):
        sheet.draw(run, _INNER)
    figure.box(*frame, Pen(GRID))

    neighbour = calculation.context.treaty.country(calculation.neighbour)
    inner = str(say("calculation.inner_line", km=lines.inner_km, neighbour=neighbour))
    keys: list[Key] = [
        (gettext("Site"), (_SITE, 3)),
        *((f"{decibels(contour.level_dbuv_m)} {FIELD_UNIT}", pen) for contour, pen in contours),
        (gettext("Border"), _BORDER),
        (inner, _INNER),
    ]
    _towns(sheet, [sheet.at(position) for position in calculation.extent])
    keys += _worst_points(calculation, sheet)
    if stretches:
        keys.append((gettext("Over the limit"), _EXCEEDING))
    figure.polygon(sheet.at(calculation.site), 6, 3, _SITE)
    figure.legend(keys, (0, _LEGEND_HEIGHT - 12))
    _scale(sheet)
    return figure


def _worst_points(calculation: Calculation, sheet: _Sheet) -> list[Key]:
    marks = [(gettext("Worst point"), line.result.worst, (WORST_POINT, 4)) for line in calculation.lines]
    if on_land := calculation.nearby_land:
        marks.append((gettext("Worst on land"), on_land, (_ON_LAND, 24)))
    for _, point, (pen, corners) in marks:
        x, y = sheet.at((point.latitude, point.longitude))
        sheet.figure.path([sheet.at(calculation.site), (x, y)], _PATH)
        sheet.figure.polygon((x, y), 5, corners, pen)
        sheet.figure.text((x + 7, y), decibels(point.field_dbuv_m), colour=INK)
    return list({label: mark for label, _, mark in marks}.items())


def _towns(sheet: _Sheet, marks: list[Point]) -> None:
    """The largest whose names cover no mark, no figure beside a mark and no other name."""
    figure = sheet.figure
    frame = shapely.box(0, _LEGEND_HEIGHT + 16, figure.width, figure.height)
    taken = [shapely.box(x - 6, y - 6, x + 30, y + 6) for x, y in marks]
    for town in places.places():
        x, y = sheet.at((town.latitude, town.longitude))
        name = shapely.box(x - 3, y - 6, x + 6 + _LETTER_WIDTH * len(town.name), y + 6)
        if (
            len(taken) < len(marks) + _MOST_TOWNS
            and frame.contains(name)
            and not any(map(name.intersects, taken))
        ):
            figure.polygon((x, y), 1.6, 12, _TOWN)
            figure.text((x + 4, y), town.name)
            taken.append(name)


def _scale(sheet: _Sheet) -> None:
    figure, base = sheet.figure, _LEGEND_HEIGHT + 8
    metres = round_step(40 * sheet.metres_a_point)
    end = 10 + metres / sheet.metres_a_point
    figure.path([(10, base + 4), (10, base), (end, base), (end, base + 4)], Pen(INK, 0.8))
    figure.text((end + 4, base + 2), distance(metres / 1000).replace(".0", ""), colour=INK)
    figure.text((figure.width - 5, base), f"{ATTRIBUTION} · {places.ATTRIBUTION}", "end")
