"""The steps of a result's calculation, for the cell's page and the calculation report.

`budget` and `p1546_inputs` need only what was stored. `traces` and `profile` are computed afresh.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from coordination.arrangement import check
from coordination.arrangement.assessment import Assessment, LineResult, WorstPoint
from coordination.arrangement.cell import DIPOLE_GAIN_DB, Cell
from coordination.arrangement.check import Context
from coordination.arrangement.treaty import LineName, Treaty
from coordination.radio.arrays import Floats, Mask
from coordination.radio.geodesy import WGS84
from coordination.radio.lines import Kind
from coordination.radio.paths import REFERENCE_ERP_DBW
from coordination.words import Statement, figure, gettext, say

Position = tuple[float, float]
"""A latitude and a longitude."""


@dataclass(frozen=True)
class BudgetRow:
    label: str
    value: float
    unit: str
    detail: str = ""
    total: bool = False


@dataclass(frozen=True, kw_only=True)
class Stretch:
    """A run of a line on which the field exceeds a limit."""

    from_km: float
    to_km: float
    positions: tuple[Position, ...]


@dataclass(frozen=True, kw_only=True)
class Trace:
    """The field along a line from its western end. Samples lie closest together near the mast."""

    along_km: tuple[float, ...]
    positions: tuple[Position, ...]
    field_dbuv_m: tuple[float, ...]
    worst_km: float
    limit_dbuv_m: float | None
    pci_limit_dbuv_m: float | None
    exceeding: tuple[Stretch, ...]


@dataclass(frozen=True, kw_only=True)
class Profile:
    """A path from the mast. Heights are above sea level; without terrain the ground is at 0."""

    distance_km: tuple[float, ...]
    ground_m: tuple[float, ...]
    at_sea: tuple[bool, ...]
    tx_antenna_m: float
    rx_antenna_m: float
    from_terrain: bool


def budget(cell: Cell, result: LineResult, treaty: Treaty) -> tuple[BudgetRow, ...]:
    """From the power to the margin. The field and the limit are each the sum of the rows above them."""
    point = result.worst
    path = str(say("budget.path", km=point.distance_km, sea_km=point.sea_km, h1=point.h1_m))
    block = str(say("budget.over_block", mhz=cell.bandwidth_mhz))
    rows = (
        BudgetRow(gettext("Peak e.i.r.p."), cell.eirp_dbw, "dBW", block),
        BudgetRow(gettext("From e.i.r.p. to e.r.p."), -DIPOLE_GAIN_DB, "dB"),
        BudgetRow(gettext("From dBW to dB(kW)"), -REFERENCE_ERP_DBW, "dB"),
        BudgetRow(gettext("P.1546 field for 1 kW"), point.p1546_dbuv_m, "dB(µV/m)", path),
        BudgetRow(gettext("Antenna pattern"), 0 - point.attenuation_db, "dB", str(_direction(cell, point))),
        BudgetRow(gettext("Field"), point.field_dbuv_m, "dB(µV/m)", total=True),
    )
    if result.limit_dbuv_m is None:
        return rows
    correction_db = treaty.block_correction_db(cell.bandwidth_mhz)
    reference = treaty.reference_bandwidth_mhz
    within = str(say("budget.in_bandwidth", mhz=reference))
    return (
        *rows,
        BudgetRow(gettext("Level"), result.limit_dbuv_m - correction_db, "dB(µV/m)", within),
        BudgetRow(
            gettext("Block size, item 2.5"),
            correction_db,
            "dB",
            f"10 log({figure(cell.bandwidth_mhz)}/{figure(reference)})",
        ),
        BudgetRow(gettext("Limit"), result.limit_dbuv_m, "dB(µV/m)", total=True),
        BudgetRow(
            gettext("Margin"),
            result.limit_dbuv_m - point.field_dbuv_m,
            "dB",
            gettext("limit less field"),
            total=True,
        ),
    )


def _direction(cell: Cell, point: WorstPoint) -> Statement:
    above, angle = point.down_deg < 0, abs(point.down_deg)
    if cell.azimuth_deg is None:
        return say("budget.above" if above else "budget.below", angle=angle)
    across = abs(point.across_deg)
    return say("budget.aside_and_above" if above else "budget.aside_and_below", across=across, angle=angle)


def p1546_inputs(cell: Cell, point: WorstPoint, treaty: Treaty) -> dict[str, Any]:
    """The inputs from which any implementation of P.1546 should get the point's `p1546_dbuv_m`."""
    return {
        "frequency_mhz": cell.frequency_mhz,
        "time_percent": treaty.prediction.time_percent,
        "h1_m": point.h1_m,
        "land_km": point.distance_km - point.sea_km,
        "sea_km": point.sea_km,
        "tx_height_m": cell.height_m,
        "rx_height_m": treaty.prediction.receiver_height_m,
        "rx_area": point.rx_area,
        "tca_deg": point.tca_deg,
        "tx_clearance_deg": point.tx_clearance_deg,
        "tx_ground_m": point.tx_ground_m,
        "rx_ground_m": point.rx_ground_m,
    }


def profile(cell: Cell, point: WorstPoint, context: Context) -> Profile:
    site = check.survey(cell, context if point.used_terrain else replace(context, terrain=None))
    distance_km, ground_m, at_sea = site.profile(check.paths_to([point]))
    from_terrain = ground_m is not None and not np.isnan(ground_m).any()
    if ground_m is None or not from_terrain:
        ground_m = np.zeros_like(distance_km)
    return Profile(
        distance_km=tuple(distance_km.tolist()),
        ground_m=tuple(ground_m.tolist()),
        at_sea=tuple(at_sea.tolist()),
        tx_antenna_m=float(ground_m[0]) + cell.height_m,
        rx_antenna_m=float(ground_m[-1]) + context.treaty.prediction.receiver_height_m,
        from_terrain=from_terrain,
    )


def traces(cell: Cell, assessment: Assessment, context: Context) -> dict[LineName, Trace]:
    site = check.survey(cell, context if assessment.basis.terrain else replace(context, terrain=None))
    walk = site.walk()
    positions = site.position(walk.fields.paths.bearing_deg, walk.fields.paths.distance_km)
    samples = np.column_stack([walk.along_m / 1000, *positions, walk.fields.field_dbuv_m])
    inner, pci = walk.kinds == Kind.INNER, assessment.pci
    return {
        "border": _trace(
            samples[~inner], assessment.border, pci.limit_dbuv_m if pci.line == "border" else None
        ),
        "inner": _trace(samples[inner], assessment.inner, pci.limit_dbuv_m if pci.line == "inner" else None),
    }


def _trace(samples: Floats, result: LineResult, pci_limit_dbuv_m: float | None) -> Trace:
    """Each sample is a row: position along the line, latitude, longitude and field."""
    along_km, latitude, longitude, field = samples.T
    apart_m = np.array(WGS84.line_lengths(longitude, latitude))
    joined = apart_m < np.diff(along_km) * 1010 + 1  # an inner line can leave the country and come back

    # The worst point takes the place of the sample nearest to it, so that even a slight excess shows.
    worst = result.worst
    east_scale = np.cos(np.radians(worst.latitude))
    nearest = np.hypot(latitude - worst.latitude, (longitude - worst.longitude) * east_scale).argmin()
    samples[nearest, 1:] = worst.latitude, worst.longitude, worst.field_dbuv_m
    return Trace(
        along_km=tuple(along_km.round(5).tolist()),
        positions=_positions(samples),
        field_dbuv_m=tuple(field.tolist()),
        worst_km=float(along_km[nearest]),
        limit_dbuv_m=result.limit_dbuv_m,
        pci_limit_dbuv_m=pci_limit_dbuv_m,
        exceeding=() if result.limit_dbuv_m is None else _exceeding(samples, joined, result.limit_dbuv_m),
    )


def _exceeding(samples: Floats, joined: Mask, limit_dbuv_m: float) -> tuple[Stretch, ...]:
    def crossing(inside: int, outside: int) -> list[Floats]:
        if not 0 <= outside < len(samples) or not joined[min(inside, outside)]:
            return []
        share = excess[inside] / (excess[inside] - excess[outside])
        return [samples[inside] + share * (samples[outside] - samples[inside])]

    excess = samples[:, 3] - limit_dbuv_m
    over = excess > 0
    goes_on = over[:-1] & over[1:] & joined
    firsts, lasts = (np.flatnonzero(over & ~np.pad(goes_on, side)).tolist() for side in ((1, 0), (0, 1)))
    runs = (
        np.array([*crossing(first, first - 1), *samples[first : last + 1], *crossing(last, last + 1)])
        for first, last in zip(firsts, lasts, strict=True)
    )
    return tuple(
        Stretch(from_km=float(run[0, 0]), to_km=float(run[-1, 0]), positions=_positions(run)) for run in runs
    )


def _positions(samples: Floats) -> tuple[Position, ...]:
    return tuple((latitude, longitude) for latitude, longitude in samples[:, 1:3].round(6).tolist())
