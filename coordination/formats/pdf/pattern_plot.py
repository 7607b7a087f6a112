"""Polar plots of an antenna pattern."""

import numpy as np

from coordination.formats.pdf.drawing import BLUE, GRID, Figure, Pen, polar
from coordination.radio.pattern import Cut, Pattern
from coordination.words import gettext

_RANGE_DB = 40
_RING_DB = 10


def polar_plots(pattern: Pattern, size: float) -> tuple[Figure, Figure]:
    """The horizontal cut from above with its beam up, and the vertical from the side with its beam right."""
    horizontal = Figure(size, size, gettext("Horizontal cut of {name}").format(name=pattern.name))
    vertical = Figure(size, size, gettext("Vertical cut of {name}").format(name=pattern.name))
    _draw(horizontal, pattern.horizontal, 0, ("0°", "90°", "180°", "270°"))
    _draw(vertical, pattern.vertical, 90, (gettext("Up"), "0°", gettext("Down"), "180°"))
    return horizontal, vertical


def _draw(figure: Figure, cut: Cut, start_deg: float, sides: tuple[str, ...]) -> None:
    centre, radius = (figure.width / 2, figure.height / 2), figure.width / 2 - 28
    for spoke_deg in range(0, 360, 30):
        figure.path([centre, polar(centre, radius, spoke_deg)], Pen(GRID, 0.5))
    for loss_db in range(0, _RANGE_DB, _RING_DB):
        ring = radius * (1 - loss_db / _RANGE_DB)
        figure.polygon(centre, ring, 72, Pen(GRID, 0.7))
        figure.text(polar(centre, ring, 210), f"−{loss_db}" if loss_db else "0 dB", "middle")
    for quarter, label in enumerate(sides):
        figure.text(polar(centre, radius + (14 if quarter % 2 else 9), 90 * quarter), label, "middle")

    angles, losses = np.array(cut).T
    drawn = np.union1d(angles, np.arange(361))  # between its angles a cut is an arc, not a chord
    below_peak = np.interp(drawn, angles, losses - losses.min(), period=360).clip(max=_RANGE_DB)
    reach = radius * (1 - below_peak / _RANGE_DB)
    figure.path((polar(centre, r, start_deg + a) for r, a in zip(reach, drawn, strict=True)), Pen(BLUE, 1.4))
