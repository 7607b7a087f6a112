"""Checking cells against the Arrangement."""

import signal
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from typing import Any

import numpy as np

from coordination.arrangement import pattern_doubts, verdicts
from coordination.arrangement.assessment import (
    Assessment,
    Basis,
    Coordination,
    Deviation,
    LineResult,
    WorstPoint,
)
from coordination.arrangement.cell import Cell, Technology
from coordination.arrangement.treaty import LineName, Treaty, signed
from coordination.radio.antenna import Antenna
from coordination.radio.geodesy import WGS84
from coordination.radio.geography import Geography, shipped
from coordination.radio.level_search import level_peaks
from coordination.radio.lines import Kind, Lines
from coordination.radio.paths import Link, Paths
from coordination.radio.search import Peak
from coordination.radio.survey import Survey
from coordination.radio.terrain import Terrain
from coordination.words import Statement, say

METHOD = "ITU-R P.1546-6, calculation 2"
"""Stored with each result. The number rises with any change to the code that can move a field."""

_CHUNK = 300  # so that NumPy's calls are few, and their arrays stay in the processor's cache
_CHUNK_WITH_TERRAIN = 48
_CELLS_WORTH_A_POOL = 5000  # a process takes about as long to start as 1500 cells do to check
_CELLS_WORTH_A_POOL_WITH_TERRAIN = 100


@dataclass(frozen=True)
class Context:
    """Everything besides the cell on which a result depends."""

    treaty: Treaty = field(default_factory=signed)
    geography: Geography = field(default_factory=shipped)
    terrain: Terrain | None = None
    deviations: tuple[Deviation, ...] = ()  # those in force; the first that covers a cell applies


def link_of(cell: Cell, treaty: Treaty) -> Link:
    return Link(
        latitude=cell.latitude,
        longitude=cell.longitude,
        frequency_mhz=cell.frequency_mhz,
        erp_dbw=cell.erp_dbw,
        height_m=cell.height_m,
        effective_height_m=cell.height_m if cell.effective_height_m is None else cell.effective_height_m,
        antenna=Antenna(
            azimuth_deg=cell.azimuth_deg,
            h_beamwidth_deg=cell.h_beamwidth_deg,
            v_beamwidth_deg=cell.v_beamwidth_deg,
            electrical_tilt_deg=cell.electrical_tilt_deg or 0,
            mechanical_tilt_deg=cell.mechanical_tilt_deg or 0,
            pattern=cell.pattern,
        ),
        time_percent=treaty.prediction.time_percent,
        rx_height_m=treaty.prediction.receiver_height_m,
    )


def _lines(country: str, context: Context) -> Lines:
    treaty = context.treaty
    return context.geography.lines(treaty.neighbour(country), treaty.lines.inner_km, treaty.lines.sea_border)


def survey(cell: Cell, context: Context) -> Survey:
    """The cell's mast among the lines that bind it."""
    lines = _lines(cell.country, context)
    return Survey(link_of(cell, context.treaty), lines, context.geography.coast, context.terrain)


def assess(cell: Cell, context: Context) -> Assessment:
    """For more than a few cells, `assess_many` gives the same results many times as fast."""
    return _assess_chunk([cell], context)[0]


def _assess_chunk(cells: list[Cell], context: Context) -> list[Assessment]:
    if context.terrain:
        sites = [survey(cell, context) for cell in cells]
        return [
            _assessed(cell, context, _worst_points(site, peaks), gaps)
            for cell, site, (peaks, gaps) in zip(cells, sites, Survey.peaks_over_terrain(sites), strict=True)
        ]
    worst = {
        country: iter(_on_level_ground([cell for cell in cells if cell.country == country], context))
        for country in {cell.country for cell in cells}
    }
    return [_assessed(cell, context, next(worst[cell.country]), set()) for cell in cells]


def _worst_points(site: Survey, peaks: dict[Kind, Peak]) -> dict[Kind, WorstPoint]:
    worst = {}
    for kind, peak in peaks.items():
        values = peak.values()
        mast = site.link.longitude, site.link.latitude
        longitude, latitude, _ = WGS84.fwd(*mast, values["bearing_deg"], values["distance_km"] * 1000)
        worst[kind] = _worst_point(kind, latitude=latitude, longitude=longitude, **values)
    return worst


def _on_level_ground(cells: list[Cell], context: Context) -> list[dict[Kind, WorstPoint]]:
    """The cells are of one country."""
    links = [link_of(cell, context.treaty) for cell in cells]
    owners, kinds, found = level_peaks(links, _lines(cells[0].country, context), context.geography.coast)
    masts = np.array([(cell.longitude, cell.latitude) for cell in cells])[owners].T
    distance_m = found.paths.distance_km * 1000
    longitude, latitude, _ = WGS84.fwd(masts[0], masts[1], found.paths.bearing_deg, distance_m)
    columns = vars(found) | vars(found.paths) | {"latitude": latitude, "longitude": longitude}
    del columns["paths"], columns["relief"]
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    worst: list[dict[Kind, WorstPoint]] = [{} for _ in cells]
    for owner, kind, row in zip(owners.tolist(), kinds.tolist(), rows, strict=True):
        worst[owner][kind] = _worst_point(kind, **dict(zip(columns, row, strict=True)))
    return worst


def _worst_point(kind: Kind, *, rx_at_sea: bool, bearing_deg: float, **values: Any) -> WorstPoint:
    return WorstPoint(
        bearing_deg=bearing_deg % 360,
        at_sea=bool(rx_at_sea) if kind == Kind.INNER else kind == Kind.SEA_BORDER,
        rx_area="sea" if rx_at_sea else "rural",
        **values,
    )


def _assessed(cell: Cell, context: Context, worst: dict[Kind, WorstPoint], gaps: set[Kind]) -> Assessment:
    on_land = worst[Kind.LAND_BORDER]
    border = max(on_land, worst.get(Kind.SEA_BORDER, on_land), key=lambda point: point.field_dbuv_m)
    return _judged(
        cell,
        context,
        LineResult(
            worst=border,
            limit_dbuv_m=None,
            worst_on_land=on_land if border.at_sea else None,
            gap_near_worst=bool(gaps - {Kind.INNER}),
        ),
        LineResult(worst=worst[Kind.INNER], limit_dbuv_m=None, gap_near_worst=Kind.INNER in gaps),
        basis(cell, context),
    )


def basis(cell: Cell, context: Context) -> Basis:
    return Basis(
        treaty_version=context.treaty.version,
        method=METHOD,
        geography=context.geography.digest,
        terrain=context.terrain.digest if context.terrain else "",
        pattern=cell.pattern.digest if cell.pattern else "",
    )


def rejudge(cell: Cell, assessment: Assessment, context: Context) -> Assessment:
    """New verdicts on the same fields, for when only levels, PCIs, the frame or deviations have changed."""
    revised = replace(assessment.basis, treaty_version=context.treaty.version)
    return _judged(cell, context, assessment.border, assessment.inner, revised)


def assess_many(cells: Iterable[Cell], context: Context, processes: int = 1) -> Iterator[Assessment]:
    """One assessment for each cell, in order. Only a few chunks are in memory at a time."""
    cells = iter(cells)
    worth_a_pool = _CELLS_WORTH_A_POOL_WITH_TERRAIN if context.terrain else _CELLS_WORTH_A_POOL
    first = list(islice(cells, worth_a_pool)) if processes > 1 else []
    cells, size = chain(first, cells), _CHUNK_WITH_TERRAIN if context.terrain else _CHUNK
    chunks = iter(lambda: list(islice(cells, size)), [])
    for results in (
        _in_pool(chunks, context, processes)
        if len(first) == worth_a_pool
        else (_assess_chunk(chunk, context) for chunk in chunks)
    ):
        yield from results


def _in_pool(chunks: Iterable[list[Cell]], context: Context, processes: int) -> Iterator[list[Assessment]]:
    # Imported here, since few runs need them and every run would wait for them.
    import multiprocessing
    from concurrent.futures import Future, ProcessPoolExecutor

    if multiprocessing.current_process().daemon:  # as a Celery worker is, which may have no children
        yield from (_assess_chunk(chunk, context) for chunk in chunks)
        return
    # Spawned, since a fork would copy the locks and connections of a threaded server.
    with ProcessPoolExecutor(
        processes, multiprocessing.get_context("spawn"), _leave_ctrl_c_to_parent
    ) as pool:
        running: deque[Future[list[Assessment]]] = deque()
        for chunk in chunks:
            running.append(pool.submit(_assess_chunk, chunk, context))
            if len(running) > 2 * processes:
                yield running.popleft().result()
        for future in running:
            yield future.result()


def _leave_ctrl_c_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def paths_to(points: Iterable[WorstPoint]) -> Paths:
    rows = ((point.distance_km, point.bearing_deg, point.sea_km, point.rx_area == "sea") for point in points)
    return Paths(*map(np.array, zip(*rows, strict=True)))


def _judged(cell: Cell, context: Context, border: LineResult, inner: LineResult, basis: Basis) -> Assessment:
    treaty = context.treaty
    fields: dict[LineName, float] = {"border": border.worst.field_dbuv_m, "inner": inner.worst.field_dbuv_m}
    deviation = verdicts.deviation_for(cell, treaty, context.deviations)
    verdict = verdicts.coordination(cell, fields, treaty, deviation)
    limits = verdicts.limits(cell, treaty, deviation)
    depends_on = {
        "no_allowance": verdict.outcome == Coordination.NO_ALLOWANCE,
        "sea_border": treaty.lines.sea_border and (border.worst.at_sea or inner.worst.at_sea),
        "open_ground": True,
        "aas_envelope": cell.aas,
        "beamwidth_pattern": not cell.pattern and bool(cell.h_beamwidth_deg or cell.v_beamwidth_deg),
        "omnidirectional_tilt": cell.azimuth_deg is None and bool(cell.mechanical_tilt_deg),
    }
    return Assessment(
        coordination=verdict,
        pci=verdicts.pci(cell, fields, treaty),
        synchronised=verdicts.is_synchronised(cell, treaty),
        border=replace(border, limit_dbuv_m=limits.get("border")),
        inner=replace(inner, limit_dbuv_m=limits.get("inner")),
        basis=basis,
        warnings=tuple(_warnings(cell, context, {"border": border, "inner": inner}, basis)),
        interpretations=tuple(key for key, applies in depends_on.items() if applies),
        deviation=deviation,
        without_deviation=verdicts.coordination(cell, fields, treaty) if deviation else None,
    )


def _warnings(
    cell: Cell, context: Context, lines: dict[LineName, LineResult], basis: Basis
) -> Iterator[Statement]:
    treaty, terrain = context.treaty, context.terrain
    if cell.synchronised and cell.technology != Technology.NR:
        yield say("check.only_nr_synchronised")
    elif cell.synchronised and (faults := verdicts.frame_faults(cell, treaty)):
        yield say("check.frame_misses", faults=faults)

    level_ground = [line for line, result in lines.items() if not result.worst.used_terrain]
    if basis.terrain and level_ground:
        yield _about_lines("check.gap_on_worst", level_ground, cell, treaty)
    if in_doubt := [line for line in lines if lines[line].gap_near_worst and line not in level_ground]:
        yield _about_lines("check.gap_on_others", in_doubt, cell, treaty)
    if terrain and terrain.digest == basis.terrain and terrain.doubts:
        yield say("check.terrain_in_doubt")
    if cell.effective_height_m is None and level_ground:
        yield say("check.no_effective_height", height=cell.height_m)
    yield from pattern_doubts.doubts(cell, treaty)


def _about_lines(kind: str, lines: list[LineName], cell: Cell, treaty: Treaty) -> Statement:
    which = lines[0] if len(lines) == 1 else "both"
    return say(f"{kind}_{which}", **verdicts.line_facts(which, cell, treaty))
