"""The `--terrain` option of the commands that need no set-up."""

from argparse import ArgumentParser
from collections.abc import Callable

from django.conf import settings

from coordination.arrangement.check import Context
from coordination.radio.terrain import Terrain
from coordination.words import Statement


def add_terrain_option(parser: ArgumentParser) -> None:
    parser.add_argument("--terrain", metavar="DIR", help="a folder of elevation tiles, packed or not")


def context_with_terrain(option: str | None, warn: Callable[[Statement], None]) -> Context:
    """On the option's folder, or else the setting's. It warns of files that are passed over or in doubt."""
    if not (folder := option or settings.TERRAIN):
        return Context()
    terrain = Terrain(folder)
    for statement in (*terrain.passed_over, *terrain.remarks, *terrain.doubts):
        warn(statement)
    return Context(terrain=terrain)
