"""The short stretches of the lines that can hold a link's highest field, on level ground.

A stretch lies within half its length of its middle. That bounds the distance, the directions and the
sea of every path to it, and so the field. A stretch whose bound is under a field that its line surely
reaches is dropped, and the others are divided until they are short enough to be sampled.
"""

from dataclasses import dataclass

import numpy as np

from coordination.radio import p1546
from coordination.radio.arrays import Floats, Indices, Mask, ranges
from coordination.radio.lines import NEAREST_M, Kind
from coordination.radio.masts import Ends, Masts
from coordination.radio.paths import REFERENCE_ERP_DBW, Links, depression_deg

_FIRST_LENGTH_M = 50_000
_PARTS = 4
# The bounds take it that a field falls with distance, and rises with height and with the share of sea.
# The curves depart from that by less than this.
_SLACK_DB = 0.1
_SLACK_AT_SEA_DB = 1


@dataclass(frozen=True)
class Stretches:
    """Each is of one piece of the lines, as one link sees it."""

    link: Indices
    piece: Indices
    start_m: Floats
    length_m: Floats

    def __len__(self) -> int:
        return len(self.link)

    def __getitem__(self, rows: Indices | Mask) -> "Stretches":
        return Stretches(self.link[rows], self.piece[rows], self.start_m[rows], self.length_m[rows])

    def divided(self, parts: int) -> "Stretches":
        length_m = self.length_m / parts
        start_m = (self.start_m[:, None] + length_m[:, None] * np.arange(parts)).ravel()
        return Stretches(self.link.repeat(parts), self.piece.repeat(parts), start_m, length_m.repeat(parts))

    def line(self, masts: Masts) -> Indices:
        """A number for each pair of a link and a kind of line."""
        return self.link * len(Kind) + masts.lines.kind[self.piece]


def to_beat(highest: Floats) -> Floats:
    """By `Stretches.line`. The border's sea part matters only where it is worse than its land part."""
    bar = highest.reshape(-1, len(Kind)).copy()
    bar[:, Kind.SEA_BORDER] = np.maximum(bar[:, Kind.SEA_BORDER], bar[:, Kind.LAND_BORDER])
    return bar.ravel()


def shortlist(links: Links, masts: Masts, longest: Floats) -> Stretches:
    """`longest` is, for each link, the greatest length of a stretch as a share of its distance."""
    stretches = _whole_lines(masts, len(longest))
    reached, listed = np.full(len(longest) * len(Kind), -np.inf), []
    while len(stretches):
        ends = masts.ends(stretches.link, stretches.start_m + stretches.length_m / 2)
        line, at_sea = stretches.line(masts), masts.lines.at_sea[stretches.piece]
        least, most = bounds(links[stretches.link], ends, at_sea, stretches.length_m / 2000)
        np.maximum.at(reached, line, least)
        kept = ~(most < to_beat(reached)[line])
        nearest_m = np.maximum(1000 * ends.distance_km - stretches.length_m / 2, NEAREST_M)
        short = stretches.length_m <= longest[stretches.link] * nearest_m
        done = (kept & short).nonzero()[0]
        listed.append((*vars(stretches[done]).values(), most[done]))
        stretches = stretches[(kept & ~short).nonzero()[0]].divided(_PARTS)
    *columns, most = map(np.concatenate, zip(*listed, strict=True))
    stretches = Stretches(*columns)
    return stretches[~(most < to_beat(reached)[stretches.line(masts)])]


def _whole_lines(masts: Masts, links: int) -> Stretches:
    start_m, length_m = masts.track.start_m, masts.track.end_m - masts.track.start_m
    count = (length_m // _FIRST_LENGTH_M).astype(int) + 1
    piece, number = ranges(np.zeros_like(count), count)
    length_m = (length_m / count)[piece]
    columns = (piece, start_m[piece] + number * length_m, length_m)
    return Stretches(np.arange(links).repeat(len(piece)), *(np.tile(column, links) for column in columns))


def bounds(links: Links, ends: Ends, at_sea: Mask, radius_km: Floats) -> tuple[Floats, Floats]:
    """The least field at each end, and the most anywhere on its side of the coast within the radius."""
    middle_km = ends.distance_km
    near_km, far_km = np.maximum(middle_km - radius_km, 1e-9), middle_km + radius_km
    h1_m, near_h1_m, far_h1_m = (
        p1546.h1_without_terrain(km, links.height_m, links.effective_height_m)
        for km in (middle_km, near_km, far_km)
    )
    low_m, high_m = np.minimum(near_h1_m, far_h1_m), np.maximum(near_h1_m, far_h1_m)

    least_sea_km = np.minimum(ends.clear_km, middle_km) * at_sea
    land_km = ends.inland_km + np.maximum(ends.clear_km - radius_km, 0) * ~at_sea
    most_sea = np.maximum(1 - land_km / far_km, 0)
    slack_db = np.where(most_sea > 0, _SLACK_AT_SEA_DB, _SLACK_DB)

    depression = depression_deg(h1_m - links.rx_height_m, middle_km)
    low_drop_m, high_drop_m = low_m - links.rx_height_m, high_m - links.rx_height_m
    steepest = depression_deg(high_drop_m, np.where(high_drop_m > 0, near_km, far_km))
    flattest = depression_deg(low_drop_m, np.where(low_drop_m > 0, far_km, near_km))
    curvature = depression_deg(0, 2 * radius_km)
    depression_spread = np.maximum(steepest - depression, depression - flattest) + curvature
    sine = radius_km / np.maximum(middle_km, radius_km)
    bearing_spread = np.where(sine < 1, np.arcsin(sine) * (180 / np.pi), 180)
    across, down = links.antenna.own_angles(ends.bearing_deg, depression)

    def predicted(distance_km: Floats, sea_km: Floats, h1_m: Floats) -> Floats:
        return p1546.predict(
            links.frequency_mhz,
            links.time_percent,
            at_sea,
            distance_km=distance_km,
            sea_km=sea_km,
            h1_m=h1_m,
            tx_height_m=links.height_m,
            rx_height_m=links.rx_height_m,
        )

    power_db = links.erp_dbw - REFERENCE_ERP_DBW
    least = predicted(middle_km, least_sea_km, h1_m) - links.antenna.attenuation_db(across, down)
    most = predicted(near_km, most_sea * near_km, high_m)
    most -= links.antenna.least_attenuation_db(across, down, bearing_spread, depression_spread)
    return least + power_db - slack_db, most + power_db + slack_db
