"""Ground heights from a folder of elevation tiles."""

import hashlib
import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

import numpy as np
import shapely

from coordination.radio import tiles
from coordination.radio.arrays import Floats
from coordination.radio.geodesy import Site, from_map
from coordination.radio.geography import Geography
from coordination.radio.tiles import TerrainError

__all__ = ["Coverage", "Terrain", "TerrainError"]

SUFFIXES = (".hgt", ".tif", ".tiff")

# A path is projected exactly at four points; a cubic through them is within a metre of it for 300 km.
_KNOTS = np.linspace(0, 1, 4)
_TO_CUBIC = np.linalg.inv(np.vander(_KNOTS)).T
_COVERAGE_STEP_M = 500


@dataclass(frozen=True)
class Coverage:
    """The share, from 0 to 1, of each line that has heights. What lies at sea needs none and is left out."""

    tiles: int
    border: float
    inner: float
    missing: tuple[str, ...]  # the one-degree squares in which heights are missing, as in N57E025


class Terrain:
    """SRTM .hgt and GeoTIFF tiles in any projection, from a folder and those below it.

    Where tiles overlap, the finest that has a height gives it. Raises TerrainError, a ValueError.
    """

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder).expanduser().absolute()
        if not self.folder.is_dir():
            raise TerrainError(f"The terrain folder {folder} does not exist or is not a folder.")
        found = (path for path in self.folder.rglob("*") if path.suffix.lower() in SUFFIXES)
        self.files = sorted(path for path in found if not path.name.startswith(".") and not path.is_dir())
        if not self.files:
            raise TerrainError(
                f"The terrain folder {folder} holds no .hgt or .tif tiles. Unpack any archives."
            )
        self._grids = tiles.grids([tiles.describe(path) for path in self.files])

    def __reduce__(self) -> tuple[Callable[[Path, str], "Terrain"], tuple[Path, str]]:
        """Another process opens the folder for itself, once."""
        return _reopened, (self.folder, self.digest)

    @cached_property
    def digest(self) -> str:
        """Identifies the tiles by their names and contents, wherever the folder is."""
        digest = hashlib.sha256()
        for path in self.files:
            try:
                with path.open("rb") as file:
                    digest.update(os.fsencode(path.name) + hashlib.file_digest(file, "sha256").digest())
            except OSError as error:
                raise TerrainError(
                    f"The terrain tile {path.name} cannot be read: {error.strerror}."
                ) from None
        return digest.hexdigest()

    def heights_m(self, latitude: Floats, longitude: Floats) -> Floats:
        """Above sea level; NaN where the tiles have none."""
        heights = np.full(np.shape(latitude), np.nan)
        for grid in self._grids:
            missing = np.isnan(heights)
            heights[missing] = grid.heights_m(*grid.pixels(longitude[missing], latitude[missing]))
        return heights

    def profiles_m(self, site: Site, bearing_deg: Floats, distance_km: Floats, fractions: Floats) -> Floats:
        """The heights at those fractions of each path's length, one path a row; NaN where there are none."""
        knots = site.lon_lat(bearing_deg[:, None], distance_km[:, None] * _KNOTS)
        heights = np.full(fractions.shape, np.nan, dtype=np.float32)
        unfinished = np.ones(len(heights), dtype=bool)
        for grid in self._grids:
            pixels = grid.pixels(*knots)
            rows = (unfinished & grid.touches(pixels)).nonzero()[0]
            cubics, t = (pixels[:, rows] @ _TO_CUBIC).transpose(0, 2, 1)[..., None], fractions[rows]
            found = grid.heights_m(*(((a * t + b) * t + c) * t + d for a, b, c, d in cubics))
            heights[rows] = np.where(np.isnan(heights[rows]), found, heights[rows])
            unfinished = np.isnan(heights.sum(axis=1))
            if not unfinished.any():
                break
        return heights

    def coverage(self, geography: Geography, inner_km: float = 6) -> Coverage:
        inner = [run for country in geography.countries for run in geography.inner_line(country, inner_km)]
        shares, missing = [], set()
        for lines in (geography.border.values(), inner):
            points = [
                shapely.line_interpolate_point(run, np.arange(0, run.length, _COVERAGE_STEP_M))
                for run in lines
            ]
            east_north = shapely.get_coordinates(np.concatenate(points))
            lon_lat = from_map(east_north[shapely.intersects_xy(geography.land, east_north)])
            gaps = np.isnan(self.heights_m(lon_lat[:, 1], lon_lat[:, 0]))
            shares.append(1 - float(gaps.mean()))
            missing |= {f"N{north:02}E{east:03}" for east, north in lon_lat[gaps].astype(int)}
        return Coverage(len(self.files), shares[0], shares[1], tuple(sorted(missing)))


@lru_cache(maxsize=1)
def _reopened(folder: Path, digest: str) -> Terrain:
    terrain = Terrain(folder)
    terrain.digest = digest  # spares each process a reading of every tile
    return terrain
