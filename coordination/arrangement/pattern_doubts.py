"""Warnings about a cell whose pattern file says something other than its row."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

from coordination.arrangement.cell import Cell
from coordination.arrangement.treaty import Treaty
from coordination.radio import beam
from coordination.radio.pattern import Cut
from coordination.words import Statement, say

_BAND_SLACK = 0.05  # a pattern measured this near to the band describes the same antenna
_TILT_SLACK_DEG = 2
_WIDTH_RATIO = 1.5  # one is wider than the other by half
_SQUINT_DEG = 45  # each beam of a twin-beam antenna lies about 30° to one side
_WIDEST_GAP_DEG = 90
_FULL_CIRCLE_DEG = 360


def doubts(cell: Cell, treaty: Treaty) -> Iterator[Statement]:
    """The check uses the pattern, so each warning gives both figures."""
    if not (pattern := cell.pattern):
        return
    (low, high), mhz = treaty.band_mhz, pattern.frequency_mhz
    if mhz and not low * (1 - _BAND_SLACK) <= mhz <= high * (1 + _BAND_SLACK):
        yield say("pattern_doubt.other_band", mhz=mhz, low=low, high=high)
    if beam.is_impossible(pattern.horizontal, pattern.vertical):  # stored before the readers refused it
        yield say("pattern_doubt.impossible")
        return
    across, down = beam.horizontal(pattern.horizontal), beam.vertical(pattern.vertical)
    tilt = cell.electrical_tilt_deg
    if tilt is not None and down.width_deg and abs(down.direction_deg - tilt) > _TILT_SLACK_DEG:
        yield say("pattern_doubt.tilt", measured=down.direction_deg, stated=tilt)
    yield from _gaps("vertical", pattern.vertical)
    widths = [("vertical", down.width_deg, cell.v_beamwidth_deg)]
    if cell.azimuth_deg is not None:
        yield from _gaps("horizontal", pattern.horizontal)
        if len(pattern.horizontal) > 1:  # a single angle measures no width
            widths.append(("horizontal", across.width_deg or _FULL_CIRCLE_DEG, cell.h_beamwidth_deg))
        if across.width_deg and across.width_deg < 180 and abs(across.direction_deg) > _SQUINT_DEG:
            bearing = (cell.azimuth_deg + across.direction_deg) % 360
            yield say("pattern_doubt.direction", measured=bearing, stated=cell.azimuth_deg)
    for which, measured, stated in widths:
        if measured and stated and max(measured, stated) >= _WIDTH_RATIO * min(measured, stated):
            yield say(f"pattern_doubt.{which}_width", measured=measured, stated=stated)


@lru_cache(maxsize=256)
def _gaps(which: str, cut: Cut) -> tuple[Statement, ...]:
    """A cut is interpolated across a gap, which can hide a side of the beam. No vertical's back is used."""
    if len({db for _, db in cut}) == 1:
        return ()
    gaps = []
    for (start, _), (end, _) in pairwise([*cut, (cut[0][0] + _FULL_CIRCLE_DEG, 0)]):
        is_behind = which == "vertical" and start >= 60 and end <= 300
        if end - start > _WIDEST_GAP_DEG and not is_behind:
            gaps.append(say(f"pattern_doubt.{which}_gap", start=start, end=end))
    return tuple(gaps)
