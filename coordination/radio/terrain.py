"""Ground heights from a folder of elevation tiles."""

import hashlib
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

import numpy as np
import shapely

from coordination.radio import terrain_doubts, tiles
from coordination.radio.arrays import Floats
from coordination.radio.geodesy import from_map
from coordination.radio.geography import Geography
from coordination.radio.terrain_cache import contents_of
from coordination.radio.terrain_folder import SRTM, sort_files
from coordination.radio.terrain_sources import Contents, digest_of, srtm_tile
from coordination.radio.tiles import TerrainError
from coordination.words import Statement, say

__all__ = ["Terrain", "TerrainCoverage", "TerrainError"]

_COVERAGE_STEP_M = 500
_REASONS_NAMED = 10

Gap = tuple[tuple[float, float], ...]
"""A run of a line that has no heights, as latitudes and longitudes."""


@dataclass(frozen=True)
class TerrainCoverage:
    """The share, from 0 to 1, of each line that has heights. What lies at sea needs none and is left out."""

    tiles: int
    border: float
    inner: float
    missing: tuple[str, ...]  # the one-degree squares in which heights are missing, as in N57E025
    gaps: tuple[Gap, ...] = ()


class Terrain:
    """The tiles in a folder and those below it, in any projection, packed or not.

    Where tiles overlap, the finest that has a height gives it. Raises TerrainError, a ValueError.
    """

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder).expanduser().absolute()
        if not self.folder.is_dir():
            raise TerrainError(say("terrain_file.no_folder", folder=folder))
        sources, passed_over = sort_files(self.folder)
        copied = contents_of([source for source in sources if source.suffix != SRTM])
        self._contents = {source: copied.get(source) or Contents([srtm_tile(source)]) for source in sources}
        whole = Contents(passed_over=passed_over)
        for contents in self._contents.values():
            whole.add(contents)
        if not whole.tiles:
            reasons = whole.passed_over[:_REASONS_NAMED]
            raise TerrainError(say("terrain_file.no_heights", folder=folder, reasons=reasons))
        self.files = [source.path for source, contents in self._contents.items() if contents.tiles]
        self.passed_over, self.remarks, self._tiles = whole.passed_over, whole.remarks, whole.tiles
        self._groups = tiles.aligned(whole.tiles)
        self.grids = tiles.grids(self._groups)

    def __reduce__(self) -> tuple[Callable[[Path, str], "Terrain"], tuple[Path, str]]:
        """Another process opens the folder for itself, once."""
        return _reopened, (self.folder, self.digest)

    @cached_property
    def digest(self) -> str:
        """Identifies the tiles by their names and contents, wherever the folder is."""
        digest = hashlib.sha256()
        for source, contents in self._contents.items():
            if contents.tiles:
                digest.update(
                    os.fsencode(source.path.name) + bytes.fromhex(contents.digest or digest_of(source))
                )
        return digest.hexdigest()

    @cached_property
    def doubts(self) -> list[Statement]:
        """The tiles that disagree widely with others, or are too high to be in metres."""
        return list(terrain_doubts.doubts(self._groups))

    def is_whole(self) -> bool:
        """False once a tile's copy has been deleted from the cache."""
        return all(tile.is_whole() for tile in self._tiles)

    def heights_m(self, latitude: Floats, longitude: Floats) -> Floats:
        """Above sea level; NaN where the tiles have none."""
        heights = np.full(np.shape(latitude), np.nan)
        for grid in self.grids:
            missing = np.isnan(heights)
            heights[missing] = grid.heights_m(*grid.pixels(longitude[missing], latitude[missing]))
        return heights

    def coverage(self, geography: Geography, inner_km: float = 6) -> TerrainCoverage:
        inner = [run for country in geography.countries for run in geography.inner_line(country, inner_km)]
        border_share, border_gaps = self._covered(geography, geography.border.values())
        inner_share, inner_gaps = self._covered(geography, inner)
        gaps = (*border_gaps, *inner_gaps)
        squares = {f"N{int(north):02}E{int(east):03}" for gap in gaps for north, east in gap}
        return TerrainCoverage(len(self._tiles), border_share, inner_share, tuple(sorted(squares)), gaps)

    def _covered(self, geography: Geography, lines: Iterable[shapely.LineString]) -> tuple[float, list[Gap]]:
        gaps: list[Gap] = []
        needed = 0
        for line in lines:
            points = shapely.line_interpolate_point(line, np.arange(0, line.length, _COVERAGE_STEP_M))
            east_north = shapely.get_coordinates(points)
            on_land, places = geography.on_land(east_north), from_map(east_north)[:, ::-1]
            missing = np.flatnonzero(on_land & np.isnan(self.heights_m(*places.T)))
            runs = np.split(places[missing].round(5), np.flatnonzero(np.diff(missing) > 1) + 1)
            gaps += [tuple(map(tuple, run.tolist())) for run in runs if len(run)]
            needed += int(on_land.sum())
        return 1 - sum(map(len, gaps)) / needed, gaps


@lru_cache(maxsize=1)
def _reopened(folder: Path, digest: str) -> Terrain:
    terrain = Terrain(folder)
    terrain.digest = digest  # spares each process a reading of every tile
    return terrain
