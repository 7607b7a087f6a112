"""A plain copy of a raster's heights: in metres, with NaN for no data, and no finer than a check can use."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from rasterio.enums import MaskFlags
from rasterio.transform import Affine

from coordination.radio import ascii_grid, height_units, kernels
from coordination.radio.arrays import Floats, Mask
from coordination.radio.terrain_folder import DRIVERS, Source
from coordination.radio.tiles import DEGREES, HEIGHTS_M, TerrainError, Tile
from coordination.words import Refusal, Statement, say

_WANTED_PIXEL_M = 20  # profiles are sampled every 100 m, so finer pixels cost time and tell nothing
_PIXELS_AT_ONCE = 8_000_000
_GDAL_CACHE_BYTES = 256 << 20
_FEWEST_FILLED = 16  # pixels
_CLIFF_M = 12
_LOWEST_CEILING_M = 255
_CEILING_SHARE = 0.01
_CLIFF_PIXELS = 2  # over which resampling may have spread it
# Where a raster without a projection must lie for its numbers to mean only one: west, south, east, north.
_EVIDENT = {DEGREES: (15, 50, 35, 65), "EPSG:3059": (250_000, 100_000, 850_000, 600_000)}
_REGION = 17, 53, 33, 62  # in degrees, far round both countries


class NoHeights(Refusal):
    """The file is sound, and is passed over."""


def write(source: Source, copy: Path) -> tuple[Tile, list[Statement]]:
    """The tile, and remarks on how it was read."""
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            rasterio.Env(GDAL_CACHEMAX=_GDAL_CACHE_BYTES, AAIGRID_DATATYPE="Float32"),
            rasterio.open(source.path, driver=DRIVERS[source.suffix]) as raster,
        ):
            whole = _describe(raster, source.name, copy)
            if (
                source.suffix == ".asc"
                and ascii_grid.count_numbers(source.path) != whole.width * whole.height
            ):
                raise TerrainError(say("terrain_file.bad_grid", name=source.name))
            unit = height_units.stated(raster, source.sidecars)
            if (unit_m := height_units.in_metres(unit)) is None:
                raise NoHeights(say("terrain_passed_over.other_unit", name=source.name, unit=unit))
            factor = max(int(_WANTED_PIXEL_M / whole.pixel_m + 0.01), 1)
            tile, left, top = _coarser(whole, factor)
            with copy.open("wb") as file:
                for rows in _averaged(raster, unit_m, tile, factor, left, top):
                    file.write(rows.data)
    except rasterio.errors.RasterioError:
        kind = "bad_geotiff" if DRIVERS[source.suffix] == "GTiff" else "bad_grid"
        raise TerrainError(say(f"terrain_file.{kind}", name=source.name)) from None
    heights = np.memmap(copy, tile.dtype, "r+", shape=(tile.height, tile.width))
    lowest = float(np.fmin.reduce(heights, axis=None, initial=0))
    fills = [value for value in sorted({lowest, 0}) if _void_if_fill(heights, value)]
    if _is_ceiling(heights, highest := float(np.fmax.reduce(heights, axis=None))):
        fills += [highest] if _void_if_fill(heights, highest, beyond=np.less) else []
    heights.flush()
    if np.isnan(heights).all():
        raise NoHeights(say("terrain_passed_over.empty", name=source.name))
    remarks = [say("terrain_remark.fill", name=source.name, value=value) for value in fills]
    return replace(tile, has_zeros=bool((heights == 0).any())), remarks


def _describe(raster: Any, name: str, copy: Path) -> Tile:
    if raster.count > 2 or raster.dtypes[0] in ("uint8", "int8"):
        raise NoHeights(say("terrain_passed_over.picture", name=name))
    if raster.transform.is_identity or raster.transform.is_degenerate or not (crs := _crs(raster)):
        raise TerrainError(say("terrain_file.no_projection", name=name))
    tile = Tile(name, copy, "<f4", crs, tuple(raster.transform)[:6], raster.width, raster.height)
    west, south, east, north = tile.bounds
    if not (west < _REGION[2] and east > _REGION[0] and south < _REGION[3] and north > _REGION[1]):
        raise NoHeights(say("terrain_passed_over.far_away", name=name))
    return tile


def _crs(raster: Any) -> str | None:
    if raster.crs:
        return DEGREES if raster.crs == DEGREES else str(raster.crs.to_wkt())
    left, bottom, right, top = raster.bounds
    fitting = (
        crs
        for crs, (west, south, east, north) in _EVIDENT.items()
        if west < left < right < east and south < bottom < top < north
    )
    return next(fitting, None)


def _coarser(tile: Tile, factor: int) -> tuple[Tile, int, int]:
    """The tile with larger pixels, and how many small ones its first column and row lack.

    The large pixels are counted from the projection's origin, so that those of neighbouring sheets line up.
    """
    transform = Affine(*tile.transform)
    left, top = (math.floor(0.25 - origin) % factor for origin in ~transform * (0, 0))
    transform *= Affine.translation(-left, -top) * Affine.scale(factor)
    width, height = math.ceil((left + tile.width) / factor), math.ceil((top + tile.height) / factor)
    return replace(tile, transform=tuple(transform)[:6], width=width, height=height), left, top


def _averaged(raster: Any, unit_m: float, tile: Tile, factor: int, left: int, top: int) -> Iterator[Floats]:
    """The rows of the coarser tile, from one pass through the file."""
    at_once = max(_PIXELS_AT_ONCE // (raster.width * factor), 1)
    for first in range(0, tile.height, at_once):
        rows = np.empty((min(at_once, tile.height - first), tile.width), dtype=tile.dtype)
        start = first * factor - top
        window = (max(start, 0), min(start + len(rows) * factor, raster.height)), (0, raster.width)
        stored = raster.read(1, window=window, out_dtype="float32")
        if MaskFlags.per_dataset in raster.mask_flag_enums[0]:
            stored[raster.read_masks(1, window=window) == 0] = np.nan
        if raster.nodata is not None:
            stored[stored == np.float32(raster.nodata)] = np.nan
        scaling = float(raster.scales[0] * unit_m), float(raster.offsets[0] * unit_m)
        kernels.average(stored, *scaling, *HEIGHTS_M, factor, left, max(-start, 0), rows)
        yield rows


def _is_ceiling(heights: Floats, highest: float) -> bool:
    """Whether so much has the highest value, as 255 or 999 abroad, that it is no hilltop and no roof."""
    return highest >= _LOWEST_CEILING_M and _CEILING_SHARE <= np.mean(heights == highest) < 1


def _void_if_fill(heights: Floats, value: float, beyond: np.ufunc = np.greater) -> bool:
    """Voids a value that stands for no data without being declared so, as 0 often does abroad.

    Water at sea level has low banks, whereas such a value ends in a cliff, or has no ground beside it at all.
    """
    filled = heights == value
    if np.count_nonzero(filled) < _FEWEST_FILLED:
        return False
    voided = filled
    for step in range(_CLIFF_PIXELS):
        rim = _beside(voided) & beyond(heights, value)
        voided = voided | rim  # resampling may have mixed the value into the rim
        if not rim.any() and step:
            return False
        if not rim.any() or np.quantile(abs(heights[rim] - value), 0.75) >= _CLIFF_M:
            heights[voided] = np.nan
            return True
    return False


def _beside(area: Mask) -> Mask:
    rim = np.zeros_like(area)
    for near, of in ((rim, area), (rim.T, area.T)):
        near[1:] |= of[:-1]
        near[:-1] |= of[1:]
    return rim & ~area
