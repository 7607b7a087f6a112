from pathlib import Path
from typing import Any

from django.core.management import CommandParser
from django.utils import timezone

from coordination.site import command
from coordination.site.backups import last_made, tables


class Command(command.Command):
    help = "Writes everything, attachments included, to one file. The service may keep running."
    needs_database = False  # one that awaits its upgrade is backed up as it is

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="an earlier backup there is replaced")

    def handle(self, *args: Any, **options: Any) -> None:
        tables.back_up(options["file"], timezone.now())
        last_made.note()
        self.stdout.write(f"Wrote and checked {options['file']}.")
