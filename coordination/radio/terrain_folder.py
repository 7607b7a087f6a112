"""Which files of a terrain folder are tiles, and why each of the others is passed over."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from coordination.radio.tiles import TerrainError
from coordination.words import Statement, say

SRTM = ".hgt"
# GDAL's driver for each other format. No other driver may open a file, since some would follow links in it.
DRIVERS = {
    ".tif": "GTiff",
    ".tiff": "GTiff",
    ".dt0": "DTED",
    ".dt1": "DTED",
    ".dt2": "DTED",
    ".asc": "AAIGrid",
    ".bil": "EHdr",
}
ARCHIVES = (".zip", ".gz", ".tar", ".tgz")

_SIDECARS = (".prj", ".hdr", ".tfw", ".tifw", ".blw", ".bilw", ".wld")  # in place of the tile's suffix
_APPENDED = (".aux.xml", ".msk")  # after it
# Copernicus, ASTER and ALOS put masks and previews beside each tile. They would pass for heights.
_MASKS = re.compile(r"_(EDM|FLM|HEM|WBM|QL|NUM|MSK|STK)$|hill.?shade", re.IGNORECASE)
# So would what mapping agencies derive from heights: those of trees and buildings, slopes and their aspect.
_DERIVED = re.compile(r"(?<![a-z])(chm|ndsm|slope|aspect)(?![a-z])", re.IGNORECASE)
# Where desktops and file servers keep deleted files and earlier versions.
_SET_ASIDE = re.compile(r"\..*|\$recycle\.bin|[#@]recycle|[#~]snapshot|@eadir", re.IGNORECASE)


@dataclass(frozen=True)
class Source:
    """A tile or an archive, with the files beside it that say where it lies."""

    path: Path
    name: str  # as it is shown: the path inside the terrain folder
    sidecars: tuple[Path, ...] = ()

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()


def listing(folder: Path) -> frozenset[tuple[object, ...]]:
    """Changes whenever a file is added, removed or changed."""
    return frozenset(map(stamp, _walk(folder, set()) if folder.is_dir() else ()))


def stamp(path: Path) -> tuple[object, ...]:
    try:
        found = path.stat()
    except OSError as error:  # as for a link to a disk that is not mounted
        raise unreadable(path.name, error) from None
    return str(path), found.st_size, found.st_mtime_ns, found.st_ctime_ns


def unreadable(name: str, error: OSError) -> TerrainError:
    return TerrainError(say("terrain_file.unreadable", name=name, cause=error.strerror or str(error)))


def sort_files(folder: Path, shown_as: str = "") -> tuple[list[Source], list[Statement]]:
    """The files to read, and a statement for each of the others."""
    paths = sorted(_walk(folder, set()))
    names = {path: Path(shown_as, path.relative_to(folder)).as_posix() for path in paths}
    reasons = {path: _reason_to_pass_over(path, names[path]) for path in paths}
    in_any_case = {(path.parent, path.name.lower()): path for path in paths}  # as GDAL looks for them
    sources = [
        Source(path, names[path], tuple(filter(None, map(in_any_case.get, _sidecars(path)))))
        for path in paths
        if reasons[path] is None
    ]
    used = {sidecar for source in sources for sidecar in source.sidecars}
    return sources, [reason for path, reason in reasons.items() if reason is not None and path not in used]


def _walk(folder: Path, seen: set[Path]) -> Iterator[Path]:
    """Follows links, and enters each folder once. One that is closed or set aside is given as it is."""
    seen.add(folder.resolve())
    try:
        paths = sorted(folder.iterdir())
    except OSError:
        yield folder
        return
    for path in paths:
        if _SET_ASIDE.fullmatch(path.name) or not os.path.isdir(path):  # noqa: PTH112 - Path.is_dir can raise
            yield path
        elif path.resolve() not in seen:
            yield from _walk(path, seen)


def _sidecars(path: Path) -> list[tuple[Path, str]]:
    """The folder and the name, in lower case, of each that a file may have."""
    if path.suffix.lower() == ".gz":
        path = path.with_suffix("")
    if path.suffix.lower() not in DRIVERS:
        return []
    names = (*(path.stem + suffix for suffix in _SIDECARS), *(path.name + suffix for suffix in _APPENDED))
    return [(path.parent, name.lower()) for name in names]


def _reason_to_pass_over(path: Path, name: str) -> Statement | None:
    stamp(path)  # a broken link may stand for any tiles, so it stops the check
    if _SET_ASIDE.fullmatch(path.name):
        return say("terrain_passed_over.hidden", name=name)
    if path.is_dir():
        return say("terrain_passed_over.closed_folder", name=name)
    if path.suffix.lower() not in (SRTM, *DRIVERS, *ARCHIVES) or not path.is_file():
        return say("terrain_passed_over.other_format", name=name)
    if _MASKS.search(path.stem):
        return say("terrain_passed_over.mask", name=name)
    if _DERIVED.search(path.stem) and path.suffix.lower() not in (".zip", ".tar"):  # these may hold both
        return say("terrain_passed_over.derived", name=name)
    return None
