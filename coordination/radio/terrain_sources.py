"""Reading a file of the terrain folder into tiles, whether it is one tile or an archive of many."""

import gzip
import hashlib
import re
import shutil
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import IO

from coordination.radio.terrain_folder import ARCHIVES, SRTM, Source, sort_files, unreadable
from coordination.radio.tiles import DEGREES, TerrainError, Tile
from coordination.words import Statement, say

_SRTM_NAME = re.compile(r"([NS])(\d\d)([EW])(\d\d\d)", re.IGNORECASE)
_SRTM_SHAPES = {2 * w * h: (w, h) for w, h in ((1201, 1201), (3601, 3601), (1801, 3601), (7201, 7201))}
_DEEPEST_ARCHIVE = 3


@dataclass
class Contents:
    tiles: list[Tile] = field(default_factory=list)
    passed_over: list[Statement] = field(default_factory=list)
    remarks: list[Statement] = field(default_factory=list)  # on how a tile was read
    digest: str = ""  # of the file and its sidecars; empty until it is needed

    def add(self, other: "Contents") -> None:
        self.tiles += other.tiles
        self.passed_over += other.passed_over
        self.remarks += other.remarks


def digest_of(source: Source) -> str:
    digests = []
    for path in (source.path, *source.sidecars):
        try:
            with path.open("rb") as file:
                digests.append(hashlib.file_digest(file, "sha256").hexdigest())
        except OSError as error:
            raise unreadable(source.name, error) from None
    return "".join(digests)


def srtm_tile(source: Source) -> Tile:
    """Such a file holds nothing but heights, and is read where it lies."""
    corner, shape = _SRTM_NAME.match(source.path.name), _SRTM_SHAPES.get(source.path.stat().st_size)
    if not (corner and shape):
        raise TerrainError(say("terrain_file.bad_hgt", name=source.name))
    south = int(corner[2]) * (1 if corner[1] in "Nn" else -1)
    west = int(corner[4]) * (1 if corner[3] in "Ee" else -1)
    across, down = (1 / (count - 1) for count in shape)
    transform = across, 0, west - across / 2, 0, -down, south + 1 + down / 2
    return Tile(source.name, source.path, ">i2", DEGREES, transform, *shape)


def copy_tiles(source: Source, into: Path, depth: int = 0) -> Contents:
    """Writes a plain copy of each tile into a folder."""
    if source.suffix in ARCHIVES:
        return _copy_archive(source, into, depth)
    copy = into / f"{hashlib.sha256(source.name.encode(errors='replace')).hexdigest()[:16]}.heights"
    if source.suffix == SRTM:
        return Contents([replace(srtm_tile(source), path=Path(shutil.copyfile(source.path, copy)))])
    from coordination.radio import tile_copy  # rasterio and numba are slow to load

    try:
        tile, remarks = tile_copy.write(source, copy)
    except tile_copy.NoHeights as reason:
        copy.unlink(missing_ok=True)
        return Contents(passed_over=[reason.statement])
    return Contents([tile], remarks=remarks)


def _copy_archive(archive: Source, into: Path, depth: int) -> Contents:
    if depth == _DEEPEST_ARCHIVE:
        return Contents(passed_over=[say("terrain_passed_over.too_deep", name=archive.name)])
    with tempfile.TemporaryDirectory(dir=into) as scratch:
        _unpack(archive, Path(scratch))
        sources, passed_over = sort_files(Path(scratch), archive.name)
        if not (sources or passed_over):
            passed_over = [say("terrain_passed_over.empty_archive", name=archive.name)]
        contents = Contents(passed_over=passed_over)
        for source in sources:
            contents.add(copy_tiles(source, into, depth + 1))
    return contents


def _unpack(archive: Source, folder: Path) -> None:
    """Only plain files are written, and only inside the folder, whatever their names say."""
    try:
        for name, member in _members(archive):
            parts = PurePosixPath(name.replace("\\", "/").replace(":", "_")).parts
            target = folder.joinpath(*(part for part in parts if part.strip("./")))
            target.parent.mkdir(parents=True, exist_ok=True)
            with member, target.open("wb") as file:
                shutil.copyfileobj(member, file)
    # RuntimeError is zipfile's answer to a password, and to a compression that it does not know.
    except (zipfile.BadZipFile, tarfile.TarError, gzip.BadGzipFile, zlib.error, EOFError, RuntimeError):
        raise TerrainError(say("terrain_file.bad_archive", name=archive.name)) from None


def _members(archive: Source) -> Iterator[tuple[str, IO[bytes] | gzip.GzipFile]]:
    path = archive.path
    if archive.suffix == ".zip":
        with zipfile.ZipFile(path) as zipped:
            yield from ((each.filename, zipped.open(each)) for each in zipped.infolist() if not each.is_dir())
    elif archive.suffix != ".gz" or path.stem.lower().endswith(".tar"):
        with tarfile.open(path) as tar:
            yield from (
                (each.name, file) for each in tar if each.isfile() and (file := tar.extractfile(each))
            )
    else:
        yield path.stem, gzip.open(path)  # noqa: SIM115 - the caller closes each member
        yield from ((each.name, each.open("rb")) for each in archive.sidecars)
