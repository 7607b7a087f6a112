from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser
from django.utils import timezone

from coordination.arrangement.treaty import signed
from coordination.cases.submission import submit_cells
from coordination.mail import outbox
from coordination.parties.models import Party
from coordination.register.context import context_on
from coordination.site import command
from coordination.site.cell_file import read_cell_file


class Command(command.Command):
    help = "Assesses, stores and queues a request. Prints its reference, or nothing if no cell needs one."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="a cell table or an ITU notice file")
        parser.add_argument("--from", dest="code", required=True, type=str.upper, choices=signed().parties)
        parser.add_argument("--reason", default="", help="why cells with a PCI violation are sent regardless")

    def handle(self, *, file: Path, code: str, reason: str, **_: Any) -> None:
        party = Party.objects.filter(code=code, hosted=True).first()
        if party is None:
            raise CommandError(f"{code} is not hosted on this installation, so it cannot send from here.")
        cells = read_cell_file(file, context_on(timezone.localdate()))
        for warning in (*cells.warnings, *(warning for entry in cells.entries for warning in entry.warnings)):
            self.warn(warning)
        round = submit_cells(
            party, cells, name=file.name, reason=reason, by=None, now=timezone.now(), caution=self.warn
        )
        if round is None:
            self.stderr.write("No cell needs a new request. The register is up to date.", str)
            return
        if not (round.request.recipient.hosted or outbox.configured()):
            self.warn("EMAIL_URL is not set. Unless the sweep has it, send the request from its page.")
        self.stdout.write(round.request.reference)
