"""The calculation report, from which the neighbour can reproduce a result."""

from collections.abc import Sequence
from datetime import datetime

from coordination.arrangement import explain
from coordination.formats.calculation.layout import CalculatedLine, Calculation, decibels
from coordination.formats.calculation.plots import field_plot, profile_plot
from coordination.formats.calculation.site_map import site_map
from coordination.formats.pdf.document import Pdf, shown
from coordination.formats.pdf.pattern_plot import polar_plots
from coordination.formats.values import number_text
from coordination.radio.pattern import Pattern
from coordination.words import gettext, mark, say

_P1546_INPUTS = {
    "frequency_mhz": mark("Frequency, MHz"),
    "time_percent": mark("Time, %"),
    "land_km": mark("Path over land, km"),
    "sea_km": mark("Path over sea, km"),
    "h1_m": mark("Transmitting height h1, m"),
    "tx_height_m": mark("Antenna above ground ha, m"),
    "rx_height_m": mark("Receiver above ground h2, m"),
    "rx_area": mark("Receiver's area"),
    "tx_ground_m": mark("Ground at the mast, m"),
    "rx_ground_m": mark("Ground at the receiver, m"),
    "tca_deg": mark("Receiver's clearance angle, °"),
    "tx_clearance_deg": mark("Transmitter's clearance angle, °"),
}
_AREAS = {"rural": mark("rural"), "sea": mark("sea")}
_RECIPE = mark(
    "Give P.1546-6 the inputs of a worst path, with 1 kW e.r.p., 50 % of locations and no clutter at the "
    "transmitter. Add the cell's e.r.p. in dB(kW), and subtract the antenna's attenuation at the two angles "
    "in its own frame, which include the mechanical tilt. The path is the WGS 84 geodesic from the mast, and "
    "its sea length is that outside the coastline. The worst point has the highest field of its line."
)
_PATTERN_RULE = mark(
    "The attenuation is the sum of the two cuts, each interpolated linearly, and at most the largest value "
    "of either. First the horizontal cut is lowered by its smallest value, and the vertical by its smallest "
    "between −90° and 90°. Horizontal angles run clockwise from the azimuth, and vertical ones downward from "
    "the horizon."
)


def write_report(
    calculation: Calculation,
    *,
    checked_by: str,
    checked_at: datetime,
    reference: str = "",
    notes: Sequence[str] = (),
) -> bytes:
    """`notes` say why the drawings may disagree with the figures, and stand beside each of them."""
    ref = calculation.cell.ref
    document = Pdf(gettext("Calculation report: {ref}").format(ref=ref), reference)
    document.letterhead(checked_by)
    document.title()
    document.paragraph(calculation.summary)
    _verdicts(document, calculation, [(gettext("Request"), reference), (gettext("Checked"), checked_at)])
    document.add(site_map(calculation, document.width).drawing())
    _notes(document, notes)
    for line in calculation.lines:
        document.page_break()
        _line(document, line, notes)
    document.page_break()
    _reproduction(document, calculation)
    document.heading(gettext("Basis"))
    document.key_values(calculation.basis())
    document.heading(gettext("Interpretations of the Arrangement on which the result depends"))
    document.key_values((each.title, each.text) for each in calculation.interpretations)
    document.page_break()
    document.heading(gettext("The cell as stated"))
    rows = [row for section, rows in calculation.inputs for row in [(section,), *rows]]
    document.table((), rows, widths=(1, 2.4), labels=True)
    if calculation.cell.pattern:
        _pattern(document, calculation.cell.pattern)
    return document.render()


def _verdicts(document: Pdf, calculation: Calculation, about: list[tuple[str, object]]) -> None:
    result = calculation.assessment
    document.paragraph(f"{result.coordination.sentence}.\n{result.pci.sentence}.", strong=True)
    document.table(
        (gettext("Line"), gettext("Field, dB(µV/m)"), gettext("Limit"), gettext("Margin, dB")),
        [
            (
                title,
                decibels(r.worst.field_dbuv_m, 2),
                decibels(r.limit_dbuv_m, 2),
                decibels(r.margin_db, 2, "+"),
            )
            for title, r in ((line.title, line.result) for line in calculation.lines)
        ],
        widths=(2, 1, 1, 1),
        right=(1, 2, 3),
    )
    facts = [
        *about,
        (gettext("Operators' arrangement"), result.deviation and result.deviation.name),
        (gettext("Without it"), result.without_deviation and result.without_deviation.sentence),
        (gettext("Worst on land"), calculation.lines[0].on_land),
        (str(say("calculation.own_pcis", country=calculation.country)), calculation.own_pcis),
        *((gettext("Warning"), warning) for warning in result.warnings),
    ]
    document.key_values((label, value) for label, value in facts if value)


def _notes(document: Pdf, notes: Sequence[str]) -> None:
    if notes:
        document.note(" ".join([*map(str, notes), gettext("The figures are those that were stored.")]))


def _line(document: Pdf, line: CalculatedLine, notes: Sequence[str]) -> None:
    document.heading(line.title)
    facts = [
        (gettext("Worst point"), line.where),
        (gettext("Worst on land"), line.on_land),
        (gettext("Over the limit"), line.exceeding),
    ]
    document.key_values((label, value) for label, value in facts if value)
    document.add(field_plot(line, document.width).drawing(), profile_plot(line, document.width).drawing())
    _notes(document, notes)
    rows = [
        (f"= {row.label}" if row.total else row.label, decibels(row.value, 2), row.unit, row.detail)
        for row in line.budget
    ]
    document.table((gettext("Budget"), "", "", ""), rows, widths=(3, 1, 1.2, 5), right=(1,))


def _reproduction(document: Pdf, calculation: Calculation) -> None:
    def column(line: CalculatedLine) -> list[str]:
        point = line.result.worst
        inputs = explain.p1546_inputs(calculation.cell, point, calculation.context.treaty)
        path = [point.latitude, point.longitude, point.bearing_deg, *(inputs[name] for name in _P1546_INPUTS)]
        antenna = [point.depression_deg, point.across_deg, point.down_deg, point.attenuation_db]
        return [*(_figure(v, 7) for v in path), *(_figure(v, 3) for v in (point.p1546_dbuv_m, *antenna))]

    labels = (
        *(
            gettext("Latitude of the worst point"),
            gettext("Longitude of the worst point"),
            gettext("Bearing from the mast, °"),
        ),
        *map(gettext, _P1546_INPUTS.values()),
        gettext("P.1546 field for 1 kW, dB(µV/m)"),
        gettext("Path below the horizon, °"),
        *(
            gettext("Off the azimuth in the antenna's frame, °"),
            gettext("Below the horizon in the antenna's frame, °"),
        ),
        gettext("Antenna attenuation, dB"),
    )
    document.heading(gettext("How to reproduce the result"))
    document.note(gettext(_RECIPE))
    rows = zip(labels, *map(column, calculation.lines), strict=True)
    document.table(
        ("", *(line.title for line in calculation.lines)), rows, widths=(2, 1, 1), right=(1, 2), labels=True
    )


def _figure(value: float | str | None, places: int) -> str:
    if value is None:
        return gettext("not used")
    return gettext(_AREAS[value]) if isinstance(value, str) else shown(round(float(value), places))


def _pattern(document: Pdf, pattern: Pattern) -> None:
    document.page_break()
    document.heading(gettext("Antenna pattern: {name}").format(name=pattern.name))
    document.note(gettext(_PATTERN_RULE))
    document.side_by_side(plot.drawing() for plot in polar_plots(pattern, 200))
    cuts = {
        gettext("Horizontal cut, as angle: attenuation in dB"): pattern.horizontal,
        gettext("Vertical cut, as angle: attenuation in dB"): pattern.vertical,
    }
    for title, cut in cuts.items():
        document.heading(title)
        document.note("; ".join(f"{number_text(float(angle))}:{number_text(float(db))}" for angle, db in cut))
