"""What this installation checks cells against."""

import hashlib
from datetime import date
from functools import lru_cache
from pathlib import Path

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from coordination.arrangement.check import METHOD, Context
from coordination.operators.in_force import deviations_on
from coordination.radio.terrain import Terrain, TerrainError
from coordination.radio.terrain_folder import listing
from coordination.treaty.borders import current_geography
from coordination.treaty.versions import treaty_on


def context_on(day: date) -> Context:
    """Raises ValidationError while the terrain cannot be read, rather than check cells without it."""
    return Context(treaty_on(day), current_geography(), current_terrain(), tuple(deviations_on(day)))


def fingerprint(context: Context) -> str:
    """The same in every process, and different whenever a result could be."""
    terrain = context.terrain.digest if context.terrain else ""
    deviations = sorted(map(repr, context.deviations))
    parts = (METHOD, context.treaty, context.geography.digest, terrain, deviations)
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def current_terrain() -> Terrain | None:
    if not settings.TERRAIN:
        return None
    try:
        folder = str(settings.TERRAIN)
        files = listing(Path(folder).expanduser())
        if not _opened(folder, files).is_whole():
            _opened.cache_clear()
        return _opened(folder, files)
    except (TerrainError, OSError) as error:
        message = _("No cell can be checked until the terrain data is mended. {cause}")
        raise ValidationError(message.format(cause=error)) from None


@lru_cache(maxsize=1)
def _opened(folder: str, files: frozenset[object]) -> Terrain:
    """The files are part of the key, so that a new or changed tile is used without a restart."""
    terrain = Terrain(folder)
    terrain.digest  # noqa: B018 - read now, so that an unreadable tile is reported now
    return terrain
