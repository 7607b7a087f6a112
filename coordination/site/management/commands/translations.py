from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from coordination.site import command
from coordination.site.translations import catalogues


class Command(command.Command):
    help = "Write a language's translations to a .po file, or load that file with your corrections."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("language", choices=catalogues.LANGUAGES)
        action = parser.add_mutually_exclusive_group(required=True)
        action.add_argument("--output", metavar="FILE", type=Path, help="write the translations in use")
        action.add_argument("--load", metavar="FILE", type=Path, help="replace your corrections with these")

    def handle(self, *, language: str, output: Path | None, load: Path, **options: Any) -> None:
        if output:
            catalogues.in_use(language).save(str(output))
            return
        try:
            corrections = catalogues.corrections(language, load)
        except catalogues.Unusable as faults:
            raise CommandError(f"Nothing was loaded.\n{faults}") from faults
        catalogues.save(corrections, catalogues.corrected(language))
        self.stdout.write(f"Corrected messages: {len(corrections)}. Restart the server and its workers.")
