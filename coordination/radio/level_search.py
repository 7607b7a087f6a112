"""The point of each line at which the field is highest, on level ground, for many links at once.

The shortlisted stretches are sampled at equal steps. An interval between two samples is sampled again
for as long as it could hide a field higher than the highest found. Every step treats each link by
itself, so a result does not depend on the other links of its batch.
"""

from collections.abc import Sequence

import numpy as np

from coordination.radio.arrays import Floats, Indices
from coordination.radio.coast import Coast
from coordination.radio.lines import NEAREST_M, Kind, Lines
from coordination.radio.masts import Ends, Masts
from coordination.radio.paths import Fields, Link, Links, Paths, fields
from coordination.radio.search import first_step
from coordination.radio.shortlist import Stretches, shortlist, to_beat

_PARTS = 6
_TOLERANCE_DB = 0.015
_MOST_ROUNDS = 7
_MOST_INTERVALS = 60  # of one line in one round: more are open only where the field is level
# How much higher the field can be within an interval than its samples and their slopes show, for each
# unit of its length over its distance. A pattern has ripples, and a path can slip between two islands.
_HIDDEN_DB = 3
_HIDDEN_IN_PATTERN_DB = 30
_HIDDEN_AT_SEA_DB = 100
_HIDDEN_IN_BEND_DB = 80  # likewise, for each unit by which the line can leave the interval's chord


def level_peaks(each: Sequence[Link], lines: Lines, coast: Coast) -> tuple[Indices, Indices, Fields]:
    """For each peak: its link, its kind of line, and its field. The links have the same receiver.

    The sea part of the border has a peak only where that may be higher than the land part's.
    """
    links, masts = Links.of(each), Masts(each, lines, coast)
    step = np.array([first_step(link.antenna) for link in each])
    stretches = shortlist(links, masts, _PARTS * step)
    highest = np.full(len(each) * len(Kind), -np.inf)
    position_m, sea_km = np.zeros((2, len(highest)))
    at_sea = np.zeros(len(highest), dtype=bool)
    for _ in range(_MOST_ROUNDS):
        line = stretches.line(masts)
        samples_m, ends, found = _sampled(links, masts, stretches)
        field = found.field_dbuv_m.reshape(_PARTS + 1, -1)
        np.maximum.at(highest, line, field.max(axis=0))
        best = (field == highest[line]).ravel().nonzero()[0]
        improved, paths = line[best % len(line)], found.paths[best]
        position_m[improved], sea_km[improved], at_sea[improved] = (
            samples_m[best],
            paths.sea_km,
            paths.rx_at_sea,
        )

        ceilings = _ceilings(links, stretches, ends, found) + _beam_passed_db(found, step[stretches.link])
        promise = ceilings - to_beat(highest)[line]
        chosen = _most_promising(promise.T.ravel(), line.repeat(_PARTS))
        if not len(chosen):
            break
        stretches = stretches.divided(_PARTS)[chosen]

    if np.isnan(highest).any():
        raise ValueError("The field of a cell is not a number")
    peaks = np.isfinite(highest).nonzero()[0]
    link, kind = np.divmod(peaks, len(Kind))
    ends = masts.ends(link, position_m[peaks])
    return (
        link,
        kind,
        fields(links[link], Paths(ends.distance_km, ends.bearing_deg, sea_km[peaks], at_sea[peaks])),
    )


def _sampled(links: Links, masts: Masts, stretches: Stretches) -> tuple[Floats, Ends, Fields]:
    """The first sample of every stretch, then the second of every stretch, and so on."""
    samples_m = (stretches.start_m + stretches.length_m / _PARTS * np.arange(_PARTS + 1)[:, None]).ravel()
    link = np.tile(stretches.link, _PARTS + 1)
    at_sea = np.tile(masts.lines.at_sea[stretches.piece], _PARTS + 1)
    ends = masts.ends(link, samples_m)
    paths = Paths(ends.distance_km, ends.bearing_deg, masts.sea_km(ends, at_sea), at_sea)
    return samples_m, ends, fields(links[link], paths)


def _ceilings(links: Links, stretches: Stretches, ends: Ends, found: Fields) -> Floats:
    """The most that the field might reach in each interval: a column for each stretch."""
    field, wet, north_m, east_m, distance_km = (
        column.reshape(_PARTS + 1, -1)
        for column in (
            found.field_dbuv_m,
            found.paths.sea_km > 0,
            ends.north_m,
            ends.east_m,
            ends.distance_km,
        )
    )
    change = np.zeros((_PARTS + 2, len(stretches)))
    change[1:-1] = np.abs(field[1:] - field[:-1])
    steepest = np.maximum(np.maximum(change[:-2], change[2:]), change[1:-1])

    # A line of a given length between two points stays within an ellipse round them.
    length_m = stretches.length_m / _PARTS
    chord_squared = (north_m[1:] - north_m[:-1]) ** 2 + (east_m[1:] - east_m[:-1]) ** 2
    bend_m = np.sqrt(np.maximum(length_m * length_m - chord_squared, 0)) / 2
    dry_db = np.where(links.antenna.pattern[stretches.link] < 0, _HIDDEN_DB, _HIDDEN_IN_PATTERN_DB)
    hidden = np.where(wet[1:] | wet[:-1], _HIDDEN_AT_SEA_DB, dry_db) * length_m + _HIDDEN_IN_BEND_DB * bend_m
    return (field[1:] + field[:-1]) / 2 + steepest + hidden / np.maximum(1000 * distance_km[1:], NEAREST_M)


def _beam_passed_db(found: Fields, step: Floats) -> Floats:
    """Straight below a tilted antenna, its whole beam can lie between two samples."""
    across_deg, loss_db = (
        column.reshape(_PARTS + 1, -1) for column in (found.across_deg, found.attenuation_db)
    )
    turn_deg = 180 - np.abs(180 - np.abs(across_deg[1:] - across_deg[:-1]))
    return loss_db[1:] * (turn_deg > 2 * np.degrees(step))


def _most_promising(promise_db: Floats, line: Indices) -> Indices:
    chosen = (promise_db > _TOLERANCE_DB).nonzero()[0]
    crowded = np.bincount(line[chosen])[line[chosen]] > _MOST_INTERVALS
    ranked = chosen[crowded]
    ranked = ranked[np.lexsort((-promise_db[ranked], line[ranked]))]
    rank = np.arange(len(ranked)) - line[ranked].searchsorted(line[ranked])
    return np.concatenate([chosen[~crowded], ranked[rank < _MOST_INTERVALS]])
