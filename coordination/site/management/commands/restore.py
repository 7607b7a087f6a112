from pathlib import Path
from typing import Any

from django.core.management import CommandParser
from django.utils import timezone

from coordination.site import command, database, sweep, upgrades
from coordination.site.backups import tables


class Command(command.Command):
    help = "Checks a backup and loads it into an empty database. It needs no `init` first."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="what `coordination backup` wrote")
        parser.add_argument("--replace", action="store_true", help="overwrite all that the database holds")

    def handle(self, *args: Any, **options: Any) -> None:
        made_at = timezone.localtime(tables.restore(options["file"], replace=options["replace"]))
        if not sweep.finish_upgrade():
            self.warn(upgrades.UNFINISHED)
        self.stdout.write(f"Restored the backup of {made_at:%d %b %Y %H:%M} into {database.name()}.")
