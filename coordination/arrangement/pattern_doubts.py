"""Warnings about a cell whose pattern file says something other than its row."""

from collections.abc import Iterator
from itertools import pairwise

from coordination.arrangement.cell import Cell
from coordination.radio import beam
from coordination.radio.pattern import Cut

_TILT_SLACK_DEG = 2
_WIDTH_RATIO = 1.5  # one is wider than the other by half
_SQUINT_DEG = 45  # each beam of a twin-beam antenna lies about 30° to one side
_WIDEST_GAP_DEG = 90
_FULL_CIRCLE_DEG = 360


def doubts(cell: Cell) -> Iterator[str]:
    """The check uses the pattern, so each warning gives both figures."""
    if not (pattern := cell.pattern):
        return
    if beam.is_impossible(pattern.horizontal, pattern.vertical):  # stored before the readers refused it
        yield "The antenna pattern cannot be a base station's, so the fields may be too low. Replace it."
        return
    across, down = beam.horizontal(pattern.horizontal), beam.vertical(pattern.vertical)
    tilt = cell.electrical_tilt_deg
    if tilt is not None and down.width_deg and abs(down.direction_deg - tilt) > _TILT_SLACK_DEG:
        yield (
            f"The antenna pattern has an electrical tilt of {down.direction_deg:g}°, and the cell states"
            f" {tilt:g}°. The pattern's is used."
        )
    yield from _gaps("vertical", pattern.vertical)
    widths = [("vertical", down.width_deg, cell.v_beamwidth_deg)]
    if cell.azimuth_deg is not None:
        yield from _gaps("horizontal", pattern.horizontal)
        if len(pattern.horizontal) > 1:  # a single angle measures no width
            widths.append(("horizontal", across.width_deg or _FULL_CIRCLE_DEG, cell.h_beamwidth_deg))
        if across.width_deg and across.width_deg < 180 and abs(across.direction_deg) > _SQUINT_DEG:
            bearing = (cell.azimuth_deg + across.direction_deg) % 360
            yield (
                f"The antenna pattern points the main beam toward {bearing:g}°, and the cell's azimuth is"
                f" {cell.azimuth_deg:g}°. The pattern's direction is used."
            )
    for which, measured, stated in widths:
        if measured and stated and max(measured, stated) >= _WIDTH_RATIO * min(measured, stated):
            yield (
                f"The antenna pattern has a {which} beamwidth of {measured:.0f}°, and the cell states"
                f" {stated:g}°. The pattern's is used."
            )


def _gaps(which: str, cut: Cut) -> Iterator[str]:
    """A cut is interpolated across a gap, which can hide a side of the beam. No vertical's back is used."""
    if len({db for _, db in cut}) == 1:
        return
    for (start, _), (end, _) in pairwise([*cut, (cut[0][0] + _FULL_CIRCLE_DEG, 0)]):
        is_behind = which == "vertical" and start >= 60 and end <= 300
        if end - start > _WIDEST_GAP_DEG and not is_behind:
            yield (
                f"The antenna pattern's {which} cut has no value between {start:g}° and {end:g}°, so the"
                " fields may be too low. Use a whole pattern."
            )
