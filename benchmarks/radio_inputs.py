"""The cells, paths and terrain of the radio benchmark."""

import csv
import random
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import cycle, islice, product
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from coordination.arrangement.cell import Cell
from coordination.arrangement.check import Context, survey
from coordination.formats.reader import read_cells
from coordination.radio.coast import CoastView
from coordination.radio.geodesy import Site, from_map, in_space
from coordination.radio.p1546 import h1_without_terrain

DATA = Path(__file__).resolve().parent.parent / "tests" / "data"


def sample_cells() -> list[Cell]:
    """The 124 cells of the tests: in border towns, on the coast, and from metres to 40 km inland."""
    tables = (
        read_cells((DATA / name).read_bytes(), context=Context()) for name in ("towns.csv", "scatter.csv")
    )
    return [entry.cell for table in tables for entry in table.entries if entry.cell]


def network(count: int) -> Iterator[Cell]:
    """The sample cells over and over, each moved and turned, so that no two are alike."""
    rng = random.Random(count)
    for number, cell in enumerate(islice(cycle(sample_cells()), count)):
        yield replace(
            cell,
            ref=str(number),
            latitude=cell.latitude + rng.uniform(-1e-3, 1e-3),
            longitude=cell.longitude + rng.uniform(-1e-3, 1e-3),
            azimuth_deg=None if cell.azimuth_deg is None else rng.uniform(0, 360),
        )


def sites(count: int, country: str | None = None) -> Iterator[Cell]:
    """That many cells, three to a mast. Each mast is a sample cell's, moved by up to a kilometre.

    The sectors of a mast share its height and block, and differ in azimuth, tilt and power.
    """
    return islice(_sectors(country), count)


def _sectors(country: str | None) -> Iterator[Cell]:
    rng, geography = random.Random(1), Context().geography
    for number, cell in enumerate(cycle(cell for cell in sample_cells() if country in (None, cell.country))):
        latitude, longitude = (
            round(at + rng.uniform(-0.008, 0.008), 5) for at in (cell.latitude, cell.longitude)
        )
        if geography.country_at(latitude, longitude) != cell.country:
            continue
        first_deg = rng.randrange(120)
        for sector in range(3):
            yield replace(
                cell,
                ref=f"S{number}-{sector + 1}",
                site=f"Site {number}",
                latitude=latitude,
                longitude=longitude,
                eirp_dbw=cell.eirp_dbw - rng.randrange(3),
                azimuth_deg=first_deg + 120 * sector,
                h_beamwidth_deg=cell.h_beamwidth_deg or 65,
                electrical_tilt_deg=rng.randrange(9),
            )


def write_table(path: Path, cells: Iterable[Cell]) -> Path:
    """With the columns of the sample tables, which the release reads too."""
    columns = (DATA / "towns.csv").read_text().partition("\n")[0].split(",")
    with path.open("w", newline="", encoding="utf-8") as file:
        table = csv.writer(file)
        table.writerow(columns)
        table.writerows([_as_text(getattr(cell, column)) for column in columns] for cell in cells)
    return path


def _as_text(value: object) -> str:
    match value:
        case bool():
            return "yes" if value else "no"
        case tuple():
            return " ".join(map(str, value))
        case float():
            return f"{value:.10g}"
    return "" if value is None else str(value)


def walk(cell: Cell, context: Context) -> Iterator[dict[str, Any]]:
    """P.1546's inputs for every 100 m of both lines: one set for the points on land, one for those at sea."""
    geography, treaty, link = context.geography, context.treaty, survey(cell, context).link
    lines = [
        *geography.border.values(),
        *geography.inner_line(treaty.neighbour(cell.country), treaty.lines.inner_km),
    ]
    east_north = np.concatenate(
        [
            shapely.get_coordinates(shapely.line_interpolate_point(line, np.arange(50, line.length, 100)))
            for line in lines
        ]
    )
    site, at_sea = Site(cell.latitude, cell.longitude), ~geography.on_land(east_north)
    points = site.place(in_space(from_map(east_north)))
    distance_km = site.over_ground_km(np.abs(points))
    sea_km = CoastView(geography.coast, site).sea_km(points, distance_km, at_sea)
    for area, rows in (("rural", ~at_sea), ("sea", at_sea)):
        yield {
            "frequency_mhz": link.frequency_mhz,
            "time_percent": link.time_percent,
            "h1_m": h1_without_terrain(distance_km[rows], link.height_m, link.effective_height_m),
            "land_km": (distance_km - sea_km)[rows],
            "sea_km": sea_km[rows],
            "tx_height_m": link.height_m,
            "rx_height_m": link.rx_height_m,
            "rx_area": area,
        }


def write_terrain(folder: Path) -> None:
    """SRTM tiles of invented hills over both countries: 25 m r.m.s., and rough down to the pixel."""
    waves = np.hypot(np.fft.fftfreq(1200)[:, None], np.fft.rfftfreq(1200))
    spectrum = np.fft.rfft2(np.random.default_rng(1).normal(size=(1200, 1200))) / (waves + 0.005) ** 1.8
    hills = np.fft.irfft2(spectrum)
    heights = np.pad(100 + 25 * (hills - hills.mean()) / hills.std(), (0, 1), mode="wrap")
    for north, east in product(range(55, 60), range(20, 29)):
        heights.round().astype(">i2").tofile(folder / f"N{north}E{east:03}.hgt")
