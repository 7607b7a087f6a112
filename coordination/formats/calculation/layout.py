"""One cell's result laid out for a reader: what its page and its report have in common.

Every figure comes from the assessment. Only the curves, profiles, stretches and contours are computed afresh.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

from coordination.arrangement import explain, verdicts
from coordination.arrangement.assessment import Assessment, LineResult, WorstPoint
from coordination.arrangement.cell import Cell
from coordination.arrangement.check import Context
from coordination.arrangement.contours import Contour, contours
from coordination.arrangement.explain import BudgetRow, Position, Profile, Trace
from coordination.arrangement.interpretations import INTERPRETATIONS, Interpretation
from coordination.arrangement.treaty import LineName, Treaty, ranges_text
from coordination.formats.cell_table.cells import cell_values
from coordination.formats.cell_table.columns import BY_NAME, COLUMNS, choice_label
from coordination.formats.pdf.document import shown
from coordination.radio.terrain import TerrainError
from coordination.words import Country, figure, gettext, language, say

FIELD_UNIT = "dB(µV/m)"

Rows = list[tuple[str, str]]


def decibels(value: float | None, places: int = 1, sign: str = "") -> str:
    """A value just under 0 keeps its minus: as a margin it is an excess."""
    return "–" if value is None else figure(value + 0.0, f"{sign}.{places}f").replace("-", "−")


def distance(km: float) -> str:
    return f"{figure(km * 1000, '.0f')} m" if km < 0.9995 else f"{figure(km, '.1f')} km"


def stated(name: str, text: str) -> str:
    """A column's text with its unit."""
    unit = BY_NAME[name].unit
    if text in BY_NAME[name].choices:
        return choice_label(text)
    if unit or name in ("latitude", "longitude"):
        text = language.current().number(text)
    return f"{text}{'' if unit in ('', '°') else ' '}{unit}" if text else ""


def parameters(cell: Cell, treaty: Treaty) -> dict[str, str]:
    """Each column's value as a reader sees it, or nothing where the cell does not state it."""
    texts = cell_values(replace(cell, latitude=round(cell.latitude, 6), longitude=round(cell.longitude, 6)))
    texts |= {"in_service": shown(cell.in_service), "country": str(treaty.country(cell.country))}
    return {name: stated(name, text) for name, text in texts.items()}


def whereabouts(point: WorstPoint) -> str:
    place = say(
        "calculation.point_at_sea" if point.at_sea else "calculation.point",
        latitude=point.latitude,
        longitude=point.longitude,
        distance=distance(point.distance_km),
        bearing=round(point.bearing_deg) % 360,
    )
    return str(place)


@dataclass(frozen=True)
class Calculation:
    cell: Cell
    assessment: Assessment
    context: Context

    @cached_property
    def lines(self) -> tuple["CalculatedLine", "CalculatedLine"]:
        return CalculatedLine(self, "border"), CalculatedLine(self, "inner")

    @cached_property
    def traces(self) -> dict[LineName, Trace]:
        return explain.traces(self.cell, self.assessment, self.context)

    @property
    def site(self) -> Position:
        return self.cell.latitude, self.cell.longitude

    @property
    def country(self) -> Country:
        return self.context.treaty.country(self.cell.country)

    @property
    def neighbour(self) -> str:
        return self.context.treaty.neighbour(self.cell.country)

    @property
    def summary(self) -> str:
        cell = self.cell
        system = say(
            "calculation.synchronised" if self.assessment.synchronised else "calculation.unsynchronised",
            technology=cell.technology,
            low=cell.low_mhz,
            high=cell.high_mhz,
        )
        return " · ".join(str(part) for part in (cell.site, self.country, cell.operator, system) if part)

    @property
    def own_pcis(self) -> str:
        return ranges_text(self.context.treaty.preferential_pcis(self.cell.country, self.cell.technology))

    @property
    def interpretations(self) -> list[Interpretation]:
        return [INTERPRETATIONS[key].translated() for key in self.assessment.interpretations]

    @property
    def inputs(self) -> list[tuple[str, Rows]]:
        """What the cell states, by section."""
        texts = parameters(self.cell, self.context.treaty)
        given = (column for column in COLUMNS if texts[column.name])
        return [
            (gettext(section), [(gettext(c.label), texts[c.name]) for c in columns])
            for section, columns in groupby(given, key=lambda column: column.section)
        ]

    def basis(self, digits: int | None = None) -> Rows:
        """With digests in full, or cut to a number of digits."""
        basis, prediction = self.assessment.basis, self.context.treaty.prediction
        receiver = say(
            "calculation.prediction", time=prediction.time_percent, height=prediction.receiver_height_m
        )
        return [
            (gettext("Arrangement"), gettext("Version {number}").format(number=basis.treaty_version)),
            (gettext("Method"), basis.method),
            (gettext("Prediction"), str(receiver)),
            (gettext("Geography"), basis.geography[:digits]),
            (gettext("Terrain"), basis.terrain[:digits] or gettext("None")),
            (gettext("Antenna pattern"), basis.pattern[:digits] or gettext("None")),
        ]

    @property
    def nearby_land(self) -> WorstPoint | None:
        """The worst point on land, unless it lies so far off that a map with it would show nothing else."""
        point = self.assessment.border.worst_on_land
        return point if point and point.distance_km < 2 * self.assessment.inner.worst.distance_km else None

    @property
    def extent(self) -> list[Position]:
        """What a map should show beside the contours: the site and the worst points."""
        worst = (self.assessment.border.worst, self.assessment.inner.worst, self.nearby_land)
        return [self.site, *((point.latitude, point.longitude) for point in worst if point)]

    @cached_property
    def contours(self) -> list[Contour]:
        try:
            return contours(self.cell, self.context, self.assessment.deviation)
        except TerrainError:  # they cross tiles that no path to a line does, and evidence must stay readable
            return []


@dataclass(frozen=True)
class CalculatedLine:
    """The border or the inner line."""

    calculation: Calculation
    name: LineName

    @property
    def title(self) -> str:
        where = verdicts.line_facts(self.name, self.calculation.cell, self.calculation.context.treaty)
        return str(
            say("calculation.at_inner", **where) if self.name == "inner" else say("calculation.at_border")
        )

    @property
    def result(self) -> LineResult:
        return getattr(self.calculation.assessment, self.name)

    @property
    def where(self) -> str:
        return whereabouts(self.result.worst)

    @property
    def on_land(self) -> str:
        """The worst point on land, where the worst of all is at sea."""
        if not (point := self.result.worst_on_land):
            return ""
        field = decibels(point.field_dbuv_m)
        return str(say("calculation.field_at_point", field=field, point=whereabouts(point)))

    @property
    def budget(self) -> tuple[BudgetRow, ...]:
        return explain.budget(self.calculation.cell, self.result, self.calculation.context.treaty)

    @property
    def trace(self) -> Trace:
        return self.calculation.traces[self.name]

    @property
    def exceeding(self) -> str:
        """How much of the line is over the limit, if any."""
        stretches = self.trace.exceeding
        length = distance(sum(stretch.to_km - stretch.from_km for stretch in stretches))
        if len(stretches) > 1:
            return str(say("calculation.stretches", length=length, count=len(stretches)))
        return length if stretches else ""

    @cached_property
    def profile(self) -> Profile:
        return explain.profile(self.calculation.cell, self.result.worst, self.calculation.context)
