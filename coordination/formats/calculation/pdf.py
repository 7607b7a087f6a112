"""The calculation report, from which the neighbour can reproduce a result."""

from collections.abc import Sequence
from datetime import datetime

from coordination.arrangement import explain
from coordination.formats.calculation.layout import FIELD_UNIT, Calculation, Line, decibels
from coordination.formats.calculation.plots import field_plot, profile_plot
from coordination.formats.calculation.site_map import site_map
from coordination.formats.pdf.document import Pdf
from coordination.formats.pdf.pattern_plot import polar_plots
from coordination.formats.values import number_text
from coordination.radio.pattern import Pattern

TITLE = "Calculation report"

_P1546_INPUTS = {
    "frequency_mhz": "Frequency, MHz",
    "time_percent": "Time, %",
    "land_km": "Path over land, km",
    "sea_km": "Path over sea, km",
    "h1_m": "Transmitting height h1, m",
    "tx_height_m": "Antenna above ground ha, m",
    "rx_height_m": "Receiver above ground h2, m",
    "rx_area": "Receiver's area",
    "tx_ground_m": "Ground at the mast, m",
    "rx_ground_m": "Ground at the receiver, m",
    "tca_deg": "Receiver's clearance angle, °",
    "tx_clearance_deg": "Transmitter's clearance angle, °",
}
_RECIPE = (
    "Give P.1546-6 the inputs of a worst path, with 1 kW e.r.p., 50 % of locations and no clutter at the "
    "transmitter. Add the cell's e.r.p. in dB(kW), and subtract the antenna's attenuation at the two angles "
    "in its own frame, which include the mechanical tilt. The path is the WGS 84 geodesic from the mast, and "
    "its sea length is that outside the coastline. The worst point has the highest field of its line."
)
_PATTERN_RULE = (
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
    document = Pdf(f"{TITLE}: {ref}", reference)
    document.letterhead(checked_by)
    document.title()
    document.paragraph(calculation.summary)
    _verdicts(document, calculation, [("Request", reference), ("Checked", checked_at)])
    document.add(site_map(calculation, document.width).drawing())
    _notes(document, notes)
    for line in calculation.lines:
        document.page_break()
        _line(document, line, notes)
    document.page_break()
    _reproduction(document, calculation)
    document.heading("Basis")
    document.key_values(calculation.basis())
    document.heading("Readings of the Arrangement on which the result depends")
    document.key_values((reading.title, reading.text) for reading in calculation.readings)
    document.page_break()
    document.heading("The cell as stated")
    rows = [row for section, rows in calculation.inputs for row in [(section,), *rows]]
    document.table((), rows, widths=(1, 2.4), labels=True)
    if calculation.cell.pattern:
        _pattern(document, calculation.cell.pattern)
    return document.render()


def _verdicts(document: Pdf, calculation: Calculation, about: list[tuple[str, object]]) -> None:
    result = calculation.assessment
    document.paragraph(f"{result.coordination.sentence}.\n{result.pci.sentence}.", strong=True)
    document.table(
        ("Line", f"Field, {FIELD_UNIT}", "Limit", "Margin, dB"),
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
        ("Operators' arrangement", result.deviation and result.deviation.name),
        ("Without it", result.without_deviation and result.without_deviation.sentence),
        ("Worst on land", calculation.lines[0].on_land),
        (f"{calculation.country}'s preferential PCIs", calculation.own_pcis),
        *(("Warning", warning) for warning in result.warnings),
    ]
    document.key_values((label, value) for label, value in facts if value)


def _notes(document: Pdf, notes: Sequence[str]) -> None:
    if notes:
        document.note(f"{' '.join(notes)} The figures are those that were stored.")


def _line(document: Pdf, line: Line, notes: Sequence[str]) -> None:
    document.heading(line.title)
    facts = [("Worst point", line.where), ("Worst on land", line.on_land), ("Over the limit", line.exceeding)]
    document.key_values((label, value) for label, value in facts if value)
    document.add(field_plot(line, document.width).drawing(), profile_plot(line, document.width).drawing())
    _notes(document, notes)
    rows = [
        (f"= {row.label}" if row.total else row.label, decibels(row.value, 2), row.unit, row.detail)
        for row in line.budget
    ]
    document.table(("Budget", "", "", ""), rows, widths=(3, 1, 1.2, 5), right=(1,))


def _reproduction(document: Pdf, calculation: Calculation) -> None:
    def column(line: Line) -> list[str]:
        point = line.result.worst
        inputs = explain.p1546_inputs(calculation.cell, point, calculation.context.treaty)
        path = [point.latitude, point.longitude, point.bearing_deg, *(inputs[name] for name in _P1546_INPUTS)]
        antenna = [point.depression_deg, point.across_deg, point.down_deg, point.attenuation_db]
        return [*(_figure(v, 7) for v in path), *(_figure(v, 3) for v in (point.p1546_dbuv_m, *antenna))]

    labels = (
        *("Latitude of the worst point", "Longitude of the worst point", "Bearing from the mast, °"),
        *_P1546_INPUTS.values(),
        f"P.1546 field for 1 kW, {FIELD_UNIT}",
        "Path below the horizon, °",
        *("Off the azimuth in the antenna's frame, °", "Below the horizon in the antenna's frame, °"),
        "Antenna attenuation, dB",
    )
    document.heading("How to reproduce the result")
    document.note(_RECIPE)
    rows = zip(labels, *map(column, calculation.lines), strict=True)
    document.table(
        ("", *(line.title for line in calculation.lines)), rows, widths=(2, 1, 1), right=(1, 2), labels=True
    )


def _figure(value: float | str | None, places: int) -> str:
    if value is None:
        return "not used"
    return value if isinstance(value, str) else number_text(round(float(value), places))


def _pattern(document: Pdf, pattern: Pattern) -> None:
    document.page_break()
    document.heading(f"Antenna pattern: {pattern.name}")
    document.note(_PATTERN_RULE)
    document.side_by_side(plot.drawing() for plot in polar_plots(pattern, 200))
    for title, cut in (("Horizontal", pattern.horizontal), ("Vertical", pattern.vertical)):
        document.heading(f"{title} cut, as angle: attenuation in dB")
        document.note("; ".join(f"{number_text(float(angle))}:{number_text(float(db))}" for angle, db in cut))
