"""Keeps the plain copies of terrain files in the user's cache folder, so that each is made only once."""

import atexit
import hashlib
import json
import os
import shutil
import tempfile
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

from coordination.radio.terrain_folder import Source, stamp, unreadable
from coordination.radio.terrain_sources import Contents, copy_tiles, digest_of
from coordination.radio.tiles import Tile
from coordination.words import Statement

_FORM = 3  # rises with any change to what is written here
_INDEX = "contents.json"
_ABANDONED_S = 86_400

_copying = threading.Lock()  # so that a server's threads wait for one copy, rather than each make its own


def contents_of(sources: list[Source]) -> dict[Source, Contents]:
    found, newest = {}, None
    with _copying:
        for source in sources:
            try:
                entry = _folder() / _key(source)
                if (contents := _load(entry)) is None:
                    contents, newest = _make(source, entry), entry
            except OSError as error:
                raise unreadable(source.name, error) from None
            found[source] = contents
        if newest:
            _tidy(newest)
    return found


def _folder() -> Path:
    folder = platformdirs.user_cache_path("coordination") / "terrain"
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder if os.access(folder, os.W_OK) else _folder_of_this_process()


@cache
def _folder_of_this_process() -> Path:
    folder = tempfile.mkdtemp(prefix="coordination-terrain-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def _key(source: Source) -> str:
    facts = _FORM, source.name, [stamp(path) for path in (source.path, *source.sidecars)]
    return hashlib.sha256(ascii(facts).encode()).hexdigest()[:32]


def _load(entry: Path) -> Contents | None:
    """None unless all of it is there."""
    try:
        index = json.loads((entry / _INDEX).read_text())
    except (OSError, ValueError):
        return None
    tiles = [
        Tile(**each | {"path": entry / each["path"], "transform": tuple(each["transform"])})
        for each in index["tiles"]
    ]
    statements = ([Statement.load(each) for each in index[part]] for part in ("passed_over", "remarks"))
    contents = Contents(tiles, next(statements), next(statements), index["digest"])
    return contents if all(tile.is_whole() for tile in tiles) else None


def _make(source: Source, entry: Path) -> Contents:
    """The entry appears whole or not at all, and of two processes the first to finish gives it."""
    with tempfile.TemporaryDirectory(dir=entry.parent) as scratch:
        draft = Path(scratch, "entry")
        draft.mkdir()
        contents = copy_tiles(source, draft)
        index = {
            "source": stamp(source.path),
            "digest": digest_of(source),
            "tiles": [vars(tile) | {"path": tile.path.name} for tile in contents.tiles],
            "passed_over": [each.dump() for each in contents.passed_over],
            "remarks": [each.dump() for each in contents.remarks],
        }
        (draft / _INDEX).write_text(json.dumps(index))
        for tile in contents.tiles:  # or a power cut could leave a copy of the right size, full of zeros
            with tile.path.open("r+b") as file:
                os.fsync(file.fileno())
        if _load(entry) is None:
            shutil.rmtree(entry, ignore_errors=True)
            with suppress(OSError):
                draft.rename(entry)
    if (made := _load(entry)) is None:
        raise OSError(f"{entry} cannot be written")
    return made


def _tidy(newest: Path) -> None:
    """Deletes the copies of files that have changed or gone, and what a killed process has left."""
    for entry in newest.parent.iterdir():
        with suppress(OSError):
            if _is_outdated(entry, newest):
                shutil.rmtree(entry)


def _is_outdated(entry: Path, newest: Path) -> bool:
    if not (entry / _INDEX).exists():
        return entry.stat().st_mtime < newest.stat().st_mtime - _ABANDONED_S
    try:
        then = tuple(json.loads((entry / _INDEX).read_text())["source"])
        return stamp(Path(then[0])) != then
    except ValueError:  # which TerrainError is too
        return True
