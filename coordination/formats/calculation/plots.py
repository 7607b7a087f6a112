"""The field along a line, and the profile of its worst path."""

from itertools import groupby

import numpy as np

from coordination.formats.calculation.layout import CalculatedLine, decibels
from coordination.formats.pdf.drawing import (
    AMBER,
    BLUE,
    EARTH,
    INK,
    MUTED,
    PALE_RED,
    RED,
    WHITE,
    Figure,
    Key,
    Pen,
    Plot,
    Span,
)
from coordination.words import gettext, say

WORST_POINT = Pen(WHITE, 0.8, fill=RED)

_FIELD, _LIMIT, _PCI_LEVEL = Pen(BLUE, 1.3), Pen(RED, 1.1, (6, 3)), Pen(AMBER, 1.1, (1.5, 2.5))
_EXCESS = Pen(None, fill=PALE_RED)
_GROUND, _WATER, _MAST, _RAY = Pen(MUTED, 0.6, fill=EARTH), Pen(BLUE, 3), Pen(INK, 2), Pen(RED, 1, (6, 3))
_SHOWN_DB = 20  # below the worst point: what is lower still, at either end of a line, is left out


def field_plot(line: CalculatedLine, width: float) -> Figure:
    trace, worst = line.trace, line.result.worst.field_dbuv_m
    limits = [
        (label.format(level=decibels(level)), pen, level)
        for label, pen, level in (
            (gettext("Limit {level}"), _LIMIT, trace.limit_dbuv_m),
            (gettext("Any PCI up to {level}"), _PCI_LEVEL, trace.pci_limit_dbuv_m),
        )
        if level is not None
    ]
    along_km, field = np.array(trace.along_km), np.array(trace.field_dbuv_m)
    lowest = worst - _SHOWN_DB if trace.limit_dbuv_m is None else min(worst - _SHOWN_DB, trace.limit_dbuv_m)
    span = _window(along_km, field >= lowest)
    shown_km = np.array([span[0], *along_km[(along_km > span[0]) & (along_km < span[1])], span[1]])
    shown = np.interp(shown_km, along_km, field)
    levels = [level for _, _, level in limits]

    figure = Figure(width, 200, str(say("calculation.field_plot", line=line.title, field=worst)))
    heights = min([shown.min(), *levels]) - 2, max([shown.max(), *levels]) + 2
    plot = Plot(
        figure, span, heights, gettext("km along the line from its western end"), gettext("Field, dB(µV/m)")
    )
    keys: list[Key] = [
        (gettext("Field"), _FIELD),
        (gettext("Highest {field}").format(field=decibels(worst)), (WORST_POINT, 4)),
    ]
    if trace.exceeding and (limit := trace.limit_dbuv_m) is not None:
        crossings_km = [km for stretch in trace.exceeding for km in (stretch.from_km, stretch.to_km)]
        edge_km = np.union1d(shown_km, crossings_km)
        edge = zip(edge_km, np.interp(edge_km, along_km, field).clip(min=limit), strict=True)
        plot.path([(span[0], limit), *edge, (span[1], limit)], _EXCESS)
    for label, pen, level in limits:
        plot.path([(span[0], level), (span[1], level)], pen)
        keys.append((label, pen))
    plot.path(zip(shown_km, shown, strict=True), _FIELD)
    figure.polygon(plot.at(trace.worst_km, worst), 4.5, 4, WORST_POINT)
    plot.legend(keys)
    return figure


def _window(along_km: np.ndarray, wanted: np.ndarray) -> Span:
    first, last = along_km[wanted][[0, -1]]
    room_km = max(0.15 * (last - first), 0.1)
    return max(first - room_km, along_km[0]), min(last + room_km, along_km[-1])


def profile_plot(line: CalculatedLine, width: float) -> Figure:
    profile = line.profile
    axis, scale = (
        (gettext("m from the mast"), 1000)
        if profile.distance_km[-1] < 1
        else (gettext("km from the mast"), 1)
    )
    along = [km * scale for km in profile.distance_km]
    end = max(along[-1], 1)  # a mast may stand on the line itself
    ground, top = profile.ground_m, max(profile.tx_antenna_m, profile.rx_antenna_m, *profile.ground_m)
    lowest = min(ground) - 0.1 * (top - min(ground)) if min(ground) else 0
    title = (
        gettext("Height above sea level, m")
        if profile.from_terrain
        else gettext("Height above level ground, m (no terrain)")
    )

    figure = Figure(width, 160, gettext("{line}: the profile of the worst path").format(line=line.title))
    plot = Plot(figure, (-0.02 * end, 1.02 * end), (lowest, top), axis, title)
    samples = list(zip(along, ground, strict=True))
    if profile.from_terrain:
        plot.path([(0, plot.y[0]), *samples, (along[-1], plot.y[0])], _GROUND)
    for at_sea, run in groupby(zip(profile.at_sea, samples, strict=True), key=lambda pair: pair[0]):
        if at_sea:
            plot.path((sample for _, sample in run), _WATER)
    antennas = [(0, profile.tx_antenna_m), (along[-1], profile.rx_antenna_m)]
    plot.path(antennas, _RAY)
    for foot, antenna in zip((samples[0], samples[-1]), antennas, strict=True):
        plot.path([foot, antenna], _MAST)
    keys: list[tuple[Key, bool]] = [
        ((gettext("Mast and receiver"), _MAST), True),
        ((gettext("Direct line"), _RAY), True),
        ((gettext("Ground"), _GROUND), profile.from_terrain),
        ((gettext("Sea"), _WATER), any(profile.at_sea)),
    ]
    plot.legend([key for key, drawn in keys if drawn])
    return figure
