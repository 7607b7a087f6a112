from pathlib import Path
from typing import Any

from django.core.management import CommandParser
from django.utils import timezone

from coordination.cases import references
from coordination.site import command, database, sweep, upgrades
from coordination.site.backups import tables

GAP = (
    "The backup is not from the last hour, so there is a gap: what was sent, received or recorded after it "
    "is missing. Our running requests are held, and unsent letters wait, until an officer confirms on the "
    "first page what happened in the gap. Reminders and warnings go on. "
    f"Numbering skips {references.SKIPPED}."
)


class Command(command.Command):
    help = "Checks a backup and loads it into an empty database. It needs no `init` first."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="what `coordination backup` wrote")
        parser.add_argument("--replace", action="store_true", help="overwrite all that the database holds")

    def handle(self, *args: Any, **options: Any) -> None:
        restored = tables.restore(options["file"], replace=options["replace"], now=timezone.now())
        made_at = timezone.localtime(restored.made_at)
        if not sweep.finish_upgrade():
            self.warn(upgrades.UNFINISHED)
        self.stdout.write(f"Restored the backup of {made_at:%d %b %Y %H:%M} into {database.name()}.")
        if restored.leaves_a_gap:
            self.warn(GAP)
